package mdp

import (
	"errors"
	"fmt"
	"slices"

	"dmdpcert/rat"
)

var (
	errTwice = errors.New("the action is defined twice: remove or rename one")

	// keepTolerance is how far from 1 a row may sum and be solved as written.
	keepTolerance = rat.New(1, 100_000)
)

// A row is a distribution under construction: state to[k] has probability p[k].
type row struct {
	to []int32
	p  []rat.Num

	keys  []int64 // scratch
	spare []rat.Num
}

func (r *row) add(t int32, p rat.Num) { r.to, r.p = append(r.to, t), append(r.p, p) }

// A rowRule is the treatment of rows in force, with the default settled.
type rowRule struct {
	rows     Rows
	nearOnly bool // a row further than keepTolerance from 1 is refused
}

// newRowRule settles the default. At discount 1 it is to snap, because there
// a row that lacks 1e-16 would be a way to end the episode.
func newRowRule(rows Rows, undiscounted bool) rowRule {
	switch {
	case rows != "":
		return rowRule{rows: rows, nearOnly: rows == Keep || rows == StopShort}
	case undiscounted:
		return rowRule{rows: Snap, nearOnly: true}
	}
	return rowRule{rows: Keep, nearOnly: true}
}

// treat deals with a row whose sum is not 1, and returns what it did.
func (r *row) treat(rule rowRule, sum rat.Num) (Rows, error) {
	rows := rule.rows
	switch {
	case rows == StopShort && sum.Cmp(one) < 0:
		r.add(Stop, one.Sub(sum))
		return StopShort, nil
	case sum.Sign() == 0:
		return "", errors.New("probabilities sum to 0: give successors, or stop with probability 1")
	case rows == Strict:
		fault := fmt.Sprintf("probabilities sum to %s, and --rows strict wants exactly 1", describeSum(sum))
		return "", &sumError{fault, advise(r.p, sum)}
	case rule.nearOnly && sum.Sub(one).Abs().Cmp(keepTolerance) > 0:
		fault := fmt.Sprintf("probabilities sum to %s, not 1", describeSum(sum))
		return "", &sumError{fault, advise(r.p, sum)}
	case rows == Snap && snap(r.p):
		return Snap, nil
	case rows == Snap || rows == Rescale:
		sum = sum.Reduce()
		for k, p := range r.p {
			if r.p[k] = p.Quo(sum); p.BitLen() <= 128 && sum.BitLen() <= 248 {
				r.p[k] = r.p[k].Reduce()
			}
		}
		rat.Align(r.p)
		return Rescale, nil
	}
	return Keep, nil
}

// merge sorts the row by state, adds up repeated states and drops zeros.
func (r *row) merge() {
	clean := true
	for k, t := range r.to {
		clean = clean && (k == 0 || r.to[k-1] < t) && r.p[k].Sign() != 0
	}
	if clean {
		return
	}
	r.keys, r.spare = r.keys[:0], r.spare[:0]
	for k, t := range r.to {
		r.keys = append(r.keys, int64(t)<<32|int64(k))
	}
	slices.Sort(r.keys)
	for _, key := range r.keys {
		r.spare = append(r.spare, r.p[uint32(key)])
	}
	r.to, r.p = r.to[:0], r.p[:0]
	for k := 0; k < len(r.keys); {
		first, t := k, r.keys[k]>>32
		for k++; k < len(r.keys) && r.keys[k]>>32 == t; {
			k++
		}
		p := r.spare[first]
		if k > first+1 {
			p = rat.Sum(r.spare[first:k])
		}
		if p.Sign() != 0 {
			r.add(int32(t), p)
		}
	}
}

// describeSum spells a sum so that its distance from 1 can be seen.
func describeSum(sum rat.Num) string {
	switch miss := sum.Sub(one); {
	case miss.Abs().Cmp(keepTolerance) > 0:
		if decimal := sum.Decimal(8, rat.Nearest); sum.BitLen() <= 24 && decimal != sum.String() {
			return fmt.Sprintf("%s (%s)", sum, decimal)
		}
		return sum.Brief()
	case miss.Sign() < 0:
		return "1 - " + miss.Neg().Decimal(3, rat.Nearest)
	default:
		return "1 + " + miss.Decimal(3, rat.Nearest)
	}
}
