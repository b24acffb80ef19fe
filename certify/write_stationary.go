// The checker never runs this file: it writes the evidence of versions 1 and 2.

package certify

import (
	"fmt"
	"strconv"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/rat"
)

func (e stationary) write(out *writer, c *Certificate) error {
	if c.Audit != nil {
		if err := c.Audit.checkShape(c.Model, e); err != nil {
			return err
		}
	}
	out.begin(c, e.encoding())
	out.answer(c)
	e.writeFields(out, c)
	if c.Audit != nil {
		out.audit(c.Audit)
	}
	return nil
}

// answer writes the policy and the values.
func (out *writer) answer(c *Certificate) {
	out.policy(c.Policy)
	out.values(c)
}

func (out *writer) policy(policy []int) {
	acts := func(s int) bool { return policy[s] != noAction }
	out.byState("policy", 0, acts, func(buf []byte, s int) []byte {
		return jsonstream.AppendString(buf, out.m.ActionName(policy[s]))
	})
}

func (out *writer) values(c *Certificate) {
	out.number("denominator", c.Denominator)
	out.vector("values", c.Values, c.Infinity)
}

func (e stationary) encoding() *encoding {
	if _, has := e.rule.(offsetRule); has {
		return &offsetsEncoding
	}
	return &stationaryEncoding
}

func (offsetRule) version(*Certificate) int   { return 3 }
func (version1Rule) version(*Certificate) int { return 1 }
func (episodicRule) version(*Certificate) int { return 2 }

// version is 1 if the values are exact, as they then need no classes.
func (version2Rule) version(c *Certificate) int {
	for i := range c.Errors.Len() {
		if c.Errors.At(i).Sign() != 0 {
			return 2
		}
	}
	return 1
}

func (version1Rule) writeFields(out *writer, c *Certificate) { out.integers("classes", c.Classes, nil) }

func (r version2Rule) writeFields(out *writer, c *Certificate) {
	if r.version(c) == 2 { // its classes mean nothing to version 1
		out.equations(c)
	}
}

func (episodicRule) writeFields(out *writer, c *Certificate) {
	out.equations(c)
	out.ranks(c)
}

func (offsetRule) writeFields(out *writer, c *Certificate) {
	out.equations(c)
	out.ranks(c)
	has := func(s int) bool { return !c.Offsets[s].isZero() }
	out.byState("offsets", 0, has, func(buf []byte, s int) []byte {
		o := c.Offsets[s]
		return fmt.Appendf(buf, `["%#x","%#x",%d]`, orZero(o.Center), orZero(o.Radius), o.Exponent)
	})
}

func (out *writer) ranks(c *Certificate) {
	out.integers("ranks", c.Ranks, func(s int) bool { return c.Ranks[s] != 0 })
	out.integers("rest_ranks", c.RestRanks, func(s int) bool { return c.RestRanks[s] != 0 })
}

func (out *writer) equations(c *Certificate) {
	out.integers("classes", c.Classes, func(s int) bool { return !c.doomed(s) })
	out.errors("leaders", c.Leaders, c.Errors)
	out.member("depth", strconv.Itoa(c.Depth))
}

// errors writes an error for each of some states.
func (out *writer) errors(name string, states []int, errors *rat.Vector) {
	place := make([]int32, out.m.States()) // in states, from 1
	for i, s := range states {
		place[s] = int32(i + 1)
	}
	listed := func(s int) bool { return place[s] != 0 }
	out.byState(name, 0, listed, func(buf []byte, s int) []byte {
		return jsonstream.AppendNumber(buf, errors.At(int(place[s])-1))
	})
}
