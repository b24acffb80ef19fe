package explore

import (
	"encoding/binary"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// A row is the weights of the outcomes of a command, a move or an action. All are positive.
type row struct {
	weights []rat.Num
	sum     rat.Num
	serial  uint64 // among the rows of its worker

	stored int32 // 1 + its number in the record, or 0. Only the record uses it
}

// A distribution is what the weights of a command come to in some states.
type distribution struct {
	*row
	updates  []int // those of positive weight
	rescaled bool
}

// A rowMaker makes the rows of one worker. A few recur millions of times, so it remembers how it made each.
type rowMaker struct {
	sure *row // has the one weight 1

	rows          map[string]*row          // by an operation and its operands
	distributions map[string]*distribution // by a command and the variables that its weights read
	key           []byte
	serial        uint64
	load          int // the memory of the maps, in weights
}

// The first byte of a key in rowMaker.rows.
const (
	listed byte = iota
	multiplied
	mixed
)

func newRowMaker() rowMaker {
	m := rowMaker{rows: map[string]*row{}, distributions: map[string]*distribution{}}
	m.sure = m.of([]rat.Num{one})
	return m
}

// remember makes the row of m.key.
func (m *rowMaker) remember(weights []rat.Num) *row {
	m.serial++
	r := &row{weights: weights, sum: rat.Sum(weights).Reduce(), serial: m.serial}
	m.makeRoom(len(weights))
	m.rows[string(m.key)] = r
	return r
}

// makeRoom makes way for an entry with so many weights. All is forgotten if there is too much.
func (m *rowMaker) makeRoom(weights int) {
	const mostLoad, loadOfAnEntry = 1 << 21, 8
	if m.load > mostLoad {
		clear(m.rows)
		clear(m.distributions)
		m.load = 0
	}
	m.load += loadOfAnEntry + weights
}

// of returns the row that has these weights, in lowest terms.
func (m *rowMaker) of(weights []rat.Num) *row {
	if m.sure != nil && len(weights) == 1 && weights[0] == one {
		return m.sure
	}
	m.key = append(m.key[:0], listed)
	for _, x := range weights {
		m.key = append(x.Append(m.key), ' ')
	}
	if known := m.rows[string(m.key)]; known != nil {
		return known
	}
	return m.remember(weights)
}

// find returns the result of an operation on rows, if that is remembered.
func (m *rowMaker) find(operation byte, rows []*row) *row {
	m.key = append(m.key[:0], operation)
	for _, r := range rows {
		m.key = binary.AppendUvarint(m.key, r.serial)
	}
	return m.rows[string(m.key)]
}

// product returns the row of commands that move together. The outcome of the last varies fastest.
func (m *rowMaker) product(rows []*row) *row {
	switch len(rows) {
	case 0:
		return m.sure
	case 1:
		return rows[0]
	}
	if known := m.find(multiplied, rows); known != nil {
		return known
	}
	weights := rows[0].weights
	for _, r := range rows[1:] {
		longer := make([]rat.Num, 0, len(weights)*len(r.weights))
		for _, x := range weights {
			for _, y := range r.weights {
				longer = append(longer, x.Mul(y).Reduce())
			}
		}
		weights = longer
	}
	return m.remember(weights)
}

// mixture returns the row of a chain's moves: one after another, and in discrete time each as likely as the others.
func (m *rowMaker) mixture(rows []*row, kind network.Kind) *row {
	if len(rows) == 1 {
		return rows[0]
	}
	if known := m.find(mixed, rows); known != nil {
		return known
	}
	var weights []rat.Num
	for _, r := range rows {
		weights = append(weights, r.weights...)
	}
	if kind == network.DTMC {
		divide(weights, rat.Int(int64(len(rows))))
	}
	return m.remember(weights)
}

func divide(weights []rat.Num, divisor rat.Num) {
	for i, x := range weights {
		weights[i] = x.Quo(divisor).Reduce()
	}
}

// distribution returns that of an enabled command in the current state.
func (w *worker) distribution(c *compiled) *distribution {
	if c.weightsIn == nil {
		if c.distribution == nil {
			return w.weigh(c)
		}
		return c.distribution
	}
	key := binary.AppendUvarint(w.key[:0], uint64(c.number))
	for i, mask := range c.weightsIn {
		key = binary.AppendUvarint(key, w.state[i]&mask)
	}
	w.key = key
	d := w.rows.distributions[string(key)]
	if d == nil {
		d = w.weigh(c)
		w.rows.makeRoom(len(d.updates))
		w.rows.distributions[string(key)] = d
	}
	return d
}

// weigh evaluates the weights of a command, and checks them.
func (w *worker) weigh(c *compiled) *distribution {
	d := new(distribution)
	var weights []rat.Num
	for i, u := range c.Updates {
		x := w.machine.Real(u.Weight)()
		if x.Sign() < 0 {
			w.fail(negativeWeight(u.Weight, x, w.network.Kind))
		}
		if x.Sign() > 0 {
			weights = append(weights, x)
			d.updates = append(d.updates, i)
		}
	}
	d.row = w.rows.of(weights)
	switch {
	case w.network.Kind == network.CTMC, d.sum.Cmp(one) == 0:
	case w.request.Options.Rows == mdp.Rescale && len(weights) > 0:
		weights = append([]rat.Num(nil), weights...)
		divide(weights, d.sum)
		d.row = w.rows.of(weights)
		d.rescaled = true
	default:
		w.fail(badSum(c.Pos, d.sum))
	}
	return d
}

func negativeWeight(weight *expr.Expr, x rat.Num, kind network.Kind) error {
	noun := "probability"
	if kind == network.CTMC {
		noun = "rate"
	}
	return weight.Pos.Errorf("the %s is %s: it must be at least 0, so correct it or strengthen the guard", noun, x.Brief())
}

func badSum(pos expr.Pos, sum rat.Num) error {
	miss := sum.Sub(one)
	if miss.Abs().Cmp(rat.New(1, 100)) > 0 {
		return pos.Errorf("the probabilities of this command sum to %s, not 1: correct them", sum.Brief())
	}
	sign := map[int]string{-1: "-", 1: "+"}[miss.Sign()]
	return pos.Errorf("the probabilities of this command sum to 1 %s %s, not 1: every number is exact, so write "+
		"1/3 for 0.333333, or give --rows rescale to divide them by their sum", sign, miss.Abs().Decimal(3, rat.Nearest))
}
