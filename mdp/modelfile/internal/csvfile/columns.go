package csvfile

import (
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A layout says where each role is.
type layout struct {
	names    []string
	flag     string     // that listed them, or "" if a header did
	column   [roles]int // or -1; a cost is under reward, its rate under rewardRate, and a rate under probability
	others   []int      // the columns of the other terms of a weighted sum
	stage    int        // the column of the stages, or -1
	width    int        // cells beyond it must be empty
	needed   int        // cells that a row must have
	minimize bool
	rates    bool     // the numbers under probability are rates
	unpaid   bool     // the question has no use for the rewards
	percent  bool     // probabilities without a percent sign are percentages too
	unused   []string // the headings of the columns that are not read, and are no index
	unread   []int    // those columns
}

const orColumns = "or give the meaning of each column in order, as in --columns state,action,next,probability,reward"

// indexKeys are the headings of a column that only numbers the rows.
var indexKeys = []string{"", "index", "id", "row", "unnamed0"}

// fromHeader finds the columns by name.
func fromHeader(header []string, options source.Options) (*layout, error) {
	meaning := make([]role, len(header))
	stage := findStage(header, options)
	isTimed := hasTime(header, options)
	var rivals []int // the columns of rewards and costs
	for i, heading := range header {
		meaning[i] = roleOf(heading)
		if isTimed {
			meaning[i] = anyRoleOf(heading)
		}
		if i == stage {
			meaning[i] = staging
		}
		if slices.Contains(moneyRoles, meaning[i]) {
			rivals = append(rivals, i)
		}
	}
	if options.Reward != "" || options.DropsRewards() && !goTogether(rivals, meaning) {
		for _, i := range rivals {
			meaning[i] = ignored
		}
	}
	if options.Reward != "" {
		if err := pickReward(header, meaning, options.Reward, isTimed); err != nil {
			return nil, err
		}
		markOtherTerms(header, meaning, options, isTimed)
	}
	l, err := newLayout(header, meaning)
	if err != nil || options.Reward != "" || options.DropsRewards() {
		return l, err
	}
	return l, l.checkOtherMoney()
}

// checkOtherMoney refuses costs beside revenues, since each is only half of the rewards.
func (l *layout) checkOtherMoney() error {
	if !l.pays() {
		return nil
	}
	chosen := l.names[l.paying()]
	for _, other := range l.unused {
		gainBesideCost := l.minimize && moneySign(other) > 0
		lossBesideGross := !l.minimize && moneySign(other) < 0 && !isNet(chosen)
		if gainBesideCost || lossBesideGross {
			return errTwoRewards(chosen, other)
		}
	}
	return nil
}

// pickReward gives their roles to the columns that the user named.
func pickReward(header []string, meaning []role, want string, isTimed bool) error {
	t := findTerm(header, want, isTimed)
	if !t.exists() {
		return fmt.Errorf("there is no column %q: give --reward one of %s", want, phrase.List(header))
	}
	t.assign(meaning, reward, rewardRate)
	if r := anyRoleOf(header[max(t.lump, t.rate)]); r == cost || r == costRate {
		t.assign(meaning, cost, costRate)
	}
	return nil
}

// markOtherTerms keeps the other columns of a weighted sum from counting as not read.
func markOtherTerms(header []string, meaning []role, options source.Options, isTimed bool) {
	for _, other := range options.Sum {
		t := findTerm(header, other.Name, isTimed)
		for _, i := range []int{t.lump, t.rate} {
			if i >= 0 && meaning[i] == ignored {
				meaning[i] = otherTerm
			}
		}
	}
}

func findHeading(header []string, name string) int {
	if i := slices.Index(header, name); i >= 0 {
		return i
	}
	key := table.Key(name)
	return slices.IndexFunc(header, func(heading string) bool { return table.Key(heading) == key && key != "" })
}

func errTwoRewards(first, second string) error {
	advice := "pick one with --reward NAME"
	if moneySign(first) < 0 {
		first, second = second, first
	}
	if moneySign(first) > 0 && moneySign(second) < 0 && !isNet(first) {
		advice += fmt.Sprintf(", or give --reward %s for their difference", textin.Quote(first+"-"+second))
	}
	if moneySign(second) < 0 && roleOf(second) != cost && anyRoleOf(second) != costRate {
		advice += fmt.Sprintf(". Add --minimize if you pick %s", textin.Quote(second))
	}
	return fmt.Errorf("both %s and %s hold rewards or costs: %s", textin.Quote(first), textin.Quote(second), advice)
}

// require returns an error unless there is a column for each of some roles.
func (l *layout) require(required []role) error {
	mayHaveTransitions := l.has(next) || l.has(probability) || len(l.unused) > 0
	for _, r := range required {
		switch {
		case l.column[r] >= 0, r == reward && l.pays():
		case r == reward && len(l.unused) > 0:
			return fmt.Errorf("none of the columns %s is called reward or cost: name the one that holds them "+
				"with --reward NAME, and add --minimize if they are costs", phrase.List(l.names))
		case r == reward:
			return errors.New("there is no column of rewards or costs: add one, or give a table of rewards too, " +
				"with a header such as state,action,reward")
		case l.pays() && !mayHaveTransitions:
			return errors.New("this table has rewards and no transitions: give the file of the transitions too")
		default:
			return fmt.Errorf("none of the columns %s is called %q: rename or add it, %s",
				phrase.List(l.names), r, orColumns)
		}
	}
	return nil
}

// sharedSlots gives the place in a layout of each role that stands in for another.
var sharedSlots = map[role]role{cost: reward, costRate: rewardRate, rate: probability}

func newLayout(names []string, meaning []role) (*layout, error) {
	l := &layout{names: names, width: len(names), stage: -1}
	for r := range roles {
		l.column[r] = -1
	}
	if err := checkTimeRoles(names, meaning); err != nil {
		return nil, err
	}
	for i, r := range meaning {
		l.minimize = l.minimize || r == cost || r == costRate
		l.rates = l.rates || r == rate
		if slot, ok := sharedSlots[r]; ok {
			r = slot
		}
		switch {
		case r == ignored:
			if !slices.Contains(indexKeys, table.Key(names[i])) {
				l.unused = append(l.unused, names[i])
				l.unread = append(l.unread, i)
			}
			continue
		case r == staging:
			l.stage = i
			continue // its cell may be left off
		case r == otherTerm:
			l.others = append(l.others, i)
		case l.column[r] >= 0 && (r == reward || r == rewardRate):
			return nil, errTwoRewards(names[l.column[r]], names[i])
		case l.column[r] >= 0:
			return nil, fmt.Errorf("both %s and %s name the column %q: rename one, %s",
				textin.Quote(names[l.column[r]]), textin.Quote(names[i]), r, orColumns)
		default:
			l.column[r] = i
		}
		if r != terminated && r != discount { // whose cells may be left off
			l.needed = i + 1
		}
	}
	return l, nil
}

func (l *layout) has(r role) bool { return l.column[r] >= 0 }

// pays reports whether there is a column of rewards or of their rates.
func (l *layout) pays() bool { return l.paying() >= 0 }

func (l *layout) paying() int { return max(l.column[reward], l.column[rewardRate]) }

// reads reports whether a column has a role.
func (l *layout) reads(column int) bool {
	return column == l.stage || slices.Contains(l.column[:], column)
}

// checkSheet refuses a sheet with a faulty cell in a column that is read.
func (l *layout) checkSheet(file source.File, t *table.Table) error {
	return file.CheckCells(func(line, column int) bool { return line >= t.HeaderLine && l.reads(column) })
}

// cell returns the cell of a role, or nil if the table or the row has none.
func (l *layout) cell(cells [][]byte, r role) []byte {
	if i := l.column[r]; uint(i) < uint(len(cells)) {
		return cells[i]
	}
	return nil
}

func (l *layout) hasExtras() bool {
	return l.column[outcome] >= 0 || l.column[terminated] >= 0 || l.column[discount] >= 0
}

func (l *layout) checkWidth(cells [][]byte) error {
	switch {
	case len(cells) < l.needed:
		return fmt.Errorf("the line has %d of the table's %d cells: complete it, or remove it if it is not data",
			len(cells), l.width)
	case len(cells) > l.width && !table.Empty(cells[l.width:]):
		remedy := "give every column a heading"
		if l.flag != "" {
			remedy = "list every column in " + l.flag + ", with - for one to skip"
		}
		return fmt.Errorf("the line has %d cells and the table %d columns: put quotes around a name or a "+
			"decimal comma that holds the delimiter, or give --delimiter; and %s", len(cells), l.width, remedy)
	}
	return nil
}

// otherTermForbids reports whether a row has an infinity in another term, whose own pass checks the sign.
func (l *layout) otherTermForbids(cells [][]byte) bool {
	return slices.ContainsFunc(l.others, func(i int) bool {
		kind := matrix.Special(cells[i])
		return kind == matrix.MinusInfinity || kind == matrix.PlusInfinity
	})
}
