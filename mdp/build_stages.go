package mdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A stageBuilder makes the model of each stage from the parts that hold at every stage, and its own.
type stageBuilder struct {
	b      *Builder
	blank  *Model // has all but the actions
	number []int32

	common      []int32
	commonSize  int              // what it takes to build a model of them
	plain       *Model           // of those alone, once it is needed
	plainAction map[[2]int32]int // its actions, by state and name

	size int // of all stages so far, for the limit on transitions
}

// buildStages returns a model for each stage. Each is validated as a model of its own,
// and then shares what it can with the one before.
func (b *Builder) buildStages(ctx context.Context, blank *Model, number []int32) ([]Stage, error) {
	if err := b.renumber(ctx, number); err != nil {
		return nil, err
	}
	if compact.Delivered(&b.inbox) != nil {
		return nil, errMalformed
	}
	common, own := b.partsByStage()
	s := &stageBuilder{b: b, blank: blank, number: number, common: common}
	s.commonSize = max(b.countEdges(common), len(common)/2, len(number), b.actionNames.Len(), len(b.initial))
	stages := make([]Stage, len(own))
	var previous *Model
	for t, name := range b.timeline.stages {
		m, err := s.stage(ctx, own[t])
		if fault, ok := errors.AsType[*InputError](err); ok {
			fault.Err = fmt.Errorf("stage %s, %w", name, fault.Err)
		}
		if err != nil {
			return nil, err
		}
		if m != s.plain {
			m = m.Sharing(previous)
		}
		stages[t] = Stage{name, m}
		previous = m
	}
	return stages, b.checkNoneIsMissing(stages, number)
}

func (b *Builder) countEdges(parts []int32) (count int) {
	for _, i := range parts {
		first, end := b.edgeRange(int(i))
		count += end - first
	}
	return count
}

func (s *stageBuilder) charge(size int) error {
	s.size += size
	return s.b.CheckSize(0, s.size)
}

func (s *stageBuilder) stage(ctx context.Context, own []int32) (*Model, error) {
	if s.b.countEdges(own) > 0 {
		return s.assemble(ctx, own)
	}
	if err := s.needPlain(ctx); err != nil || own == nil {
		return s.plain, err
	}
	rewards, ok := s.addedRewards(own)
	if !ok {
		return s.assemble(ctx, own) // which names the fault
	}
	if err := cmp.Or(ctx.Err(), s.charge(max(s.plain.Actions(), s.plain.States()))); err != nil {
		return nil, err
	}
	m := s.plain.copy()
	m.table = s.plain.table.Adding(rewards)
	return m, nil
}

func (s *stageBuilder) assemble(ctx context.Context, own []int32) (*Model, error) {
	if err := s.charge(s.commonSize + s.b.countEdges(own)); err != nil {
		return nil, err
	}
	source, err := newGatherer(s.b, len(s.number), append(slices.Clip(s.common), own...)).source(ctx)
	if err != nil {
		return nil, err
	}
	m := s.blank.copy()
	return m, s.b.addRows(ctx, m, s.number, source)
}

func (s *stageBuilder) needPlain(ctx context.Context) (err error) {
	if s.plain != nil {
		return nil
	}
	s.plain, err = s.assemble(ctx, nil)
	if err != nil {
		return err
	}
	s.plainAction = make(map[[2]int32]int, s.plain.Actions())
	for state := range s.plain.States() {
		for a, end := s.plain.ActionRange(state); a < end; a++ {
			s.plainAction[[2]int32{int32(state), s.plain.table.ActionName[a]}] = a
		}
	}
	return nil
}

// addedRewards returns what parts without transitions add to the actions of the plain model.
// It fails if one is for another action, or opens an action a second time.
func (s *stageBuilder) addedRewards(parts []int32) (rewards map[int]rat.Num, ok bool) {
	rewards = make(map[int]rat.Num, len(parts))
	for _, i := range parts {
		p := s.b.parts.item(int(i))
		a, known := s.plainAction[[2]int32{p.state, p.name}]
		earlier, seen := rewards[a]
		isTwice := seen && p.opens
		if !known || isTwice || p.role != actionReward {
			return nil, false
		}
		list, reward := s.b.parts.cell(int(i))
		rewards[a] = earlier.Add(list.Num(reward))
	}
	return rewards, true
}

// partsByStage returns the parts that hold at every stage, and those of each stage in order.
func (b *Builder) partsByStage() (common []int32, own [][]int32) {
	common = []int32{} // nil would mean all parts to a gatherer
	own = make([][]int32, len(b.timeline.stages))
	for i := range int32(b.parts.len) {
		if stage := b.timeline.stageOf(i); stage > 0 {
			place := b.timeline.place[stage-1]
			own[place] = append(own[place], i)
		} else {
			common = append(common, i)
		}
	}
	return common, own
}

// checkNoneIsMissing refuses a state that has actions at some stages only, unless that is said to be so.
func (b *Builder) checkNoneIsMissing(stages []Stage, number []int32) error {
	acts := make([]int, len(number)) // by state: 1 + a stage at which it has an action
	for t, stage := range stages {
		for s := 0; s < len(acts) && (t == 0 || stage.Model != stages[t-1].Model); s++ {
			if !stage.Model.Terminal(s) {
				acts[s] = cmp.Or(acts[s], t+1)
			}
		}
	}
	var partial []int32 // the builder's states that have an action somewhere, but not by what holds at every stage
	isCommon := b.statesOfCommonParts(len(number))
	for own, s := range number {
		if acts[s] > 0 && !isCommon[s] {
			partial = append(partial, int32(own))
		}
	}
	for given, t := range b.timeline.place {
		for _, own := range partial {
			s := int(number[own])
			if stages[t].Model.Terminal(s) && !b.timeline.idle[idle{own, int32(given + 1)}] {
				b.fail(fmt.Errorf("state %q has actions at stage %s and none at stage %s: add them or, if it is "+
					"worth 0 there, list it at that stage with no action", stages[t].Model.StateName(s),
					stages[acts[s]-1].Name, stages[t].Name))
				return b.err
			}
		}
	}
	return nil
}

func (b *Builder) statesOfCommonParts(states int) []bool {
	has := make([]bool, states)
	for i := range b.parts.len {
		if b.timeline.stageOf(int32(i)) == 0 {
			has[b.parts.item(i).state] = true
		}
	}
	return has
}
