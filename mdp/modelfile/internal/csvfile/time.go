package csvfile

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// This file reads the columns about time: rates, durations, and rewards for each unit of time.

var (
	timeRoles  = []role{rate, duration, rewardRate, costRate}
	moneyRoles = []role{reward, cost, rewardRate, costRate}
)

func hasHeading(header []string, r role) bool {
	return slices.ContainsFunc(header, func(heading string) bool { return anyRoleOf(heading) == r })
}

// hasTime reports whether the columns about time are a part of the model. Beside probabilities,
// and with a discount for each step, they are remarks like any other column.
func hasTime(header []string, options source.Options) bool {
	options.HasDiscount = options.HasDiscount || hasHeading(header, discount)
	switch {
	case options.Rates:
		return true
	case options.CountsSteps():
		return false
	}
	isRate := func(heading string) bool { return anyRoleOf(heading) == rate && !options.NamesReward(heading) }
	return slices.ContainsFunc(header, isRate) || hasHeading(header, duration) || !options.Question.IsSum()
}

func isRateList(header []string) bool {
	return hasHeading(header, rate) && hasHeading(header, next) && !hasHeading(header, probability)
}

// RateKind returns the kind of a table of transitions with rates, which [Classify] takes for rewards.
func RateKind(head []byte, delimiter byte) (kind Kind, ok bool) {
	t, err := table.OpenWith(delimiter, bytes.NewReader(head), "", mdp.Limits{}, score)
	if err != nil || !isRateList(t.Header) {
		return Bare, false
	}
	if slices.ContainsFunc(moneyRoles, func(r role) bool { return hasHeading(t.Header, r) }) {
		return Complete, true
	}
	return Transitions, true
}

// checkTimeRoles refuses columns that do not go together.
func checkTimeRoles(names []string, meaning []role) error {
	for _, clash := range []struct {
		first, second role
		remedy        string // or "" for that of two rewards
	}{
		{rate, probability, "a table has rates or probabilities, so remove one, or skip it with a - in --columns"},
		{rate, duration, "the rates already say how long an action takes, so remove the durations"},
		{reward, costRate, ""},
		{rewardRate, cost, ""},
	} {
		i, j := slices.Index(meaning, clash.first), slices.Index(meaning, clash.second)
		switch {
		case i < 0 || j < 0:
		case clash.remedy == "":
			return errTwoRewards(names[i], names[j])
		default:
			return fmt.Errorf("the table has both %s and %s: %s",
				textin.Quote(names[i]), textin.Quote(names[j]), clash.remedy)
		}
	}
	return nil
}

// goTogether reports whether some columns of money are at most one of rewards or costs, and one of their rates.
func goTogether(columns []int, meaning []role) bool {
	if len(columns) != 2 {
		return len(columns) < 2
	}
	first, second := meaning[columns[0]], meaning[columns[1]]
	pair := [2]role{min(first, second), max(first, second)}
	return pair == [2]role{reward, rewardRate} || pair == [2]role{cost, costRate}
}

// A term is the columns that one name in --reward stands for, each of which may be -1.
type term struct{ lump, rate int }

// findTerm takes "cost" for the columns cost and cost_rate, and "cost_rate" for that one alone.
func findTerm(header []string, name string, isTimed bool) term {
	own := findReward(header, name)
	key := table.Key(name)
	switch {
	case !isTimed || key == "":
		return term{own, -1}
	case strings.HasSuffix(key, "rate") && key != "rate":
		return term{-1, own}
	}
	return term{own, findReward(header, name+"_rate")}
}

// findReward is findHeading, but does not overlook the signs and stars that make a sum of a name.
func findReward(header []string, name string) int {
	i := findHeading(header, name)
	if i < 0 || arithmetic(header[i]) != arithmetic(name) {
		return -1
	}
	return i
}

// arithmetic returns the operators of a name, without the hyphens that join two words.
func arithmetic(name string) string { return strings.Join(operator.FindAllString(name, -1), "") }

var operator = regexp.MustCompile(`[+*/"]|^-|-$|\s-|-\s`)

