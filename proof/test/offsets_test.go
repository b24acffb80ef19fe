package proof_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"dmdpcert/certify"
	"dmdpcert/rat"
)

func TestTheCheckersAgreeOnOffsets(t *testing.T) {
	counts := compare(t, 200, forgeOffsets)
	assertCommon(t, counts, "class", "offset", "error", "progress")
}

// forgeOffsets moves a part of each value of a guess in version 2 into an offset, whose radius is the guess's error.
func forgeOffsets(rng *rand.Rand) *certify.Certificate {
	m := pick(rng, discountedModel, undiscountedModel)(rng)
	c := forge(rng, m, 2)
	for c.Denominator.Cmp(rat.Int(1)) != 0 {
		c = forge(rng, m, 2)
	}
	c.Denominator = nil
	c.Offsets = make([]certify.Offset, m.States())
	for i, leader := range c.Leaders {
		radius, _ := c.Errors.At(i).Dyadic()
		center := rat.Dyadic{Mantissa: rng.Int64N(7) - 3, Exponent: radius.Exponent}
		c.Errors.Set(i, center.Num().Abs().Add(radius.Num()))
		for s := range c.Offsets {
			if s == leader || c.Classes != nil && c.Classes[s] == c.Classes[leader] {
				c.Values.Set(s, c.Values.At(s).Sub(center.Num()))
				c.Offsets[s] = certify.Offset{
					Center:   big.NewInt(center.Mantissa),
					Radius:   big.NewInt(radius.Mantissa),
					Exponent: int(radius.Exponent),
				}
			}
		}
	}
	if o := &c.Offsets[rng.IntN(m.States())]; o.Radius != nil && rng.IntN(2) == 0 {
		nudge(rng, o)
	}
	return c
}

// nudge changes one part of an offset, which alter cannot reach within its list.
func nudge(rng *rand.Rand, o *certify.Offset) {
	step := pick(rng, -1, 1)
	switch rng.IntN(3) {
	case 0:
		o.Center.Add(o.Center, big.NewInt(int64(step)))
	case 1:
		o.Radius.Add(o.Radius, big.NewInt(1))
	default:
		o.Exponent += step
	}
}
