package program_test

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
)

// This file answers properties from their definitions, on a small system that it also writes as
// source. It enumerates policies, and shares no code with the product. A nil value is infinity.

type move struct {
	label   string
	cost    int
	next    []int
	weights []*big.Rat
}

type system struct {
	kind    string
	moves   [][]move // by state, as the commands give them
	earns   []int
	a, g    []bool
	initial int // the states below this
}

func ratio(n, d int) *big.Rat { return big.NewRat(int64(n), int64(d)) }

func randomSystem(rng *rand.Rand, kind string) *system {
	n := 2 + rng.IntN(3)
	y := &system{kind: kind, moves: make([][]move, n), initial: 1 + rng.IntN(2)}
	for s := range n {
		y.earns = append(y.earns, rng.IntN(3)*rng.IntN(2))
		y.a = append(y.a, rng.IntN(5) > 0)
		y.g = append(y.g, rng.IntN(3) == 0)
		for i := range []int{0, 1, 1, 2, 2, 2}[rng.IntN(6)] {
			m := move{label: fmt.Sprintf("m%d_%d", s, i), cost: rng.IntN(4) * rng.IntN(2)}
			m.next = []int{rng.IntN(n), rng.IntN(n)}
			p := 1 + rng.IntN(3)
			m.weights = []*big.Rat{ratio(p, 4), ratio(4-p, 4)}
			if kind == "ctmc" {
				m.weights[1] = ratio(1+rng.IntN(3), 1)
			}
			y.moves[s] = append(y.moves[s], m)
		}
	}
	return y
}

func (y *system) source() string {
	var commands, rewards strings.Builder
	for s, moves := range y.moves {
		fmt.Fprintf(&rewards, "s=%d : %d;\n", s, y.earns[s])
		for _, m := range moves {
			fmt.Fprintf(&commands, "[%s] s=%d -> %s:(s'=%d) + %s:(s'=%d);\n",
				m.label, s, m.weights[0], m.next[0], m.weights[1], m.next[1])
			fmt.Fprintf(&rewards, "[%s] true : %d;\n", m.label, m.cost)
		}
	}
	label := func(name string, set []bool) string {
		text := "false"
		for s := range set {
			if set[s] {
				text += fmt.Sprintf("|s=%d", s)
			}
		}
		return fmt.Sprintf("label %q = %s;\n", name, text)
	}
	return fmt.Sprintf("%s\nmodule m\ns:[0..%d];\n%sendmodule\ninit s<%d endinit\nrewards \"r\"\n%sendrewards\n%s%s",
		y.kind, len(y.moves)-1, &commands, y.initial, &rewards, label("a", y.a), label("g", y.g))
}

// A branch is one outcome of a choice, with all that it earns on average.
type branch struct {
	next        int
	probability *big.Rat
	earns       *big.Rat
}

// choices returns those of state s, and how long it is held.
func (y *system) choices(s int) (all [][]branch, duration *big.Rat) {
	duration = ratio(1, 1)
	if len(y.moves[s]) == 0 {
		return [][]branch{{{s, ratio(1, 1), ratio(y.earns[s], 1)}}}, duration
	}
	total := new(big.Rat)
	for _, m := range y.moves[s] {
		total.Add(total, m.weights[0]).Add(total, m.weights[1])
	}
	if y.kind == "ctmc" {
		duration.Inv(total)
	}
	for _, m := range y.moves[s] {
		var choice []branch
		for k, t := range m.next {
			b := branch{t, new(big.Rat).Set(m.weights[k]), ratio(y.earns[s], 1)}
			b.earns.Mul(b.earns, duration).Add(b.earns, ratio(m.cost, 1))
			if y.kind != "mdp" {
				b.probability.Quo(b.probability, total)
			}
			choice = append(choice, b)
		}
		all = append(all, choice)
	}
	if y.kind != "mdp" {
		all = [][]branch{slices.Concat(all...)}
	}
	return all, duration
}

type values []*big.Rat

func less(x, y *big.Rat) bool { return x != nil && (y == nil || x.Cmp(y) < 0) }

func (v values) improve(w values, least bool) values {
	if v == nil {
		return w
	}
	for s := range v {
		if less(w[s], v[s]) == least {
			v[s] = w[s]
		}
	}
	return v
}

// A chain is the choice of a policy in each state.
type chain [][]branch

// best returns the least or the greatest value of each state over all memoryless policies.
func (y *system) best(least bool, value func(chain) values) (best values) {
	var extend func(c chain)
	extend = func(c chain) {
		if len(c) == len(y.moves) {
			best = best.improve(value(c), least)
			return
		}
		choices, _ := y.choices(len(c))
		for _, choice := range choices {
			extend(append(slices.Clip(c), choice))
		}
	}
	extend(nil)
	return best
}

// A payment says what a branch of state s pays, and whether the path goes on.
type payment func(s int, b branch) (pays *big.Rat, goesOn bool)

// step returns the expected payment of one step, plus the later value where the path goes on.
func (c chain) step(pay payment, later values) (v values) {
	for s, choice := range c {
		v = append(v, new(big.Rat))
		for _, b := range choice {
			x, goesOn := pay(s, b)
			if goesOn {
				x = new(big.Rat).Add(x, later[b.next])
			}
			v[s].Add(v[s], new(big.Rat).Mul(b.probability, x))
		}
	}
	return v
}