func (t term) exists() bool { return t.lump >= 0 || t.rate >= 0 }

func (t term) assign(meaning []role, lump, rate role) {
	if t.lump >= 0 {
		meaning[t.lump] = lump
	}
	if t.rate >= 0 {
		meaning[t.rate] = rate
	}
}

// timesLines reports whether each line has a duration or a reward rate.
func (l *layout) timesLines() bool { return l.has(duration) || l.has(rewardRate) }

// settleTime tells the builder of rates, and refuses what only a table with its own rewards can hold.
func (r *reader) settleTime() error {
	l := r.layout
	l.rates = l.rates || r.options.Rates
	if l.rates {
		r.b.SetRates()
	}
	if r.list == nil {
		return nil
	}
	if len(r.list.Lines) > 0 && r.list.Rates != l.rates {
		return r.at(r.table.HeaderLine, errors.New("one table has rates and another probabilities: give all the same"))
	}
	r.list.Rates = l.rates
	if l.timesLines() {
		return r.at(r.table.HeaderLine, errTimeApart)
	}
	return nil
}

var errTimeApart = errors.New("durations, and rewards beside their rates, are read only from one table that holds " +
	"the whole model: give it a line for each transition, as in state,action,next,probability,reward,duration")

// settleKeyedTime serves a table with a reward for each state or action. With rates, that is for each unit of time.
func (l *layout) settleKeyedTime(options source.Options) error {
	byAction := !l.has(next)
	switch {
	case l.has(duration), l.has(rewardRate) && (l.has(reward) || !byAction):
		return errTimeApart
	case l.has(rewardRate):
		l.column[reward], l.column[rewardRate] = l.column[rewardRate], -1
	case l.has(reward) && byAction && options.Rates:
		name := l.names[l.column[reward]]
		return fmt.Errorf("with rates, the column %s could be for each transition or for each unit of time: "+
			"add a column next for the first, or call it %s for the second",
			textin.Quote(name), textin.Quote(name+"_rate"))
	}
	return nil
}

// A timing is the places in block.values of a line's reward rate and duration.
type timing struct{ rewardRate, duration int32 }

// keepTiming notes that of the record that is added next.
func (k *block) keepTiming(t timing) {
	for len(k.timings) < len(k.records) {
		k.timings = append(k.timings, timing{})
	}
	k.timings = append(k.timings, t)
}

// readTiming reads the reward rate and the duration of a line.
func (k *block) readTiming(cells [][]byte) error {
	l := k.layout
	earned, errEarned := k.timeCell(cells, l.column[rewardRate])
	mean, errMean := k.timeCell(cells, l.column[duration])
	k.keepTiming(timing{k.keep(earned), k.keep(mean)})
	return cmp.Or(errEarned, errMean)
}

func (k *block) timeCell(cells [][]byte, column int) (x rat.Num, err error) {
	if column < 0 {
		return x, nil
	}
	name := k.layout.names[column]
	if blank(cells[column]) {
		return x, fmt.Errorf("the cell %q is empty: fill it in on each line of an action", name)
	}
	x, err = k.numbers.Parse(cells[column], false, k.rows.Line)
	if err != nil {
		return x, fmt.Errorf("column %q: %w", name, err)
	}
	return x, nil
}

// addTiming gives the open action that of record i.
func (r *reader) addTiming(k *block, i int) {
	if r.layout.has(rewardRate) {
		r.b.RewardRate(k.values[k.timings[i].rewardRate])
	}
	if r.layout.has(duration) {
		r.b.Duration(k.values[k.timings[i].duration])
	}
}

// reportTime says why columns about time were not read.
func (r *reader) reportTime() {
	isAboutTime := func(heading string) bool { return anyRoleOf(heading) == duration || anyRoleOf(heading) == rate }
	if i := slices.IndexFunc(r.layout.unused, isAboutTime); i >= 0 {
		r.b.Notice(fmt.Sprintf("the discount is for each step, however long, so the column %q plays no part; "+
			"for time, see --average", r.layout.unused[i]))
	}
}
