package enclose

// An Interval holds a number, in units of the grid that made it: lo ≤ x ≤ hi.
//
// Each end is at most farthest in size, but that lo may be -infinity and hi may be
// infinity. Sums of two ends then never overflow, and an infinite end stays so.
type Interval struct{ lo, hi int64 }

const (
	farthest = 1 << 60
	infinity = 1<<62 - 1
)

// Anything returns the interval that holds every number.
func Anything() Interval { return Interval{-infinity, infinity} }

// between returns an interval that holds all from lo to hi.
func between(lo, hi int64) Interval {
	if lo < -farthest {
		lo = -infinity
	}
	if hi > farthest {
		hi = infinity
	}
	return Interval{min(lo, farthest), max(hi, -farthest)}
}

// around returns an interval that holds the number which x approximates, times 2^point.
func around(x approximation, negative bool, point int) Interval {
	// Up to 2^61, x is off by less than 2^61/2^59, and its whole part by 1 more.
	// Beyond that, the number is past the farthest end anyway.
	const radius = 5
	center := min(x.whole(point), 2*farthest)
	if negative {
		center = -center
	}
	return between(center-radius, center+radius)
}

// Plus returns an interval that holds every x + y.
func (x Interval) Plus(y Interval) Interval { return between(x.lo+y.lo, x.hi+y.hi) }

// Minus returns an interval that holds every x - y.
func (x Interval) Minus(y Interval) Interval { return between(x.lo-y.hi, x.hi-y.lo) }

// Abs returns an interval that holds every |x|.
func (x Interval) Abs() Interval { return Interval{max(x.lo, -x.hi, 0), max(x.hi, -x.lo)} }

// Max returns an interval that holds every max(x, y).
func (x Interval) Max(y Interval) Interval { return Interval{max(x.lo, y.lo), max(x.hi, y.hi)} }

// Below reports whether every number in x is less than every number in y.
func (x Interval) Below(y Interval) bool { return x.hi < y.lo }

// A Sieve finds which of some numbers may be the highest. The zero value is ready.
type Sieve struct {
	intervals []Interval
	open      []int
}

// Highest returns each i from first up to end whose number may be the highest, given an
// interval that holds each one. The result is valid until the next call.
func (s *Sieve) Highest(first, end int, bound func(i int) Interval) []int {
	s.intervals = s.intervals[:0]
	highest := Anything()
	for i := first; i < end; i++ {
		own := bound(i)
		s.intervals = append(s.intervals, own)
		highest = highest.Max(own)
	}
	s.open = s.open[:0]
	for k, own := range s.intervals {
		if !own.Below(highest) {
			s.open = append(s.open, first+k)
		}
	}
	return s.open
}
