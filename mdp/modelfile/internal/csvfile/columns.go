package csvfile

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A role is what a column means.
type role int

const (
	state role = iota
	action
	next
	probability
	reward
	cost
	outcome
	terminated
	discount
	roles
	ignored = roles
)

// headings lists the names of each role, as [table.Key] spells them. The first is
// the one that messages use.
var headings = [roles]string{
	state:       "state s st from source src origin idstatefrom statefrom fromstate sourcestate currentstate current curstate startstate idstate stateid stateindex sfrom fromid oldstate",
	action:      "action a at act idaction actionid actionindex actionname choice decision control",
	next:        "next nextstate to target dest destination dst successor succ idstateto stateto tostate targetstate destinationstate successorstate newstate endstate statenext snext nexts sprime stateprime sp ns s2 state2 st1 nextstateid nextstateindex idnextstate sto toid",
	probability: "probability p prob pr proba probs probabilities transitionprobability transitionprob transprob chance",
	reward:      "reward r rt rt1 rew rewards payoff profit immediatereward expectedreward",
	cost:        "cost c costs immediatecost expectedcost",
	outcome:     "idoutcome",
	terminated:  "terminated done terminal isterminal isdone isterminated stop",
	discount:    "discount gamma discountfactor",
}

func (r role) String() string {
	name, _, _ := strings.Cut(headings[r], " ")
	return name
}

var roleByKey = sync.OnceValue(func() map[string]role {
	byKey := map[string]role{}
	for r := range roles {
		for key := range strings.SplitSeq(headings[r], " ") {
			byKey[key] = r
		}
	}
	return byKey
})

// roleOf reads a heading. A unit in brackets is dropped, and a prime marks the next state.
func roleOf(heading string) role {
	if i := strings.IndexAny(heading, "(["); i > 0 {
		heading = heading[:i]
	}
	r, ok := roleByKey()[table.Key(heading)]
	heading = strings.TrimSpace(heading)
	switch {
	case !ok:
		return ignored
	case r == state && strings.TrimRight(heading, "'’′_") != heading && heading[0] != '\'':
		return next
	}
	return r
}

// score counts the roles that a row names. It is 0 unless the row can be a header.
func score(cells []string) int {
	found, numbers := map[role]bool{}, 0
	for _, cell := range cells[:min(len(cells), 200)] {
		if r := roleOf(cell); r != ignored {
			found[r] = true
		} else if unsigned := strings.TrimLeft(cell, "+-.,("); unsigned != "" && unsigned[0]-'0' <= 9 {
			numbers++
		}
	}
	// A row of data has numbers, and its states may happen to be called s and s2.
	if len(found) < 2 || numbers > 0 && len(found) < 5 {
		return 0
	}
	return len(found)
}

// A layout says where each role is.
type layout struct {
	column   [roles]int // or -1; a cost is under reward
	width    int        // cells beyond it must be empty
	needed   int        // cells that a row must have
	minimize bool
	flag     string // the heading of the role terminated
	unused   []string
}

const columnsMend = "or give the meaning of each column in order, as in --columns state,action,next,probability,reward"

// fromHeader finds the columns by name.
func fromHeader(header []string, options source.Options) (*layout, error) {
	if header == nil {
		return nil, errors.New("no header names the columns: add a first line such as state,action,next_state,probability,reward, " + columnsMend)
	}
	meaning := make([]role, len(header))
	for i, heading := range header {
		meaning[i] = roleOf(heading)
	}
	if err := pickReward(header, meaning, options.Reward); err != nil {
		return nil, err
	}
	if options.DropsRewards() {
		dropRivalRewards(meaning)
	}
	l, err := newLayout(header, meaning)
	if err != nil {
		return nil, err
	}
	for r := range cost {
		if l.column[r] >= 0 || r == reward && options.DropsRewards() {
			continue
		}
		if r == reward && len(l.unused) > 0 {
			return nil, fmt.Errorf("none of the columns %s is called reward or cost: name the one that holds them with --reward NAME", source.List(header))
		}
		if r == reward {
			return nil, errors.New("there is no column of rewards or costs: add one, since rewards in a file of their own are not read")
		}
		return nil, fmt.Errorf("none of the columns %s is called %q: rename or add it, %s", source.List(header), r, columnsMend)
	}
	return l, nil
}

