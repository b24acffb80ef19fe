package audit

import (
	"cmp"
	"context"
	"math"
	"math/big"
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
	// Infinite says that Action may lead to a doomed state, or lowers the gain. Lost is then left at 0.
	Infinite bool

	size  float64 // log₂ of Lost, to sort by
	loose bool    // Lost is not tight
}

// unit returns the denominator of the certificate's values.
func (a *auditor) unit() rat.Num { return *cmp.Or(a.optimum.Certificate.Denominator, &one) }

// registers are the scratch memory of one goroutine.
type registers struct {
	q, reward, factor rat.Frac
	sum, worst        rat.Frac // for weigh
	lo, hi            big.Int
}

// scaledQ sets z.q to the Q-value of an action at the certificate's values, times their denominator.
func (a *auditor) scaledQ(z *registers, action int) *rat.Frac {
	a.m.Expect(&z.q, action, a.optimum.Certificate.Values).Mul(z.factor.SetNum(a.m.Discount()))
	z.reward.SetNum(a.m.Reward(action)).Mul(z.factor.SetNum(a.unit()))
	return z.q.Add(&z.reward)
}

// givenUp sets z.q to σ(a) |v(s) - q(s,a)| at the certificate's values, times their denominator.
func (a *auditor) givenUp(z *registers, s, action int) *rat.Frac {
	distance := a.scaledQ(z, action).Sub(z.factor.SetAt(a.optimum.Certificate.Values, s)).Abs()
	return distance.Mul(z.factor.SetAt(a.Policy, action))
}

// allowance returns 2E: no v(s) - q(s,a) is further from the truth.
func (a *auditor) allowance() rat.Num { return a.optimum.Verdict.ErrorBound.Mul(rat.Int(2)) }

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
		if judged && anyAction(a.m, s, a.errs) {
			mistakes = append(mistakes, Mistake{State: s, Better: a.certificate.Policy[s]})
		}
	}

	perUnit := one.Quo(a.unit())
	allowance := a.allowance().Round(8, rat.Up) // or it would make every mistake's bounds long
	err := par.For(ctx, len(mistakes), 256, func(lo, hi int) error {
		var z registers
		for i := lo; i < hi; i++ {
			a.weigh(&z, &mistakes[i], allowance, perUnit)
		}
		return nil
	})
	slices.SortFunc(mistakes, func(x, y Mistake) int {
		return cmp.Or(cmp.Compare(y.size, x.size), x.State-y.State)
	})
	return mistakes, err
}

// weigh fills in a mistake: lost = Σ σ(a) |v(s) - q(s,a)| over the suboptimal
// actions a, where each difference is good to the allowance. perUnit is 1 over the denominator.
func (a *auditor) weigh(z *registers, mistake *Mistake, allowance, perUnit rat.Num) {
	z.sum.SetNum(rat.Num{})
	z.worst.SetNum(rat.Num{})
	var radius rat.Num
	for action, end := a.m.ActionRange(mistake.State); action < end; action++ {
		if !a.errs(action) {
			continue
		}
		if a.risksDoom(action) {
			mistake.Action = action
			mistake.Infinite = true
			mistake.size = math.Inf(1)
			return
		}
		part := a.givenUp(z, mistake.State, action)
		if part.Cmp(&z.worst) >= 0 {
			z.worst.Set(part)
			mistake.Action = action
		}
		z.sum.Add(part)
		radius = radius.Add(allowance.Mul(a.Policy.At(action)))
	}
	z.sum.Mul(z.factor.SetNum(perUnit))
	fraction, exponent := z.sum.Frexp()
	mistake.size = math.Log2(fraction) + float64(exponent)
	mistake.Lost = z.around(radius)
	mistake.loose = !tight(mistake.Lost)
}

// around returns z.sum ± radius, but not below 0. Unless the radius is 0, both are first
// rounded to the same few bits after the point, since the sum may have a long denominator.
func (z *registers) around(radius rat.Num) certify.Interval {
	if radius.Sign() == 0 {
		exact := z.sum.Num()
		return certify.Interval{Lo: exact, Hi: exact}
	}
	const spareBits = 8 // that the radius keeps
	z.factor.SetNum(radius)
	_, size := z.factor.Frexp()
	point := uint(max(spareBits-size, 0))
	middle, width := floor(&z.sum, point), floor(&z.factor, point)
	width.Add(width, big.NewInt(2)) // each was rounded down by less than 1
	unit := new(big.Int).Lsh(big.NewInt(1), point)
	lost := certify.Interval{Hi: rat.FromInts(z.hi.Add(middle, width), unit)}
	if middle.Cmp(width) > 0 {
		lost.Lo = rat.FromInts(z.lo.Sub(middle, width), unit)
	}
	return lost
}

// floor returns ⌊x × 2^point⌋ for x ≥ 0, in the memory of x.
func floor(x *rat.Frac, point uint) *big.Int { return x.N.Quo(x.N.Lsh(&x.N, point), &x.D) }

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
		distance := given.Sub(a.scaledQ(&z, action).Num()).Abs()
		if distance.Cmp(largest) > 0 {
			worst = action
			largest = distance
		}
	}
	return worst
}
