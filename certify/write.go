// The checker never runs this file: it writes certificates.

package certify

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// WriteOptions are the options of [Write].
type WriteOptions struct {
	Detach bool // write the model's digest in place of the model
	Source any  // if not nil, unproven notes on the origin, for encoding/json
}

// Write writes c as [Read] reads it, in [Certificate.Version]. It does not verify c.
func Write(ctx context.Context, w io.Writer, c *Certificate, options WriteOptions) error {
	e, err := c.shapedEvidence()
	if err != nil {
		return err
	}
	if w == nil {
		return errors.New("there is nowhere to write the certificate")
	}
	out := &writer{ctx: ctx, w: bufio.NewWriterSize(w, 1<<16), options: options, m: c.Model, indent: " "}
	if err := e.write(out, c); err != nil {
		return err
	}
	out.text("\n}\n")
	out.fail(out.w.Flush())
	return out.err
}

// begin writes the members that all kinds of evidence share.
func (out *writer) begin(c *Certificate, in *encoding) {
	out.text(fmt.Sprintf("{\n \"format\": %q", formatName))
	out.member("version", strconv.Itoa(c.Version()))
	if in.kind != "" {
		out.member("kind", strconv.Quote(in.kind))
	}
	out.member("claim", strconv.Quote(string(c.Claim)))
	out.number("epsilon", c.Epsilon)
	out.statedAnswer(c.Answer)
	out.source(out.options.Source)
	out.model(c.problem())
}

func (out *writer) source(source any) {
	if source != nil {
		text, err := json.Marshal(source)
		out.fail(err)
		out.member("source", string(text))
	}
}

func (out *writer) model(p *mdp.Problem) {
	if out.options.Detach {
		digest, err := p.Digest(out.ctx)
		out.fail(err)
		out.member("model_digest", strconv.Quote(digest))
		return
	}
	out.member("model", "")
	out.fail(modeljson.EncodeProblem(out.ctx, out.w, p, " "))
}

// A writer writes the members of an object, and keeps the first error.
type writer struct {
	ctx     context.Context
	w       *bufio.Writer
	options WriteOptions
	m       *mdp.Model
	indent  string
	opened  bool // the next member is the first of its object
	err     error
}

func (out *writer) fail(err error) {
	if out.err == nil {
		out.err = err
	}
}

func (out *writer) text(text string) {
	_, err := out.w.WriteString(text)
	out.fail(err)
}

func (out *writer) member(name, value string) {
	if !out.opened {
		out.text(",")
	}
	out.opened = false
	out.text("\n" + out.indent + `"` + name + `": ` + value)
}

// number, integers and vector write nothing for nil.
func (out *writer) number(name string, x *rat.Num) {
	if x != nil {
		out.member(name, string(jsonstream.AppendNumber(nil, *x)))
	}
}

func (out *writer) integers(name string, list []int, has func(s int) bool) {
	if list == nil {
		return
	}
	out.byState(name, 0, has, func(buf []byte, s int) []byte {
		return strconv.AppendInt(buf, int64(list[s]), 10)
	})
}

// vector writes a number for each state. infinity gives the sign of those that are infinite.
func (out *writer) vector(name string, v *rat.Vector, infinity func(s int) int) {
	if v == nil {
		return
	}
	out.byState(name, compact.Storage(v).LongWords(), nil, func(buf []byte, s int) []byte {
		return appendValue(buf, v.At(s), infinity(s))
	})
}

func finite(int) int { return 0 }

// appendValue appends x, or the infinity of that sign if it is not 0.
func appendValue(buf []byte, x rat.Num, infinity int) []byte {
	switch {
	case infinity > 0:
		return append(buf, `"inf"`...)
	case infinity < 0:
		return append(buf, `"-inf"`...)
	}
	return jsonstream.AppendNumber(buf, x)
}

// byState writes an object with an entry for each state that has one (nil: all).
// words is about the size of the entries, if they are long.
func (out *writer) byState(name string, words int, has func(s int) bool, value func(buf []byte, s int) []byte) {
	if out.err != nil {
		return
	}
	n := out.m.States()
	grain := par.Grain(n, 64*n+4*words)
	out.member(name, "")
	out.fail(jsonstream.WriteByState(out.ctx, out.w, out.m, out.indent, grain, has, value))
}
