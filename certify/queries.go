// The checker never runs this file: it is what a solver or an auditor asks while it makes a certificate.

package certify

import (
	"context"
	"errors"
	"slices"
)

// Bound returns the verdict of the strongest [Within] claim that the policy and
// the values of c prove: its LossBound is the least epsilon that Verify accepts.
// For [mdp.Total] the evidence must be [Bounds], and LossBound is rounded up to six digits.
func Bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	e, err := c.fittingEvidence()
	if err != nil {
		return nil, err
	}
	return e.bound(ctx, c)
}

// OptimalActions checks that the policy of c is optimal, and tells for each action
// whether it is optimal too: whether q*(s,a) = v*(s). At a doomed state all are. For an [Average],
// it tells whether both the drift and the advantage are 0, at the solution that c proves.
//
// It decides as an audit does. If c proves only that some action is no better than
// the chosen one, the error is a [*Rejection] by the rule "audit", and values with a
// smaller error may settle it.
func OptimalActions(ctx context.Context, c *Certificate) ([]bool, error) {
	standings, err := c.standings(ctx)
	if err != nil {
		return nil, err
	}
	if a := slices.Index(standings, noBetter); a >= 0 {
		return nil, c.undecided(c.Model.StateOf(a), a)
	}
	return (&optimum{standings: standings}).optimalActions(), nil
}

// standings proves that the policy is optimal, and returns what that shows of every action.
func (c *Certificate) standings(ctx context.Context) ([]standing, error) {
	e, err := c.shapedEvidence()
	if err != nil {
		return nil, err
	}
	switch e := e.(type) {
	case stationary:
		return e.standings(ctx, c)
	case *Average:
		return e.standings(ctx, c)
	}
	return nil, notStationary(e)
}

func (e stationary) standings(ctx context.Context, c *Certificate) ([]standing, error) {
	o, err := e.optimum(ctx, c)
	if err != nil {
		return nil, err
	}
	o, err = e.settle(ctx, o)
	if err != nil {
		return nil, err
	}
	return o.standings, nil
}

// standings calls an action tied only if its drift is surely 0 too.
func (e *Average) standings(ctx context.Context, c *Certificate) ([]standing, error) {
	p, err := e.prove(ctx, c)
	if err != nil {
		return nil, err
	}
	err = p.each(ctx, func(w *workspace, s int) error {
		for a := range w.actions(s) {
			if p.standings[a] == tied && !p.keepsGain(s, a) && p.driftError(w, &w.x, s, a).Sign() != 0 {
				p.standings[a] = noBetter
			}
		}
		return nil
	})
	return p.standings, err
}

// Judge checks all of an [Audited] certificate but its findings, and computes those.
func Judge(ctx context.Context, c *Certificate) (*Judgement, error) {
	e, err := c.auditedEvidence()
	if err != nil {
		return nil, err
	}
	o, err := e.optimum(ctx, c)
	if err != nil {
		return nil, err
	}
	return o.judge(ctx)
}

// Judge is the function [Judge] for the certificate that v was given for, with that audit.
// It does not check the optimum again, so the parts of the certificate must be as they were.
func (v *Verdict) Judge(ctx context.Context, audit *Audit) (*Judgement, error) {
	if v == nil || v.proven == nil || v.proven.rule == nil {
		return nil, errors.New("the verdict proves no optimum: get one from Verify")
	}
	if audit == nil {
		return nil, reject("shape", "there is no audit")
	}
	audited := v.proven.checked
	audited.Audit = audit
	e := evaluation{&audited, audited.valuation(), v.proven.maxError, v.proven.errors}
	return (&optimum{&e, v.proven.standings, v.proven.rule}).judge(ctx)
}

func (c *Certificate) auditedEvidence() (stationary, error) {
	e, err := c.stationaryEvidence()
	if err == nil && c.Claim != Audited {
		return e, reject("shape", "the certificate holds no audit")
	}
	return e, err
}

// Fates returns, by state, the fate of the audited policy of c. It looks only at the
// model, the doomed states and that policy, and so helps to make [Audit.PolicyValues].
func Fates(ctx context.Context, c *Certificate) ([]Fate, error) {
	e, err := c.auditedEvidence()
	if err != nil {
		return nil, err
	}
	if err := c.Audit.checkShape(c.Model, e); err != nil {
		return nil, err
	}
	if c.Audit.Policy == nil {
		return nil, reject("shape", "the audit has no policy")
	}
	sigma, err := newChain(ctx, c)
	if err != nil {
		return nil, err
	}
	return sigma.fates(e), ctx.Err()
}

// stationaryEvidence is shapedEvidence, for the functions that refuse every other kind.
func (c *Certificate) stationaryEvidence() (stationary, error) {
	e, err := c.shapedEvidence()
	if err != nil {
		return stationary{}, err
	}
	own, ok := e.(stationary)
	if !ok {
		return stationary{}, notStationary(e)
	}
	return own, nil
}

func notStationary(e Evidence) error {
	return reject("shape", "this needs evidence of version 1 or 2, not for the criterion %q", e.criterion())
}

// bound takes only the policy and the values, so version 1 serves whichever rule c is for.
func (discounted) bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	plain := c.plain()
	if _, err := plain.shapedEvidence(); err != nil {
		return nil, err
	}
	return boundLoss(ctx, plain)
}

// plain returns the problem, the policy and the values of c, with nothing else.
func (c *Certificate) plain() *Certificate {
	return &Certificate{
		Claim:       Optimal,
		Model:       c.Model,
		Problem:     c.Problem,
		Policy:      c.Policy,
		Values:      c.Values,
		Denominator: c.Denominator,
	}
}

func (episodic) bound(context.Context, *Certificate) (*Verdict, error) {
	return nil, reject("shape", "a bound on the loss needs a discount below 1, or a lower and an upper bound for each state")
}

func (e *Bounds) bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	if err := e.checkParts(c); err != nil {
		return nil, err
	}
	p, err := e.prove(ctx, c)
	if err != nil {
		return nil, err
	}
	return p.verdict(ctx, nil)
}

// bound takes only the policy, the gains and the bias.
func (e *Average) bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	if e == nil {
		return nil, e.checkShape(c)
	}
	bare := &Average{Bias: e.Bias}
	plain := c.plain()
	if err := bare.checkShape(plain); err != nil {
		return nil, err
	}
	plain.Evidence = e // so that the verdict is about c
	return bare.boundLoss(ctx, plain)
}

// bound takes the policy, the values and their errors.
func (e *Stages) bound(ctx context.Context, c *Certificate) (*Verdict, error) {
	plain := c.plain()
	plain.Claim = Within
	plain.Evidence = e
	if err := e.checkShape(plain); err != nil {
		return nil, err
	}
	return e.verify(ctx, plain)
}
