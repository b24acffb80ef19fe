package ranges

import (
	"context"
	"errors"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/derive"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

// A finding is what is proven of the policy at one point. It may be neither optimal nor beaten.
type finding struct {
	x       rat.Num
	optimal bool
	beaten  *certify.Switch
	proof   *certify.Certificate // of either; nil if none is needed
}

func (f *finding) decided() bool { return f.optimal || f.beaten != nil }

// A prober gathers evidence for one problem, the cheapest first, until the checker accepts some.
type prober struct {
	*holder
	finding
	problem *mdp.Problem
	refutes bool // only a refutation is of use
}

// probe finds out whether the policy is optimal at x.
func (z *side) probe(ctx context.Context, x rat.Num) (finding, error) {
	return z.examine(ctx, x, false)
}

// refute is probe, but looks only for a proof that it is not.
func (z *side) refute(ctx context.Context, x rat.Num) (finding, error) {
	return z.examine(ctx, x, true)
}

func (z *side) examine(ctx context.Context, x rat.Num, refutes bool) (finding, error) {
	z.progress("trying the policy at %s", phrase.Exactly(z.turn(x)))
	problem, err := z.line.At(ctx, z.turn(x))
	if err != nil {
		return finding{}, err
	}
	p := &prober{holder: z.holder, finding: finding{x: x}, problem: problem, refutes: refutes}
	for _, next := range p.tries() {
		err := next(ctx)
		if err != nil && !provesNothing(err) {
			return finding{}, err
		}
		if p.decided() {
			break
		}
	}
	return p.finding, nil
}

// provesNothing reports whether an error only means that some evidence cannot be had, or is not enough.
func provesNothing(err error) bool {
	_, refused := errors.AsType[*certify.Rejection](err)
	return refused || errors.Is(err, solve.ErrNoOptimum) || errors.Is(err, rat.ErrLimit)
}

// A try gathers one piece of evidence, and has it judged.
type try func(context.Context) error

func (p *prober) tries() []try {
	byValues := func(proof solve.Proof, digits int) try {
		return func(ctx context.Context) error { return p.byOwnValues(ctx, proof, digits) }
	}
	rough, fine := byValues(solve.ProofMargin, 12), byValues(solve.ProofMargin, 24)
	finest := byValues(solve.ProofMargin, 100)
	if p.problem.Model().States() <= mostClasses {
		finest = byValues(solve.ProofExact, 0)
	}
	switch p.problem.Criterion() {
	case mdp.Horizon:
		return []try{p.byInduction}
	case mdp.Average:
		return []try{p.byOptimum}
	case mdp.Total:
		return []try{p.byLoops, rough, p.byOptimum, finest}
	}
	return []try{rough, fine, p.byOptimum, finest}
}

// byInduction decides exactly, so what is not refuted is optimal.
func (p *prober) byInduction(ctx context.Context) (err error) {
	p.beaten, err = p.policy.Refute(ctx, p.problem, &certify.Certificate{Budget: p.options.Budget})
	_, p.optimal = errors.AsType[*certify.Rejection](err)
	return err
}

func (p *prober) byLoops(ctx context.Context) (err error) {
	p.beaten, err = p.policy.Refute(ctx, p.problem, nil)
	return err
}

// byOwnValues solves only the chain of the policy. Its values show a better action, or by margins that there is none.
func (p *prober) byOwnValues(ctx context.Context, proof solve.Proof, digits int) error {
	m, policy := p.problem.Model(), p.policy.First
	chain, err := derive.Model(ctx, m, derive.Changes{Policy: func(s, a int) rat.Num {
		if a == policy[s] {
			return one
		}
		return rat.Num{}
	}})
	if err != nil {
		return err
	}
	options := solve.Options{Proof: proof, Digits: digits, CertificateVersion: 2, FinishedOnly: true}
	options.Budget, options.Memory = p.options.Budget, p.options.Memory
	result, err := solve.Solve(ctx, chain, options)
	if err != nil {
		return err
	}
	return p.judge(ctx, p.ofTheWhole(result.Certificate))
}

// ofTheWhole returns the evidence for the chain as evidence for the policy. In the chain, a doomed state is terminal.
func (p *prober) ofTheWhole(chain *certify.Certificate) *certify.Certificate {
	c := *chain
	c.Model, c.Problem, c.Policy = nil, nil, nil
	if p.optimum != nil && slices.Contains(p.optimum.Doomed, true) {
		c.Doomed = p.optimum.Doomed
	}
	return &c
}

// byOptimum solves the problem, and then again if that leaves open which actions are optimal.
func (p *prober) byOptimum(ctx context.Context) error {
	if p.refutes {
		return nil
	}
	result, err := solve.Problem(ctx, p.problem, p.options)
	if err != nil {
		return err
	}
	if err := p.judge(ctx, result.Certificate); err == nil || !provesNothing(err) {
		return err
	}
	q, err := result.QValues(ctx, p.options)
	if err != nil || q.Result == result {
		return err
	}
	return p.judge(ctx, q.Result.Certificate)
}

// judge asks the checker what some evidence proves. The error is nil only if it proves something.
func (p *prober) judge(ctx context.Context, proof *certify.Certificate) (err error) {
	p.proof = proof
	if !p.refutes {
		err = p.policy.Confirm(ctx, p.problem, proof)
		p.optimal = err == nil
		if err == nil || !provesNothing(err) {
			return err
		}
	}
	p.beaten, err = p.policy.Refute(ctx, p.problem, proof)
	return err
}

// setOuter gives an end its outer point, if the policy is beaten there.
func (z *side) setOuter(end *certify.End, f finding) {
	if f.beaten != nil {
		end.Outer, end.Refutation = new(z.turn(f.x)), f.proof
	}
}

// An examination is [side.probe] or [side.refute].
type examination func(ctx context.Context, x rat.Num) (finding, error)

// closeOff looks for an outer point a few steps beyond x, within 1e-5 of it.
func (z *side) closeOff(ctx context.Context, end *certify.End, x rat.Num, examine examination) error {
	coarse := z.coarseStep(x)
	points := []rat.Num{nextAfter(x, z.step(x))}
	for _, steps := range []int64{0, 1, 80} {
		points = append(points, nextAfter(x.Add(coarse.Mul(rat.Int(steps))), coarse))
	}
	tried := x
	for _, next := range points {
		next = least(next, z.limit)
		if next.Cmp(tried) <= 0 {
			continue
		}
		tried = next
		f, err := examine(ctx, next)
		z.setOuter(end, f)
		if err != nil || f.decided() {
			return err
		}
	}
	return nil
}
