package advisor

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"dmdpcert/solve/internal/sparse"
)

// Sampled is variance-reduced, sampled value iteration inside the discount-reduction
// loop. For h < γ, the model with discount h and rewards r + (γ-h)Pv has an optimum
// nearer to the true one than v is, by the factor (γ-h)/(1-h). Each such model gets
// one epoch: Pv is computed in full once, and only the change since is sampled.
//
// It draws far fewer samples than the published bounds ask, so it may fail.
// Package solve checks the residual exactly and calls again with a new seed, which
// makes it a Las Vegas algorithm. It refuses a horizon 1/(1-β) beyond 100,000.
type Sampled struct{}

const (
	sampledHorizon = 1e5 + 1
	firstSamples   = 4
	mostSamples    = 1 << 10
)

type sampler struct {
	*Problem
	rng        *rand.Rand
	cumulative []float64 // by transition: the weights of its action up to it
	share      float64   // h/γ
	steps      int       // in an epoch
	samples    int       // for each action and step

	base, change, next []float64
}

// Advise implements [Advisor].
func (Sampled) Advise(ctx context.Context, p *Problem) (Advice, error) {
	if p.Horizon() > sampledHorizon {
		return Advice{}, ErrPrecision
	}
	w, v := newSampler(p), make([]float64, p.States())
	// An epoch does at least about as well as one step of value iteration.
	patience := int(2*p.Horizon()) + 4
	least, since := math.Inf(1), 0
	for ctx.Err() == nil && w.samples <= mostSamples {
		residual := w.anchor(v)
		if !(residual > p.target(sparse.MaxAbs(v))) {
			break
		}
		if since++; residual < least/2 {
			least, since = residual, 0
		} else if since > patience || residual > 16*least { // the noise outweighs the progress
			w.samples, least, since = 2*w.samples, residual, 0
		}
		w.epoch(ctx)
		for s := range v {
			v[s] = sparse.Flush(v[s] + w.change[s])
		}
	}
	return Advice{Values: v}, nil
}

func newSampler(p *Problem) *sampler {
	w := &sampler{
		Problem: p, rng: rand.New(rand.NewPCG(p.Seed, 0)), cumulative: slices.Clone(p.Weight), samples: firstSamples << min(p.Attempt, 4),
		base: make([]float64, len(p.Reward)), change: make([]float64, p.States()), next: make([]float64, p.States()),
	}
	for a := range p.Reward {
		for e := p.FirstNext[a] + 1; e < p.FirstNext[a+1]; e++ {
			w.cumulative[e] += w.cumulative[e-1]
		}
	}
	// The longer the rows, the more sampled steps one full product pays for.
	horizon := max(2, math.Sqrt(float64(len(p.Next))/float64(len(p.Reward)+1)))
	w.share, w.steps = 1-1/horizon, int(horizon)+1
	return w
}

// anchor sets base to the advantages at v, the one full product of an epoch, and returns the residual.
func (w *sampler) anchor(v []float64) (residual float64) {
	for s := range v {
		best := 0.0
		for a := int(w.FirstAction[s]); a < int(w.FirstAction[s+1]); a++ {
			if w.base[a] = w.advantage(s, a, v); a == int(w.FirstAction[s]) || w.base[a] > best {
				best = w.base[a]
			}
		}
		w.change[s], residual = best, max(residual, math.Abs(best))
	}
	return residual
}

// epoch iterates change = max over a of base + h P·change, with P·change sampled.
func (w *sampler) epoch(ctx context.Context) {
	for step := 1; step < w.steps && ctx.Err() == nil; step++ {
		for s := range w.next {
			for a := w.FirstAction[s]; a < w.FirstAction[s+1]; a++ {
				if q := w.base[a] + w.share*w.draw(a); a == w.FirstAction[s] || q > w.next[s] {
					w.next[s] = q
				}
			}
		}
		w.change, w.next = w.next, w.change
	}
}

// draw estimates Σ Weight × change over the successors of action a, without bias.
func (w *sampler) draw(a int32) float64 {
	cumulative := w.cumulative[w.FirstNext[a]:w.FirstNext[a+1]]
	if len(cumulative) == 0 {
		return 0
	}
	total, sum := cumulative[len(cumulative)-1], 0.0
	for k := range w.samples { // one from each of equal strata
		e, _ := slices.BinarySearch(cumulative[:len(cumulative)-1], total*(float64(k)+w.rng.Float64())/float64(w.samples))
		sum += w.change[w.Next[int(w.FirstNext[a])+e]]
	}
	return total * sum / float64(w.samples)
}
