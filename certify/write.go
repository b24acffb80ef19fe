package certify

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"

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

// Write writes c as [Read] reads it. It does not verify c.
func Write(ctx context.Context, w io.Writer, c *Certificate, options WriteOptions) error {
	if err := c.checkShape(); err != nil {
		return err
	}
	out := &writer{ctx: ctx, w: bufio.NewWriterSize(w, 1<<16), m: c.Model, indent: " "}
	out.text(fmt.Sprintf("{\n \"format\": %q,\n \"version\": %d,\n \"claim\": %q", formatName, formatVersion, c.Claim))
	out.number("epsilon", c.Epsilon)
	if options.Source != nil {
		source, err := json.Marshal(options.Source)
		out.fail(err)
		out.member("source", string(source))
	}
	if options.Detach {
		digest, err := c.Model.Digest(ctx)
		out.fail(err)
		out.member("model_digest", strconv.Quote(digest))
	} else {
		out.member("model", "")
		out.fail(modeljson.Encode(ctx, out.w, c.Model, " "))
	}
	out.byState("policy", 0, func(s int) bool { return c.Policy[s] >= 0 }, func(buf []byte, s int) []byte {
		return jsonstream.AppendString(buf, c.Model.ActionName(c.Policy[s]))
	})
	out.number("denominator", c.Denominator)
	out.vector("values", c.Values)
	if c.Classes != nil {
		out.byState("classes", 0, nil, func(buf []byte, s int) []byte { return strconv.AppendInt(buf, int64(c.Classes[s]), 10) })
	}
	if c.Audit != nil {
		out.audit(c.Audit)
	}
	out.text("\n}\n")
	out.fail(out.w.Flush())
	return out.err
}

// A writer writes the members of an object after its first, and keeps the first error.
type writer struct {
	ctx    context.Context
	w      *bufio.Writer
	m      *mdp.Model
	indent string
	err    error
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
	out.text(",\n" + out.indent + `"` + name + `": ` + value)
}

func (out *writer) number(name string, x *rat.Num) {
	if x != nil {
		out.member(name, string(jsonstream.AppendNumber(nil, *x)))
	}
}

func (out *writer) vector(name string, v *rat.Vector) {
	if v != nil {
		out.byState(name, v.LongWords(), nil, func(buf []byte, s int) []byte { return jsonstream.AppendNumber(buf, v.At(s)) })
	}
}

// byState writes an object with an entry for each state that has one (nil: all).
// words is about the size of the entries, if they are long.
func (out *writer) byState(name string, words int, has func(s int) bool, value func(buf []byte, s int) []byte) {
	n := out.m.States()
	out.member(name, "")
	out.fail(jsonstream.WriteByState(out.ctx, out.w, out.m, out.indent, par.Grain(n, 16*n+4*words), has, value))
}
