package certify

import (
	"fmt"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/rat"
)

func (out *writer) audit(a *Audit) {
	if out.fail(a.checkShape(out.m.States(), out.m.Actions())); out.err != nil {
		return
	}
	out.member("audit", "{\n  \"tolerance\": "+string(jsonstream.AppendNumber(nil, a.Tolerance)))
	out.indent = "  "
	out.member("findings", findingsJSON(&a.Findings))
	out.byAction("policy", a.Policy, true)
	out.number("policy_denominator", a.PolicyDenominator)
	out.vector("policy_values", a.PolicyValues)
	out.vector("values", a.Values)
	out.byAction("q", a.Q, false)
	out.text("\n }")
}

// byAction writes an object from state to action to number. A policy leaves out
// its zeros, and gives just the name of an action that it is sure to take.
func (out *writer) byAction(name string, v *rat.Vector, policy bool) {
	if v == nil {
		return
	}
	listed := func(s int) (actions []int) {
		for a, end := out.m.ActionRange(s); a < end; a++ {
			if !policy || v.At(a).Sign() != 0 {
				actions = append(actions, a)
			}
		}
		return actions
	}
	out.byState(name, v.LongWords(), func(s int) bool { return listed(s) != nil }, func(buf []byte, s int) []byte {
		actions := listed(s)
		if policy && len(actions) == 1 && v.At(actions[0]).Cmp(one) == 0 {
			return jsonstream.AppendString(buf, out.m.ActionName(actions[0]))
		}
		separator := "{"
		for _, a := range actions {
			buf = append(jsonstream.AppendString(append(buf, separator...), out.m.ActionName(a)), ": "...)
			buf, separator = jsonstream.AppendNumber(buf, v.At(a)), ", "
		}
		return append(buf, '}')
	})
}

func findingsJSON(f *Findings) string {
	interval := func(i Interval) string {
		return fmt.Sprintf(`{"lo": "%s", "hi": "%s"}`, i.Lo.Append(nil), i.Hi.Append(nil))
	}
	text := fmt.Sprintf("{\n   \"passed\": %v", f.Passed)
	if p := f.Policy; p != nil {
		text += fmt.Sprintf(",\n   "+`"policy": {"suboptimal_states": %d, "unjudged_states": %d, "max_loss": %s`, p.Suboptimal, p.Unjudged, interval(p.MaxLoss))
		if p.InitialLoss != nil {
			text += `, "initial_loss": ` + interval(*p.InitialLoss)
		}
		text += "}"
	}
	for i, v := range []*ValueFindings{f.Values, f.Q} {
		if v != nil {
			text += fmt.Sprintf(",\n   "+`%q: {"max_error": %s, "greedy_optimal": %v}`, []string{"values", "q"}[i], interval(v.MaxError), v.GreedyOptimal)
		}
	}
	return text + "\n  }"
}
