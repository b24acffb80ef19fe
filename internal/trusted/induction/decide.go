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
func (w *worker) takeTerminal(s int) error {
	value := w.problem.TerminalValue(s)
	w.setValue(s, enclose.BallOf(w.signed(value), &w.frac))
	if w.unit != nil {
		w.now.longs[s].set(w.scaled(value))
	}
	return nil
}

// update sets the value of state s and its best actions, or keeps those of the next stage if nothing that
// they depend on has changed. Most states of a model with a goal are out of its reach, or have long settled.
func (w *worker) update(s int) error {
	now, later := w.now, w.later
	if !w.standsStill(s) {
		err := w.decide(s)
		bothZero := now.balls[s].IsZero() && later.balls[s].IsZero()
		now.still[s] = bothZero || w.unit != nil && now.longs[s].equal(&later.longs[s])
		return err
	}
	w.setValue(s, later.balls[s])
	if w.unit != nil && !later.still[s] { // or else the vector still has it from two stages on
		now.longs[s].set(&later.longs[s])
	}
	now.still[s] = true
	return nil
}

// standsStill reports whether every q of state s is that of the next stage.
func (w *worker) standsStill(s int) bool {
	if !w.repeats {
		return false
	}
	// A best action's successors are about to be read anyway, and the others may be far from the cache.
	if w.ties[s] > 0 && !w.later.stillAt(w.layout.successors(w.leadingAction(s))) {
		return false
	}
	return w.later.stillAt(w.layout.table.SuccessorsOfStates(s, s+1))
}

func (v *vector) stillAt(states []int32) bool {
	for _, s := range states {
		if !v.still[s] {
			return false
		}
	}
	return true
}

// decide sets the value of state s and its best actions. The grid, balls and long integers in turn drop the
// contenders that they show to be beaten. It fails if ties are to be settled, and one is left unproven.
func (w *worker) decide(s int) error {
	first, end := w.layout.model.ActionRange(s)
	if first == end {
		w.setValue(s, enclose.Zero())
		if w.unit != nil {
			w.now.longs[s].set(&long{})
		}
		return nil
	}
	best, valued := w.gridContenders(s, first, end)
	allZero := false
	if !valued {
		best, allZero = w.ballContenders(s, best)
	}
	open := w.Settle && !allZero && !w.allAlike(best)
	w.needed = w.needed || open
	if w.unit != nil {
		best = w.longContenders(s, best)
	}
	w.ties[s] = int32(len(best))
	if !open {
		return nil
	}
	return w.proveTies(best)
}

// gridContenders returns actions of state s, in increasing order, among which are all that
// are optimal. It sets the state's value too, if the grid gives enough of its bits.
func (w *worker) gridContenders(s, first, end int) (best []int32, valued bool) {
	g, values := &w.grid, w.later.cells
	best = w.best[first:first:end]
	if g.radius == mostRadius {
		return allOf(best, first, end), false
	}
	// The best action of the next stage is likely to be good, and so lets many be skipped.
	leader := first
	if w.ties[s] > 0 {
		leader = int(w.best[first])
	}
	ofLeader := g.q(leader, values)
	highest := ofLeader
	w.cells = w.cells[:0]
	for a := g.firstAbove(first, end, highest-g.radius); a < end; a = g.firstAbove(a+1, end, highest-g.radius) {
		q := ofLeader
		if a != leader {
			q = g.q(a, values)
		}
		highest = max(highest, q)
		best = append(best, int32(a))
		w.cells = append(w.cells, q)
	}
	size := max(highest, -highest)
	if size >= mostQ {
		return allOf(best[:0], first, end), false
	}
	kept := best[:0]
	for k, a := range best {
		if w.cells[k]+g.radius >= highest-g.radius {
			kept = append(kept, a)
		}
	}
	if size>>goodBits < g.radius {
		return kept, false
	}
	w.setCell(s, enclose.Around(highest, g.radius, g.point), highest, g.radius)
	return kept, true
}

func allOf(actions []int32, first, end int) []int32 {
	for a := first; a < end; a++ {
		actions = append(actions, int32(a))
	}
	return actions
}

// ballContenders keeps those of state s that balls do not show to be beaten, and sets its value.
func (w *worker) ballContenders(s int, best []int32) (kept []int32, allZero bool) {
	highest := w.ballQ(int(best[0]), w.later.balls)
	w.balls = append(w.balls[:0], highest)
	for _, a := range best[1:] {
		q := w.ballQ(int(a), w.later.balls)
		highest = highest.Max(q)
		w.balls = append(w.balls, q)
	}
	w.setValue(s, highest)
	kept = best[:0]
	allZero = true
	for k, a := range best {
		if len(best) == 1 || !w.balls[k].Below(highest) {
			kept = append(kept, a)
			allZero = allZero && w.balls[k].IsZero()
		}
	}
	return kept, allZero
}

// ballQ returns a ball that holds r(a) + γ Σ p v.
func (w *worker) ballQ(a int, values []enclose.Ball) enclose.Ball {
	o := &w.layout.outcomes[w.layout.outcomeOf[a]]
	row := &w.layout.rows[o.row]
	weights := row.fine.Load()
	if weights == nil {
		weights = new(w.reader.Weights(int(row.action)))
		row.fine.Store(weights)
	}
	return w.reader.Reward(a).Plus(enclose.Expect(*weights, w.layout.nextOf(o), values))
}

// allAlike reports whether some actions have the same reward and the same outcome.
func (w *worker) allAlike(actions []int32) bool {
	for _, a := range actions[1:] {
		if w.layout.outcomeOf[a] != w.layout.outcomeOf[actions[0]] || !w.sameReward(int(a), int(actions[0])) {
			return false
		}
	}
	return true
}

// proveTies confirms that each contender ties with the first. Their long q are in w.longs.
func (w *worker) proveTies(best []int32) error {
	for k := 1; k < len(best); k++ {
		a, b := int(best[0]), int(best[k])
		exactlyEqual := w.unit != nil && w.longs[0].equal(w.longs[k])
		if !exactlyEqual && !w.tie(a, b) {
			return openTie{sameReward: w.sameReward(a, b)}
		}
	}
	return nil
}

// tie reports whether actions a and b have the same reward, and the same probability of each value.
func (w *worker) tie(a, b int) bool {
	sameOutcome := w.layout.outcomeOf[a] == w.layout.outcomeOf[b]
	return w.sameReward(a, b) && (sameOutcome || w.classed && w.sameSpread(a, b))
}

func (w *worker) sameReward(a, b int) bool {
	return w.layout.model.Reward(a).Cmp(w.layout.model.Reward(b)) == 0
}
