package present

import (
	"context"
	"encoding/json"
	"io"

	"dmdpcert/cmd/internal/tables"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/solve"
)

// A Tabular result has rows for CSV and Excel, and arrays for NumPy.
type Tabular interface {
	Table() *tables.Table
	Arrays(ctx context.Context, w io.Writer) error
}

// PrepareTable finds what only a table shows, under the options of the solve. It returns what to tell the user.
func (s *Solution) PrepareTable(ctx context.Context, options solve.Options) (notices []string, err error) {
	return s.criterion.prepareTable(ctx, s, options)
}

// Table returns the solution for CSV and Excel.
func (s *Solution) Table() *tables.Table { return s.criterion.table(s) }

func (discounted) table(s *Solution) *tables.Table {
	full := perState(s.values, s.full)
	short := perState(s.values, s.short)
	return &tables.Table{
		Title:  "values",
		Header: []string{"state", "action", "value", "decimal"},
		Rows:   s.m.States(),
		Grain:  grain(s.Certificate),
		Row: func(state int, cells []tables.Cell) {
			cells[0] = tables.Cell{Kind: tables.Name, Text: s.m.StateName(state)}
			cells[1] = tables.Cell{}
			if a := s.Certificate.Policy[state]; a >= 0 {
				cells[1] = tables.Cell{Kind: tables.Name, Text: s.m.ActionName(a)}
			}
			cells[2] = tables.Cell{Text: full(state)}
			cells[3] = tables.Cell{Kind: tables.Decimal, Text: short(state)}
		},
	}
}

// Arrays writes the solution as a NumPy archive. docs/solving.md lists its members.
func (s *Solution) Arrays(ctx context.Context, w io.Writer) error {
	head, err := json.Marshal(s.criterion.head(s, s.head()))
	if err != nil {
		return err
	}
	archive := tables.NewArchive(ctx, w)
	archive.Bytes("summary", []string{string(head)})
	if err := s.criterion.arrays(ctx, s, archive); err != nil {
		return err
	}
	return archive.Close()
}

func (discounted) arrays(ctx context.Context, s *Solution, archive *tables.Archive) error {
	states := s.m.States()
	policy := s.Certificate.Policy
	actions := actionNamesOf(s.problem)
	addNames(archive, "states", states, s.m.StateName)
	archive.Ints("policy", states, func(state int) int { return actions.column(s.m, state, policy[state]) })
	archive.Strings("policy_names", states, func(state int) string {
		if policy[state] < 0 {
			return ""
		}
		return s.m.ActionName(policy[state])
	})
	archive.Floats("values", states, perState(s.values, number.float))
	if !s.exact {
		return nil
	}
	return s.addFractions(ctx, archive, "")
}

// addFractions adds the exact values, each once, as members whose names have a prefix.
func (s *Solution) addFractions(ctx context.Context, archive *tables.Archive, prefix string) error {
	fractions := make([]string, len(s.values.groups))
	err := par.For(ctx, len(fractions), grain(s.Certificate), func(lo, hi int) error {
		for g := lo; g < hi; g++ {
			fractions[g] = s.values.at(int(s.values.groups[g].state)).quickFraction()
		}
		return nil
	})
	if err != nil {
		return err
	}
	archive.Bytes(prefix+"fractions", fractions)
	archive.Ints(prefix+"fraction_of_state", s.m.States(), func(state int) int { return int(s.values.groupOf[state]) })
	return nil
}
