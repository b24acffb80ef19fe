package certify

import (
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var auditSchema = jsonstream.Schema{
	Required: []string{"tolerance", "findings"},
	Optional: []string{
		"relative", "complete", "policy", "values", "q", "result",
		"policy_values", "policy_denominator", "policy_errors",
	},
}

func (d *document) readAudit(r *jsonstream.Reader) error {
	a := new(Audit)
	d.c.Audit = a
	return r.Members(auditSchema, func(name string) (err error) {
		switch name {
		case "tolerance":
			a.Tolerance, err = r.Number()
		case "relative":
			a.Relative, err = r.Bool()
		case "complete":
			a.Complete, err = r.Bool()
		case "findings":
			err = d.readFindings(r, &a.Findings)
		case "policy":
			a.Policy, err = d.readShares(r, "audit.policy", d.c.Model)
		case "values":
			a.Values, err = d.numbersByState(r, "audit.values", func(s, sign int) {
				mark(&d.infinities().Values, d.c.Model.States(), s, sign)
			})
		case "q":
			err = d.readAuditedQ(r)
		case "result":
			err = d.readAuditedResult(r)
		case "policy_values":
			a.PolicyValues, err = d.numbersByState(r, "audit.policy_values", nil)
		case "policy_denominator":
			a.PolicyDenominator, err = pointer(r.Number())
		case "policy_errors":
			d.noteVersion2(`"policy_errors"`)
			a.PolicyErrors, err = d.numbersByState(r, "audit.policy_errors", nil)
		}
		return err
	})
}

func (d *document) infinities() *Infinities {
	d.noteVersion2("an infinite value")
	if d.c.Audit.Infinite == nil {
		d.c.Audit.Infinite = new(Infinities)
	}
	return d.c.Audit.Infinite
}

// mark sets element i of n signs, which are made when the first is needed.
func mark(signs *[]int8, n, i, sign int) {
	if *signs == nil {
		*signs = make([]int8, n)
	}
	(*signs)[i] = int8(sign)
}

// readShares reads, for each state, an action of m or an object of probabilities.
func (d *document) readShares(r *jsonstream.Reader, member string, m *mdp.Model) (*rat.Vector, error) {
	shares := newColumn(m.Actions(), nil)
	_, err := d.entries(r, member, func(s int) error {
		if r.Peek() != '"' {
			_, err := d.readRow(r, member, m, s, shares)
			return err
		}
		name, err := r.Text()
		if err != nil || s == noPlace {
			return err
		}
		if a, ok := m.FindAction(s, string(name)); ok {
			shares.numbers.Set(a, one)
		} else {
			d.noteBadAction(member, s, name)
		}
		return nil
	})
	return shares.numbers, err
}

func (d *document) readAuditedQ(r *jsonstream.Reader) error {
	const member = "audit.q"
	m := d.c.Model
	q := newColumn(m.Actions(), func(a, sign int) { mark(&d.infinities().Q, m.Actions(), a, sign) })
	d.c.Audit.Q = q.numbers
	total := 0
	_, err := d.entries(r, member, func(s int) error {
		n, err := d.readRow(r, member, m, s, q)
		total += n
		return err
	})
	if total != m.Actions() {
		d.noteMisfit(reject("shape", "%q has %d of the model's %s", member, total, phrase.Count(m.Actions(), "action")))
	}
	return err
}

func (d *document) readAuditedResult(r *jsonstream.Reader) error {
	d.noteVersion2(`"result"`)
	result := newColumn(1, func(_, sign int) { d.infinities().Result = int8(sign) })
	err := result.read(r, 0)
	d.c.Audit.Result = new(result.numbers.At(0))
	return err
}

// readRow reads an object from the actions of state s to numbers, and returns its size.
func (d *document) readRow(r *jsonstream.Reader, member string, m *mdp.Model, s int, byAction *column) (int, error) {
	unused := map[string]int{}
	if s != noPlace {
		first, end := m.ActionRange(s)
		for a := first; a < end; a++ {
			unused[m.ActionName(a)] = a
		}
	}
	size := 0
	err := r.Object(func(name []byte) error {
		size++
		a, ok := unused[string(name)]
		if !ok {
			d.noteBadAction(member, s, name)
			return byAction.read(r, noPlace)
		}
		delete(unused, string(name))
		return byAction.read(r, a)
	})
	return size, err
}

func (d *document) noteBadAction(member string, s int, name []byte) {
	if d.misfit == nil { // so s is a state
		fault := reject("shape", "%q names its action %q twice, or it has none such", member, string(name))
		d.noteMisfit(fault.in(d.c.Model, s))
	}
}
