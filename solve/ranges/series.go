package ranges

import (
	"context"
	"math"
	"slices"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve/advisor"
	"dmdpcert/solve/internal/sparse"
)

// mostDegree is that of a series. A higher one covers more with one piece, and costs more for each.
const mostDegree = 8

// A polynomial has the coefficients of τ^0 to τ^(mostDegree+1).
type polynomial [mostDegree + 2]float64

// A series has the values of a policy at θ = center + radius × τ, for |τ| ≤ 1:
//
//	v = Σ V_k τ^k / D,     D = 1 + tilt × τ
//
// If the discount moves, D is in proportion to 1 - γ. That takes out the pole at 1, so few terms are enough.
// With W = γP, the numerators solve (I - W) V = D r. Each V_k follows from the one before by one linear system.
type series struct {
	*floatLine
	policy         []int
	center, radius rat.Num
	tilt           float64

	factors []factors  // by part
	leak    [2]float64 // 1 - Σ of their probabilities' factors, at the center and for each τ
	chain   advisor.Problem

	degree int
	terms  [][]float64 // V_k, by state
	fine   []float64   // what V_0 lacks. Near discount 1, one float cannot hold the differences between states

	residual float64 // of the policy's equations, times D, for all τ
	noise    float64 // the part of it that rounding alone may cause
}

// factors say how much the rewards of a part count in D r, and its probabilities in W, by power of τ.
type factors struct {
	reward      [3]float64
	probability [2]float64
}

func (h *holder) newSeries(ctx context.Context, center, radius rat.Num) (v *series, err error) {
	if h.floats == nil {
		h.floats, err = newFloatLine(ctx, h.line)
		if err != nil {
			return nil, err
		}
	}
	v = &series{floatLine: h.floats, policy: h.policy.First, center: center, radius: radius, degree: -1}
	if h.line.Vary() == mdp.VaryDiscount {
		v.tilt = -radius.Quo(one.Sub(center)).Float64()
	}
	leak, leakSlope := one, rat.Num{}
	for _, p := range v.parts {
		r, dr := p.ofReward.at(center).Float64(), p.ofReward.slope.Mul(radius).Float64()
		w, dw := p.ofProbability.at(center), p.ofProbability.slope.Mul(radius)
		v.factors = append(v.factors, factors{
			reward:      [3]float64{r, dr + v.tilt*r, v.tilt * dr},
			probability: [2]float64{w.Float64(), dw.Float64()},
		})
		leak, leakSlope = leak.Sub(w), leakSlope.Sub(dw)
	}
	v.leak = [2]float64{leak.Float64(), leakSlope.Float64()}
	v.fine = make([]float64, v.m.States())
	v.extractChain(h.line.Beta(center))
	return v, nil
}

// extractChain sets chain to W under the policy, at the center.
func (v *series) extractChain(beta rat.Num) {
	c := &v.chain
	c.Beta = beta
	c.FirstAction, c.FirstNext = []int32{0}, []int32{0}
	for _, a := range v.policy {
		if a >= 0 {
			leak := v.leak[0]
			for j := range v.parts {
				next, probabilities := v.parts[j].row(a)
				c.Next = append(c.Next, next...)
				for _, p := range probabilities {
					c.Weight = append(c.Weight, p*v.factors[j].probability[0])
				}
				leak += v.parts[j].lack[a] * v.factors[j].probability[0]
			}
			c.Leak = append(c.Leak, leak)
			c.FirstNext = append(c.FirstNext, int32(len(c.Next)))
		}
		c.FirstAction = append(c.FirstAction, int32(len(c.Leak)))
	}
}

// advantage sets the coefficients of D × (q(s,a) - v(s)) from that of τ^from on.
// It sums differences between states, which stay small when the values are huge.
func (v *series) advantage(g *polynomial, s, a, from int) {
	*g = polynomial{}
	leak := v.leak
	for j := range v.parts {
		p, f := &v.parts[j], &v.factors[j]
		for k, share := range f.reward {
			g[k] += share * p.reward[a]
		}
		leak[0] += f.probability[0] * p.lack[a]
		leak[1] += f.probability[1] * p.lack[a]
		next, probabilities := p.row(a)
		for k := max(from-1, 0); k <= v.degree; k++ {
			rise := meanRise(next, probabilities, v.terms[k], s)
			if k == 0 {
				rise += meanRise(next, probabilities, v.fine, s)
			}
			g[k] += f.probability[0] * rise
			g[k+1] += f.probability[1] * rise
		}
	}
	for k, term := range v.terms {
		own := term[s]
		if k == 0 {
			own += v.fine[s]
		}
		g[k] -= leak[0] * own
		g[k+1] -= leak[1] * own
	}
}

// meanRise returns Σ p(t) (x(t) - x(s)).
func meanRise(next []int32, probabilities, x []float64, s int) (sum float64) {
	own := x[s]
	for i, t := range next[:len(probabilities)] {
		sum += probabilities[i] * (x[t] - own)
	}
	return sum
}

