package certify

import "context"

// A policyAudit is the audit of the policy σ while its findings are made.
type policyAudit struct {
	*optimum
	*Judgement
	sigma *chain
	fates []Fate

	found   *PolicyFindings
	mistake []bool // by state: it is judged, and σ may take a suboptimal action there
}

// judgePolicy finds the states that σ covers, where it errs, and what it loses.
func (o *optimum) judgePolicy(ctx context.Context, j *Judgement) error {
	sigma, err := newChain(ctx, o.Certificate)
	if err != nil {
		return err
	}
	j.Policy = new(PolicyFindings)
	p := &policyAudit{optimum: o, Judgement: j, sigma: sigma, fates: sigma.fates(o.rule), found: j.Policy}
	if err := p.findJudged(); err != nil {
		return err
	}
	if err := p.findMistakes(ctx); err != nil {
		return err
	}
	if err := o.rule.findLosingLoops(ctx, p); err != nil {
		return err
	}
	return p.boundLosses(ctx)
}

func (p *policyAudit) findJudged() error {
	p.Judged = make([]bool, p.m.States())
	judgedAChoice := false
	for s, fate := range p.fates {
		if fate == Unjudged {
			p.found.Unjudged++
			continue
		}
		p.Judged[s] = true
		if p.losesAll(s) {
			p.found.Infinite++
		}
		if !p.m.Terminal(s) && !p.doomed(s) {
			judgedAChoice = true
		}
	}
	if p.found.Unjudged > 0 && !judgedAChoice {
		return reject("audit", "from every state the policy reaches one that it leaves out, so nothing can be judged")
	}
	p.found.Incomplete = p.Audit.Complete && p.found.Unjudged > 0
	return nil
}

// losesAll reports whether σ has no value at state s, where the best policy has one.
func (p *policyAudit) losesAll(s int) bool { return p.fates[s] == Valueless && !p.doomed(s) }

func (p *policyAudit) findMistakes(ctx context.Context) error {
	p.mistake = make([]bool, p.m.States())
	err := p.each(ctx, func(_ *workspace, s int) error {
		for a, end := p.m.ActionRange(s); a < end; a++ {
			if !p.Judged[s] || !p.sigma.taken[a] {
				continue
			}
			if p.standings[a] == noBetter {
				return p.undecided(s, a)
			}
			if p.standings[a] == worse {
				p.mistake[s] = true
			}
		}
		return nil
	})
	for _, mistake := range p.mistake {
		if mistake {
			p.found.Suboptimal++
		}
	}
	return err
}
