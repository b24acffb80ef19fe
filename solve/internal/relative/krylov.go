package relative

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/solve/internal/sparse"
)

// An operator is a matrix A, and something near its inverse.
type operator interface {
	multiply(y, x []float64)
	precondition(x, b []float64)
}

// krylov holds the vectors of BiCGSTAB with a preconditioner on the right, to be used again.
type krylov struct {
	x, r         []float64 // the solution and its residual
	best         []float64 // the x of the least residual so far
	shadow, p, v []float64
	y, t         []float64 // a preconditioned direction, and A times the last
}

// iterate returns an x with Ax near b, and replaces b by what is left of it, whose size is left. It stops at
// tolerance. It also stops after bout steps, unless it is gaining a bit in each half step.
func (k *krylov) iterate(
	ctx context.Context, a operator, b []float64, tolerance float64, bout int,
) (x []float64, steps int, left float64) {
	k.start(b)
	first := sparse.MaxAbs(b)
	left = first
	rho := floats.Dot(k.shadow, k.r)
	// advance moves x along y, and reports whether to go on.
	advance := func(length float64, image []float64) bool {
		floats.AddScaled(k.x, length, k.y)
		floats.AddScaled(k.r, -length, image)
		size := sparse.MaxAbs(k.r)
		if size < left {
			left = size
			copy(k.best, k.x)
			copy(b, k.r)
		}
		return size > tolerance && size < 0x1p40*left
	}
	for ctx.Err() == nil && (steps < bout || left < math.Ldexp(first, -steps)) {
		steps++
		a.precondition(k.y, k.p)
		a.multiply(k.v, k.y)
		alpha := rho / floats.Dot(k.shadow, k.v)
		if !advance(alpha, k.v) {
			break
		}
		a.precondition(k.y, k.r)
		a.multiply(k.t, k.y)
		omega := floats.Dot(k.t, k.r) / floats.Dot(k.t, k.t)
		if !advance(omega, k.t) {
			break
		}
		// p = r + β(p - ωv), with β = (ρ'/ρ)(α/ω)
		next := floats.Dot(k.shadow, k.r)
		beta := next / rho * alpha / omega
		rho = next
		for i, r := range k.r {
			k.p[i] = r + beta*(k.p[i]-omega*k.v[i])
		}
	}
	return k.best, steps, left
}

func (k *krylov) start(b []float64) {
	for _, v := range []*[]float64{&k.x, &k.r, &k.best, &k.shadow, &k.p, &k.v, &k.y, &k.t} {
		if len(*v) != len(b) {
			*v = make([]float64, len(b))
		}
	}
	clear(k.x)
	clear(k.best)
	copy(k.r, b)
	copy(k.p, b)
	sparse.Shadow(k.shadow, b)
}
