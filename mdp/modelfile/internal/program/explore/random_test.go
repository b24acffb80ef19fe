package explore_test

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// A generator makes a small network that has every feature, and now and then a fault.
type generator struct {
	*rand.Rand
	n                   *network.Network
	integers, booleans  []int // the slots that are stored
	transient, deadlock int   // slots; the next after each is a real transient, and "init"
}

var nowhere expr.Pos

func apply(op expr.Op, args ...*expr.Expr) *expr.Expr {
	e, err := expr.Apply(nowhere, op, args...)
	if err != nil {
		panic(err)
	}
	return e
}

func integer(n int) *expr.Expr { return expr.Integer(nowhere, int64(n)) }

func pick[T any](g *generator, items ...T) T { return items[g.IntN(len(items))] }

func (g *generator) oneIn(n int) bool { return g.IntN(n) == 0 }

func (g *generator) variable(slot int) *expr.Expr {
	return expr.Var(nowhere, slot, g.n.Variables[slot].Type)
}

func (g *generator) declare(v network.Variable) int {
	v.Name = fmt.Sprint("v", len(g.n.Variables))
	g.n.Variables = append(g.n.Variables, v)
	return len(g.n.Variables) - 1
}

func randomCase(seed uint64) (*network.Network, explore.Request) {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 1)), n: new(network.Network)}
	g.n.Kind = pick(g, network.MDP, network.DTMC, network.CTMC)
	g.addVariables()
	g.n.Initial = apply(expr.Or, g.condition(2), expr.Boolean(nowhere, !g.oneIn(3)))
	g.n.Automata = make([]network.Automaton, 1+g.IntN(3))
	for a := range g.n.Automata {
		g.n.Automata[a].Name = fmt.Sprint("m", a)
		for range pick(g, 2, 3, 4, 4, 5, 5, 30) {
			g.n.Automata[a].Commands = append(g.n.Automata[a].Commands, g.command(a))
		}
	}
	for range g.IntN(4) {
		sync := network.Sync{Label: pick(g, "", "go", "go", "run")}
		for _, a := range g.Perm(len(g.n.Automata))[:1+g.IntN(len(g.n.Automata))] {
			sync.Parts = append(sync.Parts, network.Part{Automaton: a, Action: pick(g, "a", "b")})
		}
		g.n.Syncs = append(g.n.Syncs, sync)
	}
	return g.n, g.request()
}

// addVariables declares an array of three integers from -1 to 1, and more. Wide ones make a state several words.
func (g *generator) addVariables() {
	for i := range 4 {
		v := network.Variable{Type: expr.Int, Low: -1, High: 1}
		if !g.oneIn(4) {
			v.Initial = integer(g.IntN(3) - 1)
		}
		if i == 3 {
			v.Low, v.High, v.Initial = pick[int64](g, -1, -20, -1<<63), pick[int64](g, 1, 2000, 1<<63-1), integer(0)
		}
		g.integers = append(g.integers, g.declare(v))
	}
	for range 2 {
		v := network.Variable{Type: expr.Bool, High: 1, Initial: pick(g, nil, expr.Boolean(nowhere, g.oneIn(2)))}
		g.booleans = append(g.booleans, g.declare(v))
	}
	g.transient = g.declare(network.Variable{Type: expr.Int, Role: network.Transient, Low: -1, High: 1, Initial: integer(1)})
	g.declare(network.Variable{Type: expr.Real, Role: network.Transient, Initial: expr.Number(nowhere, rat.New(1, 2))})
	g.deadlock = g.declare(network.Variable{Type: expr.Bool, Role: network.IsDeadlock, High: 1})
	g.declare(network.Variable{Type: expr.Bool, Role: network.IsInitial, High: 1})
}

func (g *generator) number(depth int) *expr.Expr {
	switch {
	case g.oneIn(4):
		return integer(g.IntN(3) - 1)
	case depth == 0 || g.oneIn(2):
		return g.variable(pick(g, g.integers...))
	case g.oneIn(6):
		return apply(expr.If, g.condition(depth-1), g.number(depth-1), apply(expr.Neg, g.number(depth-1)))
	case g.oneIn(6):
		return apply(expr.Floor, apply(expr.Div, g.number(depth-1), integer(2)))
	}
	return apply(pick(g, expr.Add, expr.Sub, expr.Mul, expr.Min, expr.Max), g.number(depth-1), g.number(depth-1))
}

