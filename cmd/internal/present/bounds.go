package present

import (
	"dmdpcert/certify"
	"dmdpcert/rat"
)

// boundsOf returns the bounds of c, or nil if it has another kind of evidence.
func boundsOf(c *certify.Certificate) *certify.Bounds {
	e, _ := c.Evidence.(*certify.Bounds)
	return e
}

// largestBound returns the size of the bound that is furthest from 0.
func largestBound(e *certify.Bounds) rat.Num {
	var largest rat.Dyadic
	for state, upper := range e.Upper {
		for _, size := range [...]rat.Dyadic{upper, e.Lower[state].Neg()} {
			if size.Cmp(largest) > 0 {
				largest = size
			}
		}
	}
	return largest.Num()
}
