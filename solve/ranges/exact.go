package ranges

import (
	"context"
	"math/big"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

// An exactRatio has the values of the policy as ratios of forms in θ, by Cramer's rule over its n classes.
// They prove what no margin can: a tie that lasts by coincidence, a rival that only touches, and an end at a tie.
type exactRatio struct {
	numerators  []form // by class, of degree n; nil if they would take too long
	denominator form
	advantages  []form // of the rivals, each times the denominator and a positive number
}

// What exact values may cost, in products of words: a few seconds.
const (
	mostClasses   = 128
	mostExactWork = 2e9
)

// An equation is q(s,a) - v(s) at θ = 0 and at θ = 1, times a positive number: by class a coefficient, with the reward
// in the place of class 0. It is affine in θ.
type equation [2][]*big.Int

func (h *holder) equation(s, a int) equation {
	width := h.ties.count + 1
	numbers := make([]rat.Num, 2*width)
	for end, theta := range []rat.Num{{}, one} {
		row := numbers[end*width:][:width]
		row[h.ties.classes[s]] = one.Neg()
		var reward rat.Num
		for _, p := range h.floats.parts {
			reward = reward.Add(p.m.Reward(a).Mul(p.ofReward.at(theta)))
			for k, t := range p.m.Successors(a) {
				class := h.ties.classes[t]
				row[class] = row[class].Add(p.m.Probability(a, k).Mul(p.ofProbability.at(theta)))
			}
		}
		row[0] = reward
	}
	scaled, _ := integers(numbers)
	return equation{scaled[:width], scaled[width:]}
}

// findExact sets h.exact.
func (h *holder) findExact(ctx context.Context) (err error) {
	m, n := h.floats.m, h.ties.count
	h.exact = new(exactRatio)
	const callCost = 64
	if n > mostClasses || callCost*(m.Actions()*(n+1)+m.Transitions())*(n+1) > mostExactWork {
		return nil
	}
	equations := make([]equation, n)
	for s, class := range h.ties.classes {
		if class > 0 && equations[class-1][0] == nil {
			equations[class-1] = h.equation(s, h.policy.First[s])
		}
	}
	forms, err := solveForms(ctx, equations)
	if forms == nil {
		return err
	}
	h.exact.numerators, h.exact.denominator = append([]form{zeroForm(n)}, forms[:n]...), forms[n]
	for s, chosen := range h.policy.First {
		for a, end := m.ActionRange(s); a < end && ctx.Err() == nil; a++ {
			if a != chosen && !h.ties.lasts(a) {
				h.exact.addRival(h.equation(s, a), m.Minimize())
			}
		}
	}
	return ctx.Err()
}

// solveForms returns the numerators and then the denominator, or nil if they cost too much.
// A form of degree n is a polynomial in y = θ / (1 - θ), and so follows from its values at n + 1 integers.
func solveForms(ctx context.Context, equations []equation) ([]form, error) {
	n := len(equations)
	forms := make([]form, n+1)
	for y := n; y >= 0; y-- {
		rows := make([][]*big.Int, n)
		for i, e := range equations {
			row := zeroForm(n)
			for j, c := range row {
				c.Add(c.Mul(e[1][j], big.NewInt(int64(y))), e[0][j])
				if j > 0 {
					c.Neg(c)
				}
			}
			rows[i] = append(row[1:], row[0])
		}
		solution, work := cramer(rows)
		if ctx.Err() != nil || work*n > mostExactWork {
			return nil, ctx.Err()
		}
		for i, x := range solution {
			forms[i] = append(forms[i], x)
		}
	}
	for i, values := range forms {
		slices.Reverse(values)
		forms[i] = interpolate(values)
	}
	return forms, nil
}

func (r *exactRatio) addRival(e equation, minimize bool) {
	advantage := zeroForm(len(r.denominator))
	advantage.addTimes(r.denominator, e[0][0], e[1][0])
	for class := 1; class < len(r.numerators); class++ {
		advantage.addTimes(r.numerators[class], e[0][class], e[1][class])
	}
	for k := 0; minimize && k < len(advantage); k++ {
		advantage[k].Neg(advantage[k])
	}
	r.advantages = append(r.advantages, advantage)
}

// exactly goes on with exact values, if the model is small.
func (w *sweep) exactly(ctx context.Context, end *certify.End) error {
	if w.exact == nil {
		w.progress("finding the policy's values as ratios of polynomials")
		if err := w.findExact(ctx); err != nil {
			return err
		}
	}
	if w.exact.numerators == nil {
		return nil
	}
	ahead := &isolation{side: w.side}
	last := ahead.cover(ctx, w.x, w.limit, w.exact.advantages)
	if last.Cmp(w.limit) < 0 {
		last = most(floorTo(last, w.step(last)), w.x)
	}
	// The cuts that closed in on the end are of no use to the proof.
	proof := &isolation{side: w.side}
	if last.Cmp(w.x) > 0 {
		proof.cover(ctx, w.x, last, w.exact.advantages)
	}
	for _, cut := range proof.cuts {
		w.pieces = append(w.pieces, w.exact.piece(w.turn(w.x), w.turn(cut), w.ties.classes))
		w.x = cut
	}
	if ahead.beaten == nil || w.x.Cmp(last) != 0 {
		return ctx.Err()
	}
	f, err := w.refute(ctx, *ahead.beaten)
	w.setOuter(end, f)
	return err
}

// An isolation cuts an interval until on each part no advantage has a positive coefficient.
type isolation struct {
	*side
	cuts   []rat.Num // the far end of each part
	beaten *rat.Num  // a point within a step of the last cut, where an advantage is above 0
}

// cover returns how far it gets from one point to another. Only these rivals may win there.
func (z *isolation) cover(ctx context.Context, from, to rat.Num, rivals []form) rat.Num {
	const finest = 25 // decimals, at which a rival that touches at an irrational point is given up
	var open []form
	wins := false
	for _, rival := range rivals {
		if part := rival.on(z.turn(from), z.turn(to)); part.mayBePositive() {
			open = append(open, rival)
			wins = wins || part[len(part)-1].Sign() > 0
		}
	}
	width := to.Sub(from)
	isShort := width.Cmp(z.step(to)) <= 0 || from.Cmp(z.start) == 0 && width.Cmp(z.coarseStep(to)) <= 0
	switch {
	case open == nil:
		z.cuts = append(z.cuts, to)
		return to
	case wins && isShort:
		z.beaten = &to
		return from
	case ctx.Err() != nil || width.Cmp(z.step(to).Mul(tenTo(-finest))) < 0:
		return from
	}
	cut := shortestDecimalBetween(from, to)
	if isShort { // a rival may touch at a simple fraction
		rim := width.Mul(rat.New(1, 16)) // so that both parts shrink
		cut = simplestBetween(from.Add(rim), to.Sub(rim))
	}
	if reached := z.cover(ctx, from, cut, open); reached.Cmp(cut) != 0 {
		return reached
	}
	return z.cover(ctx, cut, to, open)
}

// shortestDecimalBetween returns, of those strictly between two numbers, the nearest to their middle.
func shortestDecimalBetween(from, to rat.Num) rat.Num {
	middle := from.Add(to).Mul(half)
	for k := magnitude(to.Sub(from)) + 1; ; k-- {
		cut := floorTo(middle.Add(tenTo(k).Mul(half)), tenTo(k))
		if from.Cmp(cut) < 0 && cut.Cmp(to) < 0 {
			return cut
		}
	}
}

// piece returns the exact values between two parameters.
func (r *exactRatio) piece(from, to rat.Num, classes []int) certify.Piece {
	piece := certify.Piece{From: least(from, to), To: most(from, to)}
	whole := func(f form) (numbers []rat.Num) {
		for _, c := range f.on(piece.From, piece.To) {
			numbers = append(numbers, rat.FromInts(c, bigOne))
		}
		return numbers
	}
	piece.Denominators = whole(r.denominator)
	byClass := make([][]rat.Num, len(r.numerators))
	for class, numerator := range r.numerators {
		byClass[class] = whole(numerator)
	}
	for k := range piece.Denominators {
		values := rat.NewVector(len(classes))
		for s, class := range classes {
			values.Set(s, byClass[class][k])
		}
		piece.Values = append(piece.Values, values)
	}
	return piece
}
