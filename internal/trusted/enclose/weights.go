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

// RewardOn returns the reward of action a in units of 2^-point, with 7 cuts, rounded to the nearest, and cut off at ±2^62.
func (r *Reader) RewardOn(a, point int) int64 {
	size, negative := r.reward(r.table.Action(a))
	twice := size.whole(point + 1)
	if negative {
		return -(twice>>1 + twice&1)
	}
	return twice>>1 + twice&1
}

// WeighOnGrid sets the weights of action a's first successors to ⌊γ × p × 2^63⌋, with 11 cuts, or 1 less for 2^63.
func (r *Reader) WeighOnGrid(weights []uint64, a int) { r.weigh(weights, r.table.Action(a), 63) }

func (r *Reader) weigh(weights []uint64, action compact.Action, point int) {
	factor := r.factor(action)
	written := action.Written(len(weights))
	for k, c := range written.Cells {
		weights[k] = uint64(r.tenths.ofCell(&written, c, &r.scratch).times(factor).whole(point))
	}
}

// Dot returns Σ weights[k] × values[next[k]] / 2^63, rounded to the nearest, if that is below 2^62 in size.
func Dot(weights []uint64, next []int32, values []int64) int64 {
	high, low := sumOfProducts(weights, next, values)
	return int64(high<<1|low>>63) + int64(low>>62&1)
}

// sumOfProducts returns Σ weights[k] × values[next[k]] in two's complement.
func sumOfProducts(weights []uint64, next []int32, values []int64) (high, low uint64) {
	next = next[:len(weights)]
	var excess, carry uint64 // as uint64, a negative value is 2^64 too large
	for k, weight := range weights {
		value := values[next[k]]
		excess += weight & uint64(value>>63)
		productHigh, productLow := bits.Mul64(weight, uint64(value))
		low, carry = bits.Add64(low, productLow, 0)
		high, _ = bits.Add64(high, productHigh, carry)
	}
	return high - excess, low
}

// Weights returns those of action a's successors, or none if the discount is 0.
func (r *Reader) Weights(a int) []Weight {
	if r.gamma.mantissa == 0 {
		return nil
	}
	action := r.table.Action(a)
	factor := r.factor(action)
	written := action.Written(len(r.table.Successors(a)))
	weights := make([]Weight, written.Len())
	for k, c := range written.Cells {
		x := r.tenths.ofCell(&written, c, &r.scratch).times(factor)
		exponent := max(x.exponent, leastExponent)
		mantissa := x.mantissa >> (exponent - x.exponent)
		weights[k] = Weight{uint32(mantissa), uint32(mantissa >> 32), int32(exponent)}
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
