package induction

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// A pass goes once through the stages, at one precision.
type pass struct {
	*run
	precision Precision
	unit      *big.Int // of the long values; nil if there are none
	classed   bool     // there are classes
	needed    int      // how many stages were done when a tie last needed more than balls
	relaxed   bool     // it has gone on without long values and classes

	stage      int
	layout     *layout // of that stage; nil at stage N
	repeats    bool    // the next stage has the same
	now, later *vector // the optimal values of that stage, and of the next
	trend      trend   // of now

	best     []int32 // by action: from each state's first on, its best actions
	ties     []int32 // by state: how many those are
	grid     grid
	classes  classifier
	followed follower

	workers []*worker
}

// A vector holds a value for each state, in each form that the precision has.
type vector struct {
	balls []enclose.Ball
	cells []int64 // on the grid
	longs []long
	still []bool  // the value is proven to be that of the next stage
	class []int32 // states of one class have the same value, and those of class 0 the value 0
}

func (p *pass) newVector() *vector {
	v := &vector{
		balls: slices.Repeat([]enclose.Ball{enclose.Zero()}, p.states),
		cells: make([]int64, p.states),
		still: make([]bool, p.states),
	}
	if p.unit != nil {
		v.longs = make([]long, p.states)
	}
	return v
}

// walk visits the stages from N down.
func (p *pass) walk(ctx context.Context, visit func(*Stage) error) error {
	stage := &Stage{pass: p, ctx: ctx}
	reported := int64(0)
	for t := p.problem.Horizon(); t >= 0; t-- {
		p.stage = t
		if worked := p.meter.worked.Load(); p.Progress != nil && worked >= reported {
			const between = 1 << 24
			reported = worked + between
			p.Progress(t, p.precision)
		}
		if err := p.step(ctx); err != nil {
			return err
		}
		stage.Index = t
		if p.layout != nil {
			stage.Model = p.layout.model
		}
		if err := visit(stage); err != nil {
			return err
		}
	}
	return nil
}

// done returns how many stages with actions the pass has begun.
func (p *pass) done() int { return p.problem.Horizon() - p.stage }

func (r *run) newPass(ctx context.Context, precision Precision) (*pass, error) {
	if err := r.meter.begin(r.problem.Horizon(), r.states, precision); err != nil {
		return nil, err
	}
	p := &pass{run: r, precision: precision, classed: precision.Classes, ties: make([]int32, r.states)}
	p.grid.point = usualValueBits - 8
	if precision.Bits > 0 {
		d, err := r.denominators(ctx, precision.Bits)
		if err != nil {
			return nil, err
		}
		p.unit = d.unit(precision.Bits)
	}
	p.now = p.newVector()
	p.later = p.newVector()
	return p, nil
}

// step finds the values of the stage in hand from those of the next.
func (p *pass) step(ctx context.Context) error {
	p.now, p.later = p.later, p.now
	valueOf := (*worker).takeTerminal
	if p.stage < p.problem.Horizon() {
		if err := p.enterStage(ctx); err != nil {
			return err
		}
		valueOf = (*worker).update
	}
	err := p.sweepStates(ctx, func(w *worker, lo, hi int) error {
		for s := lo; s < hi; s++ {
			if err := valueOf(w, s); err != nil {
				return err
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	p.trend = noTrend
	for _, w := range p.workers {
		p.trend.include(w.trend)
		if w.needed {
			p.needed = p.done()
		}
		w.trend = noTrend
		w.needed = false
	}
	if p.classed {
		return p.classify(ctx)
	}
	return nil
}

// enterStage prepares what the states of the stage in hand share.
func (p *pass) enterStage(ctx context.Context) (err error) {
	if brief := p.precision.Brief; brief > 0 && p.done() > 2*max(brief, p.needed) {
		p.relaxed = true
		p.unit = nil
		p.classed = false
	}
	m := p.problem.Stage(p.stage)
	p.repeats = p.layout != nil && p.layout.model == m
	if !p.repeats {
		if p.layout, err = p.layoutOf(ctx, m); err != nil {
			return err
		}
		p.best = resized(p.best, m.Actions())
		clear(p.ties)
	}
	if err := cmp.Or(p.meter.work(stageCost+size(m)), p.advanceGrid(ctx, p.trend)); err != nil {
		return err
	}
	shared := p.layout.shared
	cost := len(shared) * (4 + m.Transitions()/max(m.Actions(), 1))
	return p.sweep(ctx, len(shared), cost, func(_ *worker, lo, hi int) error {
		for _, i := range shared[lo:hi] {
			p.grid.look(i, p.later.cells)
		}
		return nil
	})
}

// A worker is the scratch memory of one goroutine.
type worker struct {
	*pass
	reader enclose.Reader
	frac   rat.Frac
	trend  trend
	needed bool // a tie has needed more than balls
	worked int  // since the meter was last told

	cells   []int64        // the q of the contenders
	balls   []enclose.Ball // likewise
	actions []int32        // those that a followed policy may take
	longScratch
	spreads [2][]uint64
}

func (p *pass) newWorker() *worker { return &worker{pass: p, trend: noTrend} }

// sweepStates is sweep for a look at every action.
func (p *pass) sweepStates(ctx context.Context, do func(w *worker, lo, hi int) error) error {
	cost := 16 * p.states
	if p.layout != nil {
		cost += size(p.layout.model)
	}
	return p.sweep(ctx, p.states, cost*(1+p.precision.Bits/256), do)
}

// sweep spreads n items, which take about so many nanoseconds in all, over the cores.
func (p *pass) sweep(ctx context.Context, n, cost int, do func(w *worker, lo, hi int) error) error {
	grain := par.Grain(n, cost)
	for len(p.workers) < max(par.Pieces(n, grain), 1) {
		p.workers = append(p.workers, p.newWorker())
	}
	if n <= grain { // a small model may have millions of stages
		return cmp.Or(ctx.Err(), p.workers[0].piece(0, n, do))
	}
	return par.For(ctx, n, grain, func(lo, hi int) error { return p.workers[lo/grain].piece(lo, hi, do) })
}

func (w *worker) piece(lo, hi int, do func(w *worker, lo, hi int) error) error {
	if w.layout != nil {
		w.reader.Open(w.layout.model)
	}
	err := do(w, lo, hi)
	if err != nil || w.worked == 0 {
		return err
	}
	err = cmp.Or(w.meter.work(w.worked), w.meter.fit(0))
	w.worked = 0
	return err
}

// resized returns a slice of n elements, in the memory of list if they fit.
func resized[T any](list []T, n int) []T { return slices.Grow(list[:0], n)[:n] }
