package ranges

import (
	"context"
	"slices"

	"dmdpcert/certify"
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
