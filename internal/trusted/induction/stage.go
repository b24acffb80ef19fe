package induction

import (
	"cmp"
	"context"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/enclose"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Stage is what a pass has proven about one stage. It is valid during the visit. Any number of
// goroutines may read it, while none calls [Stage.Follow], [Stage.FollowAny] or [Stage.Mix].
type Stage struct {
	Index int
	Model *mdp.Model // nil at stage N, which has no actions

	pass *pass
	ctx  context.Context // of the run
}

// A Range holds a number in Center ± Radius. Neither need be in lowest terms.
type Range struct{ Center, Radius rat.Num }

// Precision returns that of the pass.
func (st *Stage) Precision() Precision { return st.pass.precision }

// Fit refuses to keep so many bytes of long numbers, if they are past the limit.
func (st *Stage) Fit(bytes int64) error { return st.pass.meter.fit(bytes) }

// Exact reports whether [Stage.Followed] gives every value exactly.
func (st *Stage) Exact() bool {
	p := st.pass
	v := cmp.Or(p.followed.now, p.now)
	for s := 0; s < p.states && p.unit != nil; s++ {
		if !v.longs[s].exact() {
			return false
		}
	}
	return p.unit != nil
}

// Best returns actions of state s, in increasing order, among which are all that are optimal. With
// [Options.Settle], or if there is just one, they all are. The caller must not change them.
func (st *Stage) Best(s int) []int32 {
	if st.Model == nil {
		return nil
	}
	first := st.pass.layout.table.FirstAction[s]
	return st.pass.best[first : first+st.pass.ties[s]]
}

// IsBest reports whether action a of state s is proven to be optimal.
func (st *Stage) IsBest(s, a int) bool {
	best := st.Best(s)
	_, found := slices.BinarySearch(best, int32(a))
	return found && (st.pass.Settle || len(best) == 1)
}

// Optimum returns the optimal value of state s, in the model's own sign.
func (st *Stage) Optimum(s int) Range { return st.pass.valueIn(st.pass.now, s) }

// Q returns the optimal value of action a, in the model's own sign.
func (st *Stage) Q(a int) Range {
	p := st.pass
	w := p.newWorker()
	w.reader.Open(st.Model)
	var q *long
	if p.unit != nil {
		q = new(long)
		w.longQ(q, a, p.later.longs)
	}
	return p.signedRange(w.ballQ(a, p.later.balls), q)
}

func (p *pass) valueIn(v *vector, s int) Range {
	if p.unit == nil {
		return p.signedRange(v.balls[s], nil)
	}
	return p.signedRange(v.balls[s], &v.longs[s])
}

func (p *pass) signedRange(ball enclose.Ball, x *long) Range {
	r := p.narrower(ball, x)
	return Range{p.signed(r.Center), r.Radius}
}

// narrower returns the range of a ball or of a long, which may be nil, that hold the same number.
func (p *pass) narrower(ball enclose.Ball, x *long) Range {
	switch {
	case ball.IsZero():
		return Range{}
	case x != nil && x.exact():
		return Range{Center: rat.FromInts(&x.lo, p.unit)}
	case x == nil || ball.RadiusBits() < x.width.BitLen()-p.unit.BitLen():
		center, radius := ball.Nums()
		return Range{center, radius}
	}
	var sum, twice big.Int
	twice.Lsh(p.unit, 1)
	sum.Add(sum.Lsh(&x.lo, 1), &x.width)
	return Range{rat.FromInts(&sum, &twice), rat.FromInts(&x.width, &twice)}
}
