// Package layers asks for the probability of a goal within a budget as a problem with a finite horizon,
// which has one stage for each unit of the budget. A counter would store each state once for each amount.
//
// An action of a stage is a plan: a way to choose among the free actions until one is paid for, or
// the outcome is known. With n stages left, a state is worth the probability of the goal for less than n units.
package layers

import (
	"context"
	"math/big"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Budget is the question. The rewards of the model are the costs, and each is the same on all outcomes of its action.
type Budget struct {
	Model       *mdp.Model
	Goal, Avoid []bool // by state
	Initial     int    // the states below this are the initial ones, and keep their numbers

	Bound    rat.Num
	IsStrict bool // the costs must stay below the bound
}

// mostUnits keeps the horizon within reach.
const mostUnits = 10_000_000

// inUnits returns the cost of each action, and the greatest sum within the bound, as multiples of the greatest
// common divisor of the costs. A cost past that sum is one more than it. It returns nil if there are no such numbers.
func (b Budget) inUnits() (costs []int32, most int32) {
	m := b.Model
	units := map[rat.Num]int32{}
	for a := range m.Actions() {
		units[m.Reward(a)] = 0
	}
	unit := new(big.Rat)
	for cost := range units {
		if cost.Sign() < 0 {
			return nil, 0
		}
		unit = commonDivisor(unit, cost.Rat())
	}
	if unit.Sign() == 0 || b.Bound.Sign() <= 0 {
		return nil, 0
	}
	most, isWhole := floor(new(big.Rat).Quo(b.Bound.Rat(), unit))
	if most == mostUnits {
		return nil, 0
	}
	if isWhole && b.IsStrict {
		most--
	}
	for cost := range units {
		count, _ := floor(new(big.Rat).Quo(cost.Rat(), unit))
		units[cost] = min(count, most+1)
	}
	costs = make([]int32, m.Actions())
	for a := range costs {
		costs[a] = units[m.Reward(a)]
	}
	return costs, most
}

// commonDivisor returns the greatest: gcd(a/b, c/d) = gcd(ad, cb) / bd.
func commonDivisor(x, y *big.Rat) *big.Rat {
	ad := new(big.Int).Mul(x.Num(), y.Denom())
	cb := new(big.Int).Mul(y.Num(), x.Denom())
	return new(big.Rat).SetFrac(ad.GCD(nil, nil, ad, cb), new(big.Int).Mul(x.Denom(), y.Denom()))
}

// floor takes x ≥ 0, and returns at most mostUnits.
func floor(x *big.Rat) (n int32, isWhole bool) {
	whole := new(big.Int).Quo(x.Num(), x.Denom())
	if whole.Cmp(big.NewInt(mostUnits)) > 0 {
		return mostUnits, x.IsInt()
	}
	return int32(whole.Int64()), x.IsInt()
}

// CounterIsDear reports whether a counter would give so many states that stages cost less.
func (b Budget) CounterIsDear(ctx context.Context) bool {
	const stagesForOneState = 100 // about the work of storing and solving a state, in visits to one at a stage
	costs, most := b.inUnits()
	if costs == nil {
		return false
	}
	m := b.Model
	left := m.States() * (2 + int(most)/stagesForOneState)
	arrivals := map[int32][]int32{} // by the amount paid
	for s := range b.Initial {
		arrivals[0] = append(arrivals[0], int32(s))
	}
	seenAt := make([]int32, m.States()) // 1 + the last such amount
	for paid := int32(0); len(arrivals) > 0 && left >= 0 && ctx.Err() == nil; paid++ {
		for i := 0; i < len(arrivals[paid]); i++ {
			s := arrivals[paid][i]
			if seenAt[s] > paid {
				continue
			}
			seenAt[s] = paid + 1
			left--
			for a, end := m.ActionRange(int(s)); a < end; a++ {
				if sum := paid + costs[a]; sum <= most {
					arrivals[sum] = append(arrivals[sum], m.Successors(a)...)
				}
			}
		}
		delete(arrivals, paid)
	}
	return left < 0
}
