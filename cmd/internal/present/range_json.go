package present

import (
	"context"
	"encoding/json"
	"io"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/ranges"
)

type rangeJSON struct {
	Claim   certify.Claim `json:"claim"`
	Vary    mdp.Vary      `json:"vary"`
	Name    *string       `json:"name"`
	Given   string        `json:"given"`
	Between [2]string     `json:"between"`
	Warning string        `json:"warning,omitempty"`
	*modelFacts
	Notices []string `json:"notices"`

	*spanJSON
	Policies []*spanJSON `json:"policies,omitempty"` // of a map, in place of the one span
}

type spanJSON struct {
	Low      endJSON         `json:"low"`
	High     endJSON         `json:"high"`
	Policy   json.RawMessage `json:"policy,omitempty"`
	Schedule json.RawMessage `json:"schedule,omitempty"`
}

type endJSON struct {
	Inner  string        `json:"inner"`
	Outer  *string       `json:"outer"`
	Status ranges.Status `json:"status,omitempty"`
	Change *change       `json:"change"`
	Within *nearJSON     `json:"within"`
}

type nearJSON struct {
	To    string  `json:"to"`
	Loss  string  `json:"loss"`
	Outer *string `json:"outer"`
}

// A change is a [certify.Switch] by name. An action is nil where a policy has no value.
type change struct {
	Stage *int    `json:"stage,omitempty"`
	State string  `json:"state"`
	From  *string `json:"from"`
	To    *string `json:"to"`
}

// JSON writes everything, for a program.
func (r *Range) JSON(_ context.Context, w io.Writer) error {
	document := rangeJSON{
		Claim:      certify.Ranged,
		Vary:       r.Vary,
		Given:      point(r.Line.Given()),
		Between:    [2]string{point(r.Limits[0]), point(r.Limits[1])},
		Warning:    r.Warning,
		modelFacts: factsOf(r.problem),
		Notices:    append([]string{}, r.problem.Model().Notices()...),
	}
	document.Criterion = r.problem.Criterion()
	if r.Vary != mdp.VaryDiscount {
		document.Name = &r.Name
	}
	for _, span := range r.Spans {
		document.Policies = append(document.Policies, r.spanJSON(span))
	}
	if !r.Mapped {
		document.spanJSON, document.Policies = document.Policies[0], nil
	}
	return JSON(w, document)
}

func (r *Range) spanJSON(span ranges.Span) *spanJSON {
	m, first := r.problem.Model(), span.Policy.First
	z := &spanJSON{Low: r.endJSON(span.Policy, span.Low), High: r.endJSON(span.Policy, span.High)}
	z.Policy = rawByState(m, func(s int) bool { return first[s] >= 0 }, func(buf []byte, s int) []byte {
		return jsonstream.AppendString(buf, m.ActionName(first[s]))
	})
	if r.problem.Criterion() == mdp.Horizon {
		has, value := r.solutionOf(span.Policy).scheduleJSON()
		z.Schedule = rawByState(m, has, value)
	}
	return z
}

// rawByState returns an object with the states that have an entry, in their order.
func rawByState(m *mdp.Model, has func(s int) bool, value func(buf []byte, s int) []byte) json.RawMessage {
	buf := []byte("{")
	for s := range m.States() {
		if !has(s) {
			continue
		}
		if len(buf) > 1 {
			buf = append(buf, ',')
		}
		buf = value(append(jsonstream.AppendString(buf, m.StateName(s)), ':'), s)
	}
	return append(buf, '}')
}

func (r *Range) endJSON(policy certify.Schedule, end ranges.End) endJSON {
	z := endJSON{Inner: point(end.Inner), Outer: pointOrNil(end.Outer), Status: end.Status}
	z.Change = r.changeOf(policy, end.Switch)
	if near := end.Near; near != nil {
		z.Within = &nearJSON{point(near.To), near.Loss.Decimal(6, rat.Up), pointOrNil(near.Outer)}
	}
	return z
}

func pointOrNil(theta *rat.Num) *string {
	if theta == nil {
		return nil
	}
	return new(point(*theta))
}

func (r *Range) changeOf(policy certify.Schedule, found *certify.Switch) *change {
	if found == nil {
		return nil
	}
	m := r.problem.Stage(found.Stage)
	named := func(a int) *string {
		if a < 0 {
			return nil
		}
		return new(m.ActionName(a))
	}
	c := &change{State: m.StateName(found.State), To: named(found.Action)}
	if r.problem.Criterion() == mdp.Horizon {
		c.Stage = &found.Stage
	}
	for t, actions := range stagesOfPolicy(r.problem, policy) {
		if t == found.Stage {
			c.From = named(actions[found.State])
			break
		}
	}
	return c
}

// verifiedRanges are the members that a verdict on ranges adds.
type verifiedRanges struct {
	Vary   mdp.Vary   `json:"vary"`
	Ranges []spanJSON `json:"ranges"`
}

// rangesOf leaves out the status of each end, since a certificate does not know the limits of the search.
func rangesOf(c *certify.Certificate, v *certify.Verdict) *verifiedRanges {
	r := &Range{problem: c.Problem}
	z := &verifiedRanges{Vary: c.Line().Vary()}
	for _, span := range ranges.Spans(c, v) {
		span.Low.Status, span.High.Status = "", ""
		low, high := r.endJSON(span.Policy, span.Low), r.endJSON(span.Policy, span.High)
		z.Ranges = append(z.Ranges, spanJSON{Low: low, High: high})
	}
	return z
}
