package present

import (
	"cmp"
	"context"
	"io"
	"strconv"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/tables"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// The tables of a finite horizon. No value but those of stage 0 is stored, so each table runs the recursion again.

// stageCell returns a value of some stage for a table. That has one column for it, which a
// spreadsheet must be able to use, so it holds a fraction only on request.
func (s *Solution) stageCell(value, errorBound rat.Num) tables.Cell {
	const leastDigits, exactDigits = 6, 20
	digits := max(exactDigits, s.textDigits)
	switch {
	case s.Fractions && s.exact:
		return tables.Cell{Text: value.String()}
	case errorBound.Sign() != 0:
		digits = max(leastDigits, digitsWithin(value, errorBound))
	}
	return tables.Cell{Kind: tables.Decimal, Text: value.Decimal(digits, rat.Nearest)}
}

func nameCell(text string) tables.Cell { return tables.Cell{Kind: tables.Name, Text: text} }

// stageTable returns a table that begins with the stage, and has so many rows at each.
func (s *Solution) stageTable(
	title string, header []string, rows func(*mdp.Model) int, row func(st *certify.Stage, i int, cells []tables.Cell),
) *tables.Table {
	p := s.problem
	find := func(ctx context.Context, yield func(tables.Part) error) error {
		return s.Verdict.Stages(ctx, func(st *certify.Stage) error {
			if st.Index() == p.Horizon() {
				return nil
			}
			stage := nameCell(p.StageName(st.Index()))
			return yield(tables.Part{Rows: rows(st.Model()), Row: func(i int, cells []tables.Cell) {
				cells[0] = stage
				row(st, i, cells[1:])
			}})
		})
	}
	return tables.Backward(title, append([]string{"stage"}, header...), sumOverStages(p, rows), find)
}

func sumOverStages(p *mdp.Problem, count func(*mdp.Model) int) (sum int) {
	for t := range p.Horizon() {
		sum += count(p.Stage(t))
	}
	return sum
}

func (staged) table(s *Solution) *tables.Table {
	header := []string{"state", "action", "value"}
	return s.stageTable("values", header, (*mdp.Model).States, func(st *certify.Stage, state int, cells []tables.Cell) {
		cells[0] = nameCell(s.m.StateName(state))
		cells[1] = tables.Cell{}
		if st.Action(state) >= 0 {
			cells[1] = nameCell(chosenName(st, state))
		}
		cells[2] = s.stageCell(st.Value(state))
	})
}

func chosenName(st *certify.Stage, state int) string {
	if a := st.Action(state); a >= 0 {
		return st.Model().ActionName(a)
	}
	return ""
}

func nearestFloat(value, _ rat.Num) float64 { return number{value: value}.float() }

// arrays are by stage and state. The values have one more row than the policy, for the terminal ones.
func (staged) arrays(ctx context.Context, s *Solution, archive *tables.Archive) error {
	horizon, states := s.problem.Horizon(), s.m.States()
	actions := actionNamesOf(s.problem)
	policy, names, values := tables.IntColumn(), tables.StringColumn(actions.longest), tables.FloatColumn()
	fractions := &fractionTable{places: tables.IntColumn(), place: map[string]int{}}
	defer closeAll(policy, names, values, fractions.places)

	err := s.Verdict.Stages(ctx, func(st *certify.Stage) error {
		err := values.Prepend(ctx, states, func(state int) float64 { return nearestFloat(st.Value(state)) })
		if err == nil && s.exact {
			err = fractions.prepend(ctx, st, states)
		}
		if err != nil || st.Index() == horizon {
			return err
		}
		column := func(state int) int { return actions.column(st.Model(), state, st.Action(state)) }
		return cmp.Or(
			policy.Prepend(ctx, states, column),
			names.Prepend(ctx, states, func(state int) string { return chosenName(st, state) }))
	})
	if err != nil {
		return err
	}
	axes := []string{"stage", "state"}
	archive.Strings("axes", len(axes), func(k int) string { return axes[k] })
	addNames(archive, "stages", horizon, s.problem.StageName)
	addNames(archive, "states", states, s.m.StateName)
	policy.AddTo(archive, "policy", horizon, states)
	names.AddTo(archive, "policy_names", horizon, states)
	values.AddTo(archive, "values", horizon+1, states)
	if s.exact {
		archive.Bytes("fractions", fractions.texts)
		fractions.places.AddTo(archive, "fraction_of_state", horizon+1, states)
	}
	return nil
}

func closeAll(columns ...interface{ Close() }) {
	for _, column := range columns {
		column.Close()
	}
}

// A fractionTable holds each exact value once.
type fractionTable struct {
	texts  []string
	place  map[string]int
	places *tables.Column[int] // by stage and state
}

func (f *fractionTable) prepend(ctx context.Context, st *certify.Stage, states int) error {
	places := make([]int, states)
	for state := range places {
		value, _ := st.Value(state)
		text := number{value: value}.quickFraction()
		if _, seen := f.place[text]; !seen {
			f.place[text] = len(f.texts)
			f.texts = append(f.texts, text)
		}
		places[state] = f.place[text]
	}
	return f.places.Prepend(ctx, states, func(state int) int { return places[state] })
}

// A stageQTable presents the Q-value of each action at each stage. The proof has told which are optimal.
type stageQTable struct{ *Solution }

func (staged) qTable(_ context.Context, s *Solution, _ solve.Options) (Tabular, error) {
	return stageQTable{s}, nil
}

// stageQ gives an optimal action the value of its state, so that ties look alike.
func stageQ(st *certify.Stage, a int) (value, errorBound rat.Num) {
	if st.Optimal(a) {
		return st.Value(st.Model().StateOf(a))
	}
	return st.Q(a)
}

func (q stageQTable) Table() *tables.Table {
	header := []string{"state", "action", "q", "optimal"}
	return q.stageTable("Q-values", header, (*mdp.Model).Actions, func(st *certify.Stage, a int, cells []tables.Cell) {
		m := st.Model()
		cells[0] = nameCell(m.StateName(m.StateOf(a)))
		cells[1] = nameCell(m.ActionName(a))
		cells[2] = q.stageCell(stageQ(st, a))
		cells[3] = tables.Cell{Text: strconv.FormatBool(st.Optimal(a))}
	})
}

// Arrays has the members of [QTable.Arrays], for one stage after the other, and the stage of each entry.
func (q stageQTable) Arrays(ctx context.Context, w io.Writer) error {
	actions := actionNamesOf(q.problem)
	stages, states, columns, names := tables.IntColumn(), tables.IntColumn(), tables.IntColumn(), tables.IntColumn()
	values, optimal := tables.FloatColumn(), tables.BoolColumn()
	defer closeAll(stages, states, columns, names, values, optimal)

	err := q.Verdict.Stages(ctx, func(st *certify.Stage) error {
		m := st.Model()
		n := m.Actions()
		return cmp.Or(
			stages.Prepend(ctx, n, func(int) int { return st.Index() }),
			states.Prepend(ctx, n, m.StateOf),
			columns.Prepend(ctx, n, func(a int) int { return actions.column(m, m.StateOf(a), a) }),
			names.Prepend(ctx, n, func(a int) int { return actions.place[m.ActionName(a)] }),
			values.Prepend(ctx, n, func(a int) float64 { return nearestFloat(stageQ(st, a)) }),
			optimal.Prepend(ctx, n, st.Optimal))
	})
	if err != nil {
		return err
	}
	entries := sumOverStages(q.problem, (*mdp.Model).Actions)
	archive := tables.NewArchive(ctx, w)
	stages.AddTo(archive, "stage_indices", entries)
	states.AddTo(archive, "s_indices", entries)
	columns.AddTo(archive, "a_indices", entries)
	values.AddTo(archive, "q", entries)
	optimal.AddTo(archive, "optimal", entries)
	actions.addTo(archive)
	names.AddTo(archive, "name_of_pair", entries)
	return archive.Close()
}
