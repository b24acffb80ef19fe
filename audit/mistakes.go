package audit

import (
	"cmp"
	"context"
	"math"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// A Mistake is a state where the policy may take an action that is not optimal.
type Mistake struct {
	State  int
	Action int // of a stochastic policy, the one that loses most
	Better int // an optimal action
	// Lost is the advantage given up here: the optimal value less the policy's
	// expected optimal Q-value. The loss of the policy adds these up along its paths.
	Lost certify.Interval
	// Infinite says that Action may lead to a doomed state. Lost is then left at 0.
	Infinite bool

	size float64 // log₂ of Lost, to sort by
}

// unit returns the denominator of the certificate's values.
func (a *auditor) unit() rat.Num { return *cmp.Or(a.optimum.Certificate.Denominator, &one) }

// registers are the scratch memory of one goroutine.
type registers struct{ q, reward, factor rat.Frac }

// scaledQ returns the Q-value of an action at the certificate's values, times their denominator.
func (a *auditor) scaledQ(z *registers, action int) rat.Num {
	a.m.Expect(&z.q, action, a.optimum.Certificate.Values).Mul(z.factor.SetNum(a.m.Discount()))
	z.reward.SetNum(a.m.Reward(action)).Mul(z.factor.SetNum(a.unit()))
	return z.q.Add(&z.reward).Num()
}

// errs reports whether the policy may take an action that is not optimal.
func (a *auditor) errs(action int) bool {
	return !a.judgement.OptimalAction[action] && a.Policy.At(action).Sign() > 0
}

// findMistakes returns the mistakes at the judged states, the worst first.
func (a *auditor) findMistakes(ctx context.Context) ([]Mistake, error) {
	j := a.judgement
	if j.Policy == nil {
		return nil, nil
	}
	mistakes := make([]Mistake, 0, j.Policy.Suboptimal)
	for s, judged := range j.Judged {
		if !judged {
			continue
		}
		for action, end := a.m.ActionRange(s); action < end; action++ {
			if a.errs(action) {
				mistakes = append(mistakes, Mistake{State: s, Better: a.certificate.Policy[s]})
				break
			}
		}
	}

	// With values that are good to E, a difference of two Q-values is good to 2βE.
	// Rounded up, it does not make every mistake's bounds long.
	allowance := a.optimum.Verdict.ErrorBound.Mul(a.m.Beta()).Mul(rat.Int(2)).Round(8, rat.Up)
	err := par.For(ctx, len(mistakes), 256, func(lo, hi int) error {
		var z registers
		for i := lo; i < hi; i++ {
			a.weigh(&z, &mistakes[i], allowance)
		}
		return nil
	})
	slices.SortFunc(mistakes, func(x, y Mistake) int {
		return cmp.Or(cmp.Compare(y.size, x.size), x.State-y.State)
	})
	return mistakes, err
}

// weigh fills in a mistake: lost = Σ σ(a) |q(better) - q(a)| over the suboptimal
// actions a, where each difference is good to the allowance.
func (a *auditor) weigh(z *registers, mistake *Mistake, allowance rat.Num) {
	for action, end := a.m.ActionRange(mistake.State); action < end; action++ {
		if a.errs(action) && a.risksDoom(action) {
			mistake.Action = action
			mistake.Infinite = true
			mistake.size = math.Inf(1)
			return
		}
	}
	best := a.scaledQ(z, mistake.Better)
	var parts, shares []rat.Num
	var worst rat.Num
	for action, end := a.m.ActionRange(mistake.State); action < end; action++ {
		if !a.errs(action) {
			continue
		}
		share := a.Policy.At(action)
		part := best.Sub(a.scaledQ(z, action)).Abs().Mul(share)
		if part.Cmp(worst) >= 0 {
			worst = part
			mistake.Action = action
		}
		parts = append(parts, part)
		shares = append(shares, share)
	}

	lost := rat.Sum(parts).Quo(a.unit())
	mistake.Lost = certify.Interval{Lo: lost, Hi: lost}
	if allowance.Sign() > 0 {
		radius := allowance.Mul(rat.Sum(shares))
		mistake.Lost = certify.Interval{Lo: lost.Sub(radius), Hi: lost.Add(radius)}
	}
	if mistake.Lost.Lo.Sign() < 0 {
		mistake.Lost.Lo = rat.Num{}
	}
	fraction, exponent := z.q.SetNum(lost).Frexp()
	mistake.size = math.Log2(fraction) + float64(exponent)
}

// worstQ returns the action of state s whose Q-value has the greatest finite error, or -1 for s = -1.
func (a *auditor) worstQ(s int) int {
	if s < 0 {
		return -1
	}
	worst := -1
	var z registers
	var largest rat.Num
	for action, end := a.m.ActionRange(s); action < end; action++ {
		if marked(a.marks().Q, action) || a.risksDoom(action) {
			continue
		}
		given := a.Q.At(action).Mul(a.unit())
		distance := given.Sub(a.scaledQ(&z, action)).Abs()
		if distance.Cmp(largest) > 0 {
			worst = action
			largest = distance
		}
	}
	return worst
}
