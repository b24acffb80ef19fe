package join

import (
	"fmt"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// dropDiagonal checks the negative diagonal of generator matrices, and sets it to 0.
func (l *List) dropDiagonal(options source.Options) error {
	isDiagonal := func(line Line) bool { return line.Next == line.State && line.Probability.Sign() < 0 }
	if !options.Rates || !l.IsMatrix || !slices.ContainsFunc(l.Lines, isDiagonal) {
		return nil
	}
	others := map[pair]rat.Num{}
	for _, line := range l.Lines {
		if p := (pair{line.State, line.Action}); line.Probability.Sign() > 0 {
			others[p] = others[p].Add(line.Probability)
		}
	}
	for i, line := range l.Lines {
		if !isDiagonal(line) {
			continue
		}
		err := source.CheckDiagonal(line.Probability.Neg(), others[pair{line.State, line.Action}], options.Rows)
		if err != nil {
			return &mdp.InputError{File: l.File, Line: int(line.Number), Err: fmt.Errorf("state %q, action %q %w",
				l.States.List[line.State], l.Actions.List[line.Action], err)}
		}
		l.Lines[i].Probability = rat.Num{}
	}
	return nil
}
