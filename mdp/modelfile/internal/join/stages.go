package join

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A stageJoiner joins the lines and the rewards of each stage in turn, with those that hold at every stage.
type stageJoiner struct {
	b       *mdp.Builder
	list    *List
	options source.Options

	lines, empty map[int32][]Line // by stage
	isStaged     map[int32]bool   // by line of the rewards: it is for one stage
	rewards      func(stage int32) *matrix.Array

	// once says that a line for every stage is given to the builder once, since no stage's reward can change it.
	once bool
	// idle counts, for each reward, the stages at which it has no transitions.
	idle map[place]int
}

// A place tells a reward from the others.
type place struct {
	at   [matrix.MostAxes]int32
	line int32
}

func byStage(lines []Line) map[int32][]Line {
	own := map[int32][]Line{}
	for _, line := range lines {
		own[line.Stage] = append(own[line.Stage], line)
	}
	return own
}

// buildStages is [List.Build] for tables with a column of stages.
func (l *List) buildStages(ctx context.Context, b *mdp.Builder, array *matrix.Array, options source.Options) error {
	s := &stageJoiner{b: b, list: l, options: options, idle: map[place]int{}}
	s.lines, s.empty, s.rewards = byStage(l.Lines), byStage(l.Empty), array.ByStage()
	s.isStaged = map[int32]bool{}
	for i, stage := range array.Stages {
		s.isStaged[array.Cells[i].Line] = stage != 0
	}
	isOdd := func(c matrix.Cell) bool { return c.Kind != matrix.Finite }
	s.once = array.Stages == nil || !strings.Contains(array.Order, "t") && !slices.ContainsFunc(array.Cells, isOdd)
	stages := len(options.Stages.Names())
	if err := b.CheckSize(0, stages*max(len(s.lines[0]), len(l.States.List))); err != nil {
		return err
	}
	if err := s.checkRewardsAreThere(array); err != nil {
		return err
	}
	for _, line := range l.Lines {
		b.State(l.States.List[line.State]) // in the order of the file, not of the stages
	}
	var report *matrix.Rewards
	for stage := range int32(stages) {
		rewards, err := s.join(ctx, stage+1)
		if err != nil {
			return source.AtStage(options.Stages.Names()[stage], err)
		}
		if report == nil || rewards.HasUnlisted() && !report.HasUnlisted() {
			report = rewards
		}
	}
	for _, line := range l.Idle {
		b.SetStage(int(line.Stage) - 1)
		b.NoAction(b.Successor(l.States.List[line.State]))
	}
	if report != nil {
		report.Report(b, options)
	}
	return b.Err()
}

// checkRewardsAreThere refuses a table of rewards by stage that has no line for one of them.
func (s *stageJoiner) checkRewardsAreThere(array *matrix.Array) error {
	has := map[int32]bool{0: array.Stages == nil}
	for _, stage := range array.Stages {
		has[stage] = true
	}
	for i, name := range s.options.Stages.Names() {
		if !has[0] && !has[int32(i+1)] {
			return array.Errorf(0, "stage %s is missing: it has transitions and no rewards, so add a line for it", name)
		}
	}
	return nil
}

func (s *stageJoiner) join(ctx context.Context, stage int32) (*matrix.Rewards, error) {
	list := *s.list
	list.Lines = slices.Concat(s.lines[0], s.lines[stage])
	list.Empty = slices.Concat(s.empty[0], s.empty[stage])
	if err := s.checkKinds(stage); err != nil {
		return nil, err
	}
	j := &joiner{b: s.b, list: &list, stage: stage, once: s.once}
	j.mayBeIdle = func(c *matrix.Cell) bool { // one for every stage needs transitions at only some
		s.idle[place{c.At, c.Line}]++
		return !s.isStaged[c.Line] && s.idle[place{c.At, c.Line}] < len(s.options.Stages.Names())
	}
	err := j.build(ctx, s.rewards(stage), s.options)
	return j.rewards, err
}

// checkKinds refuses an action that has lines of one stage and of every stage, if the builder
// will be given all as lines of that stage. It could then not tell that one distribution is meant to replace another.
func (s *stageJoiner) checkKinds(stage int32) error {
	if s.once || s.options.Rows != mdp.Rescale && s.options.Rows != mdp.Snap {
		return nil // a sum near 2 is refused in any case
	}
	common := map[pair]bool{}
	for _, line := range s.lines[0] {
		common[pair{line.State, line.Action}] = true
	}
	for _, line := range s.lines[stage] {
		if common[pair{line.State, line.Action}] {
			return &mdp.InputError{File: s.list.File, Line: int(line.Number), Err: fmt.Errorf(
				"state %q, action %q has lines for this stage and for every stage, and --rows %s would average them: "+
					"give all its lines a stage",
				s.list.States.List[line.State], s.list.Actions.List[line.Action], s.options.Rows)}
		}
	}
	return nil
}
