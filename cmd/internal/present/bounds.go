package present

import (
	"context"
	"math"
	"math/big"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/tables"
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

// bounded is the criterion at discount 1 where each value is known by two bounds. They are shown rounded outward.
type bounded struct{ episodic }

// An end is one of the two bounds.
type end struct {
	name    string
	sign    int
	outward rat.Rounding
}

var ends = [...]end{{"lower", -1, rat.Down}, {"upper", 1, rat.Up}}

// of returns that end of the range of x.
func (e end) of(x number) number {
	return number{value: x.value.Add(x.distance.Mul(rat.Int(int64(e.sign)))), infinite: x.infinite}
}

func (e end) decimal(x number, digits int) string {
	if x.infinite != 0 {
		return x.infinity()
	}
	return e.of(x).value.Decimal(digits, e.outward)
}

// full returns a decimal for a program.
func (e end) full(x number) string { return e.decimal(x, floatDigits) }

func (e end) float(x number) float64 {
	bound := e.of(x)
	nearest := bound.float()
	if x.infinite != 0 {
		return nearest
	}
	if math.IsInf(nearest, 0) || bound.value.Rat().Cmp(new(big.Rat).SetFloat64(nearest)) == e.sign {
		return math.Nextafter(nearest, math.Inf(e.sign))
	}
	return nearest
}

func (bounded) claim(s *Solution) summary {
	if share, ok := s.Verdict.RelativeLoss(); ok {
		return say("within", "the policy is proven to lose at most "+share.Decimal(6, rat.Up)+" of each value")
	}
	return discounted{}.claim(s)
}

// valueColumns returns the value, or its bounds if it has some.
func (s *Solution) valueColumns() []column {
	if boundsOf(s.Certificate) == nil || s.exact {
		return []column{{heading: "value", Solution: s}}
	}
	return []column{{"lower bound", s, &ends[0]}, {"upper bound", s, &ends[1]}}
}

// startBounds returns the bounds at the start as an interval, or "" if there are none to show.
func (s *Solution) startBounds() string {
	start, ok := s.values.start()
	if !ok || boundsOf(s.Certificate) == nil || start.distance.Sign() == 0 {
		return ""
	}
	return "[" + ends[0].full(start) + ", " + ends[1].full(start) + "]"
}

// boundFacts are the short members of JSON output that only bounds have.
type boundFacts struct {
	RelativeLossBound string `json:"relative_loss_bound,omitempty"`
	InitialLower      string `json:"initial_lower,omitempty"`
	InitialUpper      string `json:"initial_upper,omitempty"`
}

func (s *Solution) boundFacts() (facts boundFacts) {
	if boundsOf(s.Certificate) == nil {
		return facts
	}
	if share, ok := s.Verdict.RelativeLoss(); ok {
		facts.RelativeLossBound = share.Decimal(6, rat.Up)
	}
	if start, ok := s.values.start(); ok {
		facts.InitialLower, facts.InitialUpper = ends[0].full(start), ends[1].full(start)
	}
	return facts
}

func (b bounded) members(s *Solution, o *object) {
	b.episodic.members(s, o)
	for _, e := range ends {
		o.byState(e.name, s.Certificate, nil, perState(s.values, e.full))
	}
}

func (b bounded) table(s *Solution) *tables.Table {
	table := b.episodic.table(s)
	plainRow, first := table.Row, len(table.Header)
	table.Header = slices.Concat(table.Header, []string{ends[0].name, ends[1].name})
	table.Row = func(state int, cells []tables.Cell) {
		plainRow(state, cells)
		x := s.values.at(state)
		for k, e := range ends {
			cells[first+k] = tables.Cell{Kind: tables.Decimal, Text: e.full(x)}
		}
	}
	return table
}

func (b bounded) arrays(ctx context.Context, s *Solution, archive *tables.Archive) error {
	for _, e := range ends {
		archive.Floats(e.name, s.m.States(), perState(s.values, e.float))
	}
	return b.episodic.arrays(ctx, s, archive)
}

func (b bounded) valueFacts(s *Solution) []fact {
	return append(stated(fact{"bounds at the start", s.startBounds()}), b.episodic.valueFacts(s)...)
}
