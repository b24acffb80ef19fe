package advisor

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"

	"dmdpcert/rat"
	"dmdpcert/solve/internal/sparse"
)

// Interior is Mehrotra's primal-dual interior-point method on the linear program
//
//	minimize Σ v  subject to  Av - z = r, z ≥ 0;      its dual has  Aᵀx = 1, x ≥ 0,
//
// where the row of A for action a of state s is e_s - γp(s,a). Each step factors a
// dense matrix, so past [InteriorStates] states it returns an error that wraps
// [rat.ErrLimit]. It does not have the running time of van den Brand's method.
type Interior struct{}

// InteriorStates is the size of the largest model that [Interior] takes.
const InteriorStates = 3000

// The normal equations square the horizon, and must stay within float64.
const interiorHorizon = 1e7 + 1

const (
	mostInteriorSteps = 200
	mostIdleSteps     = 20 // in a row that do not lower the residual
)

// A program is the linear program of [Interior], and the point that it has reached.
type program struct {
	a sparse.Matrix // by action; terminal states have no column, and stay 0
	r []float64
	v []float64
	x []float64 // by action: the dual variable
	z []float64 // by action: the slack

	normal blas64.Symmetric // AᵀDA for D = x/z, and then its factor
}

// A direction is a change of all three.
type direction struct{ v, x, z []float64 }

// Advise implements [Advisor].
func (Interior) Advise(ctx context.Context, p *Problem) (Advice, error) {
	if p.States() > InteriorStates {
		return Advice{}, fmt.Errorf("the model is %w: the interior advisor factors a dense matrix "+
			"and takes at most %d states, not %d; use --advisor policy",
			rat.ErrLimit, InteriorStates, p.States())
	}
	if p.Horizon() > interiorHorizon {
		return Advice{}, ErrPrecision
	}
	lp := newProgram(p)
	best := make([]float64, p.States())
	least := math.Inf(1) // the residual of best
	idle := 0
	for step := 0; step < mostInteriorSteps && idle < mostIdleSteps && ctx.Err() == nil; step++ {
		moved := lp.step(ctx, p)
		if !moved {
			break
		}
		idle++
		if residual := p.residual(lp.v); residual < least {
			least = residual
			idle = 0
			copy(best, lp.v)
		}
		if least <= p.target(sparse.MaxAbs(best)) {
			break
		}
	}
	return Advice{Values: best}, nil
}

// residual returns the largest change that a step of value iteration would make to v.
func (p *Problem) residual(v []float64) float64 {
	residual := 0.0
	for s := range v {
		_, advantage := p.Greedy(s, v)
		residual = max(residual, math.Abs(advantage))
	}
	return residual
}

// newProgram starts from constant values that are above the optimum, with z > 0.
func newProgram(p *Problem) *program {
	n := p.States()
	lp := &program{
		r:      p.Reward,
		v:      make([]float64, n),
		x:      make([]float64, len(p.Reward)),
		z:      make([]float64, len(p.Reward)),
		normal: blas64.Symmetric{Uplo: blas.Upper, N: n, Stride: n, Data: make([]float64, n*n)},
	}
	lp.a.Start = []int32{0}
	for s := range int32(n) {
		for a := p.FirstAction[s]; a < p.FirstAction[s+1]; a++ {
			lp.v[s] = 2 * p.Horizon()
			lp.addRow(p, s, a)
		}
	}
	for a := range lp.z {
		lp.z[a] = max(lp.a.Dot(a, lp.v)-lp.r[a], 1)
		lp.x[a] = p.Horizon() / lp.z[a]
	}
	return lp
}

// addRow appends e_s - γp(s,a) to A. Its diagonal entry is summed from the leak and the
// other weights, so that nothing cancels.
func (lp *program) addRow(p *Problem, s, a int32) {
	diagonal := p.Leak[a]
	for e := p.FirstNext[a]; e < p.FirstNext[a+1]; e++ {
		t := p.Next[e]
		if t == s {
			continue
		}
		diagonal += p.Weight[e]
		if p.hasActions(int(t)) {
			lp.a.Add(t, -p.Weight[e])
		}
	}
	lp.a.Add(s, diagonal)
	lp.a.Start = append(lp.a.Start, int32(len(lp.a.To)))
}

