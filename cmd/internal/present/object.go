package present

import (
	"bytes"
	"context"
	"io"
	"strconv"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/par"
)

func grain(c *certify.Certificate) int {
	return par.Grain(c.Values.Len(), 64*(c.Values.Len()+c.Values.LongWords()))
}

// An object is a JSON object whose last members are too long to build in memory.
type object struct {
	ctx context.Context
	w   io.Writer
	err error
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
	if o.write(",\n " + strconv.Quote(member) + ": "); o.err == nil {
		o.err = jsonstream.WriteByState(o.ctx, o.w, c.Model, " ", grain(c), has, func(buf []byte, s int) []byte {
			return jsonstream.AppendString(buf, value(s))
		})
	}
}

func (o *object) close() error {
	o.write("\n}\n")
	return o.err
}
