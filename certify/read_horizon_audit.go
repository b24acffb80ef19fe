package certify

import (
	"dmdpcert/internal/trusted/jsonstream"
)

var (
	laterSchema = jsonstream.Schema{Optional: []string{"from_start", "policies", "values"}}
	ruleSchema  = jsonstream.Schema{Required: []string{"stage", "policy"}}
)

// readLater reads the member "audit_stages".
func (d *document) readLater(r *jsonstream.Reader) (*Later, error) {
	later := new(Later)
	return later, r.Members(laterSchema, func(name string) (err error) {
		switch name {
		case "from_start":
			later.FromStart, err = r.Bool()
		case "policies":
			err = r.Array(func() error { return d.readRule(r, later) })
		case "values":
			err = r.Array(func() error { return d.readLaterValues(r, later) })
		}
		return err
	})
}

func (d *document) readLaterValues(r *jsonstream.Reader, later *Later) error {
	values, err := d.numbersByState(r, "audit_stages.values", nil)
	if err != nil || d.misfit != nil {
		return err
	}
	later.Values = append(later.Values, values)
	return nil
}

// readRule reads a stage and its policy, whose actions can only be found once the stage is known.
func (d *document) readRule(r *jsonstream.Reader, later *Later) error {
	var stage int
	var policy *jsonstream.Reader
	err := r.Members(ruleSchema, func(name string) (err error) {
		if name == "stage" {
			stage, err = readCount(r)
		} else {
			policy, err = r.Defer()
		}
		return err
	})
	p := d.c.problem()
	switch {
	case err != nil || d.misfit != nil:
		return err
	case !inRange(stage, p.Horizon()):
		d.noteMisfit(reject("shape", "the audited policy has stage %d, which is past the horizon", stage))
		return nil
	}
	shares, err := d.readShares(policy, "audit_stages.policies", p.Stage(stage))
	if err != nil {
		return err
	}
	rule := NewRule(stage, p.Stage(stage), shares)
	later.Rules = append(later.Rules, rule)
	return d.budget.hold(8*len(rule.Actions) + 16*rule.Shares.Len()) // a file can leave the states out
}