// step makes a predictor and a corrector step, and reports whether it could.
func (lp *program) step(ctx context.Context, p *Problem) bool {
	factor, ok := lp.factor(ctx, p)
	if !ok {
		return false
	}
	m := float64(len(lp.x))
	mu := floats.Dot(lp.x, lp.z) / m // the mean of x∘z

	// The predictor aims at x∘z = 0, and finds the mean that it would reach.
	goal := make([]float64, len(lp.x))
	d := lp.newton(p, factor, goal)
	alphaX := reach(lp.x, d.x)
	alphaZ := reach(lp.z, d.z)
	predicted := 0.0
	for a := range goal {
		predicted += (lp.x[a] + alphaX*d.x[a]) * (lp.z[a] + alphaZ*d.z[a]) / m
	}

	// The corrector aims at σμ - dx∘dz, with σ = (predicted/μ)³.
	for a := range goal {
		goal[a] = math.Pow(predicted/mu, 3)*mu - d.x[a]*d.z[a]
	}
	d = lp.newton(p, factor, goal)
	const inside = 0.995 // of the way to the boundary
	alphaX = inside * reach(lp.x, d.x)
	alphaZ = inside * reach(lp.z, d.z)
	floats.AddScaled(lp.x, alphaX, d.x)
	floats.AddScaled(lp.z, alphaZ, d.z)
	floats.AddScaled(lp.v, alphaZ, d.v)
	return !floats.HasNaN(lp.v)
}

// factor returns the Cholesky factor of AᵀDA.
func (lp *program) factor(ctx context.Context, p *Problem) (blas64.Triangular, bool) {
	n := lp.normal.N
	data := lp.normal.Data
	clear(data)
	for a := 0; a < len(lp.x) && ctx.Err() == nil; a++ {
		columns := lp.a.Out(int32(a))
		weights := lp.a.Weight[lp.a.Start[a]:]
		for k, i := range columns {
			scaled := weights[k] * lp.x[a] / lp.z[a]
			row := data[int(i)*n:]
			for l, j := range columns {
				row[j] += scaled * weights[l]
			}
		}
	}
	for s := range n {
		if !p.hasActions(s) {
			data[s*n+s] = 1
		}
		data[s*n+s] *= 1 + roundingError // against rounding to a matrix that is not definite
	}
	return lapack64.Potrf(lp.normal)
}

// newton returns the step toward Av - z = r, Aᵀx = 1 and x∘z = goal.
func (lp *program) newton(p *Problem, factor blas64.Triangular, goal []float64) direction {
	d := direction{
		v: make([]float64, len(lp.v)),
		x: slices.Clone(goal),
		z: make([]float64, len(lp.z)),
	}
	// With dz = A·dv + (Av - z - r) and x + dx = (goal - x∘dz)/z, Aᵀ(x + dx) = 1 gives dv.
	for s := range d.v {
		if p.hasActions(s) {
			d.v[s] = -1
		}
	}
	for a := range goal {
		d.z[a] = lp.a.Dot(a, lp.v) - lp.z[a] - lp.r[a]
		for e := lp.a.Start[a]; e < lp.a.Start[a+1]; e++ {
			d.v[lp.a.To[e]] += lp.a.Weight[e] * (goal[a] - lp.x[a]*d.z[a]) / lp.z[a]
		}
	}
	lapack64.Potrs(factor, blas64.General{Rows: len(d.v), Cols: 1, Stride: 1, Data: d.v})
	for a := range goal {
		d.z[a] += lp.a.Dot(a, d.v)
		d.x[a] = (goal[a]-lp.x[a]*d.z[a])/lp.z[a] - lp.x[a]
	}
	return d
}

// reach returns the largest α ≤ 1 with x + α·dx ≥ 0.
func reach(x, dx []float64) float64 {
	alpha := 1.0
	for i, d := range dx {
		if d < 0 {
			alpha = min(alpha, -x[i]/d)
		}
	}
	return alpha
}
