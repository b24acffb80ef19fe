package certify

import (
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// byAction is an object from state to action to number.
type byAction = []entry[[]entry[rat.Num]]

// An auditDocument is the "audit" member as read.
type auditDocument struct {
	Audit
	policy, q            byAction
	values, policyValues []entry[rat.Num]
}

func readAudit(r *jsonstream.Reader) (*auditDocument, error) {
	d := new(auditDocument)
	numbers := func() ([]entry[rat.Num], error) { return readEntries(r, r.Number) }
	choice := func() ([]entry[rat.Num], error) {
		if r.Peek() != '"' {
			return numbers()
		}
		name, err := r.String()
		return []entry[rat.Num]{{name, one}}, err
	}
	names := []string{"tolerance", "findings", "policy", "values", "q", "policy_values", "policy_denominator"}
	return d, r.Members(names, 2, func(name string) (err error) {
		switch name {
		case "tolerance":
			d.Tolerance, err = r.Number()
		case "findings":
			err = readFindings(r, &d.Findings)
		case "policy":
			d.policy, err = readEntries(r, choice)
		case "values":
			d.values, err = numbers()
		case "q":
			d.q, err = readEntries(r, numbers)
		case "policy_values":
			d.policyValues, err = numbers()
		case "policy_denominator":
			d.PolicyDenominator, err = pointer(r.Number())
		}
		return err
	})
}

func readFindings(r *jsonstream.Reader, f *Findings) error {
	return r.Members([]string{"passed", "policy", "values", "q"}, 1, func(name string) (err error) {
		switch name {
		case "passed":
			f.Passed, err = r.Bool()
		case "policy":
			f.Policy, err = readPolicyFindings(r)
		case "values":
			f.Values, err = readValueFindings(r)
		case "q":
			f.Q, err = readValueFindings(r)
		}
		return err
	})
}

func readPolicyFindings(r *jsonstream.Reader) (*PolicyFindings, error) {
	f := new(PolicyFindings)
	return f, r.Members([]string{"suboptimal_states", "unjudged_states", "max_loss", "initial_loss"}, 3, func(name string) (err error) {
		switch name {
		case "suboptimal_states":
			f.Suboptimal, err = readCount(r)
		case "unjudged_states":
			f.Unjudged, err = readCount(r)
		case "max_loss":
			f.MaxLoss, err = readInterval(r)
		case "initial_loss":
			f.InitialLoss, err = pointer(readInterval(r))
		}
		return err
	})
}

func readValueFindings(r *jsonstream.Reader) (*ValueFindings, error) {
	f := new(ValueFindings)
	return f, r.Members([]string{"max_error", "greedy_optimal"}, 2, func(name string) (err error) {
		if name == "max_error" {
			f.MaxError, err = readInterval(r)
		} else {
			f.GreedyOptimal, err = r.Bool()
		}
		return err
	})
}

func readInterval(r *jsonstream.Reader) (i Interval, err error) {
	err = r.Members([]string{"lo", "hi"}, 2, func(name string) (err error) {
		if name == "lo" {
			i.Lo, err = r.Number()
		} else {
			i.Hi, err = r.Number()
		}
		return err
	})
	return i, err
}

func readCount(r *jsonstream.Reader) (int, error) {
	x, err := r.Number()
	n, d, ok := x.Reduce().Words()
	if err == nil && (!ok || d != 1) {
		err = r.Errorf("%s is not a count", x.Brief())
	}
	return int(n), err
}

func (d *auditDocument) bind(m *mdp.Model) (_ *Audit, err error) {
	if d.Policy, err = bindByAction(m, "audit.policy", d.policy, false); err != nil {
		return nil, err
	}
	if d.Q, err = bindByAction(m, "audit.q", d.q, true); err != nil {
		return nil, err
	}
	if d.Values, err = bindVector(m, "audit.values", d.values); err != nil {
		return nil, err
	}
	d.PolicyValues, err = bindVector(m, "audit.policy_values", d.policyValues)
	audit := d.Audit
	return &audit, err
}

// bindByAction refuses unknown and repeated actions, and missing ones if all are needed.
func bindByAction(m *mdp.Model, member string, entries byAction, all bool) (*rat.Vector, error) {
	if entries == nil {
		return nil, nil
	}
	v, count := rat.NewVector(m.Actions()), 0
	err := bindEntries(m, member, entries, false, func(s int, row []entry[rat.Num]) error {
		unused := map[string]int{}
		for a, end := m.ActionRange(s); a < end; a++ {
			unused[m.ActionName(a)] = a
		}
		for _, e := range row {
			a, ok := unused[e.name]
			if !ok {
				return reject("shape", "%q names its action %q twice, or it has none such", member, e.name).at(m, s, -1)
			}
			delete(unused, e.name)
			v.Set(a, e.value)
		}
		count += len(row)
		return nil
	})
	if err == nil && all && count != m.Actions() {
		err = reject("shape", "%q has %d of the model's %d actions", member, count, m.Actions())
	}
	return v, err
}
