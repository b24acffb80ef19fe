package certify

import (
	"context"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/rat"
)

// checkSteps applies the rules policy and advantage. For max they are
//
//	l(s) ≤ r(a) + Σ p(t) l(t)   for a = π(s)
//	u(s) ≥ r(a) + Σ p(t) u(t)   for every safe action a
//
// and for min the two vectors change places.
func (p *boundsProof) checkSteps(ctx context.Context) error {
	return p.sweep(ctx, func(*workspace) func(s int) error {
		w := &stepper{boundsProof: p, table: compact.Of(p.m)}
		w.numbers.Open(p.m)
		return w.checkState
	})
}

// A stepper compares a bound with what one step makes of its successors' bounds, for one goroutine.
type stepper struct {
	*boundsProof
	table   *compact.Table
	numbers enclose.Reader

	rows [1 << 8]struct { // a cache, since many actions share a row
		row     *compact.Row
		weights []enclose.Weight
	}
	balls  []enclose.Ball // the bounds of one action's successors
	places []int32        // 0, 1, 2, …
	terms  []rat.Num
}

func (w *stepper) checkState(s int) error {
	if w.doomed(s) {
		return nil
	}
	attained, unbeaten := w.sides()
	if err := w.checkStep("policy", attained, s, w.Policy[s]); err != nil {
		return err
	}
	first, end := w.m.ActionRange(s)
	if first == end {
		return w.checkStep("advantage", unbeaten, s, noAction)
	}
	for a := first; a < end; a++ {
		if !w.safe(a) {
			continue
		}
		if err := w.checkStep("advantage", unbeaten, s, a); err != nil {
			return err
		}
	}
	return nil
}

// checkStep confirms that r(a) + Σ p(t) x(t) is not beyond x(s), in the direction of the side x.
func (w *stepper) checkStep(rule string, x side, s, a int) error {
	if a != noAction && (w.holdsByOrder(x, s, a) || w.holdsByBalls(x, s, a)) {
		return nil
	}
	excess, err := w.excess(x, s, a)
	if err != nil || excess.Sign() != x.direction {
		return err
	}
	name, way := "upper", "above"
	if x.direction < 0 {
		name, way = "lower", "below"
	}
	return reject(rule, "its reward and the %s bounds of its successors add up to %s %s its own, %s",
		name, excess.Abs().Mul(unitOf(x.bounds[s]).Num()).Brief(), way, x.bounds[s].Num().Brief()).at(w.m, s, a)
}

// holdsByOrder needs no arithmetic: the reward is 0, and nothing that may follow is beyond x(s).
// That settles the moves within a loop, where the two sides are equal.
func (w *stepper) holdsByOrder(x side, s, a int) bool {
	own, action := x.bounds[s], w.table.Action(a)
	if reward, _ := action.WrittenReward(); !reward.Zero() {
		return false
	}
	if !action.Whole() && own.Sign() == -x.direction { // the end is worth 0
		return false
	}
	for _, t := range w.table.Successors(a) {
		if x.bounds[t].Cmp(own) == x.direction {
			return false
		}
	}
	return true
}

// holdsByBalls settles a step that has room to spare, of about 2^-57 of its terms.
func (w *stepper) holdsByBalls(x side, s, a int) bool {
	w.balls = w.balls[:0]
	for k, t := range w.table.Successors(a) {
		w.balls = append(w.balls, ballOf(x.bounds[t]))
		if k == len(w.places) {
			w.places = append(w.places, int32(k))
		}
	}
	reward := w.numbers.Reward(a)
	if w.m.Minimize() { // the reader has negated it
		reward = reward.Neg()
	}
	step := enclose.Expect(w.weights(a), w.places, w.balls).Plus(reward)
	if x.direction < 0 {
		return ballOf(x.bounds[s]).Below(step)
	}
	return step.Below(ballOf(x.bounds[s]))
}

func ballOf(x rat.Dyadic) enclose.Ball { return enclose.Around(x.Mantissa, 0, -int(x.Exponent)) }

func (w *stepper) weights(a int) []enclose.Weight {
	action := w.table.Action(a)
	entry := &w.rows[action.RowInBlock()%len(w.rows)]
	if entry.row != action.Row {
		entry.row = action.Row
		entry.weights = w.numbers.Weights(a)
	}
	return entry.weights
}

// unitOf returns the power of two in which x is written. Its neighbours are short in that unit, however small they are.
func unitOf(x rat.Dyadic) rat.Dyadic { return rat.Dyadic{Mantissa: 1, Exponent: x.Exponent} }

// excess returns r(a) + Σ p(t) x(t) - x(s) exactly, in the unit of x(s).
func (w *stepper) excess(x side, s, a int) (rat.Num, error) {
	own := x.bounds[s]
	if err := w.charge(w.shifts(x, s, a)); err != nil {
		return rat.Num{}, err
	}
	inUnits := func(y rat.Dyadic) rat.Num {
		return rat.Dyadic{Mantissa: y.Mantissa, Exponent: y.Exponent - own.Exponent}.Num()
	}
	w.terms = append(w.terms[:0], rat.Int(-own.Mantissa))
	if w.gain(a).Sign() != 0 {
		w.terms = append(w.terms, w.m.Reward(a).Mul(inUnits(rat.Dyadic{Mantissa: 1})))
	}
	for k, t := range w.successors(a) {
		w.terms = append(w.terms, w.m.Probability(a, k).Mul(inUnits(x.bounds[t])))
	}
	return rat.Sum(w.terms), nil
}

// shifts returns by how many bits the terms of a step grow, in all, when they are put in the unit of x(s).
func (w *stepper) shifts(x side, s, a int) (bits int) {
	distance := func(y rat.Dyadic) int {
		if y.Sign() == 0 {
			return 0
		}
		d := int(y.Exponent - x.bounds[s].Exponent)
		return max(d, -d)
	}
	bits = distance(rat.Dyadic{Mantissa: int64(w.gain(a).Sign())})
	for _, t := range w.successors(a) {
		bits += distance(x.bounds[t])
	}
	return bits
}

// charge accounts for arithmetic on numbers of so many bits in all. Short ones are free, so the cores seldom meet at the counter.
func (p *boundsProof) charge(bits int) error {
	length := min(bits/64, 1<<30)
	if length*length <= callCost {
		return nil
	}
	return p.budget.work(length * length)
}
