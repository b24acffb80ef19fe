package csvfile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/join"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// wideScore finds the header of a wide table, whose other headings may be anything.
func wideScore(cells []string) int {
	if findRole(cells, state) >= 0 && findRole(cells, action) >= 0 {
		return 1
	}
	return 0
}

// dressed matches a heading such as to_low, "P(low)" or "next state low".
var dressed = sync.OnceValue(func() *regexp.Regexp {
	const word = `(?:p|pr|prob|probability|to|next|state)`
	return regexp.MustCompile(`^(?i:` + word + `(?:[ _.]` + word + `)*)(?:[ _.:=]+(.+)|\s*\((.+)\)|(\d+))$|^X(\d+)$`)
})

// successorOf returns the state that a heading stands for, and whether it is among states.
func successorOf(heading string, states map[string]bool) (name string, known bool) {
	name = string(table.Name([]byte(heading)))
	if states[name] {
		return name, true
	}
	if parts := dressed().FindStringSubmatch(name); parts != nil && roleOf(name) == ignored {
		name = cmp.Or(parts[1:]...)
	} else if parts != nil && states[cmp.Or(parts[1:]...)] {
		return cmp.Or(parts[1:]...), true
	}
	return name, states[name]
}

// firstStates returns the states of the first rows.
func firstStates(t *table.Table, header []string) map[string]bool {
	column := findRole(header, state)
	states := map[string]bool{}
	for rows := t.Sample(); len(rows.Text) > 0; {
		cells, err := rows.Next()
		if err != nil {
			break
		}
		if column < len(cells) && !blank(cells[column]) {
			states[string(table.Name(cells[column]))] = true
		}
	}
	return states
}

// isWide reports whether some heading is a state, and the table is no list of transitions.
func isWide(t *table.Table) bool {
	if t.Header == nil {
		return false
	}
	header := withRowNames(t)
	states := firstStates(t, header)
	s, a := findRole(header, state), findRole(header, action)
	if states[header[a]] {
		return false // a matrix whose states are called a, b, c
	}
	successors := 0
	for i, heading := range header {
		if _, known := successorOf(heading, states); known && i != s && i != a {
			successors++
		}
	}
	hasRole := func(r role) bool {
		return slices.ContainsFunc(header, func(heading string) bool { return roleOf(heading) == r && !states[heading] })
	}
	isList := hasRole(next) || findRole(header, next) >= 0 && hasRole(probability)
	isList = isList || findRole(header, next) >= 0 && findRole(header, probability) >= 0 && successors < 3
	return successors > 0 && !isList
}

// A wideReader reads a table with a state and an action on each line, and a column for each successor.
type wideReader struct {
	*rowReader
	list       *join.List
	columns    []int    // of the successors
	successors []string // by those columns
	pairs      map[[2]int32]int
}

// ReadWide reads such a table into an empty list. It returns the rewards too, if it has a column of them.
func ReadWide(b *mdp.Builder, file source.File, options source.Options, list *join.List) (*matrix.Array, error) {
	rows, err := openRows(b, file, options, wideScore)
	if err != nil {
		return nil, err
	}
	r := &wideReader{rowReader: rows, list: list, pairs: map[[2]int32]int{}}
	if err := r.findColumns(options); err != nil {
		return nil, r.at(r.table.HeaderLine, err)
	}
	r.learn(true, r.columns...)
	r.learn(false, r.layout.column[reward], r.layout.minus)
	list.StatesOrdered = true
	for i, name := range r.successors {
		if int(list.States.Add(name)) != i {
			return nil, r.at(r.table.HeaderLine, fmt.Errorf("two columns are for the state %q: remove one", name))
		}
	}
	rewards := newKeyedArray(file, r.layout)
	err = r.each(func(cells [][]byte, line int) error {
		if err := r.readNames(cells, rewards.keys); err != nil {
			return err
		}
		if r.layout.column[reward] >= 0 {
			if err := rewards.add(rows, cells, line); err != nil {
				return err
			}
		}
		return r.readRow(cells, line)
	})
	if err != nil || r.layout.column[reward] < 0 {
		return nil, err
	}
	return rewards.finish(), nil
}

// asides are the headings, beside those of an index, of columns that are no successors.
var asides = strings.Fields("total sum rowsum rowtotal check note notes comment comments description")

func (r *wideReader) findColumns(options source.Options) (err error) {
	wantReward := options.Reward
	header := slices.Clone(withRowNames(r.table))
	states := firstStates(r.table, header)
	s, a := findRole(header, state), findRole(header, action)
	hasLetterNames := states["b"] || states["B"] || states["q"] || states["Q"]
	for i, heading := range header {
		name, known := successorOf(heading, states)
		key := table.Key(heading)
		isMoney := roleOf(heading) == reward || roleOf(heading) == cost || moneySign(heading) != 0 || heading == wantReward
		if len(key) == 1 && hasLetterNames {
			isMoney = heading == wantReward // c is then a state, though it has no row near the top
		}
		isOther := isMoney || slices.Contains(asides, key) || slices.Contains(indexKeys, key)
		if i == s || i == a || !known && isOther {
			continue
		}
		r.columns = append(r.columns, i)
		r.successors = append(r.successors, name)
		header[i] = ""
	}
	r.layout, err = fromHeader(header, options)
	if err == nil {
		r.layout.needed = max(r.layout.needed, r.columns[len(r.columns)-1]+1)
	}
	return err
}

func (r *wideReader) readRow(cells [][]byte, line int) error {
	l := join.Line{State: r.list.States.Add(r.above[state]), Action: r.list.Actions.Add(r.above[action]), Number: int32(line)}
	key := [2]int32{l.State, l.Action}
	if earlier, ok := r.pairs[key]; ok {
		return fmt.Errorf("state %q, action %q is on line %d too: remove one", r.above[state], r.above[action], earlier)
	}
	r.pairs[key] = line
	for t, column := range r.columns {
		if blank(cells[column]) || matrix.Special(cells[column]) == matrix.Missing {
			continue
		}
		p, err := r.numbers.Parse(cells[column], true, line)
		if err != nil {
			return fmt.Errorf("column %q: %w", r.successors[t], err)
		}
		if p.Sign() != 0 {
			l.Next = int32(t)
			l.Arrival = l.Next
			l.Probability = p
			r.list.Lines = append(r.list.Lines, l)
		}
	}
	if l.Probability.Sign() == 0 {
		r.list.Empty = append(r.list.Empty, l)
	}
	return r.b.CheckSize(len(r.list.States.List), len(r.list.Lines))
}
