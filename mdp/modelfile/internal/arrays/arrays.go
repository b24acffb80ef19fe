// Package arrays reads a model from arrays, in the layouts of pymdptoolbox,
// QuantEcon and MATLAB: NumPy's or MATLAB's, dense or sparse, or matrices that are written as text.
//
// It works in steps. choose.go finds the two arrays, shape.go settles their axes,
// load.go loads their elements, available.go selects the rows that are actions, and
// emit.go hands those to the builder, which has exact.go read their numbers.
// stages.go repeats the last three for each stage.
package arrays

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type reader struct {
	ctx     context.Context
	b       *mdp.Builder
	file    source.File // the first
	options source.Options
	members []*member

	transitions, rewards *member
	minimize             bool
	marks                matrix.Marks

	layout.Reading            // of the transitions
	rewardOrder     string    // of the axes of the rewards
	pairs           *pairList // nil unless the rows are QuantEcon's list of pairs
	states, actions matrix.Axis

	stateLabels, actionLabels labels

	transitionStages, rewardStages stageAxis

	entries *rowTable // the probabilities
	paid    *rowTable // the rewards: by state, by row, or by row and successor
	perTime *reader   // of the reward rates, if they are given beside the rewards
	review  source.Review
}

// Read reads the arrays of one model, from any number of NumPy files and MAT-files, into b.
func Read(ctx context.Context, b *mdp.Builder, files []source.File, options source.Options) (source.Review, error) {
	r := &reader{ctx: ctx, b: b, file: files[0], options: options}
	if err := r.open(files); err != nil {
		return r.review, err
	}
	err := inOrder(r.setAside, r.readLabels, r.readHorizon, r.choose, r.cutTransitions, r.readTransitions,
		r.cutRewards, r.orderRewards, r.loadRewards, r.loadRewardRates,
		r.offerStages, r.emit, r.readExtras, r.reviewUnread)
	if err != nil {
		return r.review, err
	}
	r.report()
	return r.review, b.Err()
}

// setObjective takes whether the file calls its numbers costs.
func (r *reader) setObjective(costs bool) {
	r.minimize = r.options.Minimize || costs
	r.marks = matrix.MarksOf(costs, r.options)
	r.b.SetMinimize(r.minimize)
}

// inOrder runs steps until one fails.
func inOrder(steps ...func() error) error {
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

// readExtras reads the discount and the start distribution, if there are any.
func (r *reader) readExtras() error {
	scalar := func(a *npy.Array) bool { return a.Len() == 1 && a.Numeric() == nil }
	if m := r.optional(layout.DiscountNames, false, scalar); m != nil {
		r.b.SetDiscount(rat.Num{})
		if err := r.eachNumber(m, func(_ int, x rat.Num) { r.b.SetDiscount(x) }); err != nil {
			return err
		}
	}
	vector := func(a *npy.Array) bool {
		return a.Len() == r.States && slices.Contains(a.Shape, r.States) && a.Numeric() == nil
	}
	m := r.optional(layout.InitialNames, false, vector)
	if m == nil {
		return nil
	}
	var start []mdp.Outcome
	err := r.eachNumber(m, func(s int, p rat.Num) {
		start = append(start, mdp.Outcome{State: r.state(s), Probability: p})
	})
	source.SetStart(r.b, start, r.options.Rows)
	return err
}

func (r *reader) eachNumber(m *member, visit func(i int, x rat.Num)) error {
	return r.nonzeros(m, func(i int, v npy.Value) error {
		x, err := v.Num(r.options.Floats == "binary")
		visit(i, x)
		return err
	})
}

// report says how the arrays were read, unless their names and shapes say it all.
func (r *reader) report() {
	if r.rewards.absent {
		r.b.Notice(fmt.Sprintf("%q was read as the transitions, by %s", r.transitions.name, layout.Spell(r.Order)))
		return
	}
	usualNames := r.transitions.called(layout.TransitionNames, false) && r.rewards.called(layout.RewardNames, false)
	usualOrder := slices.Contains([]string{"ast", "sat", "lt"}, r.Order) && r.rewardOrder != "as"
	squareRewards := r.rewardOrder == "sa" && r.States == r.Actions && r.options.RewardAxes == ""
	if usualNames && usualOrder && !squareRewards {
		return
	}
	what := "rewards"
	if r.minimize {
		what = "costs"
	}
	r.b.Notice(fmt.Sprintf("%q was read as the transitions, by %s, and %q as the %s, by %s",
		r.transitions.name, layout.Spell(r.Order), r.rewards.name, what, layout.Spell(r.rewardOrder)))
}
