// The checker never runs this file: it writes the evidence of a range.

package certify

import (
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
)

func (e *Ranges) write(out *writer, c *Certificate) error {
	in := &rangeEncoding
	if e.criterion() == mdp.Average {
		in = &averageRangeEncoding
	}
	out.begin(c, in)
	out.line(e.Line)
	out.objects("ranges", len(e.Spans), func(i int) { out.span(c.problem(), &e.Spans[i]) })
	return nil
}

func (out *writer) line(line *mdp.Line) {
	out.member("vary", strconv.Quote(string(line.Vary())))
	switch line.Vary() {
	case mdp.VaryAction:
		out.member("action", string(jsonstream.AppendString(nil, line.Action())))
	case mdp.VaryReward:
		out.number("weight", new(line.Given()))
	}
	if line.Other() != nil {
		out.member("other_model", "")
		out.fail(modeljson.EncodeProblem(out.ctx, out.w, line.Other(), " "))
	}
}

// object writes the members that fill writes, between braces.
func (out *writer) object(fill func()) {
	outer := out.indent
	out.text("{")
	out.indent += " "
	out.opened = true
	fill()
	out.indent = outer
	out.text("\n" + outer + "}")
}

// objects writes a member with n objects, unless n is 0.
func (out *writer) objects(name string, n int, fill func(i int)) {
	if n == 0 {
		return
	}
	out.member(name, "[")
	for i := range n {
		if i > 0 {
			out.text(", ")
		}
		out.object(func() { fill(i) })
	}
	out.text("]")
}

func (out *writer) span(p *mdp.Problem, span *Span) {
	out.policy(span.Policy.First)
	out.schedule(p, span.Policy.Changes)
	for side, name := range []string{"low", "high"} {
		out.member(name, "")
		out.object(func() { out.end(p, span.Policy, span.ends()[side]) })
	}
	out.integers("classes", span.Classes, nil)
	out.objects("pieces", len(span.Pieces), func(i int) { out.piece(&span.Pieces[i]) })
}

func (out *writer) end(p *mdp.Problem, policy Schedule, end *End) {
	out.number("inner", &end.Inner)
	if end.Near != nil {
		out.member("within", "")
		out.object(func() {
			out.number("to", &end.Near.To)
			out.number("loss", &end.Near.Loss)
		})
	}
	out.number("outer", end.Outer)
	out.proof("optimum", p, policy, end.Optimum)
	out.proof("refutation", p, policy, end.Refutation)
}

// proof writes the evidence at one point, with its policy if that is not the span's.
func (out *writer) proof(name string, p *mdp.Problem, policy Schedule, proof *Certificate) {
	if proof == nil {
		return
	}
	c, e, _ := proof.about(p, policy) // the shape was checked
	out.member(name, "")
	out.object(func() {
		if !slices.Equal(c.Policy, policy.First) {
			out.policy(c.Policy)
		}
		out.values(c)
		e.(interface{ writeFields(*writer, *Certificate) }).writeFields(out, c)
	})
}

func (out *writer) piece(piece *Piece) {
	out.number("from", &piece.From)
	out.number("to", &piece.To)
	out.number("residual", &piece.Residual)
	out.objects("coefficients", len(piece.Values), func(k int) {
		out.number("denominator", &piece.Denominators[k])
		out.vector("values", piece.Values[k], finite)
	})
}
