package present

import (
	"context"
	"io"
	"strconv"

	"dmdpcert/cmd/internal/tables"
	"dmdpcert/solve"
)

// A QTable presents the Q-value of each action, and whether the action is optimal.
type QTable struct {
	q        *solve.QValues
	solution *Solution
	stateOf  []int32 // by action
}

// QTable finds the solution's Q-values, under the options of the solve.
func (s *Solution) QTable(ctx context.Context, options solve.Options) (Tabular, error) {
	return s.criterion.qTable(ctx, s, options)
}

func (discounted) qTable(ctx context.Context, s *Solution, options solve.Options) (Tabular, error) {
	q, err := s.QValues(ctx, options)
	if err != nil {
		return nil, err
	}
	solution := s.criterion.ofActions(NewSolution(s.problem, q.Result, 0))
	t := &QTable{q: q, solution: solution, stateOf: make([]int32, len(q.Optimal))}
	for state := range s.m.States() {
		for a, end := s.m.ActionRange(state); a < end; a++ {
			t.stateOf[a] = int32(state)
		}
	}
	return t, nil
}

// perAction returns format as a function of the action. An optimal action gets the value
// of its state, so that ties look alike and a shared value is formatted once.
func perAction[T any](t *QTable, format func(number) T) func(a int) T {
	ofState := perState(t.solution.values, format)
	return func(a int) T {
		if t.q.Optimal[a] {
			return ofState(int(t.stateOf[a]))
		}
		value, distance, finite := t.q.At(a)
		if !finite {
			return format(doomedValue(t.solution.m))
		}
		return format(number{value: value, distance: distance})
	}
}

// Table returns a row for every action.
func (t *QTable) Table() *tables.Table {
	s := t.solution
	texts := perAction(t, func(x number) [2]string { return [2]string{s.full(x), s.short(x)} })
	return &tables.Table{
		Title:  "Q-values",
		Header: []string{"state", "action", "q", "decimal", "optimal"},
		Rows:   s.m.Actions(),
		Grain:  grain(s.Certificate),
		Row: func(a int, cells []tables.Cell) {
			text := texts(a)
			cells[0] = tables.Cell{Kind: tables.Name, Text: s.m.StateName(int(t.stateOf[a]))}
			cells[1] = tables.Cell{Kind: tables.Name, Text: s.m.ActionName(a)}
			cells[2] = tables.Cell{Text: text[0]}
			cells[3] = tables.Cell{Kind: tables.Decimal, Text: text[1]}
			cells[4] = tables.Cell{Text: strconv.FormatBool(t.q.Optimal[a])}
		},
	}
}

// Arrays writes a NumPy archive with an entry for each action. docs/solving.md lists its members.
func (t *QTable) Arrays(ctx context.Context, w io.Writer) error {
	m := t.solution.m
	actions := m.Actions()
	names := actionNamesOf(t.solution.problem)
	archive := tables.NewArchive(ctx, w)
	archive.Ints("s_indices", actions, func(a int) int { return int(t.stateOf[a]) })
	archive.Ints("a_indices", actions, func(a int) int { return names.column(m, int(t.stateOf[a]), a) })
	archive.Floats("q", actions, perAction(t, number.float))
	archive.Bools("optimal", actions, func(a int) bool { return t.q.Optimal[a] })
	names.addTo(archive)
	archive.Ints("name_of_pair", actions, func(a int) int { return names.place[m.ActionName(a)] })
	return archive.Close()
}
