package csvfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/stages"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// checkHorizon refuses a problem whose terminal values or stages a table cannot hold.
func checkHorizon(p *mdp.Problem) error {
	for s := range p.Model().States() {
		if p.TerminalValue(s).Sign() != 0 {
			return errors.New("CSV cannot hold terminal values, which --reach gives too: write JSON")
		}
	}
	var names []string
	for _, stage := range p.Question().Stages {
		cell := []byte(stage.Name)
		if strings.Contains(stage.Name, "\r") || matrix.Special(cell) != matrix.Finite || table.IsErrorValue(cell) {
			return fmt.Errorf("CSV would not read %q back as the name of a stage: write JSON", stage.Name)
		}
		names = append(names, stage.Name)
	}
	if sorted, _, err := source.SortStages(names); err != nil || !slices.Equal(sorted, names) {
		return errors.New("in CSV the stages are in the order of their names, and these are not: write JSON")
	}
	return nil
}

// writeStages writes the actions that are the same at every stage once, and then the others stage by stage.
// A line has both a probability and a reward, so an action in which either changes is written at each stage.
func (w *writer) writeStages(ctx context.Context, out io.Writer, p *mdp.Problem) error {
	split := stages.Split(p)
	w.stage = []byte(",")
	w.writes = func(s, a int) bool { return split.Common.Of(s, a) == stages.Whole }
	if err := w.writeStates(ctx, out); err != nil {
		return err
	}
	for t := range p.Horizon() {
		own := split.Own(t)
		w.m = p.Stage(t)
		w.stage = append(table.AppendName(nil, p.StageName(t)), ',')
		w.writes = func(s, a int) bool { return own.Of(s, a) != stages.Nothing }
		isEmpty := true
		for s := 0; s < w.m.States() && isEmpty; s++ {
			isEmpty = !own.Lists(s)
		}
		w.mentions = func(s int) bool { return w.m.Terminal(s) && own.Lists(s) || isEmpty && s == 0 }
		if err := w.writeStates(ctx, out); err != nil {
			return err
		}
	}
	return nil
}
