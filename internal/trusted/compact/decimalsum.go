package compact

import (
	"math/big"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// A decimalSum adds up decimals of any size exactly. It keeps one integer for each
// number of places, so that a term such as 1e-40 costs no more than 0.6 does, and
// brings them to one denominator only at the end.
//
// Between uses every integer is 0. Call begin, add terms, and call end.
type decimalSum struct {
	short        [packed.MostPlaces + 1]packed.Sum
	long         [packed.MostPlaces + 1]big.Int
	used         [packed.MostPlaces + 1]bool
	fewest, most int // places of a term so far

	t, u big.Int // scratch
}

func (s *decimalSum) begin() {
	s.fewest = packed.MostPlaces
	s.most = 0
}

func (s *decimalSum) use(places int) {
	s.used[places] = true
	s.fewest = min(s.fewest, places)
	s.most = max(s.most, places)
}

// add adds ± a × b / 10^places.
func (s *decimalSum) add(a, b uint64, negative bool, places int) {
	s.use(places)
	s.short[places].Add(a, b, negative)
}

// addLong adds a × b / 10^places.
func (s *decimalSum) addLong(a uint64, b *big.Int, places int) {
	s.use(places)
	s.t.Mul(b, s.u.SetUint64(a))
	s.long[places].Add(&s.long[places], &s.t)
}

// end sets z to the sum, over 10^most, by Horner's rule.
func (s *decimalSum) end(z *rat.Frac) *rat.Frac {
	z.N.SetInt64(0)
	reached := s.fewest // z.N / 10^reached is the sum of the terms with up to so many places
	for places := s.fewest; places <= s.most; places++ {
		if !s.used[places] {
			continue
		}
		s.t.Mul(&z.N, packed.Ten(places-reached))
		z.N.Add(&s.t, &s.long[places])
		s.short[places].AddTo(&z.N, &s.t)
		reached = places

		s.used[places] = false
		s.short[places] = packed.Sum{}
		s.long[places].SetInt64(0)
	}
	z.D.Set(packed.Ten(s.most))
	return z
}
