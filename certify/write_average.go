// The checker never runs this file: it writes the evidence of an average.

package certify

func (e *Average) write(out *writer, c *Certificate) error {
	out.begin(c, &averageEncoding)
	out.answer(c)
	out.vector("bias", e.Bias, finite)
	if c.Leaders != nil {
		out.equations(c)
	}
	if len(e.Anchors) > 0 {
		out.errors("anchors", e.Anchors, e.GainErrors)
	}
	return nil
}
