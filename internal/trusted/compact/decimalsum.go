package compact

import (
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// A decimalSum adds up decimals of any size exactly. It keeps one integer for each
// number of places, so that a term such as 1e-40 costs no more than 0.6 does, and
// brings them to one denominator only at the end.
//
// Between uses every integer is 0. Call begin, add terms, and call end.
type decimalSum struct {
	// The integer for some places is short[0] + short[1] × 2^64 + long.
	short        [packed.MostPlaces + 1][2]packed.Sum
	long         [packed.MostPlaces + 1]big.Int
	hasLong      bool
	fewest, most int // places of a term so far

	wide packed.Wide // scratch
	t, u big.Int
}

func (s *decimalSum) begin() {
	s.fewest = packed.MostPlaces
	s.most = 0
	s.hasLong = false
}

func (s *decimalSum) use(places int) {
	s.fewest = min(s.fewest, places)
	s.most = max(s.most, places)
}

// add adds ± a × b / 10^places.
func (s *decimalSum) add(a, b uint64, negative bool, places int) {
	s.use(places)
	s.short[places][0].Add(a, b, negative)
}

// addLong is add for a b of any number of words.
func (s *decimalSum) addLong(a uint64, b []big.Word, negative bool, places int) {
	s.use(places)
	if len(b) <= 2 {
		for i, word := range b {
			s.short[places][i].Add(a, uint64(word), negative)
		}
		return
	}
	s.hasLong = true
	var view big.Int
	s.t.Mul(view.SetBits(b), s.u.SetUint64(a))
	if negative {
		s.t.Neg(&s.t)
	}
	s.long[places].Add(&s.long[places], &s.t)
}

// twoWordTens holds the powers of ten that fit two words, the lower word first.
var twoWordTens = func() (table [39][2]uint64) {
	table[0][0] = 1
	for k := 1; k < len(table); k++ {
		carry, low := bits.Mul64(table[k-1][0], 10)
		table[k] = [2]uint64{low, 10*table[k-1][1] + carry}
	}
	return table
}()

// addCells adds decimals of at most so many places. Those with nearly as many, which are
// most, are brought to that many at once, since that leaves end little to do.
func (s *decimalSum) addCells(cells []Cell, most int) {
	s.use(most)
	near := &s.short[most]
	for _, c := range cells {
		places := int(c.tag())
		if gap := most - places; gap < len(twoWordTens) {
			near[0].Add(c.Digits(), twoWordTens[gap][0], c.Negative())
			near[1].Add(c.Digits(), twoWordTens[gap][1], c.Negative())
		} else {
			s.add(c.Digits(), 1, c.Negative(), places)
		}
	}
}

// end sets z to the sum, over 10^most.
func (s *decimalSum) end(z *rat.Frac) *rat.Frac {
	s.endShort(&z.N)
	if s.hasLong {
		z.N.Add(&z.N, s.endLong(&s.u))
	}
	z.D.Set(packed.Ten(s.most))
	return z
}

// endShort sets z to Σ short[places] × 10^(most - places), by Horner's rule.
func (s *decimalSum) endShort(z *big.Int) {
	// Fewer than 2^62 products of one word and two fit four words with their sign,
	// and each further word takes WordPlaces more digits.
	words := 5 + max(s.most-s.fewest, 0)/packed.WordPlaces
	s.wide = slices.Grow(s.wide[:0], words)[:words]
	clear(s.wide)
	reached := s.fewest // wide / 10^reached is the sum of the terms with up to so many places
	for places := s.fewest; places <= s.most; places++ {
		empty := s.short[places][0] == packed.Sum{} && s.short[places][1] == packed.Sum{}
		if !empty || places == s.most {
			s.wide.Shift(places - reached)
			s.wide.Add(s.short[places][0])
			s.wide[1:].Add(s.short[places][1])
			s.short[places] = [2]packed.Sum{}
			reached = places
		}
	}
	s.wide.Take(z)
}

// endLong is endShort for the long terms.
func (s *decimalSum) endLong(z *big.Int) *big.Int {
	z.SetInt64(0)
	reached := s.fewest
	for places := s.fewest; places <= s.most; places++ {
		if s.long[places].Sign() != 0 || places == s.most {
			s.t.Mul(z, packed.Ten(places-reached))
			z.Add(&s.t, &s.long[places])
			s.long[places].SetInt64(0)
			reached = places
		}
	}
	return z
}
