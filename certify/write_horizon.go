// The checker never runs this file: it writes the evidence for a finite horizon.

package certify

import (
	"cmp"
	"strconv"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

func (e *Stages) write(out *writer, c *Certificate) error {
	out.begin(c, &horizonEncoding)
	out.answer(c)
	out.vector("errors", e.Errors, finite)
	out.schedule(c.Problem, e.Changes)
	if c.Audit != nil {
		out.audit(c.Audit)
		out.later(c.Problem, e.Later)
	}
	return nil
}

// schedule writes the changes of a policy, if it has any.
func (out *writer) schedule(p *mdp.Problem, changes []Change) {
	if len(changes) > 0 {
		out.member("changes", "[")
		out.changes(p, changes)
		out.text("\n" + out.indent + "]")
	}
}

// changes writes a line for each stage that has some.
func (out *writer) changes(p *mdp.Problem, changes []Change) {
	var buf []byte
	for i, c := range changes {
		if i == 0 || changes[i-1].Stage != c.Stage {
			buf = append(buf, "\n"+out.indent+` {"stage": `...)
			buf = strconv.AppendInt(buf, int64(c.Stage), 10)
			buf = append(buf, `, "policy": {`...)
		}
		m := p.Stage(int(c.Stage))
		buf = jsonstream.AppendString(buf, m.StateName(int(c.State)))
		buf = append(buf, ": "...)
		buf = jsonstream.AppendString(buf, m.ActionName(int(c.Action)))
		switch {
		case i == len(changes)-1:
			buf = append(buf, "}}"...)
		case changes[i+1].Stage != c.Stage:
			buf = append(buf, "}},"...)
		default:
			buf = append(buf, ", "...)
		}
		_, err := out.w.Write(buf)
		out.fail(cmp.Or(out.ctx.Err(), err))
		if out.err != nil {
			return
		}
		buf = buf[:0]
	}
}
