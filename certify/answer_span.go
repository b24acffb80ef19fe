package certify

import (
	"cmp"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A point is a number, an infinity, or a number that is nudged by less than any other amount.
// The nudge lets a closed range stand for an open one: x < 1 is x ≤ 1 nudged down.
type point struct {
	infinity int // its sign, or 0; then the number is 0
	number   rat.Num
	nudge    int
}

func (x point) compare(y point) int {
	return cmp.Or(cmp.Compare(x.infinity, y.infinity), x.number.Cmp(y.number), cmp.Compare(x.nudge, y.nudge))
}

func (x point) min(y point) point { return slices.MinFunc([]point{x, y}, point.compare) }
func (x point) max(y point) point { return slices.MaxFunc([]point{x, y}, point.compare) }

// plus returns x + y. All the infinities of a certificate have one sign.
func (x point) plus(y point) point {
	if sign := cmp.Or(x.infinity, y.infinity); sign != 0 {
		return point{infinity: sign}
	}
	return point{number: x.number.Add(y.number), nudge: x.nudge + y.nudge}
}

// complement returns 1 - x.
func (x point) complement() point {
	if x.infinity != 0 {
		return point{infinity: -x.infinity}
	}
	return point{number: one.Sub(x.number), nudge: -x.nudge}
}

// meets reports whether x has the relation of t to its bound.
func (x point) meets(t *mdp.Threshold) bool {
	order := x.compare(point{number: t.Bound})
	switch t.Relation {
	case mdp.Below:
		return order < 0
	case mdp.AtMost:
		return order <= 0
	case mdp.Above:
		return order > 0
	}
	return order >= 0
}

// A span holds a number that is not known exactly. If one end is infinite, the other is the same.
type span struct{ low, high point }

func exactly(x point) span { return span{x, x} }

func (x span) quantity() *Quantity {
	if x.low.infinity != 0 {
		return &Quantity{Infinity: x.low.infinity}
	}
	radius := x.high.number.Sub(x.low.number).Quo(rat.Int(2))
	return &Quantity{Number: x.low.number.Add(radius), ErrorBound: radius}
}

// leavesOpen reports whether some numbers of x meet t, and some do not.
func (x span) leavesOpen(t *mdp.Threshold) bool { return x.low.meets(t) != x.high.meets(t) }

func (x span) undecided(t *mdp.Threshold) *Rejection {
	return reject("threshold", "the value is only known to lie from %s to %s, which leaves open whether it is %s %s",
		x.low.number.Brief(), x.high.number.Brief(), t.Relation, t.Bound.Brief())
}
