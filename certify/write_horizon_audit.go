// The checker never runs this file: it writes the later stages of an audited answer.

package certify

import (
	"strconv"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
)

func (out *writer) later(p *mdp.Problem, later *Later) {
	if later == nil {
		return
	}
	first := out.m
	out.indent = " "
	out.member("audit_stages", "{\n  \"from_start\": "+strconv.FormatBool(later.FromStart))
	out.indent = "  "
	out.list("policies", len(later.Rules), func(k int) {
		r := later.Rules[k]
		out.m = p.Stage(r.Stage)
		shares, _ := r.sharesIn(out.m, out.m) // in its own model, no name can be missing
		out.text(`{"stage": ` + strconv.Itoa(r.Stage))
		out.auditedPolicy(shares)
		out.text("}")
	})
	out.m = first
	out.list("values", len(later.Values), func(k int) {
		grain := par.Grain(first.States(), 64*first.States())
		out.fail(jsonstream.WriteByState(out.ctx, out.w, first, out.indent, grain, nil, func(buf []byte, s int) []byte {
			return jsonstream.AppendNumber(buf, later.Values[k].At(s))
		}))
	})
	out.text("\n }")
}

// list writes a member that is a list of n items, unless it is empty.
func (out *writer) list(name string, n int, item func(k int)) {
	if n == 0 {
		return
	}
	out.member(name, "[")
	for k := 0; k < n && out.err == nil; k++ {
		if k > 0 {
			out.text(", ")
		}
		item(k)
	}
	out.text("]")
}
