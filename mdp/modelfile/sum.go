package modelfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/weighted"
	"dmdpcert/rat"
)

// A Weight is that of one term of Options.Reward, with the problems that it gives.
type Weight struct {
	Value rat.Num      // as Options.Reward has it: -1 for Cost in "50000*QALY - Cost"
	Given *mdp.Problem // at Value
	Next  *mdp.Problem // at Value + 1, with the same objective and the same actions
}

// ReadWeight is [ReadProblem] for a caller that varies the weight of the reward with this name.
// If Options.Reward is empty, the name must be that of the rewards which are read without it.
func ReadWeight(ctx context.Context, inputs []Input, question Question, options Options, name string) (Weight, error) {
	ctx = cmp.Or(ctx, context.Background())
	told, err := options.asking(question)
	if err != nil {
		return Weight{}, err
	}
	t, err := readTermsWith(ctx, inputs, told, name)
	if err != nil {
		return Weight{}, cmp.Or(ctx.Err(), err)
	}
	i := t.sum.Index(name)
	if i < 0 {
		i = slices.IndexFunc(t.sum, func(term weighted.Term) bool { return strings.EqualFold(term.Name, name) })
	}
	if i < 0 {
		const format = "%q is no term of --reward, which is %s: name one, or add it with the weight 0"
		return Weight{}, t.Errorf(format, name, t.sum)
	}
	var problems [2]*mdp.Problem
	for step := range problems {
		sum := slices.Clone(t.sum)
		sum[i].Weight = sum[i].Weight.Add(rat.Int(int64(step)))
		stated, err := t.add(ctx, sum)
		if err == nil {
			problems[step], err = ask(ctx, stated, inputs[0], told)
		}
		if err != nil {
			return Weight{}, cmp.Or(ctx.Err(), err)
		}
	}
	return Weight{Value: t.sum[i].Weight, Given: problems[0], Next: problems[1]}, nil
}

// readSum is read, for a --reward that may be a weighted sum.
func readSum(ctx context.Context, inputs []Input, options source.Options) (*mdp.Problem, error) {
	if !weighted.MayBeSum(options.Reward) {
		return read(ctx, inputs, options)
	}
	files, err := newReplay(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	t, err := files.readTerms(ctx, options.Reward)
	if err != nil {
		return nil, err
	}
	return t.add(ctx, t.sum)
}

// readTermsWith reads the terms of --reward, which is name if the user gave none.
func readTermsWith(ctx context.Context, inputs []Input, options source.Options, name string) (*terms, error) {
	files, err := newReplay(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	t, err := files.readTerms(ctx, cmp.Or(options.Reward, name))
	if err != nil || options.Reward != "" {
		return t, err
	}
	usual, err := files.read(ctx, "", nil)
	if err != nil {
		return nil, err
	}
	named, errNamed := t.problems[0].Digest(ctx)
	unnamed, errUnnamed := usual.Digest(ctx)
	if named != unnamed {
		return nil, t.Errorf("the model's rewards are not %q: give --reward with it as a term, "+
			"as in --reward 'reward + 0*%s'", name, name)
	}
	return t, cmp.Or(errNamed, errUnnamed)
}

// terms are the problems that the terms of a sum give, each on its own.
type terms struct {
	source.File // the first, for messages
	sum         weighted.Sum
	problems    []*mdp.Problem
	minimize    bool
	notices     []string
}

// add returns the problem of a sum that has the names of t.sum.
func (t *terms) add(ctx context.Context, sum weighted.Sum) (*mdp.Problem, error) {
	p, err := sum.Add(ctx, t.problems, t.minimize, t.notices...)
	if err != nil {
		return nil, t.Errorf("%w", err)
	}
	return p, nil
}

// settleObjective decides for a sum that nobody asked to minimise. The reader has minimised the terms that are costs.
func (t *terms) settleObjective() error {
	var costs, others []string // that are added
	subtracts := false
	for i, term := range t.sum {
		switch sign := term.Weight.Sign(); {
		case sign < 0:
			subtracts = true
		case sign > 0 && t.problems[i].Model().Minimize():
			costs = append(costs, term.Name)
		case sign > 0:
			others = append(others, term.Name)
		}
	}
	switch {
	case costs == nil:
	case subtracts:
		t.notices = []string{fmt.Sprintf("the sum in --reward adds %q, and is maximised: see --minimize", costs[0])}
	case others == nil:
		t.minimize = true
		t.notices = []string{"--reward is a sum of costs, so it is minimised"}
	default:
		return t.Errorf("--reward adds the costs %q to %q: give --minimize if both are costs, and else subtract the costs",
			costs[0], others[0])
	}
	return nil
}

// readTerms reads the model with each term of reward, which may be one name.
func (r *replay) readTerms(ctx context.Context, reward string) (*terms, error) {
	p, err := r.read(ctx, reward, nil)
	found, isSum := errors.AsType[*source.SumError](err)
	if err != nil && !isSum {
		return nil, err
	}
	t := &terms{File: source.File{Name: r.inputs[0].Name}}
	if !isSum {
		t.sum = weighted.Sum{{Weight: rat.Int(1), Name: reward}}
		t.problems = []*mdp.Problem{p}
		t.minimize = p.Model().Minimize()
		return t, nil
	}
	t.sum = found.Sum
	t.minimize = found.Minimize
	for _, term := range t.sum {
		p, err := r.read(ctx, term.Name, t.sum)
		if err != nil {
			return nil, err
		}
		t.problems = append(t.problems, p)
	}
	if t.minimize || r.options.DropsRewards() {
		return t, nil
	}
	return t, t.settleObjective()
}
