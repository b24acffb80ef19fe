// The checker never runs this file: it confirms a figure that a solver reports beside a certificate.

package certify

import (
	"context"
	"slices"

	"dmdpcert/rat"
)

// ConfirmShares returns nil only if the policy of c has one recurrent class and never stops, and its long-run
// shares of time are exactly in proportion to shares. A terminal state counts as staying put.
// Otherwise the error is a [*Rejection] by the rule "shares" or "shape", or the context's.
func ConfirmShares(ctx context.Context, c *Certificate, shares *rat.Vector) error {
	if _, err := c.shapedEvidence(); err != nil {
		return err
	}
	m := c.Model
	if _, ok := c.Evidence.(*Average); !ok || shares.Len() != m.States() {
		return reject("shape", "shares need the evidence of an average, and one entry for each state")
	}
	flows := make([][]rat.Num, m.States()) // into each state for each unit of time, and minus that out of it
	sources := make([][]int32, m.States())
	for s, a := range c.Policy {
		if a == noAction {
			continue
		}
		if m.MayEnd(a) {
			return reject("shares", "the policy may stop").at(m, s, a)
		}
		departures := shares.At(s).Quo(m.Duration(a))
		flows[s] = append(flows[s], departures.Neg())
		for k, t := range m.Successors(a) {
			flows[t] = append(flows[t], departures.Mul(m.Probability(a, k)))
			sources[t] = append(sources[t], int32(s))
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	for s, flow := range flows {
		if rat.Sum(flow).Sign() != 0 {
			return reject("shares", "it is not entered as often as it is left").in(m, s)
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return c.checkOneClass(shares, sources)
}

// checkOneClass confirms that all states reach one of positive share. The balance
// equations then have one solution, up to a factor.
func (c *Certificate) checkOneClass(shares *rat.Vector, sources [][]int32) error {
	z := 0
	for z < shares.Len() && shares.At(z).Sign() <= 0 {
		z++
	}
	if z == shares.Len() {
		return reject("shares", "no share is above 0")
	}
	reaches := make([]bool, shares.Len())
	reaches[z] = true
	for found := []int32{int32(z)}; len(found) > 0; found = found[1:] {
		for _, s := range sources[found[0]] {
			if !reaches[s] {
				reaches[s] = true
				found = append(found, s)
			}
		}
	}
	if s := slices.Index(reaches, false); s >= 0 {
		name := c.Model.StateName(z)
		return reject("shares", "it never reaches state %q, so there are several recurrent classes", name).in(c.Model, s)
	}
	return nil
}
