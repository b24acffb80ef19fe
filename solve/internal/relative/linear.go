package relative

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/solve/internal/sparse"
)

// linear evaluates a policy. With an anchor z in each free level, it solves
//
//	(1 + α τ(s)) u(s) - Σ p(t) u(t) + τ(s) u(z)/τ(z) = the advantage of s,
//
// and adds u to the biases and u(z)/τ(z) to the gain. The last term takes the place of the eigenvalue
// near 0. The preconditioner treats it as a leak at z alone, and adds the rest by Sherman and Morrison's formula.
type linear struct {
	level   []int32 // by state
	anchors []anchor

	chain    sparse.System // of the policy, with a leak of 1 more at each anchor
	diagonal []float64     // by which each row was divided
	column   []float64     // by state: τ(s)/τ(z), less that leak; 0 in a level that is not free
	response []float64     // the preconditioned column
	atAnchor []float64     // scratch, by level

	rung    int                // of the ladder
	factors *sparse.Incomplete // nil for Gauss-Seidel; perhaps of an earlier policy
	budget  float64            // the work that they were allowed
	krylov
}

type anchor struct {
	state, level int32
	size         int // of the level
}

// ladder lists the preconditioners, by the weights that they drop. A solve climbs
// it for as long as the iteration takes more work than a better one would.
var ladder = []struct {
	drop    float64
	reorder bool
}{
	thin:        {drop: 0}, // only if there is almost no fill, as in a chain or a small system
	gaussSeidel: {},
	{drop: 0x1p-7}, {drop: 0x1p-10}, {drop: 0x1p-14},
	{drop: 0, reorder: true},
}

const (
	thin = iota
	gaussSeidel
)

// begin keeps the anchors if the levels are those of the last problem, and the factors if they fit.
func (l *linear) begin(p *Problem) {
	anchors := firstAnchors(p)
	sameLevel := func(a, b anchor) bool { return a.level == b.level }
	if l.diagonal != nil && slices.Equal(l.level, p.Level) && slices.EqualFunc(l.anchors, anchors, sameLevel) {
		return
	}
	n := p.States()
	if len(l.level) != n {
		l.factors = nil
	}
	l.level = p.Level
	l.anchors = anchors
	l.atAnchor = make([]float64, len(p.Free))
	l.diagonal = make([]float64, n)
	l.column = make([]float64, n)
	l.response = make([]float64, n)
}

// firstAnchors returns the first state that has an action, of each free level that has one.
func firstAnchors(p *Problem) (anchors []anchor) {
	place := make([]int, len(p.Free)) // by level: 1 + that of its anchor
	for s, level := range p.Level {
		if !p.Free[level] || p.FirstAction[s] == p.FirstAction[s+1] {
			continue
		}
		if place[level] == 0 {
			anchors = append(anchors, anchor{state: int32(s), level: level})
			place[level] = len(anchors)
		}
		anchors[place[level]-1].size++
	}
	return anchors
}

// extract sets chain, diagonal and column for the policy.
func (l *linear) extract(it *iteration) {
	clear(l.atAnchor)
	clear(l.column)
	for _, z := range l.anchors {
		l.column[z.state] = -1
		l.atAnchor[z.level] = 1 / it.Time[max(it.Policy[z.state], 0)]
	}
	l.chain.Reset()
	for s, a := range it.Policy {
		if a < 0 {
			l.diagonal[s] = l.chain.EndRow(1)
			continue
		}
		for e := it.FirstNext[a]; e < it.FirstNext[a+1]; e++ {
			if t := it.Next[e]; int(t) != s {
				l.chain.Add(t, it.Weight[e])
			}
		}
		l.diagonal[s] = l.chain.EndRow(it.Leak[a] + it.Rate*it.Time[a] - l.column[s])
		l.column[s] += it.Time[a] * l.atAnchor[l.level[s]]
	}
}

// evaluate leaves a residual near tolerance, after so many states changed their action. It returns its work.
func (l *linear) evaluate(ctx context.Context, it *iteration, changes int, tolerance float64) (work float64) {
	const (
		firstBout = 12 // steps
		mostSteps = 1 << 13
		few       = 16 // times fewer than the states
	)
	l.extract(it)
	muchAlike := changes*few < it.States() || it.Horizon == Longest
	stale := l.factors != nil && l.rung > gaussSeidel && muchAlike
	if !stale {
		l.refresh(ctx, it)
	}
	for bout := firstBout; bout <= mostSteps && ctx.Err() == nil; {
		l.prepare()
		patience := bout
		if stale { // for about as long as new factors would take
			patience = 3 * firstBout
		}
		u, steps, left := l.iterate(ctx, l, it.advantage, tolerance, patience)
		l.add(it, u)
		work += float64(steps) * l.stepWork()
		switch {
		case left <= tolerance:
			return work
		case stale:
			stale = false
			l.refresh(ctx, it)
		case l.isExact():
			return work // the rest is rounding error
		case !l.climb(ctx, it, work/2): // a multiplication costs more in factoring than in a step
			bout *= 2
		}
	}
	return work
}

