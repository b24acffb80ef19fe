package certify

import (
	"context"
	"sync"
	"sync/atomic"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A version2 is a certificate under the rules of version 2.
//
// Each class c has an unknown x_c, a value v(c) and an error e(c), all 0 for class 0.
// The right side of an action a is
//
//	R(a) = r(a) + γ Σ spread_a(d) x_d
//
// and the equation of class c is x_c = R_c, where R_c = R(π(leader of c)). The range
// of a form k + Σ f_d x_d is k + Σ f_d v(d) ± Σ |f_d| e(d). The rules are:
//
//	class:      the states of a class have one value; class 0 earns 0 and is never left
//	error:      the range of R_c lies within v(c) ± e(c)
//	advantage:  R(a) - x_class(s) is at most 0 for each safe action, and 0 for π(s)
//
// By the second, the equations have a solution u within the errors. By the third,
// u is the value of π and no action gains on it.
type version2 struct {
	evaluation
	budget *budget
	clock  clock
	ranges ranges

	// Classes are numbered here by the place of their leader, from 1.
	number  []int32 // by state; 0 for class 0 and for a doomed state
	classes []classFacts

	equations []atomic.Pointer[[]summand] // by class: see equationOf
	answers   sync.Map                    // from a question to its *answer
}

// classFacts keeps together what the rules ask about a class. Class 0 has only a size.
type classFacts struct {
	size     int32
	leader   int32
	equation int32 // π(leader)
	exact    bool  // its error is 0, and its unknown is never replaced
}

// A clock says what time costs in the equations. The long-run average has one that charges the gain.
type clock interface {
	duration(a int) rat.Num
	// appendCharge appends to R(a), for an action of state s, the terms for its time.
	appendCharge(sum []summand, s, a int) []summand
	// charge adds their range to that of d.
	charge(d *decider, s, a int)
	// rangesOf returns vectors that hold the value and the error of an unknown, at its leader.
	rangesOf(p *version2, class int) (values, errors *rat.Vector)
	// standingByF returns what the forms F_k prove.
	standingByF(d *decider, s, a int) (standing, error)
}

// freeTime is the clock of version 2.
type freeTime struct{}

func (freeTime) duration(int) rat.Num                           { return one }
func (freeTime) appendCharge(sum []summand, _, _ int) []summand { return sum }
func (freeTime) charge(*decider, int, int)                      {}
func (freeTime) rangesOf(p *version2, _ int) (_, _ *rat.Vector) { return p.values, p.errors }

// version2Rule has an equation and an error for each class, and needs a discount below 1.
type version2Rule struct {
	discounted
	settledByProof
}

// settledByProof is for the rules whose proof gives every action its standing.
type settledByProof struct{}

func (settledByProof) settle(_ context.Context, o *optimum) (*optimum, error) { return o, nil }

func (version2Rule) prove(ctx context.Context, c *Certificate) (*optimum, error) {
	p, err := evaluateVersion2(ctx, c)
	if err != nil {
		return nil, err
	}
	return p.optimum(ctx)
}

func (version2Rule) proveFrom(ctx context.Context, p *version2) (*optimum, error) {
	return p.optimum(ctx)
}

// evaluateVersion2 applies the rules class and error.
func evaluateVersion2(ctx context.Context, c *Certificate) (*version2, error) {
	p, err := classify(ctx, c)
	if err != nil {
		return nil, err
	}
	return p, p.each(ctx, p.checkError)
}

// classify applies the rule class.
func classify(ctx context.Context, c *Certificate) (*version2, error) {
	p := &version2{
		evaluation: evaluation{Certificate: c, valuation: c.valuation()},
		budget:     budgetForChecking(c),
		clock:      freeTime{},
		ranges:     statedRanges{},
	}
	if err := p.numberClasses(); err != nil {
		return nil, err
	}
	p.spreadErrors()
	return p, p.each(ctx, p.checkClass)
}

// optimum applies the rule advantage, which is the last.
func (p *version2) optimum(ctx context.Context) (*optimum, error) {
	standings, err := p.screen(ctx)
	if err != nil {
		return nil, err
	}
	return &optimum{evaluation: &p.evaluation, standings: standings}, p.checkAdvantages(ctx, standings)
}

func (p *version2) classOf(s int) int { return int(p.number[s]) }

// leader returns the leader of a class other than 0.
func (p *version2) leader(class int) int { return int(p.classes[class].leader) }

func (p *version2) leads(s int) bool { return p.classOf(s) != 0 && p.leader(p.classOf(s)) == s }

// numberClasses confirms that each class other than 0 has exactly one leader.
func (p *version2) numberClasses() error {
	n := p.m.States()
	numbers := newClassTable(n)
	p.classes = make([]classFacts, 1+len(p.Leaders))
	p.equations = make([]atomic.Pointer[[]summand], len(p.classes))
	for i, s := range p.Leaders {
		if other := numbers.get(p.class(s)); other != 0 {
			name := p.m.StateName(p.leader(int(other)))
			return reject("shape", "its class already has the leader %q", name).in(p.m, s)
		}
		numbers.set(p.class(s), int32(i+1))
		exact := p.Errors.At(i).Sign() == 0
		p.classes[i+1] = classFacts{leader: int32(s), equation: int32(p.Policy[s]), exact: exact}
	}
	p.number = make([]int32, n)
	for s := range n {
		p.number[s] = numbers.get(p.class(s))
		if p.number[s] == 0 && p.class(s) != 0 && !p.doomed(s) {
			return reject("shape", "its class has no leader").in(p.m, s)
		}
		p.classes[p.number[s]].size++
	}
	return nil
}

// spreadErrors gives each state the error of its class, and finds the largest.
func (p *version2) spreadErrors() {
	p.errors = rat.NewVector(p.m.States())
	for i, s := range p.Leaders {
		e := p.Errors.At(i)
		p.errors.Set(s, e)
		if e.Cmp(p.maxError) > 0 {
			p.maxError = e
		}
	}
	for s := range p.m.States() {
		if class := p.classOf(s); class != 0 {
			compact.Storage(p.errors).Share(s, p.leader(class))
		}
	}
}

// checkClass applies the rule class to state s. Once all have passed, a sum over
// an action's successors equals the sum over its spread.
func (p *version2) checkClass(_ *workspace, s int) error {
	if p.doomed(s) {
		return nil
	}
	if p.classOf(s) == 0 {
		return p.checkClassZero(s)
	}
	leader := p.leader(p.classOf(s))
	if !compact.Equal(p.Values, s, leader) {
		return reject("class", "its value %s differs from the value %s of its leader %q",
			p.Value(s).Brief(), p.Value(leader).Brief(), p.m.StateName(leader)).in(p.m, s)
	}
	return nil
}

func (p *version2) checkClassZero(s int) error {
	a := p.Policy[s]
	if p.Values.At(s).Sign() != 0 {
		return reject("class", "it is in class 0, and its value is %s", p.Value(s).Brief()).in(p.m, s)
	}
	if p.gain(a).Sign() != 0 {
		return reject("class", "the state is in class 0, and gains %s", p.gain(a).Brief()).at(p.m, s, a)
	}
	for _, t := range p.successors(a) {
		if p.classOf(int(t)) != 0 {
			return reject("class", "it leaves class 0 for state %q", p.m.StateName(int(t))).at(p.m, s, a)
		}
	}
	return nil
}

// checkError applies the rule error to the class that s leads, if any. The range of
// R_c is q ± γ Σ p(t) e(t), since no coefficient is negative.
func (p *version2) checkError(w *workspace, s int) error {
	if !p.leads(s) {
		return nil
	}
	// |q(s,π(s)) - v(s)|
	return p.checkResidual(w, s, w.q(&w.x, p.Policy[s]).Sub(w.v(&w.y, s)).Abs())
}

// checkResidual confirms that residual + γ Σ p(t) e(t) ≤ e(s) under π. It changes residual and w.y.
func (p *version2) checkResidual(w *workspace, s int, residual *rat.Frac) error {
	a := p.Policy[s]
	needed := residual.Add(w.ahead(&w.y, a, p.errors))
	stated := w.y.SetAt(p.errors, s)
	if needed.Cmp(stated) > 0 {
		return reject("error", "its equation needs an error of %s, and its class has %s",
			needed.Num().Quo(p.scale).Brief(), stated.Num().Quo(p.scale).Brief()).at(p.m, s, a)
	}
	return nil
}