// dropRivalRewards passes over the columns of rewards and costs if there are several.
func dropRivalRewards(meaning []role) {
	var rivals []int
	for i, r := range meaning {
		if r == reward || r == cost {
			rivals = append(rivals, i)
		}
	}
	if len(rivals) > 1 {
		for _, i := range rivals {
			meaning[i] = ignored
		}
	}
}

func pickReward(header []string, meaning []role, want string) error {
	if want == "" {
		return nil
	}
	chosen := slices.Index(header, want)
	if chosen < 0 {
		chosen = slices.IndexFunc(header, func(heading string) bool { return table.Key(heading) == table.Key(want) })
	}
	if chosen < 0 {
		return fmt.Errorf("there is no column %q: give --reward one of %s", want, source.List(header))
	}
	for i, r := range meaning {
		if i == chosen && r != cost {
			meaning[i] = reward
		} else if i != chosen && (r == reward || r == cost) {
			meaning[i] = ignored
		}
	}
	return nil
}

// fromList reads the option --columns.
func fromList(list string) (*layout, error) {
	names := strings.Split(list, ",")
	meaning := make([]role, len(names))
	for i, name := range names {
		if meaning[i] = roleOf(name); meaning[i] == ignored && table.Key(name) != "" {
			return nil, fmt.Errorf("--columns has %q: use state, action, next, probability, reward, cost, idoutcome, terminated, discount, or - to skip a column", name)
		}
	}
	l, err := newLayout(names, meaning)
	if err == nil && (l.column[state] < 0 || l.column[next] < 0) {
		return nil, errors.New("--columns must include state and next")
	}
	return l, err
}

func newLayout(names []string, meaning []role) (*layout, error) {
	l := &layout{width: len(names)}
	for r := range roles {
		l.column[r] = -1
	}
	for i, r := range meaning {
		if r == cost {
			r, l.minimize = reward, true
		}
		switch {
		case r == ignored:
			if key := table.Key(names[i]); !slices.Contains([]string{"", "index", "id", "row", "unnamed0"}, key) {
				l.unused = append(l.unused, names[i])
			}
		case l.column[r] >= 0 && r == reward:
			return nil, fmt.Errorf("both %s and %s hold rewards or costs: pick one with --reward NAME", textin.Quote(names[l.column[r]]), textin.Quote(names[i]))
		case l.column[r] >= 0:
			return nil, fmt.Errorf("both %s and %s name the column %q: rename one, %s", textin.Quote(names[l.column[r]]), textin.Quote(names[i]), r, columnsMend)
		default:
			if l.column[r] = i; r == terminated {
				l.flag = names[i]
			} else if r != discount {
				l.needed = i + 1
			}
		}
	}
	return l, nil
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

// Claims reports whether a text begins with the header of a table of transitions.
// A comment or a list of names in another format may hold the same words, so in
// doubt the row below must fit the header.
func Claims(head []byte) bool {
	t, err := table.Open(bytes.NewReader(head[:min(len(head), 4096)]), "", mdp.Limits{}, score)
	if err != nil || score(t.Header) < 3 || strings.ContainsAny(t.Header[0], ":/") {
		return false
	}
	if score(t.Header) >= 5 && t.Delimiter != table.Blanks && !strings.HasPrefix(t.Header[0], "#") {
		return true
	}
	cells, _, err := t.Next()
	if err != nil || len(cells) < len(t.Header) {
		return false
	}
	return t.Delimiter != table.Blanks || score(t.Header) >= 5 && !bytes.HasPrefix(cells[0], []byte("transition"))
}

// isHeader reports whether a row has words where numbers belong, or names its columns.
func (l *layout) isHeader(cells [][]byte) bool {
	if numbers := slices.Concat(l.cell(cells, probability), l.cell(cells, reward)); len(numbers) > 0 {
		return !bytes.ContainsAny(numbers, "0123456789")
	}
	return roleOf(string(l.cell(cells, state))) == state && roleOf(string(l.cell(cells, next))) == next && len(l.cell(cells, next)) > 2
}
