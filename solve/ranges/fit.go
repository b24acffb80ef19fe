package ranges

import (
	"context"
	"math"
	"math/big"
	"slices"
	"sync"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

// eachRival gives a visitor, for each piece of the states, D × the advantage of each action that is not the policy's
// and does not tie with it for good. begin and the function that it returns second are called one at a time.
func (h *holder) eachRival(ctx context.Context, v *series, begin func() (visit func(*polynomial), end func())) error {
	var alone sync.Mutex
	return v.eachState(ctx, len(v.parts)*v.m.Transitions(), func(lo, hi int) {
		alone.Lock()
		visit, end := begin()
		alone.Unlock()
		var g polynomial
		for s := lo; s < hi; s++ {
			for a, last := v.m.ActionRange(s); a < last; a++ {
				if a != v.policy[s] && !h.ties.lasts(a) {
					v.advantage(&g, s, a, 0)
					visit(&g)
				}
			}
		}
		alone.Lock()
		defer alone.Unlock()
		end()
	})
}

// look guesses how far below and above its point the policy holds, by the tangents of the advantages.
// If probabilities move and some action may tie, it finds the ties that last.
func (h *holder) look(ctx context.Context) (distances [2]float64, err error) {
	distances = [2]float64{math.Inf(1), math.Inf(1)}
	if h.line.Problem().Criterion() != mdp.Discounted {
		return distances, nil
	}
	radius := one
	if h.line.Vary() == mdp.VaryDiscount {
		radius = one.Sub(h.at)
	}
	v, err := h.newSeries(ctx, h.at, radius)
	if err != nil {
		return distances, err
	}
	if _, err := v.expand(ctx, 1); err != nil {
		return distances, err
	}
	doubt := 16 * v.noise / one.Sub(h.line.Beta(h.at)).Float64()
	mayTie := false
	err = h.eachRival(ctx, v, func() (func(*polynomial), func()) {
		own, ties := distances, false
		visit := func(g *polynomial) {
			switch {
			case math.Abs(g[1]) <= doubt:
				ties = ties || g[0] >= -doubt
			case g[1] < 0:
				own[0] = min(own[0], max(g[0]/g[1], 0))
			case g[1] > 0:
				own[1] = min(own[1], max(-g[0]/g[1], 0))
			}
		}
		return visit, func() {
			distances, mayTie = [2]float64{min(distances[0], own[0]), min(distances[1], own[1])}, mayTie || ties
		}
	})
	if err == nil && mayTie && !h.line.RewardsOnly() {
		err = h.findTies(ctx)
	}
	unit := radius.Float64()
	return [2]float64{distances[0] * unit, distances[1] * unit}, err
}

// A fit is how far a series proves the policy, from τ = -1 on.
type fit struct {
	*series
	converged bool
	slack     float64 // 1 - β, at its least
	tolerance float64 // the advantage that may pass, which is 0 unless a loss is allowed

	// The checker is quicker with a residual that its integer bounds can confirm, so a roomy one is tried as well.
	tight, roomy reach
}

// A reach is the last τ up to which every rival passes, under one bound on the residual.
type reach struct {
	residual float64
	margin   float64 // by which a rival must lose
	tau      float64
	blocker  polynomial // the advantage of the rival that passes no further
}

// allowance returns how far an advantage may be from the series', with room for its own rounding.
func (f *fit) allowance(residual float64) float64 { return 2.25 * residual / f.slack }

// fit expands the values between two points. With lossy, it allows a loss of about 1e-9 of the values.
func (z *side) fit(ctx context.Context, from, to rat.Num, lossy bool) (*fit, error) {
	v, err := z.newSeries(ctx, z.turn(from.Add(to).Mul(half)), z.turn(to.Sub(from).Mul(half)))
	if err != nil {
		return nil, err
	}
	f := &fit{series: v, slack: one.Sub(z.line.Beta(most(z.turn(from), z.turn(to)))).Float64()}
	f.converged, err = v.expand(ctx, mostDegree)
	if err != nil {
		return nil, err
	}
	if err := z.findReach(ctx, f); err != nil || !lossy || f.tight.tau == 1 {
		return f, err
	}
	f.tolerance = 1e-9 * sparse.MaxAbs(v.terms[0]) * f.slack
	if f.converged {
		f.tolerance = max(f.tolerance, 2*f.allowance(f.tight.residual))
	}
	return f, z.findReach(ctx, f)
}

func (z *side) findReach(ctx context.Context, f *fit) error {
	const forThePiece = 1.01 // whose numbers are rounded
	v := f.series
	needed := forThePiece * (v.residual + z.doubt*v.noise) / (1 - math.Abs(v.tilt))
	f.tight, f.roomy = f.newReach(needed), f.newReach(needed+0x1p-48*sparse.MaxAbs(v.terms[0]))
	if !finite(f.roomy.margin) {
		f.tight.tau, f.converged = -1, true
		return nil
	}
	return z.eachRival(ctx, v, func() (func(*polynomial), func()) {
		tight, roomy := f.tight, f.roomy
		visit := func(g *polynomial) {
			if !(g[0]+g.swing()+2*max(roomy.margin, 0) < 0) {
				tight.admit(v, g)
				roomy.admit(v, g)
			}
		}
		return visit, func() { f.tight, f.roomy = f.tight.orShorter(tight), f.roomy.orShorter(roomy) }
	})
}

func (f *fit) newReach(residual float64) reach {
	return reach{residual: residual, margin: f.allowance(residual) - f.tolerance, tau: 1}
}

// orShorter does not depend on the order of the two, so that no result depends on that of the goroutines.
func (r reach) orShorter(other reach) reach {
	if other.tau < r.tau || other.tau == r.tau && slices.Compare(other.blocker[:], r.blocker[:]) > 0 {
		return other
	}
	return r
}

// admit shortens the reach until the advantage g passes. What passes on an interval passes on a part of it.
func (r *reach) admit(v *series, g *polynomial) {
	const finest = 0x1p-44
	raised := *g
	raised[0] += r.margin
	raised[1] += r.margin * v.tilt
	passes := func(tau float64) bool {
		b := raised.bernstein(v.degree+1, -1, tau)
		return slices.Max(b[:v.degree+2]) <= 0
	}
	if passes(min(r.tau+finest, 1)) {
		return
	}
	good, bad := -1.0, 1.0
	for bad-good > finest {
		if middle := (good + bad) / 2; passes(middle) {
			good = middle
		} else {
			bad = middle
		}
	}
	*r = r.orShorter(reach{r.residual, r.margin, good, *g})
}

// tauOf returns the τ of a parameter.
func (v *series) tauOf(theta rat.Num) float64 { return theta.Sub(v.center).Quo(v.radius).Float64() }

// beatenAt reports whether the blocker seems sure to win at θ.
func (f *fit) beatenAt(theta rat.Num) bool {
	tau := f.tauOf(theta)
	return tau <= 1 && f.tight.blocker.at(tau) > f.allowance(f.tight.residual)
}

// crossing returns about the first τ past the reach where the blocker wins, or 1.
func (f *fit) crossing() float64 {
	for step := 0x1p-30; f.tight.tau+step < 1; step *= 2 {
		if f.tight.blocker.at(f.tight.tau+step) > 0 {
			return f.tight.tau + step
		}
	}
	return 1
}

// piece writes the series down for the parameters from its first, at τ = -1, up to θ.
func (f *fit) piece(first, theta rat.Num) certify.Piece {
	piece := certify.Piece{From: first, To: theta, Residual: number(f.tight.residual)}
	from, to := -1.0, f.tauOf(theta)
	if to <= f.roomy.tau {
		piece.Residual = number(f.roomy.residual)
	}
	if f.radius.Sign() < 0 {
		piece.From, piece.To, from, to = piece.To, piece.From, to, from
	}
	// All are integers, in a unit far below the residual. What D loses to rounding counts times a reward.
	_, exponent := math.Frexp(piece.Residual.Float64() * (1 - math.Abs(f.tilt)))
	w := pieceWriter{point: max(11-exponent, 0), sign: objectiveSign(f.m)}
	if _, top := math.Frexp(f.noise / rounding); top > 0 {
		w.point += top
	}
	for k := range f.degree + 1 {
		w.binomials = append(w.binomials, new(big.Int).Binomial(int64(f.degree), int64(k)))
		piece.Values = append(piece.Values, rat.NewVector(f.m.States()))
	}
	tilt := (&polynomial{0, f.tilt}).bernstein(f.degree, from, to)
	for k := range piece.Values {
		piece.Denominators = append(piece.Denominators, w.integer(k, 1, tilt[k]))
	}
	for s := range f.m.States() {
		rest := polynomial{f.fine[s]}
		for k := 1; k <= f.degree; k++ {
			rest[k] = f.terms[k][s]
		}
		rest = rest.bernstein(f.degree, from, to)
		for k, values := range piece.Values {
			values.Set(s, w.integer(k, w.sign*f.terms[0][s], w.sign*rest[k]))
		}
	}
	return piece
}

// A pieceWriter turns Bernstein coefficients, each the sum of two floats, into the integers of a piece.
type pieceWriter struct {
	point     int // the unit is 2^-point
	sign      float64
	binomials []*big.Int
	x, y      big.Int
}

var bigOne = big.NewInt(1)

func (w *pieceWriter) integer(k int, high, low float64) rat.Num {
	w.x.Add(w.scaled(&w.x, high), w.scaled(&w.y, low))
	return rat.FromInts(w.y.Mul(&w.x, w.binomials[k]), bigOne)
}

// scaled sets z to ⌊x × 2^point⌋.
func (w *pieceWriter) scaled(z *big.Int, x float64) *big.Int {
	fraction, exponent := math.Frexp(x)
	z.SetInt64(int64(fraction * (1 << 53)))
	shift := exponent - 53 + w.point
	if shift < 0 {
		return z.Rsh(z, uint(-shift))
	}
	return z.Lsh(z, uint(shift))
}
