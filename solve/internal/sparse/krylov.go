package sparse

import (
	"context"
	"math"
)

// A Krylov holds the vectors of BiCGSTAB, to be used again.
type Krylov struct {
	r      []float64 // the residual
	shadow []float64 // the shadow residual
	p      []float64 // the direction of search
	v, t   []float64 // the preconditioned matrix times p, and times r
	y      []float64 // scratch
	best   []float64 // the x of the least residual so far

	move []float32 // for Mix
}

// diverged is how many times its least a residual may be. Past that, what the
// iteration could still gain would be rounding error.
const diverged = 0x1p30

// Iterate improves x toward the solution of x - Wx = b by BiCGSTAB, preconditioned
// by Gauss-Seidel in the system's order. It goes on until no residual is above
// tolerance, or until patient, asked after each step, says no. It returns the
// sweeps it made and whether it converged. x never ends worse than it began.
func (k *Krylov) Iterate(
	ctx context.Context, s *System, x, b []float64, tolerance float64,
	patient func(sweeps int, residual float64) bool,
) (sweeps int, converged bool) {
	for _, v := range []*[]float64{&k.r, &k.shadow, &k.p, &k.v, &k.t, &k.y, &k.best} {
		*v = resize(*v, len(x))
	}
	// The preconditioned residual is the step that Gauss-Seidel would take.
	copy(k.y, x)
	for i := range x {
		k.y[i] = Flush(b[i] + s.Dot(i, k.y))
		k.r[i] = k.y[i] - x[i]
	}
	sweeps = 1
	residual := MaxAbs(k.r)
	least := residual
	rho := 0.0 // ⟨shadow, r⟩, or 0 to restart
	copy(k.best, x)
	for residual > tolerance && ctx.Err() == nil && patient(sweeps, least) {
		if rho == 0 {
			rho = k.restart()
		}
		rho, residual = k.step(s, x, rho)
		sweeps += 2
		if residual < least && residual > tolerance {
			least = residual
			copy(k.best, x)
		}
		if !(residual < diverged*least) {
			break
		}
	}
	if !(residual <= tolerance) {
		copy(x, k.best)
	}
	return sweeps, residual <= tolerance
}

// restart begins a Krylov space at the residual, and returns ⟨shadow, r⟩.
func (k *Krylov) restart() (rho float64) {
	copy(k.p, k.r)
	Shadow(k.shadow, k.r)
	for i, r := range k.r {
		rho += k.shadow[i] * r
	}
	return rho
}

// Shadow sets the shadow residual of BiCGSTAB. Uneven weights, from 1 to 2, keep a symmetric
// problem from breaking the iteration down.
func Shadow(shadow, residual []float64) {
	const goldenHash = 2654435761 // a prime near 2^32 / φ
	for i, r := range residual {
		shadow[i] = r * (1 + float64(uint32(i)*goldenHash)*0x1p-32)
	}
}

// step makes one step, and returns the new ⟨shadow, r⟩, or 0 to restart, and the largest residual.
func (k *Krylov) step(s *System, x []float64, rho float64) (nextRho, residual float64) {
	n := len(x)
	r, shadow, p, v, t := k.r[:n], k.shadow[:n], k.p[:n], k.v[:n], k.t[:n]
	// Step along p, by α = ρ / ⟨shadow, v⟩.
	shadowV, _ := s.sweep(v, p, k.y, shadow)
	alpha := rho / shadowV
	for i := range r {
		r[i] -= alpha * v[i]
	}
	// Step along r, by ω = ⟨t, r⟩ / ⟨t, t⟩.
	tr, tt := s.sweep(t, r, k.y, r)
	omega := 0.0
	if tt > 0 {
		omega = tr / tt
	}
	var largest uint64 // as in MaxAbs
	for i := range r {
		x[i] += alpha*p[i] + omega*r[i]
		r[i] -= omega * t[i]
		nextRho += shadow[i] * r[i]
		largest = max(largest, math.Float64bits(r[i])&^signBit)
	}
	// p = r + β(p - ωv), with β = (ρ'/ρ)(α/ω)
	beta := nextRho / rho * alpha / omega
	if math.IsNaN(beta) || math.IsInf(beta, 0) {
		nextRho = 0
	}
	for i := range r {
		p[i] = r[i] + beta*(p[i]-omega*v[i])
	}
	return nextRho, math.Float64frombits(largest)
}

// sweep sets out to x - Gx, where G is a Gauss-Seidel sweep with b = 0, and
// returns ⟨out, with⟩ and ⟨out, out⟩. y is scratch.
func (s *System) sweep(out, x, y, with []float64) (cross, square float64) {
	copy(y, x)
	ends := s.Start[1 : len(out)+1]
	to := s.To
	weight := s.Weight[:len(to)]
	with = with[:len(out)]
	e := 0
	for i := range out {
		sum := flushOffset // as in Flush
		for end := int(ends[i]); e < end; e++ {
			sum += weight[e] * y[to[e]]
		}
		sum -= flushOffset
		d := y[i] - sum
		y[i] = sum
		out[i] = d
		cross += d * with[i]
		square += d * d
	}
	return cross, square
}
