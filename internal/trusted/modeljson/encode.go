package modeljson

import (
	"context"
	"io"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
)

// Encode writes m with one action on each line, and no line feed at the end.
// Each line after the first begins with indent.
func Encode(ctx context.Context, w io.Writer, m *mdp.Model, indent string) error {
	next := "\n" + indent
	head := jsonstream.AppendNumber([]byte("{"+next+` "discount": `), m.Discount())
	head = append(head, ","+next+` "objective": "`+m.Objective()+`",`+next...)
	if m.MustEnd() {
		head = append(head, ` "must_end": true,`+next...)
	}
	if initial := m.Initial(); initial != nil {
		head = append(head, ` "initial": {`...)
		for k, o := range initial {
			head = jsonstream.AppendNumber(appendName(head, k, m.StateName(o.State)), o.Probability)
		}
		head = append(head, "},"+next...)
	}
	if _, err := w.Write(append(head, ` "states": {`...)); err != nil {
		return err
	}
	grain := par.Grain(m.States(), 8*(m.States()+m.Transitions()))
	err := par.Write(ctx, w, m.States(), grain, func(buf []byte, lo, hi int) []byte {
		for s := lo; s < hi; s++ {
			buf = appendState(buf, m, s, next)
		}
		return buf
	})
	if err == nil {
		_, err = io.WriteString(w, next+" }"+next+"}")
	}
	return err
}

func appendState(buf []byte, m *mdp.Model, s int, next string) []byte {
	if s > 0 {
		buf = append(buf, ',')
	}
	buf = append(appendName(append(append(buf, next...), "  "...), 0, m.StateName(s)), '{')
	first, end := m.ActionRange(s)
	for a := first; a < end; a++ {
		if a > first {
			buf = append(buf, ',')
		}
		buf = appendName(append(append(buf, next...), "   "...), 0, m.ActionName(a))
		buf = append(jsonstream.AppendNumber(append(buf, `{"reward":`...), m.Reward(a)), `,"next":{`...)
		for k, t := range m.Successors(a) {
			buf = jsonstream.AppendNumber(appendName(buf, k, m.StateName(int(t))), m.Probability(a, k))
		}
		if buf = append(buf, '}'); m.Stop(a).Sign() != 0 {
			buf = jsonstream.AppendNumber(append(buf, `,"stop":`...), m.Stop(a))
		}
		buf = append(buf, '}')
	}
	return append(buf, '}')
}

// appendName begins member k of an object.
func appendName(buf []byte, k int, name string) []byte {
	if k > 0 {
		buf = append(buf, ',')
	}
	return append(jsonstream.AppendString(buf, name), ':')
}
