package oracle

import (
	"context"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"dmdpcert/certify"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A Line is a line of problems, with a way of its own to build each.
type Line struct {
	*mdp.Line
	Build func(theta rat.Num) *mdp.Problem
}

// A row is the numbers of an action. The successor mdp.Stop ends the episode.
type row struct {
	reward rat.Num
	next   map[int]rat.Num
}

func rowOf(m *mdp.Model, a int) row {
	r := row{m.Reward(a), map[int]rat.Num{mdp.Stop: m.Stop(a)}}
	for k, t := range m.Successors(a) {
		r.next[int(t)] = m.Probability(a, k)
	}
	return r
}

// rebuilt returns a model with the states and actions of m, and these numbers.
func rebuilt(m *mdp.Model, discount rat.Num, numbers func(a int) row) *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Discount: &discount, Minimize: m.Minimize(), Rows: mdp.Keep})
	b.SetMustEnd(m.MustEnd())
	for s := range m.States() {
		b.State(m.StateName(s))
	}
	for a := range m.Actions() {
		b.Action(m.StateOf(a), m.ActionName(a))
		r := numbers(a)
		b.Reward(r.reward)
		if m.Time() != mdp.Discrete {
			b.Duration(m.Duration(a))
		}
		for t := mdp.Stop; t < m.States(); t++ {
			if r.next[t].Sign() != 0 {
				b.Next(t, r.next[t])
			}
		}
	}
	return must(b.Build(context.Background()))
}

// asked returns the question of p about what change makes of each of its models, with terminal values that move too.
func asked(p *mdp.Problem, change func(*mdp.Model) *mdp.Model, terminalShift rat.Num) *mdp.Problem {
	q := p.Question()
	q.Stages = slices.Clone(q.Stages)
	var m *mdp.Model
	for t := range q.Stages {
		q.Stages[t].Model = change(q.Stages[t].Model)
	}
	if q.Stages == nil {
		m = change(p.Model())
	}
	if q.Criterion == mdp.Horizon {
		q.Terminal = rat.NewVector(p.Model().States())
		for s := range q.Terminal.Len() {
			q.Terminal.Set(s, p.TerminalValue(s).Add(terminalShift.Mul(rat.Int(int64(s%3)))))
		}
	}
	return must(mdp.NewProblem(context.Background(), m, q))
}

// DiscountLine varies the discount of m.
func DiscountLine(m *mdp.Model) Line {
	return Line{must(mdp.DiscountLine(m.Problem())), func(theta rat.Num) *mdp.Problem {
		return rebuilt(m, theta, func(a int) row { return rowOf(m, a) }).Problem()
	}}
}

// movingRewards builds p with slope × share added to each reward.
func movingRewards(p *mdp.Problem, slope func(m *mdp.Model, a int) rat.Num, share, terminalShift rat.Num) *mdp.Problem {
	return asked(p, func(m *mdp.Model) *mdp.Model {
		return rebuilt(m, m.Discount(), func(a int) row {
			r := rowOf(m, a)
			r.reward = r.reward.Add(slope(m, a).Mul(share))
			return r
		})
	}, terminalShift)
}

// ActionLine adds an amount to the reward of each action with this name.
func ActionLine(p *mdp.Problem, name string) Line {
	slope := func(m *mdp.Model, a int) rat.Num {
		if m.ActionName(a) == name {
			return rat.Int(1)
		}
		return rat.Num{}
	}
	return Line{must(mdp.ActionLine(context.Background(), p, name)), func(theta rat.Num) *mdp.Problem {
		return movingRewards(p, slope, theta, rat.Num{})
	}}
}

