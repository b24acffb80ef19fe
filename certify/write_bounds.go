// The checker never runs this file: it writes the bounds of discount 1.

package certify

import "dmdpcert/rat"

func (e *Bounds) write(out *writer, c *Certificate) error {
	out.begin(c, &boundsEncoding)
	if e.Relative {
		out.member("relative", "true")
	}
	out.policy(c.Policy)
	out.bounds("lower", e.Lower, c)
	out.bounds("upper", e.Upper, c)
	out.ranks(c)
	return nil
}

func (out *writer) bounds(name string, bounds []rat.Dyadic, c *Certificate) {
	out.byState(name, 0, nil, func(buf []byte, s int) []byte {
		if c.doomed(s) {
			return appendValue(buf, rat.Num{}, c.Infinity(s))
		}
		return append(bounds[s].Append(append(buf, '"')), '"')
	})
}
