package induction

import (
	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/rat"
)

// signed negates x if the model minimizes.
func (r *run) signed(x rat.Num) rat.Num {
	if r.problem.Model().Minimize() {
		return x.Neg()
	}
	return x
}

// takeTerminal sets the value of state s at stage N, which leaves nothing open.
func (w *worker) takeTerminal(s int) (settled bool) {
	value := w.problem.TerminalValue(s)
	w.now.balls[s] = enclose.BallOf(w.signed(value), &w.frac)
	if w.unit != nil {
		w.now.longs[s].set(w.scaled(value))
	}
	return true
}

// decide sets the value of state s and its best actions. It reports false
// if those are to be settled, and it cannot prove that they all tie.
func (w *worker) decide(s int) (settled bool) {
	first, end := w.layout.model.ActionRange(s)
	if first == end {
		w.now.setZero(s)
		return true
	}
	best := w.contenders(s, first, end)
	if w.unit != nil {
		best = w.longContenders(s, best)
	}
	w.ties[s] = int32(len(best))
	if !w.Settle {
		return true
	}
	for k := 1; k < len(best); k++ {
		if !w.exactlyEqual(k) && !w.tie(int(best[0]), int(best[k])) {
			return false
		}
	}
	return true
}

// contenders returns the actions of state s that balls do not show to be beaten, in
// increasing order, and sets the state's ball. It leaves their q in w.balls.
func (w *worker) contenders(s, first, end int) []int32 {
	// The best action of the next stage is likely to be good, and gives the screen a high floor.
	leader := first
	if w.ties[s] > 0 {
		leader = int(w.best[first])
	}
	ofLeader := w.q(leader)
	highest := ofLeader
	best := w.best[first:first:end]
	w.balls = w.balls[:0]
	if end-first == 1 {
		w.now.balls[s] = highest
		w.balls = append(w.balls, highest)
		return append(best, int32(first))
	}
	floor := w.screen.floor(highest)
	for a := w.screen.firstAbove(first, end, floor); a < end; a = w.screen.firstAbove(a+1, end, floor) {
		q := ofLeader
		if a != leader {
			q = w.q(a)
			if q.Below(highest) {
				continue
			}
			highest = highest.Max(q)
			floor = w.screen.floor(highest)
		}
		best = append(best, int32(a))
		w.balls = append(w.balls, q)
	}
	w.now.balls[s] = highest
	return w.withoutBeaten(best, highest)
}

// withoutBeaten drops the contenders that a later one has overtaken.
func (w *worker) withoutBeaten(best []int32, highest enclose.Ball) []int32 {
	if len(best) == 1 {
		return best
	}
	kept := 0
	for k, a := range best {
		if !w.balls[k].Below(highest) {
			best[kept] = a
			w.balls[kept] = w.balls[k]
			kept++
		}
	}
	return best[:kept]
}

// q returns a ball that holds q(s,a) at the optimal values.
func (w *worker) q(a int) enclose.Ball {
	i := w.layout.outcomeOf[a]
	o := &w.layout.outcomes[i]
	if o.place >= 0 {
		return w.reader.Reward(a).Plus(w.expected[o.place])
	}
	expected := w.layout.expect(o, w.later.balls)
	w.screen.note(i, expected)
	return w.reader.Reward(a).Plus(expected)
}

// exactlyEqual reports whether contender k and the first have exact values, and the same.
func (w *worker) exactlyEqual(k int) bool {
	if w.unit != nil {
		return w.longs[0].equal(w.longs[k])
	}
	return w.balls[0].IsZero() && w.balls[k].IsZero()
}

// tie reports whether actions a and b have the same reward, and the same probability of each value.
func (w *worker) tie(a, b int) bool {
	m := w.layout.model
	if m.Reward(a).Cmp(m.Reward(b)) != 0 {
		return false
	}
	return w.layout.outcomeOf[a] == w.layout.outcomeOf[b] || w.precision.Classes && w.sameSpread(a, b)
}
