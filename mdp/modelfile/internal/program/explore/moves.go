package explore

// A move is one enabled command that moves alone, or one of each part of a sync.
type move struct {
	parts []*compiled
	sync  int // 1 + its place in plan.syncs, or 0
	name  int32
	row   *row
}

// A mover is the room in which a worker finds the moves of a state.
type mover struct {
	moves []move

	candidates []int
	enabled    []*compiled   // group by group
	ofGroup    [][]*compiled // by group: its part of enabled
	parts      []*compiled   // move by move
	picks      []int         // by part of a sync: a place among its enabled commands
	factors    []*row
	uses       []int32 // by name
	outcomes   int     // of the moves so far
}

func newMover(p *plan) mover {
	return mover{
		enabled: make([]*compiled, 0, len(p.commands)),
		ofGroup: make([][]*compiled, len(p.groups)),
		uses:    make([]int32, len(p.names.texts)),
	}
}

// findMoves sets w.moves, in the order of the groups that lead them.
func (w *worker) findMoves() {
	w.findEnabled()
	w.moves = w.moves[:0]
	w.parts = w.parts[:0]
	w.outcomes = 0
	for i, c := range w.enabled {
		g := &w.groups[c.group]
		if g.alone {
			w.addMove(move{parts: w.enabled[i : i+1], name: c.name})
		}
		if w.ofGroup[c.group][0] != c {
			continue
		}
		for _, sync := range g.leads {
			w.addJointMoves(sync)
		}
	}
}

func (w *worker) findEnabled() {
	for _, c := range w.enabled {
		w.ofGroup[c.group] = nil
	}
	w.enabled = w.enabled[:0]
	w.candidates = w.guards.candidates(w.candidates[:0], w.state)
	for _, i := range w.candidates {
		if w.compiled[i] == nil {
			w.compiled[i] = w.compile(i)
		}
		c := w.compiled[i]
		if c.guard != nil && !c.guard() {
			continue
		}
		w.enabled = append(w.enabled, c)
		w.ofGroup[c.group] = w.enabled[len(w.enabled)-1-len(w.ofGroup[c.group]):]
	}
}

// addJointMoves adds a move for each way to pick an enabled command in each part of a sync.
func (w *worker) addJointMoves(sync int) {
	joint := &w.syncs[sync]
	w.picks = w.picks[:0]
	moves := 1
	for _, g := range joint.groups {
		if len(w.ofGroup[g]) == 0 {
			return
		}
		w.picks = append(w.picks, 0)
		moves = min(moves*len(w.ofGroup[g]), beyondLimits)
	}
	w.expect(moves)
	for more := true; more && w.fault == nil; {
		first := len(w.parts)
		for k, g := range joint.groups {
			w.parts = append(w.parts, w.ofGroup[g][w.picks[k]])
		}
		w.addMove(move{parts: w.parts[first:], sync: 1 + sync, name: joint.name})
		more = advance(w.picks, func(k int) int { return len(w.ofGroup[joint.groups[k]]) })
	}
}

// advance steps to the next combination, in which the last pick varies fastest. It reports whether there is one.
func advance(picks []int, choices func(k int) int) bool {
	for k := len(picks) - 1; k >= 0; k-- {
		picks[k]++
		if picks[k] < choices(k) {
			return true
		}
		picks[k] = 0
	}
	return false
}

// addMove gives a move its row, and adds it unless its rate is 0.
func (w *worker) addMove(m move) {
	w.factors = w.factors[:0]
	outcomes := 1
	for _, c := range m.parts {
		if c.weighedIn != w.number {
			c.weighedIn = w.number
			c.distribution = w.distribution(c)
		}
		d := c.distribution
		if d.rescaled {
			w.out.remarks[rescaled].note(w.number, c.Pos)
		}
		if d.row != w.rows.sure {
			w.factors = append(w.factors, d.row)
			outcomes = min(outcomes*len(d.updates), beyondLimits)
		}
	}
	w.outcomes += max(outcomes, 1)
	w.expect(0)
	if outcomes > 0 && w.fault == nil {
		m.row = w.rows.product(w.factors)
		w.moves = append(w.moves, m)
	}
}

// beyondLimits is more transitions than a model can have.
const beyondLimits = 1 << 31

// expect stops a state whose moves multiply beyond the limits, given that more outcomes will follow.
func (w *worker) expect(more int) {
	const few = 1 << 12
	if w.outcomes+more > few {
		w.fail(w.checkOutcomes(w.outcomes + more))
	}
}

func (w *worker) checkOutcomes(count int) error {
	if most := w.request.Options.Limits.Transitions; count > most {
		return tooMany("transitions", most)
	}
	const bytesOfAnAction = 200
	if !fitsMemory(count * (bytesOfAnAction + 16*(w.Words+len(w.network.Automata)))) {
		return outOfMemory("one state has too many transitions")
	}
	return w.ctx.Err()
}
