package present

import (
	"context"
	"maps"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/plot"
)

// A stageSample is some states at some stages. A key is the place of a state on the line, and a stage.
type stageSample struct {
	actions map[[2]int]string
	values  map[[2]int]float64
}

func (s *Solution) sampleStages(ctx context.Context) (stageSample, error) {
	line := s.overview.line
	stages, places := pattern.Sample(s.problem.Horizon(), mostCells), pattern.Sample(line.Len, mostCells)
	sample := stageSample{map[[2]int]string{}, map[[2]int]float64{}}
	return sample, s.Verdict.Stages(ctx, func(st *certify.Stage) error {
		if !slices.Contains(stages, st.Index()) {
			return nil
		}
		for _, place := range places {
			state, cell := line.State(place), [2]int{place, st.Index()}
			sample.actions[cell] = terminalMark
			if st.Action(state) >= 0 {
				sample.actions[cell] = chosenName(st, state)
			}
			sample.values[cell] = nearestFloat(st.Value(state))
		}
		return nil
	})
}

// plots draws the policy and the values over states and stages, and then the first stage alone.
func (staged) plots(ctx context.Context, s *Solution) ([]section, error) {
	o := s.overview
	if o.periodCount == 0 {
		values, err := s.floats(ctx)
		return []section{o.numbers("Terminal values", valueLabel(s.problem), values, plot.Plain)}, err
	}
	sample, err := s.sampleStages(ctx)
	if err != nil {
		return nil, err
	}
	p := newPalette(pattern.Merge(o.periods[0].groups, slices.Sorted(maps.Values(sample.actions))))
	stageTick := func(t int) string { return tickName(s.problem.StageName(t)) }
	x, y := plot.Index{Label: "stage", Len: s.problem.Horizon(), Name: stageTick}, o.stateAxis()
	key, shade := scaleOf(slices.Collect(maps.Values(sample.values)))
	policy := raster("Policy by stage", x, y, func(place, t int) plot.Colour {
		return p.of(sample.actions[[2]int{place, t}])
	})
	values := raster("Values by stage", x, y, func(place, t int) plot.Colour {
		return shade(sample.values[[2]int{place, t}])
	})
	values.Scale = key
	first, err := s.plotsByState(ctx, p, curve{"Values", valueLabel(s.problem), s})
	return append([]section{p.explain(policy), values}, first...), err
}

func (s *Solution) periodTable() []section {
	if s.overview.periodCount < 2 {
		return nil
	}
	return []section{{Title: "How the policy changes", Rows: slices.Insert(s.periodRows(), 0, []string{"when", "policy"})}}
}
