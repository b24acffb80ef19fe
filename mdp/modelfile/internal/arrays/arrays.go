// Package arrays reads a model from NumPy arrays, in the layouts of pymdptoolbox
// and QuantEcon, dense or sparse.
package arrays

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type reader struct {
	ctx     context.Context
	b       *mdp.Builder
	file    source.File // the first
	options source.Options
	members []*member

	grid
	pairs    []pair  // by row, in QuantEcon's list of pairs
	entries  []entry // the probabilities
	order    string  // of their axes
	rewards  []entry // by state, by row, or by row and successor
	paidBy   string  // the order of their axes
	minimize bool
}

// An entry is an element of an array that is not 0.
type entry struct {
	row, t int32 // t is mdp.Stop where a table of successors ends the episode
	value  npy.Value
}

type pair struct{ state, action, row int }

// Read reads the arrays of one model, from any number of files, into b.
func Read(ctx context.Context, b *mdp.Builder, files []source.File, options source.Options) (err error) {
	r := &reader{ctx: ctx, b: b, file: files[0], options: options}
	for _, file := range files {
		if err := r.open(file); err != nil {
			return err
		}
	}
	transitions, rewards, err := r.choose()
	if err != nil {
		return err
	}
	b.SetFile(transitions.file)
	if err := r.readTransitions(transitions, rewards); err != nil {
		return err
	}
	if err := r.readRewards(rewards); err != nil {
		return err
	}
	if err := r.emit(transitions, rewards); err != nil {
		return err
	}
	if err := r.readExtras(); err != nil {
		return err
	}
	r.report(transitions, rewards)
	return b.Err()
}

func (r *reader) choose() (transitions, rewards *member, err error) {
	if r.options.Axes, err = parseAxes(r.options.Axes, "--axes"); err != nil {
		return nil, nil, r.file.Errorf("%w", err)
	}
	if r.options.RewardAxes, err = parseAxes(r.options.RewardAxes, "--reward-axes"); err != nil {
		return nil, nil, r.file.Errorf("%w", err)
	}
	if r.options.Reward != "" {
		if rewards, err = r.named(r.options.Reward, "--reward"); err != nil {
			return nil, nil, err
		}
	}
	if transitions, err = r.chooseTransitions(); err != nil {
		// A list of sparse matrices is saved as a pickle, which is then the real cause.
		for _, m := range r.matching(func(m *member) bool { return m.dense != nil && m.dense.Numeric() != nil }) {
			if m.called(transitionNames, true) || len(r.members) == 1 {
				err = m.blame(m.dense.Numeric())
			}
		}
		return nil, nil, err
	}
	if err := r.readPairs(transitions); err != nil {
		return nil, nil, err
	}
	if rewards == nil {
		if rewards, err = r.chooseRewards(); err != nil {
			return nil, nil, err
		}
	}
	for _, m := range []*member{transitions, rewards} {
		if m.dense != nil && m.dense.Numeric() != nil {
			return nil, nil, m.blame(m.dense.Numeric())
		}
	}
	r.minimize = r.options.Minimize || rewards.called(costNames, true) && !rewards.called(rewardNames, true)
	r.b.SetMinimize(r.minimize)
	return transitions, rewards, nil
}

// readExtras reads the discount and the start distribution, if there are any.
func (r *reader) readExtras() error {
	scalar := func(a *npy.Array) bool { return a.Len() == 1 && a.Numeric() == nil }
	if m := r.optional(discountNames, false, scalar); m != nil {
		r.b.SetDiscount(rat.Num{})
		if err := r.eachNumber(m, func(_ int, x rat.Num) { r.b.SetDiscount(x) }); err != nil {
			return err
		}
	}
	vector := func(a *npy.Array) bool { return slices.Equal(a.Shape, []int{r.states}) && a.Numeric() == nil }
	if m := r.optional(initialNames, false, vector); m != nil {
		var start []mdp.Outcome
		err := r.eachNumber(m, func(s int, p rat.Num) { start = append(start, mdp.Outcome{State: r.b.Numbered(s), Probability: p}) })
		source.SetStart(r.b, start, r.options.Rows)
		return err
	}
	return nil
}

func (r *reader) eachNumber(m *member, visit func(i int, x rat.Num)) error {
	return r.nonzeros(m, func(i int, v npy.Value) error {
		x, err := v.Num(r.options.Floats == "binary")
		visit(i, x)
		return err
	})
}

// report says how the arrays were read, unless their names and shapes say it all.
func (r *reader) report(transitions, rewards *member) {
	var unused []string
	for _, m := range r.matching(func(*member) bool { return true }) {
		unused = append(unused, m.name)
	}
	if len(unused) > 0 {
		r.b.Notice("arrays that were not read: " + source.List(unused))
	}
	what := "rewards"
	if r.minimize {
		what = "costs"
	}
	plain := transitions.called(transitionNames, false) && rewards.called(rewardNames, false) && (r.order == "ast" || r.order == "sat" || r.order == "lt")
	if !plain || r.paidBy == "as" || r.paidBy == "sa" && r.states == r.actions && r.options.RewardAxes == "" {
		r.b.Notice(fmt.Sprintf("%q was read as the transitions, by %s, and %q as the %s, by %s", transitions.name, spell(r.order), rewards.name, what, spell(r.paidBy)))
	}
}
