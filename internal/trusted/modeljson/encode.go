// The checker never runs this file: it writes models.

package modeljson

import (
	"context"
	"io"
	"sync"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
)

// Encode writes m for a certificate, with one action on each line, and no line feed at the end.
// Each line after the first begins with indent. Rates become probabilities and a duration.
func Encode(ctx context.Context, w io.Writer, m *mdp.Model, indent string) error {
	return encode(ctx, w, m, indent, (*encoder).appendAction)
}

// EncodeFile is Encode for a file of its own, in which rates stay rates.
func EncodeFile(ctx context.Context, w io.Writer, m *mdp.Model) error {
	if m.Time() == mdp.Continuous {
		return encode(ctx, w, m, "", (*encoder).appendRates)
	}
	return Encode(ctx, w, m, "")
}

// An actionForm appends the name and the object of action a.
type actionForm func(e *encoder, buf []byte, a int) []byte

func encode(ctx context.Context, w io.Writer, m *mdp.Model, indent string, form actionForm) error {
	newLine := "\n" + indent
	if _, err := w.Write(head(m, newLine)); err != nil {
		return err
	}
	names := quoteNames(m)
	encoders := sync.Pool{New: func() any {
		numbers := compact.NewSpeller(compact.Of(m), jsonstream.AppendNumber)
		return &encoder{m: m, newLine: newLine, names: names, numbers: numbers, form: form}
	}}
	grain := par.Grain(m.States(), 8*(m.States()+m.Transitions()))
	err := par.Write(ctx, w, m.States(), grain, func(buf []byte, lo, hi int) []byte {
		e := encoders.Get().(*encoder)
		defer encoders.Put(e)
		for s := lo; s < hi; s++ {
			buf = e.appendState(buf, s)
		}
		return buf
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(w, newLine+" }"+newLine+"}")
	return err
}

// head returns all that comes before the first state.
func head(m *mdp.Model, newLine string) []byte {
	buf := []byte("{" + newLine + ` "discount": `)
	buf = jsonstream.AppendNumber(buf, m.Discount())
	buf = append(buf, ","+newLine+` "objective": "`+m.Objective()+`",`+newLine...)
	if m.MustEnd() {
		buf = append(buf, ` "must_end": true,`+newLine...)
	}
	if initial := m.Initial(); initial != nil {
		buf = append(buf, ` "initial": {`...)
		for k, o := range initial {
			buf = appendComma(buf, k)
			buf = appendName(buf, m.StateName(o.State))
			buf = jsonstream.AppendNumber(buf, o.Probability)
		}
		buf = append(buf, "},"+newLine...)
	}
	return append(buf, ` "states": {`...)
}

// quotedNames holds each state's name as it begins a member, since it is written many times.
type quotedNames struct {
	text  []byte
	start []int // by state, and one more
}

func quoteNames(m *mdp.Model) *quotedNames {
	names := &quotedNames{start: make([]int, m.States()+1)}
	for s := range m.States() {
		names.text = appendName(names.text, m.StateName(s))
		names.start[s+1] = len(names.text)
	}
	return names
}

func (n *quotedNames) of(s int) []byte { return n.text[n.start[s]:n.start[s+1]] }

// An encoder writes states, on one goroutine.
type encoder struct {
	m       *mdp.Model
	newLine string
	names   *quotedNames
	numbers *compact.Speller
	form    actionForm
}

func (e *encoder) appendState(buf []byte, s int) []byte {
	buf = appendComma(buf, s)
	buf = append(buf, e.newLine...)
	buf = append(buf, "  "...)
	buf = append(buf, e.names.of(s)...)
	buf = append(buf, '{')
	first, end := e.m.ActionRange(s)
	for a := first; a < end; a++ {
		buf = appendComma(buf, a-first)
		buf = append(buf, e.newLine...)
		buf = append(buf, "   "...)
		buf = e.form(e, buf, a)
	}
	return append(buf, '}')
}

func (e *encoder) appendAction(buf []byte, a int) []byte {
	action := compact.Of(e.m).Action(a)
	buf = appendName(buf, e.m.ActionName(a))
	buf = append(buf, `{"reward":`...)
	buf = e.numbers.AppendReward(buf, action)
	if e.m.Time() != mdp.Discrete {
		buf = append(buf, `,"duration":`...)
		buf = jsonstream.AppendNumber(buf, action.Duration())
	}
	buf = append(buf, `,"next":{`...)
	for k, t := range e.m.Successors(a) {
		buf = appendComma(buf, k)
		buf = append(buf, e.names.of(int(t))...)
		buf = e.numbers.AppendProbability(buf, action, k)
	}
	buf = append(buf, '}')
	if stop := action.Stop(); stop.Sign() != 0 {
		buf = append(buf, `,"stop":`...)
		buf = jsonstream.AppendNumber(buf, stop)
	}
	return append(buf, '}')
}

// appendRates writes all that an action earns as a rate, which has the same expectation under any question.
func (e *encoder) appendRates(buf []byte, a int) []byte {
	action := compact.Of(e.m).Action(a)
	buf = appendName(buf, e.m.ActionName(a))
	buf = append(buf, `{"reward_rate":`...)
	buf = jsonstream.AppendNumber(buf, action.Reward().Quo(action.Duration()))
	buf = append(buf, `,"rates":{`...)
	for k, t := range e.m.Successors(a) {
		buf = appendComma(buf, k)
		buf = append(buf, e.names.of(int(t))...)
		buf = jsonstream.AppendNumber(buf, action.Rate(k))
	}
	buf = append(buf, '}')
	if stop := action.Stop(); stop.Sign() != 0 {
		buf = append(buf, `,"stop":`...)
		buf = jsonstream.AppendNumber(buf, stop.Quo(action.Duration()))
	}
	return append(buf, '}')
}

// appendComma appends what comes before member k of an object, counted from 0.
func appendComma(buf []byte, k int) []byte {
	if k == 0 {
		return buf
	}
	return append(buf, ',')
}

func appendName(buf []byte, name string) []byte {
	return append(jsonstream.AppendString(buf, name), ':')
}
