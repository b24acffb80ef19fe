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

	size float64 // log₂ of Lost, to sort by
}

// unit returns the denominator of the certificate's values.
func (a *auditor) unit() rat.Num { return *cmp.Or(a.certificate.Denominator, &one) }

// q returns the Q-value of action a at the certificate's values, times their denominator.
func (a *auditor) q(z *rat.Frac, action int) rat.Num {
	next := a.m.Expect(z, action, a.certificate.Values).Num().Mul(a.m.Discount())
	return next.Add(a.m.Reward(action).Mul(a.unit()))
}

func (a *auditor) findMistakes(ctx context.Context) ([]Mistake, error) {
	j := a.judgement
	if j.Policy == nil {
		return nil, nil
	}
	mistakes := make([]Mistake, 0, j.Policy.Suboptimal)
	for s, judged := range j.Judged {
		for action, end := a.m.ActionRange(s); judged && action < end; action++ {
			if !j.OptimalAction[action] && a.Policy.At(action).Sign() > 0 {
				mistakes = append(mistakes, Mistake{State: s, Better: a.certificate.Policy[s]})
				break
			}
		}
	}
	slack := a.optimum.Verdict.ErrorBound.Mul(a.m.Beta()).Mul(rat.Int(2))
	err := par.For(ctx, len(mistakes), 256, func(lo, hi int) error {
		var z rat.Frac
		for i := lo; i < hi; i++ {
			a.weigh(&z, &mistakes[i], slack)
		}
		return nil
	})
	slices.SortFunc(mistakes, func(x, y Mistake) int { return cmp.Or(cmp.Compare(y.size, x.size), x.State-y.State) })
	return mistakes, err
}

// weigh fills in a mistake. Each difference of two Q-values is known to within slack = 2βE.
func (a *auditor) weigh(z *rat.Frac, mistake *Mistake, slack rat.Num) {
	best := a.q(z, mistake.Better)
	var parts, shares []rat.Num
	var worst rat.Num
	for action, end := a.m.ActionRange(mistake.State); action < end; action++ {
		if p := a.Policy.At(action); p.Sign() > 0 && !a.judgement.OptimalAction[action] {
			part := best.Sub(a.q(z, action)).Abs().Mul(p)
			if part.Cmp(worst) >= 0 {
				worst, mistake.Action = part, action
			}
			parts, shares = append(parts, part), append(shares, p)
		}
	}
	lost, share := rat.Sum(parts).Quo(a.unit()), rat.Sum(shares)
	if mistake.Lost = (certify.Interval{Lo: lost, Hi: lost}); slack.Sign() > 0 {
		mistake.Lost = certify.Interval{Lo: lost.Sub(slack.Mul(share)), Hi: lost.Add(slack.Mul(share))}
	}
	if mistake.Lost.Lo.Sign() < 0 {
		mistake.Lost.Lo = rat.Num{}
	}
	fraction, exponent := z.SetNum(lost).Frexp()
	mistake.size = math.Log2(fraction) + float64(exponent)
}

// worstQ returns the action of state s whose given Q-value is furthest off, or -1 for s = -1.
func (a *auditor) worstQ(s int) (worst int) {
	if worst = -1; s < 0 {
		return worst
	}
	var z rat.Frac
	var largest rat.Num
	for action, end := a.m.ActionRange(s); action < end; action++ {
		given := a.Q.At(action).Mul(a.unit())
		if distance := given.Sub(a.q(&z, action)).Abs(); distance.Cmp(largest) > 0 {
			worst, largest = action, distance
		}
	}
	return worst
}
