package explore

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// rewards returns the reward of the model, and then that of each counter. None is nil.
func (p *plan) rewards() []*network.Reward {
	rewards := []*network.Reward{cmp.Or(p.request.Reward, new(network.Reward))}
	for _, c := range p.counters {
		rewards = append(rewards, c.Reward)
	}
	return rewards
}

// An earner is a reward as one worker has it.
type earner struct {
	*network.Reward
	state, outcome func() rat.Num
	moves          []func() rat.Num // by move.sync; nil until it is needed

	inState rat.Num // in the current one
}

func (w *worker) newEarner(r *network.Reward) earner {
	moves := make([]func() rat.Num, 1+len(w.syncs))
	return earner{Reward: r, state: w.orZero(r.State), outcome: w.orZero(r.Outcome), moves: moves}
}

func (w *worker) orZero(e *expr.Expr) func() rat.Num {
	if e == nil {
		return func() rat.Num { return rat.Num{} }
	}
	return w.machine.Real(e)
}

func (w *worker) earnInState() {
	for i := range w.earners {
		w.earners[i].inState = w.earners[i].state()
	}
}

// earnInMove returns the reward that goes with the label of a move.
func (w *worker) earnInMove(e *earner, m *move) rat.Num {
	if e.moves[m.sync] == nil {
		label := ""
		if m.sync > 0 {
			label = w.syncs[m.sync-1].label
		}
		e.moves[m.sync] = w.orZero(e.Moves[label])
	}
	return e.moves[m.sync]()
}

// sum and product keep numbers in lowest terms. They are quick for 0 and 1, which most operands are.
func sum(x, y rat.Num) rat.Num {
	switch (rat.Num{}) {
	case y:
		return x
	case x:
		return y
	}
	return x.Add(y).Reduce()
}

func product(weight, x rat.Num) rat.Num {
	if weight == one || x == (rat.Num{}) {
		return x
	}
	return weight.Mul(x).Reduce()
}

// A counter is held in a variable, as its amount times a scale that makes all amounts whole.
type counter struct {
	Counter
	slot   int
	scale  rat.Num
	amount *expr.Expr
}

// A fractionError says that the scale of a counter is too small, so that the search must begin again.
type fractionError struct {
	counter     int
	denominator rat.Num
}

func (*fractionError) Error() string { return "explore: a counter needs a finer unit" }

// addCounters returns the variables of the network, and one for each counter.
func (p *plan) addCounters(scales []rat.Num) ([]network.Variable, error) {
	variables := slices.Clone(p.network.Variables)
	for i, asked := range p.request.Counters {
		c := counter{Counter: asked, slot: len(variables), scale: scales[i]}
		c.Reward = cmp.Or(c.Reward, &network.Reward{State: expr.Integer(expr.Pos{}, 1)})
		v, err := p.variableOf(c)
		if err != nil {
			return nil, err
		}
		for slices.ContainsFunc(variables, func(other network.Variable) bool { return other.Name == v.Name }) {
			v.Name += "'"
		}
		variables = append(variables, v)
		c.amount = expr.Var(expr.Pos{}, c.slot, expr.Int)
		if c.scale != one {
			c.amount, _ = expr.Apply(expr.Pos{}, expr.Div, c.amount, expr.Number(expr.Pos{}, c.scale)) // the types fit
		}
		p.counters = append(p.counters, c)
	}
	return variables, nil
}

func (p *plan) variableOf(c counter) (network.Variable, error) {
	v := network.Variable{Name: c.Name, Type: expr.Int, Initial: expr.Integer(expr.Pos{}, 0)}
	if c.scale != one {
		v.Name = fmt.Sprintf("%s*%s", c.Name, c.scale)
	}
	n, d := c.Limit.Mul(c.scale).Ints()
	most := new(big.Int).Div(n, d)
	switch {
	case p.network.Kind == network.CTMC && c.Reward.State != nil:
		return v, errorf("the reward %q is earned for each unit of time, and a bound on it has no rational answer: "+
			"bound a reward that only transitions earn", c.Name)
	case most.BitLen() > 61:
		return v, errorf("the bound %s on %q is more than 2^61 times the unit of its amounts: "+
			"lower the bound, or round the rewards", c.Limit.Brief(), c.Name)
	}
	v.High = max(most.Int64()+1, 0)
	return v, nil
}

// amount returns what takes the place of a variable in a formula: nil, unless it is a counter.
func (p *plan) amount(slot int) *expr.Expr {
	if i := slot - len(p.network.Variables); i >= 0 {
		return p.counters[i].amount
	}
	return nil
}

// count adds an amount to counter i in a successor.
func (w *worker) count(i int, target []uint64, amount rat.Num) {
	c := &w.counters[i]
	f := &w.Fields[c.slot]
	units := product(c.scale, amount)
	n, d, short := units.Words()
	switch room := int64(f.Span) - f.Get(target); {
	case units.Sign() < 0:
		w.fail(errorf("the reward %q is %s, and only one that is never negative can have a bound", c.Name, amount.Brief()))
	case short && d == 1:
		f.Set(target, f.Get(target)+min(n, room))
	case units.Cmp(rat.Int(room)) >= 0:
		f.Set(target, int64(f.Span))
	default:
		_, denominator := units.Ints()
		w.fail(&fractionError{i, rat.FromInts(denominator, big.NewInt(1))})
	}
}