func (g *generator) condition(depth int) *expr.Expr {
	switch {
	case g.oneIn(5):
		return g.variable(pick(g, g.booleans...))
	case depth == 0 || g.oneIn(2):
		return apply(pick(g, expr.Eq, expr.Ne, expr.Lt, expr.Le, expr.Gt, expr.Ge), g.number(depth), g.number(0))
	case g.oneIn(4):
		return apply(expr.Not, g.condition(depth-1))
	}
	return apply(pick(g, expr.And, expr.And, expr.Or, expr.Implies), g.condition(depth-1), g.condition(depth-1))
}

// natural returns an integer from 0 to 2.
func (g *generator) natural() *expr.Expr { return apply(expr.Mod, g.number(1), integer(3)) }

func (g *generator) command(automaton int) network.Command {
	c := network.Command{Action: pick(g, "", "a", "b"), Guard: apply(expr.And, g.condition(2), g.condition(0))}
	p := apply(expr.Div, pick(g, integer(1), g.natural()), integer(pick(g, 2, 3)))
	weights := []*expr.Expr{p, apply(expr.Sub, integer(1), p)}
	if g.oneIn(2) {
		weights = []*expr.Expr{integer(1)}
	}
	if g.oneIn(200) || g.n.Kind == network.CTMC && g.oneIn(2) {
		weights[0] = g.natural()
	}
	for _, weight := range weights {
		c.Updates = append(c.Updates, network.Update{Weight: weight, Assignments: g.assignments(automaton)})
	}
	return c
}

// assignments sets variables that belong to the automaton, and at a level of its own any others.
func (g *generator) assignments(automaton int) (all []network.Assignment) {
	for slot := automaton; slot < g.deadlock; slot += len(g.n.Automata) {
		if g.oneIn(2) {
			all = append(all, g.assignment(slot))
		}
	}
	if g.oneIn(100) {
		all = append(all, g.assignment(0))
	}
	if g.oneIn(8) {
		a := g.assignment(0)
		a.Level, a.Index, a.Length = []int{1, -1, 2}[automaton], g.natural(), 3
		a.Value = pick(g, a.Value, g.variable(g.transient))
		all = append(all, a)
	}
	slices.SortStableFunc(all, func(a, b network.Assignment) int { return a.Level - b.Level })
	return all
}

func (g *generator) assignment(slot int) network.Assignment {
	a := network.Assignment{Slot: slot, Value: apply(expr.Sub, g.natural(), integer(1))}
	switch {
	case g.n.Variables[slot].Type == expr.Bool:
		a.Value = g.condition(1)
	case g.n.Variables[slot].Type == expr.Real:
		a.Value = apply(expr.Div, g.natural(), integer(4))
	case slot < 3 && g.oneIn(100):
		a.Value = apply(expr.Add, a.Value, integer(1))
	}
	return a
}

// reward returns one that is never negative.
func (g *generator) reward() *network.Reward {
	third := apply(expr.Div, g.natural(), integer(3))
	return &network.Reward{
		State:   pick(g, nil, g.natural()),
		Moves:   map[string]*expr.Expr{pick(g, "", "go", "run"): pick(g, third, integer(1))},
		Outcome: pick(g, nil, nil, g.natural(), g.variable(g.transient+1), apply(expr.Abs, g.variable(g.transient))),
	}
}

func (g *generator) request() explore.Request {
	r := explore.Request{Reward: g.reward(), Values: []*expr.Expr{g.number(2)}}
	r.Sets = []*expr.Expr{g.condition(2), pick(g, g.variable(g.deadlock), g.variable(g.deadlock+1))}
	r.Stop = pick(g, nil, nil, apply(expr.And, g.condition(1), g.condition(1)), r.Sets[1])
	if g.oneIn(4) {
		counter := explore.Counter{Name: "spent", Reward: g.reward(), Limit: rat.New(int64(g.IntN(4)), 2)}
		if g.n.Kind == network.CTMC {
			counter.Reward.State = nil
		}
		r.Counters = append(r.Counters, counter)
		r.Values = append(r.Values, explore.Earned(g.n, 0))
	}
	return r
}
