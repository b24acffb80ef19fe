package certify

import "context"

// episodicRule is version 2 at discount 1.
type episodicRule struct {
	episodic
	settledByProof
}

func (r episodicRule) prove(ctx context.Context, c *Certificate) (*optimum, error) {
	p, err := evaluateVersion2(ctx, c)
	if err != nil {
		return nil, err
	}
	return r.proveFrom(ctx, p)
}

func (episodicRule) proveFrom(ctx context.Context, p *version2) (*optimum, error) {
	c := p.Certificate
	rules := episodes{Certificate: c, valuation: p.valuation, below: p.below}
	if err := rules.checkEpisodes(ctx, p.rests, p.restMatters()); err != nil {
		return nil, err
	}
	return p.optimum(ctx)
}

// rests reports whether s is in class 0, where π earns 0 for ever.
func (p *version2) rests(s int) bool { return p.classOf(s) == 0 }

// restMatters reports whether resting counts, and could be better than π somewhere.
func (p *version2) restMatters() bool {
	if p.m.MustEnd() {
		return false
	}
	for s := range p.m.States() {
		if p.doomed(s) {
			return true
		}
	}
	for a := range p.m.Actions() {
		if p.gain(a).Sign() < 0 {
			return true
		}
	}
	return false
}

// below reports whether state s is doomed, or v(s) - e(s) < 0.
func (e *evaluation) below(w *workspace, s int) bool {
	return e.doomed(s) || w.v(&w.x, s).Cmp(w.y.SetAt(e.errors, s)) < 0
}

// below is that of the evaluation, for the values and errors that the rules use.
func (p *version2) below(w *workspace, s int) bool { return p.ranges.below(p, w, s) }