// add adds a solution to the biases and the gains, and shifts the biases to 0 at the anchors, which leaves g/α +
// h as it is.
func (l *linear) add(it *iteration, u []float64) {
	floats.Add(it.Bias, u)
	for _, z := range l.anchors {
		offset := it.Bias[z.state]
		it.Gain[z.level] += u[z.state]/it.Time[it.Policy[z.state]] + it.Rate*offset
		l.atAnchor[z.level] = offset
	}
	for s, a := range it.Policy {
		it.Bias[s] -= l.atAnchor[l.level[s]]
		if a < 0 { // the factors of another chain may have moved it
			it.Bias[s] = 0
		}
	}
}

func (l *linear) isExact() bool { return l.factors != nil && ladder[l.rung].drop == 0 }

func (l *linear) stepWork() float64 {
	multiply := len(l.chain.To) + 6*l.chain.Len()
	if l.factors == nil {
		return float64(4 * multiply)
	}
	return float64(2 * (multiply + l.factors.Size()))
}

// refresh factors the chain as the last was, or falls back to Gauss-Seidel.
func (l *linear) refresh(ctx context.Context, it *iteration) {
	if l.rung == thin {
		l.budget = 10_000 + 3*float64(len(l.chain.To)+l.chain.Len())
	}
	if l.rung != gaussSeidel && !l.factor(ctx, it, l.rung, 4*l.budget) {
		l.rung = gaussSeidel
		l.factors = nil
	}
}

// climb goes up the ladder, if that takes no more than so much work.
func (l *linear) climb(ctx context.Context, it *iteration, work float64) bool {
	if l.rung+1 == len(ladder) || !l.factor(ctx, it, l.rung+1, work) {
		return false
	}
	l.rung++
	l.budget = work
	return true
}

// factor moves the anchors to states that are often visited, since the preconditioner loses
// as many digits as the time to reach them has. If it fails, it leaves all as it was.
func (l *linear) factor(ctx context.Context, it *iteration, rung int, work float64) bool {
	before := slices.Clone(l.anchors)
	walker := sparse.NewWalker(&l.chain.Matrix)
	for i, z := range l.anchors {
		l.anchors[i].state = walker.Busiest(z.state, 2*z.size+8)
	}
	l.extract(it)
	factors := l.chain.Incomplete(ctx, ladder[rung].drop, ladder[rung].reorder, work)
	if factors == nil {
		l.anchors = before
		l.extract(it)
		return false
	}
	l.factors = factors
	return true
}

// prepare sets response.
func (l *linear) prepare() {
	if len(l.anchors) > 0 {
		l.solveChain(l.response, l.column)
	}
}

// solveChain sets x near to the solution of the chain's equations, for a right side b that is not yet divided by
// the diagonal.
func (l *linear) solveChain(x, b []float64) {
	if l.factors != nil {
		l.factors.Solve(floats.DivTo(x, b, l.diagonal))
		return
	}
	clear(x)
	for s := range x {
		x[s] = sparse.Flush(b[s]/l.diagonal[s] + l.chain.Dot(s, x))
	}
}

func (l *linear) precondition(x, b []float64) {
	l.solveChain(x, b)
	for _, z := range l.anchors {
		l.atAnchor[z.level] = x[z.state] / (1 + l.response[z.state])
	}
	for s, level := range l.level {
		x[s] -= l.response[s] * l.atAnchor[level]
	}
}

func (l *linear) multiply(y, u []float64) {
	for _, z := range l.anchors {
		l.atAnchor[z.level] = u[z.state]
	}
	n := len(u)
	// It is too short to be worth stopping.
	_ = par.For(context.Background(), n, par.Grain(n, 4*(n+len(l.chain.To))), func(lo, hi int) error {
		for s := lo; s < hi; s++ {
			y[s] = l.diagonal[s]*l.chain.Apply(s, u) + l.column[s]*l.atAnchor[l.level[s]]
		}
		return nil
	})
}
