package induction

import (
	"errors"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// A follower holds the values of a policy, beside the optimal ones.
type follower struct {
	stages     int // how many it has been through
	now, later *vector

	// By state: the policy is proven to take only optimal actions from there on. Its value is
	// then the optimal one, which the follower's own vector repeats. Nil means all states.
	lossless, losslessLater []bool
}

// Follow takes one step back with a policy: an action for each state that has one. To follow
// a policy, call this, [Stage.FollowAny] or [Stage.Mix] once at every stage below N.
func (st *Stage) Follow(policy []int) error {
	return st.FollowAny(func(actions []int32, s int) []int32 { return append(actions, int32(policy[s])) })
}

// FollowAny is [Stage.Follow] for a policy of which it is only known that it takes one of
// some actions: choices appends them. The ranges then hold for every such policy.
func (st *Stage) FollowAny(choices func(actions []int32, s int) []int32) error {
	return st.follow(func(w *worker, s int) bool {
		w.actions = choices(w.actions[:0], s)
		if st.losesNothing(s, w.actions) {
			return true
		}
		w.valueOfAny(s)
		return false
	})
}

// Mix is [Stage.Follow] for a policy that gives each action a probability, which is at least 0.
func (st *Stage) Mix(probabilities *rat.Vector) error {
	return st.follow(func(w *worker, s int) bool {
		var sum rat.Num
		w.actions = w.actions[:0]
		first, end := st.Model.ActionRange(s)
		for a := first; a < end; a++ {
			if share := probabilities.At(a); share.Sign() != 0 {
				w.actions = append(w.actions, int32(a))
				sum = sum.Add(share)
			}
		}
		if sum.Cmp(rat.Int(1)) == 0 && st.losesNothing(s, w.actions) {
			return true
		}
		w.valueOfMix(s, probabilities)
		return false
	})
}

// follow calls step for each state that has actions. It reports that the state is lossless, or sets its value.
func (st *Stage) follow(step func(w *worker, s int) (lossless bool)) error {
	p, f := st.pass, &st.pass.followed
	f.stages++
	if f.stages != p.problem.Horizon()-p.stage {
		return errors.New("a policy is to be followed once at each stage below N, which is a bug")
	}
	if f.now == nil { // at stage N, any policy has the terminal values
		f.now = p.newVector()
		f.later = p.newVector()
		f.lossless = slices.Repeat([]bool{true}, p.states)
		f.losslessLater = make([]bool, p.states)
		for s := range p.states {
			p.copyValue(f.now, p.later, s)
		}
	}
	f.now, f.later = f.later, f.now
	f.lossless, f.losslessLater = f.losslessLater, f.lossless
	return p.sweepStates(st.ctx, func(w *worker, lo, hi int) error {
		for s := lo; s < hi; s++ {
			f.lossless[s] = st.Model.Terminal(s) || step(w, s)
			if f.lossless[s] {
				p.copyValue(f.now, p.now, s)
			}
		}
		return nil
	})
}

// copyValue copies the ball and the long of state s.
func (p *pass) copyValue(to, from *vector, s int) {
	to.balls[s] = from.balls[s]
	if p.unit != nil {
		to.longs[s].set(&from.longs[s])
	}
}

// losesNothing reports whether these actions of state s are all optimal, and lead only to lossless states.
func (st *Stage) losesNothing(s int, actions []int32) bool {
	later := st.pass.followed.losslessLater
	for _, a := range actions {
		if !st.IsBest(s, int(a)) {
			return false
		}
		for _, t := range st.pass.layout.successors(int(a)) {
			if !later[t] {
				return false
			}
		}
	}
	return true
}

// valueOfAny makes the policy's value of state s hold the q of each of w.actions.
func (w *worker) valueOfAny(s int) {
	now, later := w.followed.now, w.followed.later
	now.balls[s] = w.ballQ(int(w.actions[0]), later.balls)
	for _, a := range w.actions[1:] {
		now.balls[s] = now.balls[s].Hull(w.ballQ(int(a), later.balls))
	}
	if w.unit == nil {
		return
	}
	z, q := &now.longs[s], &w.other
	w.longQ(z, int(w.actions[0]), later.longs)
	for _, a := range w.actions[1:] {
		w.longQ(q, int(a), later.longs)
		hi := slices.MaxFunc([]*big.Int{w.sum.Add(&z.lo, &z.width), q.hi(&w.term)}, (*big.Int).Cmp)
		if q.lo.Cmp(&z.lo) < 0 {
			z.lo.Set(&q.lo)
		}
		z.width.Sub(hi, &z.lo)
	}
}

// valueOfMix sets the policy's value of state s to Σ σ(a) q(s,a), over w.actions.
func (w *worker) valueOfMix(s int, probabilities *rat.Vector) {
	now, later := w.followed.now, w.followed.later
	now.balls[s] = enclose.Zero()
	if w.unit != nil {
		now.longs[s].set(&long{})
	}
	for _, a := range w.actions {
		share := probabilities.At(int(a))
		now.balls[s] = now.balls[s].Plus(w.ballQ(int(a), later.balls).Times(enclose.BallOf(share, &w.frac)))
		if w.unit == nil {
			continue
		}
		q := &w.other
		w.longQ(q, int(a), later.longs)
		// ⌈width × n/d⌉ is (width × n + d - 1) / d.
		n, d := &w.frac.SetNum(share).N, &w.frac.D
		w.sum.Add(packed.Mul(&w.term, &q.width, n), d)
		q.width.Quo(w.sum.Sub(&w.sum, bigOne), d)
		w.divide(q, packed.Mul(&w.term, &q.lo, n), d)
		now.longs[s].add(q)
	}
}

// Lossless reports whether the policy is proven to take only optimal actions from state s on.
// With [Options.Settle], it loses something wherever that is false.
func (st *Stage) Lossless(s int) bool {
	lossless := st.pass.followed.lossless
	return lossless == nil || lossless[s]
}

// Followed returns the policy's value of state s, in the model's own sign. If no policy is followed, it is the optimum.
func (st *Stage) Followed(s int) Range {
	if st.Lossless(s) {
		return st.Optimum(s)
	}
	return st.pass.valueIn(st.pass.followed.now, s)
}

// Loss returns by how much the policy's value of state s is worse than the optimum.
func (st *Stage) Loss(s int) Range {
	if st.Lossless(s) {
		return Range{}
	}
	p := st.pass
	if p.unit == nil {
		return p.narrower(p.ballLoss(s), nil)
	}
	return p.narrower(p.ballLoss(s), p.longLoss(new(long), s))
}

func (p *pass) ballLoss(s int) enclose.Ball {
	return p.now.balls[s].Plus(p.followed.now.balls[s].Neg())
}

func (p *pass) longLoss(z *long, s int) *long {
	optimum, followed := &p.now.longs[s], &p.followed.now.longs[s]
	z.lo.Sub(z.lo.Sub(&optimum.lo, &followed.lo), &followed.width)
	z.width.Add(&optimum.width, &followed.width)
	return z
}

// LargestLoss returns bounds on the largest loss at any state, and a state that loses at least low.
func (st *Stage) LargestLoss() (at int, low, high rat.Num) {
	p := st.pass
	if !slices.Contains(p.followed.lossless, false) {
		return 0, low, high
	}
	at, largest := p.largestBallLoss()
	var longest *long
	if p.unit != nil {
		var candidate int
		candidate, longest = p.largestLongLoss()
		if longest.lo.Sign() > 0 {
			at = candidate
		}
	}
	own, all := st.Loss(at), p.narrower(largest, longest)
	return at, own.Center.Sub(own.Radius), all.Center.Add(all.Radius)
}

// largestBallLoss returns a ball that holds the largest loss, and the state whose own begins highest.
func (p *pass) largestBallLoss() (at int, largest enclose.Ball) {
	largest = enclose.Zero()
	highest := enclose.Zero()
	for s, lossless := range p.followed.lossless {
		if lossless {
			continue
		}
		loss := p.ballLoss(s)
		largest = largest.Max(loss)
		if highest.StartsBelow(loss) {
			at = s
			highest = loss
		}
	}
	return at, largest
}

// largestLongLoss is largestBallLoss for long values.
func (p *pass) largestLongLoss() (at int, largest *long) {
	largest = new(long)
	var loss long
	for s, lossless := range p.followed.lossless {
		if lossless {
			continue
		}
		p.longLoss(&loss, s)
		if loss.lo.Cmp(&largest.lo) > 0 {
			at = s
			largest.lo.Set(&loss.lo)
		}
		if loss.width.Cmp(&largest.width) > 0 {
			largest.width.Set(&loss.width)
		}
	}
	return at, largest
}
