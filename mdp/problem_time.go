// The checker never runs this file: a certificate holds the model that it returns.

package mdp

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// withoutTime returns a model in discrete time that has the same expected sums of rewards as m.
func (m *Model) withoutTime(ctx context.Context, q Question) (*Model, error) {
	switch {
	case q.DiscountRate != nil:
		return m.discountedAt(ctx, *q.DiscountRate)
	case m.time == Discrete:
		return m, nil
	case q.Criterion == "" && q.Goal == nil:
		return nil, fmt.Errorf("the model has %s, and no question was given: ask for %s",
			m.time.source(), m.time.questions())
	}
	embedded := m.withTable(m.table)
	embedded.table.Blocks = compact.WithoutDurations(m.table.Blocks)
	return embedded, nil
}

// withTable returns a model in discrete time that shares all but its table with m.
func (m *Model) withTable(table compact.Table) *Model {
	n := newModel(m.discount)
	n.table = table
	n.beta, n.minimize, n.mustEnd = m.beta, m.minimize, m.mustEnd
	n.states, n.initial, n.marked = m.states, m.initial, m.marked
	n.notices, n.missed, n.rowGap = m.notices, m.missed, m.rowGap
	return n
}

// discountedAt returns the ordinary model in which a reward at time t counts times e^(-αt).
//
// An action of mean duration τ ends at an exponential time T, and E e^(-αT) = 1/(1 + ατ). That factor
// applies to its successors and to its whole reward, be it earned on the way or at the end. The
// greatest factor becomes the discount γ, and an action with a lesser one stops with the rest.
func (m *Model) discountedAt(ctx context.Context, alpha rat.Num) (*Model, error) {
	if err := m.fitsDiscountRate(alpha); err != nil {
		return nil, err
	}
	d := discounter{m: m, alpha: alpha, shortest: one}
	for a := range m.Actions() {
		if mean := m.Duration(a); a == 0 || mean.Cmp(d.shortest) < 0 {
			d.shortest = mean
		}
	}
	n := m.withTable(compact.Table{})
	n.discount = d.factor(d.shortest).Reduce()
	n.regime = regimeOf(n.discount)
	n.mustEnd = false
	a := assembly{m: n, rule: rowRule{rates: true}, source: d.source()}
	if _, err := a.run(ctx); err != nil {
		return nil, err
	}
	n.notices = append(slices.Clip(m.notices), fmt.Sprintf("the discount rate %s makes a model with the discount %s "+
		"for each transition, in which an action that takes longer also stops with some probability",
		alpha.Brief(), n.discount.Brief()))
	return n, nil
}

func (m *Model) fitsDiscountRate(alpha rat.Num) error {
	switch {
	case m.time == Discrete:
		return errors.New("--discount-rate is for a model with rates, and this one has probabilities: " +
			"give --discount G for each step, or --rates if its numbers are rates")
	case m.time == SemiMarkov:
		return errors.New("--discount-rate needs the distribution of each duration, and the model has only the mean; " +
			"for a fixed time the answer is not rational. If the times are exponential, " +
			"give each transition the rate probability/duration; or ask for --average")
	case alpha.Sign() <= 0:
		return fmt.Errorf("the discount rate %s is not above 0: give one such as --discount-rate 0.05, "+
			"or ask for --average", alpha.Brief())
	}
	return nil
}

type discounter struct {
	m        *Model
	alpha    rat.Num
	shortest rat.Num // of the durations
}

func (d discounter) factor(mean rat.Num) rat.Num { return one.Quo(one.Add(d.alpha.Mul(mean))) }

func (d discounter) source() *compact.Source {
	table := &d.m.table
	return &compact.Source{
		FirstAction: table.FirstAction,
		ActionName:  table.ActionName,
		ActionNames: table.ActionNames,
		FirstNext:   slices.Clone(table.FirstNext),
		Next:        make([]int32, len(table.Next)),
		NewReader:   func() compact.Reader { return d.read },
	}
}

// read gives an action its rates, and one more for stopping. With Λ = 1/τ,
// the share Λ / (Λ + stop) must be factor/γ, so stop = αγ (1 - shortest/τ).
func (d discounter) read(a int, into *compact.Written) error {
	mean := d.m.Duration(a)
	into.Reward = shortened(d.m.Reward(a).Mul(d.factor(mean)))
	stop := d.alpha.Mul(d.factor(d.shortest)).Mul(one.Sub(d.shortest.Quo(mean)))
	into.Next = append(into.Next, Stop)
	into.Probabilities.Append(shortened(stop.Add(d.m.Stop(a).Quo(mean))))
	into.Next = append(into.Next, d.m.Successors(a)...)
	for k := range d.m.Successors(a) {
		into.Probabilities.Append(d.m.table.Action(a).Rate(k))
	}
	return nil
}