// eachState calls visit on pieces of the states, for work on so many transitions.
func (v *series) eachState(ctx context.Context, transitions int, visit func(lo, hi int)) error {
	n := v.m.States()
	return par.For(ctx, n, par.Grain(n, (n+transitions)*(v.degree+2)), func(lo, hi int) error {
		visit(lo, hi)
		return nil
	})
}

// defect returns, by state, the coefficient of τ^k in the policy's equation.
func (v *series) defect(ctx context.Context, k int) ([]float64, error) {
	defect := make([]float64, len(v.policy))
	return defect, v.eachState(ctx, len(v.chain.Next), func(lo, hi int) {
		var g polynomial
		for s := lo; s < hi; s++ {
			if a := v.policy[s]; a >= 0 {
				v.advantage(&g, s, a, k)
				defect[s] = g[k]
			}
		}
	})
}

// solve returns the x with x - Wx = right, to about the tolerance. It is NaN where floats cannot.
func (v *series) solve(ctx context.Context, right []float64, tolerance float64) []float64 {
	size := sparse.MaxAbs(right)
	if size <= tolerance {
		return make([]float64, len(right))
	}
	problem := v.chain
	problem.Bits = int(min(math.Log2(size/tolerance)+2, 52))
	problem.Reward = make([]float64, 0, len(problem.Leak))
	for s, a := range v.policy {
		if a >= 0 {
			problem.Reward = append(problem.Reward, right[s]/size)
		}
	}
	failed := func() []float64 { return slices.Repeat([]float64{math.NaN()}, len(right)) }
	if !finite(size) {
		return failed()
	}
	advice, err := advisor.Policy{}.Advise(ctx, &problem)
	if err != nil {
		return failed()
	}
	for s := range advice.Values {
		advice.Values[s] *= size
	}
	return advice.Values
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// expand finds terms up to a degree, or until the next would be lost in the noise. It reports the latter.
func (v *series) expand(ctx context.Context, degree int) (converged bool, err error) {
	for {
		defect, err := v.defect(ctx, v.degree+1)
		if err != nil {
			return false, err
		}
		converged = v.degree >= 1 && sparse.MaxAbs(defect) <= v.noise
		if converged || v.degree == degree {
			return converged, v.measure(ctx)
		}
		v.terms = append(v.terms, v.solve(ctx, defect, v.noise))
		v.degree++
		if v.degree > 0 {
			v.noise += rounding * sparse.MaxAbs(v.terms[v.degree])
			continue
		}
		v.noise = rounding*v.largestSummand() + underflow
		defect, err = v.defect(ctx, 0)
		if err != nil {
			return false, err
		}
		v.fine = v.solve(ctx, defect, v.noise)
	}
}

// The error of a sum in [series.advantage].
const (
	rounding  = 0x1p-50  // relative
	underflow = 0x1p-900 // absolute
)

// largestSummand returns the most that the sizes add up to in an equation of V_0, under the policy.
func (v *series) largestSummand() (largest float64) {
	values := v.terms[0]
	for s, a := range v.policy {
		size := math.Abs(v.leak[0] * values[s])
		for j := 0; a >= 0 && j < len(v.parts); j++ {
			p := &v.parts[j]
			size += math.Abs(p.reward[a]) + math.Abs(p.lack[a]*values[s])
			next, probabilities := p.row(a)
			for i, t := range next {
				size += probabilities[i] * math.Abs(values[t]-values[s])
			}
		}
		largest = max(largest, size)
	}
	return largest
}

// measure sets the residual.
func (v *series) measure(ctx context.Context) error {
	sums := make([]float64, len(v.policy))
	err := v.eachState(ctx, len(v.chain.Next), func(lo, hi int) {
		var g polynomial
		for s := lo; s < hi; s++ {
			if a := v.policy[s]; a >= 0 {
				v.advantage(&g, s, a, 0)
				sums[s] = math.Abs(g[0]) + g.swing()
			}
		}
	})
	v.residual = slices.Max(sums) + v.noise
	return err
}

// swing returns the most that g differs from g[0] for |τ| ≤ 1.
func (g *polynomial) swing() (sum float64) {
	for _, c := range g[1:] {
		sum += math.Abs(c)
	}
	return sum
}

func (g *polynomial) at(tau float64) (sum float64) {
	for _, c := range slices.Backward(g[:]) {
		sum = sum*tau + c
	}
	return sum
}

// bernstein returns the coefficients of g, taken to be of this degree, in the Bernstein basis of [from, to].
func (g *polynomial) bernstein(degree int, from, to float64) polynomial {
	var b polynomial
	b[0] = g[degree]
	for d := 1; d <= degree; d++ { // Horner's rule: b, of degree d - 1, becomes b × τ + g[degree-d]
		for k := d; k >= 0; k-- {
			share := float64(k) / float64(d)
			b[k] = g[degree-d] + (1-share)*from*b[k] + share*to*b[max(k-1, 0)]
		}
	}
	return b
}
