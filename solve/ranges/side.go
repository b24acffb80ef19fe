package ranges

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"slices"

	"dmdpcert/certify"
	"dmdpcert/internal/floats"
	"dmdpcert/internal/trusted/induction"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A holder is the search for the span of one policy.
type holder struct {
	*search
	at      rat.Num // where the policy is known to be optimal
	policy  certify.Schedule
	optimum *certify.Certificate // the proof of that; nil under a horizon

	ties  *ties       // once they are needed
	exact *exactRatio // likewise
}

func (h *holder) span(ctx context.Context) (certify.Span, error) {
	span := certify.Span{Policy: h.policy}
	distances, err := h.look(ctx)
	if err != nil {
		return span, err
	}
	for i, end := range []*certify.End{&span.Low, &span.High} {
		z := &side{holder: h, sign: rat.Int(int64(2*i - 1)), distance: distances[i], turnsBack: 2*i-1 == -h.heading}
		z.start, z.limit = z.turn(h.at), z.turn(h.limits[i])
		if h.line.RewardsOnly() {
			*end, err = z.bracket(ctx)
		} else {
			*end, err = z.sweep(ctx)
		}
		if err != nil {
			return span, err
		}
		span.Pieces = append(span.Pieces, z.pieces...)
	}
	slices.SortFunc(span.Pieces, func(x, y certify.Piece) int { return x.From.Cmp(y.From) })
	if span.Low.Inner.Cmp(span.High.Inner) == 0 {
		span.Low.Optimum, span.High.Optimum = h.optimum, nil
	}
	if h.ties != nil && span.Pieces != nil {
		span.Classes = h.ties.classes
	}
	return span, nil
}

// A side is the search in one direction. Its points are x = sign × θ, so that outwards is upwards.
type side struct {
	*holder
	sign         rat.Num
	start, limit rat.Num
	distance     float64 // to the end, by a first guess; +Inf if there is none
	turnsBack    bool    // to the policy before on a map, whose end is a step away

	pieces []certify.Piece
}

// turn makes x of θ, and θ of x.
func (z *side) turn(x rat.Num) rat.Num { return x.Mul(z.sign) }

// An end has this many decimals after the point, or after its first digit if it is above 1.
const endDigits = 7

// coarseStep returns the most by which an inner and an outer end near x are meant to differ.
func (z *side) coarseStep(x rat.Num) rat.Num {
	step := tenTo(magnitude(most(x.Abs(), one)) - endDigits)
	if z.line.Vary() == mdp.VaryDiscount { // near 1, it is 1 - γ whose digits count
		return least(step, tenTo(magnitude(one.Sub(x.Abs()))-4))
	}
	return step
}

// step returns the unit of the last decimal of an end near x. A narrow range gets more decimals.
func (z *side) step(x rat.Num) rat.Num {
	const ofTheWay, mostExtra = 2, 6 // digits
	coarse, way := z.coarseStep(x), x.Sub(z.start)
	if z.turnsBack || way.Sign() <= 0 || magnitude(way)-ofTheWay < magnitude(coarse)-mostExtra {
		return coarse
	}
	return least(coarse, tenTo(magnitude(way)-ofTheWay))
}

// floorTo returns the greatest multiple of step that is at most x.
func floorTo(x, step rat.Num) rat.Num {
	n, d := x.Quo(step).Ints()
	return rat.FromInts(n.Div(n, d), big.NewInt(1)).Mul(step)
}

// nextAfter returns the least multiple of step that is above x.
func nextAfter(x, step rat.Num) rat.Num { return floorTo(x, step).Add(step) }

// magnitude returns ⌊log₁₀ x⌋, for x > 0.
func magnitude(x rat.Num) int {
	n, d := x.Ints()
	k := len(n.String()) - len(d.String())
	if tenTo(k).Cmp(x) > 0 {
		return k - 1
	}
	return k
}

func tenTo(k int) rat.Num {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(k, -k))), nil)
	if k < 0 {
		return rat.FromInts(big.NewInt(1), power)
	}
	return rat.FromInts(power, big.NewInt(1))
}

func least(x, y rat.Num) rat.Num { return slices.MinFunc([]rat.Num{x, y}, rat.Num.Cmp) }
func most(x, y rat.Num) rat.Num  { return slices.MaxFunc([]rat.Num{x, y}, rat.Num.Cmp) }

// number returns a float as a decimal, and 0 unless it is finite.
func number(f float64) rat.Num {
	x, _ := rat.FromFloat(f, 64)
	return x
}

var one, half = rat.Int(1), rat.New(1, 2)

func defaultLimits(line *mdp.Line) [2]rat.Num {
	switch line.Vary() {
	case mdp.VaryTowards:
		return [2]rat.Num{{}, one}
	case mdp.VaryDiscount:
		return [2]rat.Num{{}, highestDiscount(line)}
	}
	size := most(most(one, line.Given().Abs()), number(largestReward(line.Problem())))
	far := tenTo(magnitude(size) + 7)
	return [2]rat.Num{far.Neg(), far}
}

// highestDiscount is 0.999999, or a hundred times nearer to 1 than the given one. Rows above 1 may ask for less.
func highestDiscount(line *mdp.Line) rat.Num {
	given := line.Given()
	for k := min(-6, magnitude(one.Sub(given))-2); k < 0; k++ {
		if line.Has(one.Sub(tenTo(k).Mul(half))) {
			return most(given, one.Sub(tenTo(k)))
		}
	}
	return given
}

func largestReward(p *mdp.Problem) (largest float64) {
	for t := range max(induction.DistinctStages(p), 1) {
		m := p.Stage(t)
		reader := floats.NewReader(m, 1)
		for a := range m.Actions() {
			largest = max(largest, math.Abs(reader.Reward(a)))
		}
	}
	return largest
}

func checkLimits(line *mdp.Line, limits [2]rat.Num) error {
	if limits[0].Cmp(limits[1]) > 0 {
		return fmt.Errorf("--between has %s before %s: give the lower limit first", phrase.Exactly(limits[0]), phrase.Exactly(limits[1]))
	}
	for _, theta := range limits {
		switch {
		case line.Has(theta):
		case line.Vary() == mdp.VaryDiscount:
			return fmt.Errorf("--between has the discount %s: give limits from 0 to below 1, such as 0,%s",
				phrase.Exactly(theta), phrase.Exactly(highestDiscount(line)))
		default:
			return fmt.Errorf("--between has the share %s: where probabilities move, give limits from 0 to 1", phrase.Exactly(theta))
		}
	}
	return nil
}
