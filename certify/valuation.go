package certify

import (
	"cmp"
	"context"
	"iter"
	"runtime"
	"slices"
	"sync"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/internal/trusted/prefetch"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A valuation computes with values/scale as the values v of a model.
//
// Its results are times the scale too, so that a long shared denominator is never
// multiplied by another. They are negated when the model minimizes, so that every
// rule is written for max alone.
type valuation struct {
	m      *mdp.Model
	values *rat.Vector
	scale  rat.Num
}

func (c *Certificate) valuation() valuation { return valuation{c.Model, c.Values, c.unit()} }

// gain returns the reward of action a, or minus its cost.
func (v *valuation) gain(a int) rat.Num {
	switch {
	case a == noAction:
		return rat.Num{}
	case v.m.Minimize():
		return v.m.Reward(a).Neg()
	}
	return v.m.Reward(a)
}

func (v *valuation) successors(a int) []int32 {
	if a == noAction {
		return nil
	}
	return v.m.Successors(a)
}

// overHorizon returns x / (1 - β). The discount must be below 1.
func (v *valuation) overHorizon(x rat.Num) rat.Num { return x.Quo(one.Sub(v.m.Beta())) }

// An estimate is the range center ± radius, as a message shows it.
type estimate struct{ center, radius rat.Num }

// estimate returns a range without the scale.
func (v *valuation) estimate(center, radius *rat.Frac) estimate {
	return estimate{center.Num().Quo(v.scale), radius.Num().Quo(v.scale)}
}

// A workspace holds the registers of one goroutine.
type workspace struct {
	*valuation
	ctx     context.Context
	stopped error // the context's, once it was seen

	x, y, kept   rat.Frac // for the caller
	gamma, unit  rat.Frac // γ and the scale; only read
	reward, next rat.Frac // for the methods below
	spreads      [2]spread
	sum          sparseSum // for offsets
	chosen       []int     // a list of actions, for an audit
	nextUp       []int32   // for prefetchChosen

	bounds *enclose.Evaluator // for screen.go
	sieve  enclose.Sieve
	open   []int
}

func (v *valuation) workspace(ctx context.Context) *workspace {
	w := &workspace{valuation: v, ctx: ctx}
	w.gamma.SetNum(v.m.Discount())
	w.unit.SetNum(v.scale)
	return w
}

// v sets z to v(s).
func (w *workspace) v(z *rat.Frac, s int) *rat.Frac { return w.signed(z.SetAt(w.values, s)) }

// q sets z to r(a) + γ Σ p(t) v(t). Every rule gets its q from here.
func (w *workspace) q(z *rat.Frac, a int) *rat.Frac {
	w.ahead(z, a, w.values)
	if a != noAction {
		w.reward.SetNum(w.m.Reward(a))
		z.Add(w.reward.Mul(&w.unit))
	}
	return w.signed(z)
}

// ahead sets z to γ Σ p(t) byState(t), over the successors t of action a.
func (w *workspace) ahead(z *rat.Frac, a int, byState *rat.Vector) *rat.Frac {
	if a == noAction {
		return z.SetNum(rat.Num{})
	}
	return w.m.Expect(z, a, byState).Mul(&w.gamma)
}

// prefetchChosen speeds up a loop over the states that takes q(s,π(s)), and has no other effect.
func (w *workspace) prefetchChosen(s int, policy []int) {
	w.nextUp = w.nextUp[:0]
	for _, a := range policy[s:prefetch.Until(s, len(policy))] {
		w.nextUp = append(w.nextUp, w.successors(a)...)
	}
	prefetch.Read(compact.Storage(w.values).Cells(), w.nextUp)
}

// best sets z to the largest q(s,a) of state s, which is 0 if s is terminal.
// grid is that of the workspace's values.
func (w *workspace) best(z *rat.Frac, s int, grid *enclose.Grid) *rat.Frac {
	z.SetNum(rat.Num{})
	grid.Prefetch(s)
	open := w.contenders(s, func(a int) enclose.Interval { return w.boundQ(grid, a) })
	for a := range w.among(open) {
		q := w.q(&w.next, a)
		if a == open[0] || q.Cmp(z) > 0 {
			z.Set(q)
		}
	}
	return z
}

func (w *workspace) signed(z *rat.Frac) *rat.Frac {
	if w.m.Minimize() {
		return z.Neg()
	}
	return z
}

// actions yields the actions of state s. It ends early if the context does, and
// the loop over the states then fails, whatever was concluded from the others.
func (w *workspace) actions(s int) iter.Seq[int] {
	return func(yield func(int) bool) {
		first, end := w.m.ActionRange(s)
		for a := first; a < end && w.running(); a++ {
			if !yield(a) {
				return
			}
		}
	}
}

// among is [workspace.actions] for a list of actions.
func (w *workspace) among(list []int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, a := range list {
			if !w.running() || !yield(a) {
				return
			}
		}
	}
}

func (w *workspace) running() bool {
	if w.stopped == nil {
		w.stopped = w.ctx.Err()
	}
	return w.stopped == nil
}

// grain returns how many states in a row one goroutine takes. The pieces are few,
// as each has its own registers and they may be long. The number of cores may change
// between two calls, so only sweep knows the pieces.
func (v *valuation) grain() int {
	n := v.m.States()
	wordsInAValue := compact.Storage(v.values).LongWords()/n + v.scale.BitLen()/64
	worthAGoroutine := par.Grain(n, (n+v.m.Transitions())*(8+wordsInAValue))
	return max(worthAGoroutine, n/(8*runtime.GOMAXPROCS(0))+1)
}

// sweep visits every state, in parallel pieces. It calls begin for each piece, to
// get the visitor of its states. It returns the error of the first state that fails.
func (v *valuation) sweep(ctx context.Context, begin func(w *workspace) func(s int) error) error {
	return par.For(ctx, v.m.States(), v.grain(), func(lo, hi int) error {
		w := v.workspace(ctx)
		visit := begin(w)
		for s := lo; s < hi; s++ {
			err := visit(s)
			if !w.running() {
				return w.stopped
			}
			if err != nil {
				return err
			}
		}
		return nil
	})
}

// each calls check on every state, and returns the error of the first that fails.
func (v *valuation) each(ctx context.Context, check func(w *workspace, s int) error) error {
	return v.sweep(ctx, func(w *workspace) func(s int) error {
		return func(s int) error { return check(w, s) }
	})
}

// A peak is the largest of 0 and some numbers by state.
type peak struct {
	height rat.Num
	state  int // the first that has it, or -1 if the height is 0
}

// largest returns the peak of measure over all states. A nil measure counts as 0.
func (v *valuation) largest(ctx context.Context, measure func(w *workspace, s int) *rat.Frac) (peak, error) {
	type piece struct {
		height rat.Frac
		state  int
	}
	var pieces []*piece
	var adding sync.Mutex
	err := v.sweep(ctx, func(w *workspace) func(s int) error {
		own := new(piece)
		own.height.SetNum(rat.Num{})
		adding.Lock()
		defer adding.Unlock()
		pieces = append(pieces, own)
		return func(s int) error {
			x := measure(w, s)
			if x != nil && x.Cmp(&own.height) > 0 {
				own.height.Set(x)
				own.state = s
			}
			return nil
		}
	})
	if err != nil {
		return peak{}, err
	}
	slices.SortFunc(pieces, func(x, y *piece) int { return cmp.Compare(x.state, y.state) })
	top := peak{state: -1}
	for _, own := range pieces {
		height := own.height.Num()
		if height.Cmp(top.height) > 0 {
			top = peak{height, own.state}
		}
	}
	return top, nil
}
