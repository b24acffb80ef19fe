// The checker never runs this file: it writes answers, and the evidence from the graph.

package certify

import (
	"strconv"

	"dmdpcert/internal/trusted/jsonstream"
)

func (e *Graph) write(out *writer, c *Certificate) error {
	out.begin(c, &graphEncoding)
	out.member("level", strconv.Itoa(e.Level))
	isMarked := func(s int) bool { return e.Marked[s] }
	out.byState("marked", 0, isMarked, func(buf []byte, _ int) []byte { return append(buf, "true"...) })
	out.integers("ranks", c.Ranks, func(s int) bool { return c.Ranks[s] != 0 })
	return nil
}

func (e *Induced) write(out *writer, c *Certificate) error {
	out.begin(c, &inducedEncoding)
	out.errors("optima", c.Problem.Query().States, e.Values)
	out.number("error", &e.Error)
	return nil
}

// statedAnswer writes nothing for nil.
func (out *writer) statedAnswer(a *Answer) {
	switch {
	case a == nil:
	case a.Holds != nil:
		out.member("answer", strconv.FormatBool(*a.Holds))
	case a.High != nil:
		out.member("answer", "["+a.Value.json()+", "+a.High.json()+"]")
	default:
		out.member("answer", a.Value.json())
	}
}

func (x *Quantity) json() string {
	text := appendValue([]byte(`{"value": `), x.Number, x.Infinity)
	if x.ErrorBound.Sign() != 0 {
		text = jsonstream.AppendNumber(append(text, `, "error": `...), x.ErrorBound)
	}
	return string(text) + "}"
}
