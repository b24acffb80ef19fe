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
	mostDoublings  = 4  // of firstSamples, one for each refused answer
	mostGrowth     = 16 // of the residual over its least, before the samples double
)

type sampler struct {
	*Problem
	rng        *rand.Rand
	cumulative []float64 // by transition: the weights of its action up to it
	share      float64   // h/γ
	steps      int       // in an epoch
	samples    int       // for each action and step

	base   []float64 // by action: its advantage at the values that the epoch began with
	change []float64 // by state: how far the epoch has moved its value
	next   []float64 // change, one step on
}

// Advise implements [Advisor].
func (Sampled) Advise(ctx context.Context, p *Problem) (Advice, error) {
	if p.Horizon() > sampledHorizon {
		return Advice{}, ErrPrecision
	}
	w := newSampler(p)
	v := make([]float64, p.States())
	// An epoch does at least about as well as one step of value iteration.
	patience := int(2*p.Horizon()) + 4
	least := math.Inf(1) // the residual when it last halved
	since := 0           // epochs since then
	for ctx.Err() == nil && w.samples <= mostSamples {
		residual := w.anchor(v)
		if !(residual > p.target(sparse.MaxAbs(v))) {
			break
		}
		since++
		halved := residual < least/2
		noisy := !halved && (since > patience || residual > mostGrowth*least)
		if noisy {
			w.samples *= 2
		}
		if halved || noisy {
			least = residual
			since = 0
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
		Problem:    p,
		rng:        rand.New(rand.NewPCG(p.Seed, 0)),
		cumulative: slices.Clone(p.Weight),
		samples:    firstSamples << min(p.Attempt, mostDoublings),
		base:       make([]float64, len(p.Reward)),
		change:     make([]float64, p.States()),
		next:       make([]float64, p.States()),
	}
	for a := range p.Reward {
		for e := p.FirstNext[a] + 1; e < p.FirstNext[a+1]; e++ {
			w.cumulative[e] += w.cumulative[e-1]
		}
	}
	// The longer the rows, the more sampled steps one full product pays for.
	rowLength := float64(len(p.Next)) / float64(len(p.Reward)+1)
	horizon := max(2, math.Sqrt(rowLength))
	w.share = 1 - 1/horizon
	w.steps = int(horizon) + 1
	return w
}

// anchor sets base to the advantages at v, the one full product of an epoch, and change
// to the step of value iteration. It returns the residual.
func (w *sampler) anchor(v []float64) (residual float64) {
	for s := range v {
		best := 0.0
		for a := int(w.FirstAction[s]); a < int(w.FirstAction[s+1]); a++ {
			w.base[a] = w.advantage(s, a, v)
			if a == int(w.FirstAction[s]) || w.base[a] > best {
				best = w.base[a]
			}
		}
		w.change[s] = best
		residual = max(residual, math.Abs(best))
	}
	return residual
}

// epoch iterates change = max over a of base + h P·change, with P·change sampled.
func (w *sampler) epoch(ctx context.Context) {
	for step := 1; step < w.steps && ctx.Err() == nil; step++ {
		for s := range w.next {
			for a := w.FirstAction[s]; a < w.FirstAction[s+1]; a++ {
				q := w.base[a] + w.share*w.draw(a)
				if a == w.FirstAction[s] || q > w.next[s] {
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
	last := len(cumulative) - 1
	total := cumulative[last]
	sum := 0.0
	for k := range w.samples { // one from each of equal strata
		point := total * (float64(k) + w.rng.Float64()) / float64(w.samples)
		e, _ := slices.BinarySearch(cumulative[:last], point)
		sum += w.change[w.Next[int(w.FirstNext[a])+e]]
	}
	return total * sum / float64(w.samples)
}
