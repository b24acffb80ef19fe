// The checker never runs this file: it writes the evidence of an average.

package certify

func (e *Average) write(out *writer, c *Certificate) error {
	out.begin(c, &averageEncoding)
	out.answer(c)
	e.writeFields(out, c)
	return nil
}

func (e *Average) writeFields(out *writer, c *Certificate) {
	out.vector("bias", e.Bias, finite)
	if c.Leaders != nil {
		out.equations(c)
	}
	if len(e.Anchors) > 0 {
		out.errors("anchors", e.Anchors, e.GainErrors)
	}
}
