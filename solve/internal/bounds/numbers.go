package bounds

import (
	"math"

	"dmdpcert/internal/floats"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// numbers reads a model as floats, in any order. It converts each row once, however many actions share it.
type numbers struct {
	m      *mdp.Model
	table  *compact.Table
	reader *floats.Reader

	first   [][]int   // by block and row: 1 + its place in weights, or 0
	weights []float64 // for each row, the probability that it ends, and then those of its successors

	outOfRange bool // a number was read that floats cannot hold
}

func newNumbers(m *mdp.Model) numbers {
	table := compact.Of(m)
	return numbers{m: m, table: table, reader: floats.NewReader(m, 1), first: make([][]int, len(table.Blocks))}
}

// gain returns the reward of action a, or minus its cost.
func (n *numbers) gain(a int) float64 {
	if cell, _ := n.table.Action(a).WrittenReward(); cell.Zero() {
		return 0
	}
	reward := n.reader.Reward(a)
	n.noteRange(reward)
	if n.m.Minimize() {
		return -reward
	}
	return reward
}

// row returns the probabilities of action a's successors, and that it ends.
func (n *numbers) row(a int) (weights []float64, ends float64) {
	first, row := &n.first[a>>n.table.BlockBits], n.table.Action(a).RowInBlock()
	if row >= len(*first) {
		*first = append(*first, make([]int, row+1-len(*first))...)
	}
	length := len(n.table.Successors(a))
	if (*first)[row] == 0 {
		(*first)[row] = n.convert(a, length)
	}
	at := (*first)[row]
	return n.weights[at : at+length], n.weights[at-1]
}

func (n *numbers) convert(a, length int) (at int) {
	at = len(n.weights) + 1
	n.weights = append(n.weights, make([]float64, 1+length)...)
	n.weights[at-1] = n.reader.Weights(a, n.weights[at:])
	for _, weight := range n.weights[at:] {
		n.noteRange(weight)
	}
	if n.m.MayEnd(a) {
		n.noteRange(n.weights[at-1])
	}
	return at
}

// noteRange takes the float of a number other than 0.
func (n *numbers) noteRange(x float64) {
	size := math.Abs(x)
	n.outOfRange = n.outOfRange || !(0x1p-800 < size && size < 0x1p800)
}

const (
	mantissaBits = 53
	roundoff     = 0x1p-53
)

// dyadic returns x × 2^exponent. Every bound is made here, so all have mantissas of one length.
func dyadic(x float64, exponent int) rat.Dyadic {
	if x == 0 {
		return rat.Dyadic{}
	}
	fraction, own := math.Frexp(x)
	return rat.Dyadic{Mantissa: int64(fraction * (1 << mantissaBits)), Exponent: int32(exponent + own - mantissaBits)}
}

// scaled returns x in units of 2^exponent.
func scaled(x rat.Dyadic, exponent int) float64 {
	return float64(x.Mantissa) * power(int(x.Exponent)-exponent)
}

// power returns 2^k. Far below 1 that is 0, and far above 1 it is merely huge, so that sums stay finite.
func power(k int) float64 {
	const bias, huge = 1023, 900
	return math.Float64frombits(uint64(min(max(k, -bias), huge)+bias) << (mantissaBits - 1))
}

func least(x, y rat.Dyadic) rat.Dyadic {
	if y.Cmp(x) < 0 {
		return y
	}
	return x
}

func greatest(x, y rat.Dyadic) rat.Dyadic {
	if y.Cmp(x) > 0 {
		return y
	}
	return x
}

// A sum adds up terms of any magnitude. The zero value is 0.
type sum struct {
	value, size float64 // Σ x and Σ |x|, in units of 2^exponent
	exponent    int
}

func (z *sum) add(weight float64, x rat.Dyadic) {
	if x.Mantissa == 0 {
		return
	}
	if own := int(x.Exponent); own > z.exponent || z.size == 0 {
		shrink := power(z.exponent - own)
		*z = sum{z.value * shrink, z.size * shrink, own}
	}
	term := weight * scaled(x, z.exponent)
	z.value += term
	z.size += math.Abs(term)
}

// over returns the sum divided by d, and moved by so many rounding errors.
func (z *sum) over(d, roundings float64) rat.Dyadic {
	fraction, exponent := math.Frexp(d)
	return dyadic((z.value+roundings*roundoff*z.size)/fraction, z.exponent-exponent)
}

// roundings returns how many rounding errors a sum of so many products may have. Those of a long sum mostly cancel.
func roundings(terms int) float64 { return float64(8 + min(terms, 32+terms/64)) }
