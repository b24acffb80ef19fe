package mdp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/rat"
)

// EveryStage, in place of a stage, stands for all of them.
const EveryStage = -1

// A timeline is what a builder is told about a finite horizon.
type timeline struct {
	horizon  *int
	stages   []string      // their names, in order
	place    []int         // by the number given to SetStage: a place in stages
	now      int32         // 1 + that number for what is being added, or 0 for every stage
	ofPart   []int32       // likewise, by part; it ends with the last part that has a stage
	idle     map[idle]bool // as NoAction has said
	terminal map[int]rat.Num
}

type idle struct{ state, stage int32 }

func (t *timeline) stageOf(part int32) int32 {
	if int(part) >= len(t.ofPart) {
		return 0
	}
	return t.ofPart[part]
}

// notePart records the stage of the newest part.
func (t *timeline) notePart(part int) {
	if t.now != 0 {
		t.ofPart = append(t.ofPart, make([]int32, part+1-len(t.ofPart))...)
		t.ofPart[part] = t.now
	}
}

// SetHorizon gives the number of decisions. The discount is then 1 unless one is given.
// It replaces an earlier horizon, with a notice.
func (b *Builder) SetHorizon(horizon int) {
	t := &b.orFailed().timeline
	if t.horizon != nil && *t.horizon != horizon {
		b.Notice(fmt.Sprintf("the horizon %d replaces the file's %d", horizon, *t.horizon))
	}
	t.horizon = &horizon
}

// SetStage has the actions that follow hold at one stage only, or again at [EveryStage].
// Where an action is given both ways, its rewards and its probabilities add up.
func (b *Builder) SetStage(stage int) {
	if stage < EveryStage || stage >= MaxHorizon {
		b.fail(fmt.Errorf("%d is not a stage", stage))
	}
	if !b.failed() && b.timeline.now != int32(stage+1) {
		b.closePart()
		b.timeline.now = int32(stage + 1)
	}
}

// SetStages names the stages by the numbers that [Builder.SetStage] is given, and so gives the horizon.
// They follow each other as compare orders their names, or as they are listed if it is nil.
func (b *Builder) SetStages(names []string, compare func(x, y string) int) {
	order := make([]int32, len(names))
	for i := range order {
		order[i] = int32(i)
	}
	if compare != nil {
		slices.SortStableFunc(order, func(i, j int32) int { return compare(names[i], names[j]) })
	}
	t := &b.orFailed().timeline
	t.stages = make([]string, len(names))
	t.place = make([]int, len(names))
	for place, i := range order {
		t.stages[place] = names[i]
		t.place[i] = place
	}
}

// NoAction declares state s, and says that no action of it is missing at the current stage if it has none there.
// Otherwise a state must have an action at all stages or at none.
func (b *Builder) NoAction(s int) {
	b.declare(s)
	if b.failed() {
		return
	}
	if b.timeline.idle == nil {
		b.timeline.idle = map[idle]bool{}
	}
	b.timeline.idle[idle{int32(s), b.timeline.now}] = true
}

// Terminal gives what state s is worth after the last stage. If one state is given a value, all must be.
func (b *Builder) Terminal(s int, value rat.Num) {
	if !b.known(s) {
		return
	}
	if _, twice := b.timeline.terminal[s]; twice {
		b.fail(fmt.Errorf("state %q has two terminal values: remove one", b.states.Name(s)))
	}
	if b.timeline.terminal == nil {
		b.timeline.terminal = map[int]rat.Num{}
	}
	b.timeline.terminal[s] = value
}

// hasHorizon reports whether the builder was told of a horizon.
func (t *timeline) hasHorizon() bool { return t.horizon != nil || len(t.stages) > 0 }

// check returns an error if the pieces of a timeline do not fit together.
func (t *timeline) check() error {
	switch {
	case len(t.ofPart) > 0 && int(slices.Max(t.ofPart)) > len(t.stages):
		return errors.New("an action belongs to a stage that has no name: give SetStages one for each")
	case t.horizon != nil:
		return checkHorizon(*t.horizon, len(t.stages))
	case t.terminal != nil && !t.hasHorizon():
		return errors.New("there are terminal values and no horizon: give the number of decisions with --horizon N")
	}
	return nil
}

// buildHorizon returns the problem of a builder that has a horizon. m has all but the actions.
func (b *Builder) buildHorizon(ctx context.Context, m *Model, number []int32) (p *Problem, err error) {
	q := Question{Criterion: Horizon, Terminal: b.terminalValues(m, number)}
	if err := m.checkCountsSteps(); err != nil { // before rates are read as probabilities
		b.fail(err)
	}
	switch {
	case b.failed():
		return nil, b.err
	case len(b.timeline.stages) > 0:
		q.Stages, err = b.buildStages(ctx, m, number)
	default:
		q.Horizon = *b.timeline.horizon
		err = b.addAllRows(ctx, m, number)
	}
	if err != nil {
		return nil, err
	}
	if q.Stages != nil {
		m = q.Stages[0].Model
	}
	p, err = withHorizon(m, q)
	if err != nil {
		b.fail(err)
	}
	return p, b.err
}

// terminalValues returns them in the model's order, or nil if none was given.
func (b *Builder) terminalValues(m *Model, number []int32) *rat.Vector {
	if b.timeline.terminal == nil {
		return nil
	}
	values := rat.NewVector(len(number))
	for s, own := range inverse(number) {
		value, ok := b.timeline.terminal[int(own)]
		if !ok {
			const format = "state %q has no terminal value: give one for every state, also if it is 0"
			b.fail(fmt.Errorf(format, m.StateName(s)))
			return nil
		}
		values.Set(s, value)
	}
	return values
}
