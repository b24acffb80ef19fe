package arrays

import (
	"fmt"
	"math"
	"slices"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// An array with an axis for the stage is read one layer at a time, and each layer as an array without one is.

// A stageAxis gives a member its layers in turn. The zero value is that of a member that has none.
type stageAxis struct{ layers *npy.Layers }

// cutStages replaces the array of m by its first layer along an axis.
func (r *reader) cutStages(m *member, axis int) (stageAxis, error) {
	if m.dense == nil || axis >= len(m.shape) {
		return stageAxis{}, m.errorf("the shape is %v, and only a dense array can have an axis for the stage", m.shape)
	}
	if err := r.options.NoteStages(r.b, m.shape[axis]); err != nil {
		return stageAxis{}, m.blame(err)
	}
	r.b.Notice(fmt.Sprintf("axis %d of %q, of the shape %v, was read as the stage", axis, m.name, m.shape))
	x := stageAxis{m.dense.Layers(axis)}
	return x, r.advance(x, m)
}

// advance gives m its next layer, if it has layers.
func (r *reader) advance(x stageAxis, m *member) (err error) {
	if x.layers == nil {
		return nil
	}
	m.dense, err = x.layers.Next(r.ctx)
	m.shape = m.dense.Shape
	return m.blame(err)
}

// cutTransitions takes the stage off the transitions: where the user says, or else as the first of four axes.
func (r *reader) cutTransitions() (err error) {
	m := r.transitions
	switch {
	case r.options.StageAxis > 0:
		r.transitionStages, err = r.cutStages(m, r.options.StageAxis-1)
	case len(m.shape) == 4 && m.mat != nil:
		err = m.errorf("the shape %v has four axes: say which is the stage with n, as in --axes stan", m.shape)
	case len(m.shape) == 4:
		r.transitionStages, err = r.cutStages(m, 0)
	}
	return err
}

// cutRewards takes the stage off the rewards, if they have one.
func (r *reader) cutRewards() (err error) {
	m := r.rewards
	axis := r.options.RewardStageAxis - 1
	if axis < 0 && m.dense != nil {
		leads, err := r.LeadsWithStage(m.shape, r.options.RewardAxes, r.Order, r.options.KnownHorizon())
		if err != nil {
			return m.blame(err)
		}
		if leads {
			axis = 0
		}
	}
	switch {
	case axis >= 0 && !m.absent:
		r.rewardStages, err = r.cutStages(m, axis)
	case r.transitionStages.layers != nil && m.dense != nil:
		m.dense, err = m.dense.Held(r.ctx) // for each stage
	}
	return m.blame(err)
}

// offerStages lets the other stages be read once the first is built.
func (r *reader) offerStages() error {
	if r.transitionStages.layers == nil && r.rewardStages.layers == nil {
		return nil
	}
	later := &laterStages{reader: *r}
	if r.transitionStages.layers == nil {
		later.entries = r.entries.withOwnSuccessors()
		first, err := r.selectRows()
		if err != nil {
			return err
		}
		later.available = first.available
	}
	r.review.Stages = &source.Stages{Names: source.Counts(r.options.KnownHorizon()), Read: later.read}
	return nil
}

// laterStages reads the stages after the first.
type laterStages struct {
	reader
	available []int32 // the rows of the first stage, unless the transitions change
}

func (l *laterStages) read(b *mdp.Builder) (source.Review, *rat.Vector, error) {
	r := l.reader
	r.b = b
	r.review = source.Review{}
	b.SetFile(r.transitions.file)
	b.SetMinimize(r.minimize)
	advanceRewards := func() error { return r.advance(r.rewardStages, r.rewards) }
	if err := inOrder(r.nextTransitions, advanceRewards, r.loadRewards); err != nil {
		return r.review, nil, err
	}
	if l.available != nil {
		if rewards, err := r.rewardsOf(l.available); rewards != nil || err != nil {
			return r.review, rewards, err
		}
		r.entries = r.entries.withOwnSuccessors()
	}
	err := r.emit()
	return r.review, nil, err
}

func (r *reader) nextTransitions() error {
	if r.transitionStages.layers == nil {
		return nil
	}
	if err := r.advance(r.transitionStages, r.transitions); err != nil {
		return err
	}
	return r.loadTransitions()
}

// rewardsOf returns a reward for each action of the model that some rows make, which spares reading their
// probabilities again. It returns nil if the rewards are on transitions, or make other rows available.
func (r *reader) rewardsOf(available []int32) (*rat.Vector, error) {
	if r.paidByTransition() {
		return nil, nil
	}
	s, err := r.selectRows()
	if err != nil {
		return nil, err
	}
	rows, ok := r.inModelOrder(available)
	if !ok || !slices.Equal(s.available, available) {
		return nil, nil
	}
	reader := r.newRowReader()
	rewards := rat.NewVector(len(rows))
	for a, row := range rows {
		_, paid := reader.find(int(row))
		reward, err := reader.sumOfRewards(paid)
		if err != nil {
			return nil, r.notFinite(r.rewards, int(row), err)
		}
		rewards.Set(a, reward)
	}
	return rewards, nil
}

// withOwnSuccessors returns a table for one more builder, which overwrites the successors that it is given.
func (t *rowTable) withOwnSuccessors() *rowTable {
	own := *t
	own.next = slices.Clone(t.next)
	return &own
}

// readHorizon reads the horizon and the terminal values, if the file has them.
func (r *reader) readHorizon() (err error) {
	if m := r.optional(layout.TerminalNames, false, func(a *npy.Array) bool { return a.Len() > 1 }); m != nil {
		r.review.Terminal, err = r.readTerminal(m)
	}
	m := r.optional(layout.HorizonNames, false, func(a *npy.Array) bool { return a.Len() == 1 && a.Numeric() == nil })
	if m == nil || err != nil {
		return err
	}
	values, err := m.dense.Values(r.ctx)
	if err != nil || math.IsInf(values[0].Float64(), 1) {
		return m.blame(err)
	}
	x, err := values[0].Num(false)
	if err == nil {
		err = r.options.NoteHorizon(r.b, x)
	}
	return m.blame(err)
}
