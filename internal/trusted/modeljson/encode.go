// The checker never runs this file: it writes models.

package modeljson

import (
	"context"
	"io"
	"sync"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/internal/trusted/stages"
	"dmdpcert/mdp"
)

// Encode writes m for a certificate, with one action on each line, and no line feed at the end.
// Each line after the first begins with indent. Rates become probabilities and a duration.
func Encode(ctx context.Context, w io.Writer, m *mdp.Model, indent string) error {
	return EncodeProblem(ctx, w, m.Problem(), indent)
}

// EncodeProblem is [Encode] for a model with its horizon and its query, if it has them. A goal is built into the model.
func EncodeProblem(ctx context.Context, w io.Writer, p *mdp.Problem, indent string) error {
	return encode(ctx, w, p, indent, (*encoder).appendAction)
}

// EncodeFile is EncodeProblem for a file of its own, in which rates stay rates.
func EncodeFile(ctx context.Context, w io.Writer, p *mdp.Problem) error {
	if p.Model().Time() == mdp.Continuous {
		return encode(ctx, w, p, "", (*encoder).appendRates)
	}
	return EncodeProblem(ctx, w, p, "")
}

// An actionForm appends the name of action a, and an object with a piece of it.
type actionForm func(e *encoder, buf []byte, a int, piece stages.Piece) []byte

func encode(ctx context.Context, w io.Writer, p *mdp.Problem, indent string, form actionForm) error {
	doc := document{ctx: ctx, w: w, p: p, newLine: "\n" + indent, names: quoteNames(p.Model()), form: form}
	if _, err := w.Write(doc.head()); err != nil {
		return err
	}
	split := stages.Split(p)
	if err := doc.writeStates(p.Model(), doc.newLine, split.Common); err != nil {
		return err
	}
	if err := doc.writeStages(split); err != nil {
		return err
	}
	_, err := io.WriteString(w, doc.newLine+"}")
	return err
}

// A document is a problem that is being written.
type document struct {
	ctx     context.Context
	w       io.Writer
	p       *mdp.Problem
	newLine string
	names   *quotedNames
	form    actionForm
}

// writeStates writes the members of an object of states, and closes it. It has what pieces picks of m.
func (d document) writeStates(m *mdp.Model, newLine string, pieces stages.Picker) error {
	first := 0 // of the states that are listed
	for first < m.States() && !pieces.Lists(first) {
		first++
	}
	encoders := sync.Pool{New: func() any {
		numbers := compact.NewSpeller(compact.Of(m), jsonstream.AppendNumber)
		return &encoder{m: m, newLine: newLine, names: d.names, numbers: numbers, form: d.form, pieces: pieces}
	}}
	grain := par.Grain(m.States(), 8*(m.States()+m.Transitions()))
	err := par.Write(d.ctx, d.w, m.States(), grain, func(buf []byte, lo, hi int) []byte {
		e := encoders.Get().(*encoder)
		defer encoders.Put(e)
		for s := lo; s < hi; s++ {
			if pieces.Lists(s) {
				buf = e.appendState(appendComma(buf, s-first), s)
			}
		}
		return buf
	})
	if err != nil {
		return err
	}
	_, err = io.WriteString(d.w, newLine+" }")
	return err
}

// head returns all that comes before the first state.
func (d document) head() []byte {
	m, newLine := d.p.Model(), d.newLine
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
	buf = d.appendHorizon(buf)
	buf = d.appendQuery(buf)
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
	pieces  stages.Picker
}

func (e *encoder) appendState(buf []byte, s int) []byte {
	buf = append(buf, e.newLine...)
	buf = append(buf, "  "...)
	buf = append(buf, e.names.of(s)...)
	buf = append(buf, '{')
	count := 0
	for a, end := e.m.ActionRange(s); a < end; a++ {
		piece := e.pieces.Of(s, a)
		if piece == stages.Nothing {
			continue
		}
		buf = appendComma(buf, count)
		buf = append(buf, e.newLine...)
		buf = append(buf, "   "...)
		buf = e.form(e, buf, a, piece)
		count++
	}
	return append(buf, '}')
}

func (e *encoder) appendAction(buf []byte, a int, piece stages.Piece) []byte {
	action := compact.Of(e.m).Action(a)
	buf = appendName(buf, e.m.ActionName(a))
	buf = append(buf, '{')
	if piece != stages.Row {
		buf = append(buf, `"reward":`...)
		buf = e.numbers.AppendReward(buf, action)
	}
	if e.m.Time() != mdp.Discrete {
		buf = append(buf, `,"duration":`...)
		buf = jsonstream.AppendNumber(buf, action.Duration())
	}
	switch piece {
	case stages.Reward:
		return append(buf, '}')
	case stages.Whole:
		buf = append(buf, ',')
	}
	buf = append(buf, `"next":{`...)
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
func (e *encoder) appendRates(buf []byte, a int, _ stages.Piece) []byte {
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
