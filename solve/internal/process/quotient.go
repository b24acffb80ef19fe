package process

import (
	"slices"

	"dmdpcert/internal/graph"
	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// A Quotient is a model whose states are classes of another's. State 0 is terminal,
// and stands for class 0. Each action is one of the other model's, with the
// probabilities added up by class.
type Quotient struct {
	discount, beta rat.Num
	minimize       bool

	firstAction  []int32 // by state, and one more
	reward, mass rat.Vector
	rows         graph.Graph // from action to successors
	probability  rat.Vector

	row []rat.Num // scratch, while it is made
}

// NewQuotient merges the states of m by classOf. Class c gets the actions offers.Out(c),
// where None is an action that earns nothing and ends.
func NewQuotient(m Model, classOf []int32, offers graph.Graph) *Quotient {
	q := &Quotient{
		discount:    m.Discount(),
		beta:        m.Beta(),
		minimize:    m.Minimize(),
		firstAction: offers.Start,
	}
	q.reserve(m, offers.To)
	var keys []int64
	for _, a := range offers.To {
		if a == None {
			q.reward.Append(rat.Num{})
			q.mass.Append(rat.Num{})
		} else {
			keys = byClass(keys[:0], m.Successors(int(a)), classOf)
			q.addAction(m, int(a), keys)
		}
		q.rows.Start = append(q.rows.Start, int32(len(q.rows.To)))
	}
	return q
}

func (q *Quotient) reserve(m Model, actions []int32) {
	transitions := 0
	for _, a := range actions {
		if a != None {
			transitions += len(m.Successors(int(a)))
		}
	}
	q.reward.Grow(len(actions))
	q.mass.Grow(len(actions))
	q.probability.Grow(transitions)
	q.rows = graph.Graph{Start: make([]int32, 1, len(actions)+1), To: make([]int32, 0, transitions)}
}

// byClass appends class<<32 | k for each successor k, in increasing order.
func byClass(keys []int64, successors, classOf []int32) []int64 {
	for k, t := range successors {
		keys = append(keys, int64(classOf[t])<<32|int64(k))
	}
	slices.Sort(keys)
	return keys
}

func (q *Quotient) addAction(m Model, a int, keys []int64) {
	q.reward.Append(m.Reward(a))
	q.mass.Append(m.Mass(a))
	q.row = q.row[:0]
	for len(keys) > 0 {
		class := keys[0] >> 32
		sum := m.Probability(a, int(int32(keys[0])))
		for keys = keys[1:]; len(keys) > 0 && keys[0]>>32 == class; keys = keys[1:] {
			sum = sum.Add(m.Probability(a, int(int32(keys[0]))))
		}
		q.rows.To = append(q.rows.To, int32(class))
		q.row = append(q.row, sum)
	}
	compact.Align(q.row) // a model keeps long decimals as they are written
	for _, p := range q.row {
		q.probability.Append(p)
	}
}

// These methods implement [Model].

func (q *Quotient) Discount() rat.Num        { return q.discount }
func (q *Quotient) Beta() rat.Num            { return q.beta }
func (q *Quotient) Minimize() bool           { return q.minimize }
func (q *Quotient) States() int              { return len(q.firstAction) - 1 }
func (q *Quotient) Actions() int             { return q.rows.Len() }
func (q *Quotient) Transitions() int         { return len(q.rows.To) }
func (q *Quotient) Reward(a int) rat.Num     { return q.reward.At(a) }
func (q *Quotient) Mass(a int) rat.Num       { return q.mass.At(a) }
func (q *Quotient) Successors(a int) []int32 { return q.rows.Out(int32(a)) }

func (q *Quotient) ActionRange(s int) (first, end int) {
	return int(q.firstAction[s]), int(q.firstAction[s+1])
}

func (q *Quotient) Probability(a, k int) rat.Num {
	return q.probability.At(int(q.rows.Start[a]) + k)
}

func (q *Quotient) Expect(z *rat.Frac, a int, v *rat.Vector) *rat.Frac {
	return z.Dot(&q.probability, int(q.rows.Start[a]), q.Successors(a), v)
}