// WeightLine gives p the weight 3 of some small random rewards, most of them 0, and of some terminal values.
func WeightLine(rng *rand.Rand, p *mdp.Problem) Line {
	slopes := make([]int64, 7)
	for i := range slopes {
		slopes[i] = []int64{0, 0, 0, 1, -1, 2}[rng.IntN(6)]
	}
	slope := func(_ *mdp.Model, a int) rat.Num { return rat.Int(slopes[a%len(slopes)]) }
	weight := rat.Int(3)
	build := func(theta rat.Num) *mdp.Problem {
		return movingRewards(p, slope, theta.Sub(weight), theta.Sub(weight))
	}
	return Line{must(mdp.WeightLine(context.Background(), p, build(rat.Int(4)), weight)), build}
}

// TowardsLine goes from m to other, which has its states and actions in the same order.
func TowardsLine(m, other *mdp.Model) Line {
	line := must(mdp.TowardsLine(context.Background(), m.Problem(), other.Problem()))
	return Line{line, func(theta rat.Num) *mdp.Problem {
		between := func(x, y rat.Num) rat.Num { return x.Add(theta.Mul(y.Sub(x))) }
		return rebuilt(m, m.Discount(), func(a int) row {
			from, to := rowOf(m, a), rowOf(other, a)
			for t := mdp.Stop; t < m.States(); t++ {
				from.next[t] = between(from.next[t], to.next[t])
			}
			return row{between(from.reward, to.reward), from.next}
		}).Problem()
	}}
}

// Shaken returns m with other numbers for about half of its actions.
func Shaken(rng *rand.Rand, m *mdp.Model) *mdp.Model {
	return rebuilt(m, m.Discount(), func(a int) row {
		if rng.IntN(2) == 0 {
			return rowOf(m, a)
		}
		return smallRow(rng, m.States())
	})
}

func smallRow(rng *rand.Rand, states int) row {
	r := row{rat.Int(rng.Int64N(9) - 3), map[int]rat.Num{}}
	parts := 1 + rng.Int64N(3)
	for range parts {
		t := rng.IntN(4*states+1)%(states+1) + mdp.Stop
		r.next[t] = r.next[t].Add(rat.New(1, parts))
	}
	return r
}

// Small returns a model of 2 to 4 states with 2 actions in each, whose best policy often depends on the discount.
func Small(rng *rand.Rand) *mdp.Model {
	discount := OrdinaryDiscounts[rng.IntN(len(OrdinaryDiscounts))]
	text := ""
	for a := range 2 * (2 + rng.IntN(3)) {
		text += ";" + strconv.Itoa(a/2) + " " + strconv.Itoa(a%2) + " 0 -> stop:1"
	}
	m := must(Parse(discount, text[1:], mdp.Options{Minimize: rng.IntN(2) == 0}))
	return rebuilt(m, m.Discount(), func(int) row { return smallRow(rng, m.States()) })
}

// IsOptimal reports whether a policy has the best value, or gain, at every state and stage. It enumerates all others.
func IsOptimal(p *mdp.Problem, policy certify.Schedule) bool {
	m := p.Model()
	same := func(u, v []*big.Rat) bool { return slices.EqualFunc(u, v, Equal) }
	switch p.Criterion() {
	case mdp.Horizon:
		var byStage [][]int
		for _, stage := range policy.Forward(p) {
			byStage = append(byStage, slices.Clone(stage))
		}
		return slices.EqualFunc(Follow(p, byStage), Induce(p), same)
	case mdp.Average:
		gains, _ := Gains(m, policy.First)
		return same(gains, BestGains(m))
	case mdp.Total:
		values := Values(m, policy.First)
		for s, a := range policy.First {
			if a >= 0 && values[s] == nil {
				return false
			}
		}
		return !Unbounded(m) && same(values, Optimum(m))
	}
	return same(Values(m, policy.First), Optimum(m))
}

// HasNoBetterAction is [IsOptimal] below discount 1, by the policy's own values. It is far quicker.
func HasNoBetterAction(m *mdp.Model, policy []int) bool {
	values := Values(m, policy)
	for a := range m.Actions() {
		order := Q(m, a, values).Cmp(values[m.StateOf(a)])
		if order > 0 && !m.Minimize() || order < 0 && m.Minimize() {
			return false
		}
	}
	return true
}
