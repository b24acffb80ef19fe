package certify

import (
	"cmp"
	"context"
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

// optimum returns a span that holds the optimal value of state s. Under the claim Within,
// that may be better than the policy's by the loss.
func (v *Verdict) optimum(s int, loss rat.Num) span {
	c := &v.proven.checked
	if e, is := c.Evidence.(*Graph); is {
		return e.optimum(s)
	}
	if c.doomed(s) {
		return exactly(point{infinity: c.Infinity(s)})
	}
	if e, is := c.Evidence.(*Bounds); is {
		low, high := e.At(s)
		return span{point{number: low}, point{number: high}}
	}
	value := c.Value(s)
	distance, _ := v.ErrorAt(s)
	low, high := value.Sub(distance), value.Add(distance)
	if c.Model.Minimize() {
		low = low.Sub(loss)
	} else {
		high = high.Add(loss)
	}
	return span{point{number: low}, point{number: high}}
}

// derive returns the answer that follows from v, for a policy that loses at most so much.
func (v *Verdict) derive(ctx context.Context, q *mdp.Query, loss rat.Num) (*Answer, error) {
	values := make([]span, len(q.States))
	for i, s := range q.States {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		values[i] = v.optimum(s, loss)
		if q.Complement {
			values[i] = span{values[i].high.complement(), values[i].low.complement()}
		}
	}
	switch {
	case q.Filter.TestsEach():
		return testEach(q, values, v.proven.checked.Model)
	case q.Filter == mdp.Range:
		return &Answer{Value: filter(mdp.Min, values).quantity(), High: filter(mdp.Max, values).quantity()}, nil
	}
	result := filter(q.Filter, values)
	switch {
	case q.Threshold == nil:
		return &Answer{Value: result.quantity()}, nil
	case result.leavesOpen(q.Threshold):
		return nil, result.undecided(q.Threshold)
	}
	return &Answer{Holds: new(result.low.meets(q.Threshold))}, nil
}

// leavesOpen reports whether some numbers of x meet t, and some do not.
func (x span) leavesOpen(t *mdp.Threshold) bool { return x.low.meets(t) != x.high.meets(t) }

func (x span) undecided(t *mdp.Threshold) *Rejection {
	return reject("threshold", "the value is only known to lie from %s to %s, which leaves open whether it is %s %s",
		x.low.number.Brief(), x.high.number.Brief(), t.Relation, t.Bound.Brief())
}

// filter applies one that gives a number. Each grows with every value, so it maps the ends to the ends.
func filter(f mdp.Filter, values []span) span {
	lows, highs := make([]point, len(values)), make([]point, len(values))
	for i, x := range values {
		lows[i] = x.low
		highs[i] = x.high
	}
	return span{filterPoints(f, lows), filterPoints(f, highs)}
}

func filterPoints(f mdp.Filter, points []point) point {
	switch f {
	case mdp.Single, mdp.Min:
		return slices.MinFunc(points, point.compare)
	case mdp.Max:
		return slices.MaxFunc(points, point.compare)
	}
	var total point
	terms := make([]rat.Num, len(points))
	for i, x := range points {
		if x.infinity != 0 { // all those of a certificate have one sign
			return x
		}
		terms[i] = x.number
		total.nudge += x.nudge
	}
	total.number = rat.Sum(terms)
	if f == mdp.Mean {
		total.number = total.number.Quo(rat.Int(int64(len(points))))
	}
	return total
}

// testEach applies the threshold to each state. A state may stay open if another settles the answer.
func testEach(q *mdp.Query, values []span, m *mdp.Model) (*Answer, error) {
	meeting, failing, open := 0, 0, -1
	for i, x := range values {
		switch {
		case x.leavesOpen(q.Threshold):
			open = i
		case x.low.meets(q.Threshold):
			meeting++
		default:
			failing++
		}
	}
	switch {
	case q.Filter == mdp.ForAll && failing > 0:
		return &Answer{Holds: new(false)}, nil
	case q.Filter == mdp.Exists && meeting > 0:
		return &Answer{Holds: new(true)}, nil
	case open >= 0:
		return nil, values[open].undecided(q.Threshold).in(m, q.States[open])
	case q.Filter == mdp.Count:
		return &Answer{Value: &Quantity{Number: rat.Int(int64(meeting))}}, nil
	}
	return &Answer{Holds: new(q.Filter == mdp.ForAll)}, nil
}
