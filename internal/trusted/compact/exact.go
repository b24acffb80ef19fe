package compact

import (
	"math/big"
	"sync"

	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// A workspace is the scratch memory of one exact computation.
type workspace struct {
	sum    decimalSum
	x, y   rat.Frac
	t, u   big.Int
	nums   []rat.Num
	vector rat.Vector
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// Sum returns the sum of the elements, which must not be negative.
func (l *List) Sum() rat.Num { return l.sumMinus(0) }

// Miss returns the sum of the elements, which must not be negative, minus 1.
func (l *List) Miss() rat.Num { return l.sumMinus(1) }

func (l *List) sumMinus(whole uint64) rat.Num {
	if sum, ok := l.sumInWords(); ok {
		n, d, _ := sum.Words()
		return rat.New(n-int64(whole)*d, d)
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	most, ok := l.mostPlaces()
	if !ok {
		w.nums = l.Nums(w.nums[:0])
		return rat.Sum(w.nums).Sub(rat.Int(int64(whole)))
	}
	w.sum.begin()
	w.sum.addCells(l.Cells, most)
	w.sum.addCells([]Cell{newCell(whole, 0, true)}, most)
	return decimal(w.sum.end(&w.x), most)
}

// sumInWords returns the sum, if the elements have one denominator and all fits words.
func (l *List) sumInWords() (sum rat.Num, ok bool) {
	if l.Len() == 0 {
		return rat.Num{}, true
	}
	_, d, ok := l.At(0).Words()
	if !ok || !l.oneDenominator() {
		return rat.Num{}, false
	}
	var n uint64
	for _, c := range l.Cells {
		n += c.Digits()
		if n|c.Digits() >= packed.WordLimit {
			return rat.Num{}, false
		}
	}
	return rat.New(int64(n), d), true
}

// decimal returns z, whose denominator is 10^places, without a heap object if its digits allow.
func decimal(z *rat.Frac, places int) rat.Num {
	switch words := z.N.Bits(); {
	case len(words) == 0:
		return rat.Num{}
	case len(words) > 1:
		return z.Num()
	case z.Sign() < 0:
		return rat.FromDigits(uint64(words[0]), places).Neg()
	default:
		return rat.FromDigits(uint64(words[0]), places)
	}
}

// Dot returns Σ p[k] × r[k], for lists of one length.
func Dot(p, r *List) rat.Num {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	pPlaces, pDecimal := p.mostPlaces()
	rPlaces, rDecimal := r.mostPlaces()
	if !pDecimal || !rDecimal || pPlaces+rPlaces > packed.MostPlaces {
		w.nums = p.Nums(w.nums[:0])
		for k := range w.nums {
			w.nums[k] = w.nums[k].Mul(r.At(k))
		}
		return rat.Sum(w.nums)
	}
	w.sum.begin()
	for k, a := range p.Cells {
		b := r.Cells[k]
		w.sum.add(a.Digits(), b.Digits(), a.Negative() != b.Negative(), int(a.tag()+b.tag()))
	}
	sum := w.sum.end(&w.x)
	return decimal(sum, w.sum.most)
}

// Expect sets z to Σ p(t) v[t] over the successors t of action a, and returns z.
func (t *Table) Expect(z *rat.Frac, a int, v *rat.Vector) *rat.Frac {
	w := workspaces.Get().(*workspace)
	action, next := t.Action(a), t.Successors(a)
	p := action.Written(len(next))
	if !w.expectInWords(z, &p, next, v) && !w.expectDecimals(z, &p, next, v) {
		w.expectAny(z, &p, next, v)
	}
	if action.rescaled {
		sum := action.Sum(&w.x)
		w.y.N.Set(&sum.D)
		w.y.D.Set(&sum.N)
		z.Mul(&w.y)
	}
	workspaces.Put(w)
	return z
}

// expectInWords serves, and reports true, if p has one denominator and all fits words.
func (w *workspace) expectInWords(z *rat.Frac, p *List, next []int32, v *rat.Vector) bool {
	if len(next) == 0 {
		z.SetNum(rat.Num{})
		return true
	}
	tag := p.Cells[0].tag()
	_, d, ok := p.At(0).Words()
	if !ok || tag == longTag {
		return false
	}
	row := Storage(&w.vector)
	row.Reset()
	for _, c := range p.Cells {
		if c.tag() != tag || c.Digits() >= packed.WordLimit {
			return false
		}
		row.Append(packed.Cell{N: int64(c.Digits()), D1: d - 1})
	}
	z.Dot(&w.vector, 0, next, v)
	return true
}

// expectDecimals serves, and reports true, if p holds decimals, and the values either
// have one denominator or are decimals too.
func (w *workspace) expectDecimals(z *rat.Frac, p *List, next []int32, v *rat.Vector) bool {
	most, ok := p.mostPlaces()
	values := Storage(v).Cells()
	shared := haveOneDenominator(values, next)
	if !ok || !shared && !areDecimals(values, next, packed.MostPlaces-most) {
		return false
	}
	w.sum.begin()
	for k, c := range p.Cells {
		value := values[next[k]]
		places := int(c.tag())
		if !shared {
			more, _ := packed.Places(value.D1 + 1)
			places += more
		}
		if packed.Fits(value.N) {
			w.sum.add(c.Digits(), uint64(max(value.N, -value.N)), value.N < 0, places)
		} else {
			w.sum.addLong(c.Digits(), Storage(v).Words(value.N), value.N < 0, places)
		}
	}
	w.sum.end(z)
	if d1 := values[next[0]].D1; shared && d1 != 0 {
		w.u.Mul(&z.D, Storage(v).Load(&w.t, d1+1))
		z.D.Set(&w.u)
	}
	return true
}

func haveOneDenominator(values []packed.Cell, index []int32) bool {
	for _, i := range index {
		if values[i].D1 != values[index[0]].D1 {
			return false
		}
	}
	return true
}

func areDecimals(values []packed.Cell, index []int32, mostPlaces int) bool {
	for _, i := range index {
		if places, ok := packed.Places(values[i].D1 + 1); !ok || places > mostPlaces {
			return false
		}
	}
	return true
}

// expectAny serves any numbers.
func (w *workspace) expectAny(z *rat.Frac, p *List, next []int32, v *rat.Vector) {
	w.nums = p.Nums(w.nums[:0])
	if _, decimals := p.mostPlaces(); decimals { // any other row was aligned when it was stored
		Align(w.nums)
	}
	Storage(&w.vector).Reset()
	for _, x := range w.nums {
		w.vector.Append(x)
	}
	z.Dot(&w.vector, 0, next, v)
}
