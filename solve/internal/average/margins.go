package average

import (
	"context"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/estimate"
	"dmdpcert/solve/internal/process"
	"dmdpcert/solve/internal/sparse"
)

// A proof has the equations of a margin proof: a chain with one action for each class.
type proof struct {
	x         *approximation // of that chain
	recurrent [][]int32      // its classes
	classes   *classes       // nil if each state is its own, so that the chain is of the user's model

	anchors []int32
	steps   []float64 // by state of the chain: more than the expected number until an anchor, a loop or the end
}

// findProof returns the equations of a margin proof that all live actions are optimal, or nil.
// It tries harder after more stalls.
func (s *solver) findProof(ctx context.Context, x *approximation, stalls int) (p *proof, err error) {
	if x.Set.Decided() {
		p = newProof(x)
	}
	if p == nil {
		s.Progress("round %d: proving ties", s.rounds)
		p, err = proveTies(ctx, x, stalls)
	}
	if p == nil {
		return nil, err
	}
	s.Progress("round %d: bounding the errors", s.rounds)
	bounded, err := p.chooseAnchors(ctx, &s.floats)
	if !bounded {
		return nil, err
	}
	return p, nil
}

// newProof returns the proof whose equations are the live actions of x, one for each state, or nil if those do not fix
// one gain for each level. They do if a level has one recurrent class and never ends: that gets an anchor. They
// also do if its recurrent classes are loops of one state, and these earn at one rate, which is 0 if it may end:
// that is its exact gain.
func newProof(x *approximation) *proof {
	c := newChain(x.Set.Model, x.Set.FirstPolicy())
	l := &levels{of: x.levels.of, gain: slices.Clone(x.levels.gain), exact: make([]bool, x.levels.len())}
	l.exact[sink] = true
	fixed := make([]bool, l.len())
	for s, a := range c.policy {
		endsHere := a != process.None && process.MayEnd(c.m, a)
		fixed[sink] = fixed[sink] || endsHere || slices.ContainsFunc(c.edges.Out(int32(s)), c.isTerminal)
	}
	for _, class := range c.recurrent {
		level := l.of[class[0]]
		isLoop := len(class) == 1
		gain := l.gain[level]
		if isLoop {
			gain = x.rate(c.policy[class[0]])
		}
		agrees := isLoop && l.exact[level] && gain.Cmp(l.gain[level]) == 0
		if fixed[level] && !agrees {
			return nil
		}
		fixed[level] = true
		l.exact[level] = isLoop
		l.gain[level] = gain
	}
	return &proof{x: x.charged(l), recurrent: c.recurrent}
}

// rate returns what action a gains for each unit of time.
func (x *approximation) rate(a int) rat.Num {
	reward := process.Gain(x.Set.Model, a)
	if x.duration == nil {
		return reward
	}
	return reward.Quo(x.duration(a)).Reduce()
}

// chooseAnchors sets anchors and steps, and reports whether floats can bound those. The errors
// grow with the steps, so an anchor is a state that is often visited.
func (p *proof) chooseAnchors(ctx context.Context, by advisor.Advisor) (bounded bool, err error) {
	floats, err := estimate.Floats(ctx, p.x.Set)
	if err != nil {
		return false, err
	}
	edges := graph.Graph{Start: floats.FirstNext, To: floats.Next}.Merged(floats.FirstAction)
	for _, movesEach := range []int{2, 64} {
		walker := sparse.NewWalker(&sparse.Matrix{Graph: edges, Weight: floats.Weight})
		policy := p.x.Set.FirstPolicy()
		p.anchors = nil
		for _, class := range p.recurrent {
			z := walker.Busiest(class[0], movesEach*len(class))
			policy[z] = process.None
			if len(class) > 1 {
				p.anchors = append(p.anchors, z)
			}
		}
		p.steps, err = estimate.ExpectedSteps(ctx, p.x.Set.Model, policy, by)
		if p.steps != nil || err != nil {
			break
		}
	}
	return p.steps != nil, err
}