// reaches returns whether a path that goes on leads from one state to another.
func (c chain) reaches(pay payment) [][]bool {
	paths := make([][]bool, len(c))
	for s := range c {
		paths[s] = make([]bool, len(c))
		var visit func(t int)
		visit = func(t int) {
			paths[s][t] = true
			for _, b := range c[t] {
				if _, goesOn := pay(t, b); goesOn && !paths[s][b.next] {
					visit(b.next)
				}
			}
		}
		visit(s)
	}
	return paths
}

// recurrent returns the states that a path visits for ever once it is there.
func (c chain) recurrent(pay payment) (set []bool) {
	paths := c.reaches(pay)
	for s := range c {
		set = append(set, true)
		for t := range c {
			ends := slices.ContainsFunc(c[t], func(b branch) bool {
				_, goesOn := pay(t, b)
				return !goesOn
			})
			set[s] = set[s] && (!paths[s][t] || paths[t][s] && !ends)
		}
	}
	return set
}

// sum returns the expected sum of payments that are not negative, by Gauss-Jordan elimination.
func (c chain) sum(pay payment) values {
	n := len(c)
	once := c.step(pay, constant(n, 0))
	recurrent, paths := c.recurrent(pay), c.reaches(pay)
	rows := make([]values, n)
	for s := range rows {
		rows[s] = constant(n+1, 0)
		rows[s][s].SetInt64(1)
		for _, b := range c[s] {
			if _, goesOn := pay(s, b); goesOn && !recurrent[s] {
				rows[s][b.next].Sub(rows[s][b.next], b.probability)
			}
		}
		rows[s][n] = new(big.Rat).Set(once[s])
	}
	for s := range n {
		for t := range n {
			factor := new(big.Rat).Quo(rows[t][s], rows[s][s])
			for k := 0; t != s && k <= n; k++ {
				rows[t][k].Sub(rows[t][k], new(big.Rat).Mul(factor, rows[s][k]))
			}
		}
	}
	v := make(values, n)
	for s := range n {
		v[s] = new(big.Rat).Quo(rows[s][n], rows[s][s])
		for t := range n {
			if paths[s][t] && recurrent[t] && once[t].Sign() > 0 {
				v[s] = nil
			}
		}
	}
	return v
}

func constant(n, x int) (v values) {
	for range n {
		v = append(v, ratio(x, 1))
	}
	return v
}

func indicator(set []bool) (v values) {
	for _, holds := range set {
		v = append(v, ratio(map[bool]int{true: 1}[holds], 1))
	}
	return v
}

// until pays 1 in the goal, and goes on only through some states.
func until(through, goal []bool) payment {
	return func(s int, _ branch) (*big.Rat, bool) { return indicator(goal)[s], through[s] && !goal[s] }
}

func earnings(_ int, b branch) (*big.Rat, bool) { return b.earns, true }
func nothing(int, branch) (*big.Rat, bool)      { return new(big.Rat), true }

// backward returns the best values so many steps before the later ones.
func (y *system) backward(least bool, steps int, pay payment, later values) values {
	for range steps {
		later = y.best(least, func(c chain) values { return c.step(pay, later) })
	}
	return later
}

// always is the probability of coming through a to a state from which no path leaves it.
func (c chain) always(a []bool) values {
	safe := make([]bool, len(c))
	for s, paths := range c.reaches(nothing) {
		safe[s] = true
		for t := range c {
			safe[s] = safe[s] && (a[t] || !paths[t])
		}
	}
	return c.sum(until(a, safe))
}

func (c chain) rewardUntil(goal []bool) values {
	arrives := c.sum(until(slices.Repeat([]bool{true}, len(c)), goal))
	v := c.sum(func(s int, b branch) (*big.Rat, bool) {
		if goal[s] {
			return new(big.Rat), false
		}
		return b.earns, true
	})
	for s := range v {
		if arrives[s].Cmp(ratio(1, 1)) < 0 {
			v[s] = nil
		}
	}
	return v
}

// average gives a recurrent state what a round trip pays over the time that it takes, and any other their mean.
func (y *system) average(c chain, pays func(s int, b branch) *big.Rat) values {
	recurrent := c.recurrent(nothing)
	gains := constant(len(c), 0)
	for z := range c {
		if recurrent[z] {
			paid := c.sum(func(s int, b branch) (*big.Rat, bool) { return pays(s, b), b.next != z })
			time := c.sum(func(s int, b branch) (*big.Rat, bool) { return y.duration(s), b.next != z })
			gains[z].Quo(paid[z], time[z])
		}
	}
	return c.sum(func(s int, _ branch) (*big.Rat, bool) { return gains[s], !recurrent[s] })
}

func (y *system) duration(s int) *big.Rat {
	_, duration := y.choices(s)
	return duration
}

// budgeted is a U g, where g counts if the amount earned so far fits. All amounts from top on are alike.
func (y *system) budgeted(least bool, top int, fits func(amount int) bool) values {
	byAmount := make([]values, top+1)
	for amount := top; amount >= 0; amount-- {
		pay := func(s int, b branch) (*big.Rat, bool) {
			after := min(top, amount+int(b.earns.Num().Int64()))
			switch {
			case y.g[s] && fits(amount):
				return ratio(1, 1), false
			case !y.a[s]:
				return new(big.Rat), false
			case after > amount:
				return byAmount[after][b.next], false
			}
			return new(big.Rat), true
		}
		byAmount[amount] = y.best(least, func(c chain) values { return c.sum(pay) })
	}
	return byAmount[0]
}
