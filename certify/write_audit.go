// The checker never runs this file: it writes an audit.

package certify

import (
	"fmt"
	"strings"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/rat"
)

func (out *writer) audit(a *Audit) {
	out.member("audit", "{\n  \"tolerance\": "+string(jsonstream.AppendNumber(nil, a.Tolerance)))
	out.indent = "  "
	if a.Relative {
		out.member("relative", "true")
	}
	if a.Complete {
		out.member("complete", "true")
	}
	out.member("findings", findingsJSON(&a.Findings))
	out.auditedPolicy(a.Policy)
	out.number("policy_denominator", a.PolicyDenominator)
	out.vector("policy_values", a.PolicyValues, finite)
	out.vector("policy_errors", a.PolicyErrors, finite)
	out.vector("values", a.Values, a.Infinite.ofValue)
	out.auditedQ(a.Q, a.Infinite)
	if a.Result != nil {
		out.member("result", string(appendValue(nil, *a.Result, a.Infinite.ofResult())))
	}
	out.text("\n }")
}

// auditedPolicy leaves out zeros, and gives just the name of an action that is sure.
func (out *writer) auditedPolicy(shares *rat.Vector) {
	if shares == nil {
		return
	}
	taken := func(s int) []int {
		return out.actionsOf(s, func(a int) bool { return shares.At(a).Sign() != 0 })
	}
	covered := func(s int) bool { return taken(s) != nil }
	out.byState("policy", compact.Storage(shares).LongWords(), covered, func(buf []byte, s int) []byte {
		actions := taken(s)
		if len(actions) == 1 && shares.At(actions[0]).Cmp(one) == 0 {
			return jsonstream.AppendString(buf, out.m.ActionName(actions[0]))
		}
		return out.appendRow(buf, actions, shares, finite)
	})
}

func (out *writer) auditedQ(q *rat.Vector, infinite *Infinities) {
	if q == nil {
		return
	}
	acts := func(s int) bool { return !out.m.Terminal(s) }
	out.byState("q", compact.Storage(q).LongWords(), acts, func(buf []byte, s int) []byte {
		all := out.actionsOf(s, func(int) bool { return true })
		return out.appendRow(buf, all, q, infinite.ofQ)
	})
}

func (out *writer) actionsOf(s int, such func(a int) bool) []int {
	var actions []int
	first, end := out.m.ActionRange(s)
	for a := first; a < end; a++ {
		if such(a) {
			actions = append(actions, a)
		}
	}
	return actions
}

// appendRow appends an object from action to number.
func (out *writer) appendRow(buf []byte, actions []int, v *rat.Vector, infinity func(a int) int) []byte {
	buf = append(buf, '{')
	for i, a := range actions {
		if i > 0 {
			buf = append(buf, ", "...)
		}
		buf = jsonstream.AppendString(buf, out.m.ActionName(a))
		buf = append(buf, ": "...)
		buf = appendValue(buf, v.At(a), infinity(a))
	}
	return append(buf, '}')
}

func findingsJSON(f *Findings) string {
	const newLine = "\n   "
	text := fmt.Sprintf(`{%s"passed": %v`, newLine, f.Passed)
	if f.Policy != nil {
		text += "," + newLine + `"policy": ` + policyFindingsJSON(f.Policy)
	}
	if f.Values != nil {
		text += "," + newLine + `"values": ` + valueFindingsJSON(f.Values)
	}
	if f.Q != nil {
		text += "," + newLine + `"q": ` + valueFindingsJSON(f.Q)
	}
	if f.Result != nil {
		text += "," + newLine + `"result_error": ` + sizeJSON(f.Result.Error, f.Result.Infinite)
	}
	if f.Relative != nil {
		text += "," + newLine + `"relative": ` + relativeFindingsJSON(f.Relative)
	}
	return text + "\n  }"
}

func relativeFindingsJSON(f *RelativeFindings) string {
	var members []string
	for i, part := range f.parts() {
		if e := *part; e != nil {
			members = append(members, fmt.Sprintf("%q: %s", relativeParts[i], sizeJSON(e.Max, e.Infinite)))
		}
	}
	return "{" + strings.Join(members, ", ") + "}"
}

func sizeJSON(finite Interval, infinite bool) string {
	if infinite {
		return `"inf"`
	}
	return intervalJSON(finite)
}

func policyFindingsJSON(f *PolicyFindings) string {
	text := fmt.Sprintf(`{"suboptimal_states": %d, "unjudged_states": %d, "max_loss": %s`,
		f.Suboptimal, f.Unjudged, intervalJSON(f.MaxLoss))
	if f.Incomplete {
		text += `, "incomplete": true`
	}
	if f.InitialInfinite {
		text += `, "initial_loss": "inf"`
	} else if f.InitialLoss != nil {
		text += `, "initial_loss": ` + intervalJSON(*f.InitialLoss)
	}
	if f.Infinite != 0 {
		text += fmt.Sprintf(`, "infinite_loss_states": %d`, f.Infinite)
	}
	if f.Loops != 0 {
		state := jsonstream.AppendString(nil, f.LoopState)
		text += fmt.Sprintf(`, "losing_loops": {"count": %d, "state": %s}`, f.Loops, state)
	}
	return text + "}"
}

func valueFindingsJSON(f *ValueFindings) string {
	text := fmt.Sprintf(`{"max_error": %s, "greedy_optimal": %v`, intervalJSON(f.MaxError), f.GreedyOptimal)
	if f.Infinite != 0 {
		text += fmt.Sprintf(`, "infinite_errors": %d`, f.Infinite)
	}
	return text + "}"
}

func intervalJSON(i Interval) string {
	return fmt.Sprintf(`{"lo": "%s", "hi": "%s"}`, i.Lo.Append(nil), i.Hi.Append(nil))
}