// sharpen refines the solution of a proof's equations until it has the digits that were asked
// for, and those that the margins of the discarded actions need. It reports whether floats can do that.
func (s *solver) sharpen(ctx context.Context, p *proof) (sharp bool, err error) {
	horizon := p.errorForEachStep().Mul(rat.Int(int64(max(slices.Max(p.steps), 1))))
	for setbacks := 0; setbacks < mostSetbacks; {
		p.x, err = p.x.measured(ctx)
		if err != nil {
			return false, err
		}
		p.x.Horizon = horizon
		lacking := max(p.x.lackingGainBits(s.Digits), lackingBits(p.x.size(), p.x.ErrorBound(), s.Digits))
		if !p.x.KeepsMargins() {
			lacking = roundBits
		}
		if lacking <= 0 {
			return true, nil
		}
		r, err := s.consult(ctx, p.x, lacking+spareBits)
		if err == nil {
			err = s.apply(ctx, r)
		}
		if err != nil || r.next == nil {
			return false, err
		}
		if !r.shrank {
			setbacks++
		}
		p.x = r.next
		s.endRound(s.x.Set, p.x.Residual(), p.x.ErrorBound(), p.x.Bits())
	}
	return false, nil
}

// errorForEachStep returns (ρ + τ ε) / ρ, for the longest τ and the ε that the shortest needs.
func (p *proof) errorForEachStep() rat.Num {
	shortest, longest := p.x.durations()
	return one.Add(longest.Quo(shortest))
}

// marginCertificate returns a sharp proof as a certificate about the user's model.
func (s *solver) marginCertificate(p *proof) *certify.Certificate {
	x := p.x
	gains, biases := x.signed(p.recurrent)
	c := s.certificate(x.Policy, gains, biases, x.Unit())
	evidence := c.Evidence.(*certify.Average)
	if x.Residual().Sign() != 0 {
		p.addErrors(c, evidence)
	}
	if p.classes != nil {
		p.classes.lift(c, evidence)
	}
	return c
}

// addErrors makes each state of the chain a leader. The steps exceed their mean at the next state by 2,
// so the errors below exceed theirs by ρ + τ ε even if ε is rounded up.
func (p *proof) addErrors(c *certify.Certificate, evidence *certify.Average) {
	x := p.x
	perStep := estimate.ShortAbove(x.Residual().Mul(x.Unit()).Mul(p.errorForEachStep()))
	c.Leaders = make([]int, len(p.steps))
	c.Errors = rat.NewVector(len(p.steps))
	for s, steps := range p.steps {
		c.Leaders[s] = s
		c.Errors.Set(s, perStep.Mul(rat.Int(int64(steps))))
	}
	gainError := estimate.ShortAbove(x.gainError().Mul(x.Unit()))
	evidence.GainErrors = new(rat.Vector)
	for _, z := range p.anchors {
		evidence.Anchors = append(evidence.Anchors, int(z))
		evidence.GainErrors.Append(gainError)
	}
}

// approximateCertificate returns one with no errors, which is enough for a bound on the loss.
func (s *solver) approximateCertificate(x *approximation) *certify.Certificate {
	gains, biases := x.signed(newChain(s.m, x.Policy).recurrent)
	return s.certificate(x.Policy, gains, biases, x.Unit())
}

// signed returns the gains and the biases by state, in the model's own sign and times the unit. In
// a level that cannot end, the bias is shifted to 0 at the first state that is in one of the recurrent classes.
func (x *approximation) signed(recurrent [][]int32) (gains, biases *rat.Vector) {
	l := x.levels
	origin := slices.Repeat([]int32{process.None}, l.len())
	for _, class := range recurrent {
		s := class[0]
		if level := l.of[s]; level != sink && (origin[level] == process.None || s < origin[level]) {
			origin[level] = s
		}
	}
	byLevel := rat.NewVector(l.len())
	offsets := make([]rat.Num, l.len())
	for level, s := range origin {
		byLevel.Set(level, x.sign(l.gain[level].Mul(x.Unit()).Reduce()))
		if s != process.None {
			offsets[level] = x.Scaled(int(s))
		}
	}
	biases = rat.NewVector(len(l.of))
	for s, level := range l.of {
		biases.Set(s, x.sign(x.Scaled(s).Sub(offsets[level])))
	}
	return spread(byLevel, l.of), biases
}

// sign turns a number from the maximizing sign to the model's own.
func (x *approximation) sign(n rat.Num) rat.Num {
	if x.Set.Model.Minimize() {
		return n.Neg()
	}
	return n
}

// spread gives each state the number of its key. Long numbers are held once.
func spread(byKey *rat.Vector, keyOf []int32) *rat.Vector {
	byState := rat.NewVector(len(keyOf))
	holder := slices.Repeat([]int{process.None}, byKey.Len())
	for s, key := range keyOf {
		if holder[key] == process.None {
			holder[key] = s
			byState.Set(s, byKey.At(int(key)))
		} else {
			compact.Storage(byState).Share(s, holder[key])
		}
	}
	return byState
}
