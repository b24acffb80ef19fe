package present

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"strconv"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/par"
)

// grain returns how many of a certificate's values are worth a goroutine to format.
func grain(c *certify.Certificate) int {
	n := c.Model.States()
	return par.Grain(n, 64*(n+compact.Storage(c.Values).LongWords()))
}

// An object is a JSON object whose last members are too long to build in memory. If its
// context ends, those members end early, and "incomplete" says so.
type object struct {
	ctx     context.Context
	w       io.Writer
	err     error
	stopped error
}

// openObject writes the members of head, which must have some.
func openObject(ctx context.Context, w io.Writer, head any) *object {
	var text bytes.Buffer
	o := &object{ctx: ctx, w: w, err: JSON(&text, head)}
	o.write(string(bytes.TrimSuffix(text.Bytes(), []byte("\n}\n"))))
	return o
}

func (o *object) write(text string) {
	if o.err == nil {
		_, o.err = io.WriteString(o.w, text)
	}
}

// byState writes a member that maps each state that has one (nil: all) to a string.
func (o *object) byState(member string, c *certify.Certificate, has func(s int) bool, value func(s int) string) {
	o.jsonByState(member, c, has, func(buf []byte, s int) []byte { return jsonstream.AppendString(buf, value(s)) })
}

// jsonByState is byState for any JSON, which value appends.
func (o *object) jsonByState(
	member string, c *certify.Certificate, has func(s int) bool, value func(buf []byte, s int) []byte,
) {
	o.write(",\n " + strconv.Quote(member) + ": ")
	if o.err != nil {
		return
	}
	err := jsonstream.WriteByState(o.ctx, o.w, c.Model, " ", grain(c), has, value)
	if !cli.CutShort(err) {
		o.err = err
		return
	}
	o.stopped = err
	o.write("\n }") // only whole entries have been written
}

func (o *object) close() error {
	if o.stopped != nil {
		o.write(",\n \"incomplete\": true")
	}
	o.write("\n}\n")
	return cmp.Or(o.err, o.stopped)
}
