package enclose

import (
	"math/bits"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Weight is near γ × p, with at most 11 cuts, in 12 bytes.
type Weight struct {
	low, high uint32 // of the mantissa
	exponent  int32
}

// leastExponent keeps an exponent within its 32 bits. A smaller weight loses bits of
// its mantissa instead, and is then off by less than 1 more unit.
const leastExponent = -1 << 30

// A Reader turns the numbers of a model into balls and weights, for one goroutine.
// Rewards are negated if the model minimizes.
type Reader struct {
	table    *compact.Table
	minimize bool
	tenths   *tenths
	gamma    approximation // 3 cuts
	scratch  rat.Frac

	row *compact.Row  // whose sum was needed last
	sum approximation // 3 cuts
}

// Open makes r a reader of m.
func (r *Reader) Open(m *mdp.Model) {
	if table := compact.Of(m); table != r.table {
		r.table = table
		r.minimize = m.Minimize()
		r.tenths = sharedTenths()
		r.gamma = ofNum(m.Discount(), &r.scratch)
	}
}

// sumOf approximates the sum of an action's row as it is written, with 3 cuts.
func (r *Reader) sumOf(action compact.Action) approximation {
	if action.Row != r.row {
		sum := action.Sum(&r.scratch)
		r.sum = ofRatio(&sum.N, &sum.D)
		r.row = action.Row
	}
	return r.sum
}

// reward approximates the size of an action's reward, with 7 cuts.
func (r *Reader) reward(action compact.Action) (size approximation, negative bool) {
	cell, list := action.WrittenReward()
	size = r.tenths.ofCell(list, cell, &r.scratch)
	if action.Weighted() {
		size = size.times(r.sumOf(action))
	}
	return size, cell.Negative() != r.minimize
}

// factor approximates what turns a written probability into γ × p, with 7 cuts.
func (r *Reader) factor(action compact.Action) approximation {
	if action.Rescaled() {
		return r.gamma.over(r.sumOf(action))
	}
	return r.gamma
}

// Reward returns a ball that holds the reward of action a.
func (r *Reader) Reward(a int) Ball { return ballAround(r.reward(r.table.Action(a))) }

// AppendWeights appends those of action a's successors, or none if the discount is 0.
func (r *Reader) AppendWeights(weights []Weight, a int) []Weight {
	if r.gamma.mantissa == 0 {
		return weights
	}
	action := r.table.Action(a)
	factor := r.factor(action)
	written := action.Written(len(r.table.Successors(a)))
	for _, c := range written.Cells {
		x := r.tenths.ofCell(&written, c, &r.scratch).times(factor)
		exponent := max(x.exponent, leastExponent)
		mantissa := x.mantissa >> (exponent - x.exponent)
		weights = append(weights, Weight{uint32(mantissa), uint32(mantissa >> 32), int32(exponent)})
	}
	return weights
}

// Expect returns a ball that holds Σ weights[k] × values[next[k]].
//
// A term is the high word of mantissa × center, shifted to the scale of the largest. Before
// the shift it is off by less than 10 units: 8 from the weight's cuts, 1 from the dropped
// low word, and 1 for leastExponent and the weight's error times the radius. To that comes
// the weight times the radius, less than 1 unit for its own low word, and less than 1
// each for shifting the term and its error.
func Expect(weights []Weight, next []int32, values []Ball) Ball {
	next = next[:len(weights)]
	top := zeroExponent
	for k, w := range weights {
		top = max(top, int(w.exponent)+values[next[k]].exponent)
	}
	if top < zeroExponent/2 {
		return Zero()
	}
	var high, low, carry uint64 // the sum, in two's complement
	radius := uint64(2 * len(weights))
	for k, w := range weights {
		v := &values[next[k]]
		mantissa := uint64(w.high)<<32 | uint64(w.low)
		shift := uint(min(top-int(w.exponent)-v.exponent, 63)) & 63
		product, _ := bits.Mul64(mantissa, uint64(v.center))
		term := int64(product-mantissa&uint64(v.center>>63)) >> shift // as uint64, a negative center is 2^64 too large
		low, carry = bits.Add64(low, uint64(term), 0)
		high += uint64(term>>63) + carry
		radius += ((uint64(w.high)+1)*v.radius>>32 + 11) >> shift
	}
	return shortened(high, low, radius, top+64)
}

// shortened is [normal] for a center of two words, which is below 2^94 in size.
func shortened(high, low, radius uint64, exponent int) Ball {
	sign := uint64(int64(high) >> 63)
	excess := uint(bits.Len64((high^sign)<<2|(low^sign)>>62)) & 63
	if excess == 0 {
		return normal(int64(low), radius, exponent)
	}
	return normal(int64(high<<(64-excess)|low>>excess), radius>>excess+2, exponent+int(excess))
}
