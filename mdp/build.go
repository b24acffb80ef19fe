package mdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/rat"
)

// Build validates the model and returns it. A fault in the input is an
// [*InputError]. The builder cannot be used afterwards.
func (b *Builder) Build(ctx context.Context) (*Model, error) {
	if b.err != nil {
		return nil, b.err
	}
	defer func() { *b = Builder{err: errors.New("mdp: the builder is used after Build")} }()
	b.closePart()
	b.line = 0
	m := &Model{minimize: b.minimize || b.options.Minimize, actionNames: b.actionNames.list}
	if m.discount = b.chooseDiscount(); b.err != nil {
		return nil, b.err
	}
	m.mustEnd = b.mustEnd && m.Undiscounted()
	rule := newRowRule(b.options.Rows, m.Undiscounted())
	number := b.orderStates()
	if b.err != nil {
		return nil, b.err
	}
	rows := newAssembler(b, m, rule, number)
	if err := rows.run(ctx); err != nil {
		return nil, err
	}
	b.line = 0
	if m.initial = b.startDistribution(rule, number); b.err != nil {
		return nil, b.err
	}
	m.labels, m.valuations = rekey(b.labels, number), rekey(b.valuations, number)
	b.states.renumber(number)
	m.states, m.notices = b.states, b.notices
	if b.options.Start != nil {
		initial, err := b.options.Start.outcomes(m)
		if err != nil {
			b.fail(err)
			return nil, b.err
		}
		m.initial = initial
	}
	return m, nil
}

func (b *Builder) chooseDiscount() rat.Num {
	discount := cmp.Or(b.options.Discount, b.discount)
	switch {
	case discount == nil:
		b.fail(errors.New("the model has no discount: give one, for example --discount 0.99"))
		return rat.Num{}
	case discount.Sign() < 0:
		b.fail(fmt.Errorf("the discount %s is negative: give one from 0 to 1 with --discount", discount.Brief()))
	case discount.Cmp(one) > 0:
		b.fail(fmt.Errorf("the discount %s is above 1: give one from 0 to 1, for example --discount 0.99", discount.Brief()))
	case b.discount != nil && b.discount.Cmp(*discount) != 0:
		b.Notice(fmt.Sprintf("the discount %s replaces the file's %s", discount.Brief(), b.discount.Brief()))
	}
	return *discount
}

// orderStates returns the model's number for each of the builder's states.
func (b *Builder) orderStates() []int32 {
	if len(b.info) == 0 {
		b.fail(errors.New("the model has no states"))
	}
	b.adoptUndeclared()
	number := make([]int32, len(b.info))
	if integers := b.states.integers(); integers != nil {
		for place, s := range b.numericOrder(integers) {
			number[s] = int32(place)
		}
		return number
	}
	for s, info := range b.info {
		number[s] = info.rank
	}
	return number
}

func (b *Builder) numericOrder(integers []int64) []int32 {
	order := make([]int32, 0, len(integers))
	for _, s := range b.states.byNumber {
		if s != 0 {
			order = append(order, s-1)
		}
	}
	if len(b.states.byText) > 0 {
		for _, s := range b.states.byText {
			order = append(order, s)
		}
		slices.SortFunc(order, func(s, t int32) int {
			return cmp.Or(cmp.Compare(integers[s], integers[t]), cmp.Compare(b.info[s].rank, b.info[t].rank))
		})
	}
	return order
}

// adoptUndeclared makes terminal states of mere successors, or refuses them.
func (b *Builder) adoptUndeclared() {
	const shown = 20
	var listed []string
	count := len(b.info) - int(b.declared)
	for s, info := range b.info {
		if info.rank >= 0 {
			continue
		}
		if !b.implicitTerminals {
			b.line = int(info.line)
			b.fail(fmt.Errorf("%q is not a state of the model: mend the name, or declare it with no actions to make it terminal", b.states.list[s]))
			return
		}
		if b.declare(s); len(listed) < shown {
			listed = append(listed, strconv.Quote(b.states.list[s]))
		}
	}
	if count > shown {
		listed = append(listed, fmt.Sprintf("and %d more", count-shown))
	}
	if count > 0 {
		b.Notice(fmt.Sprintf("%s taken as terminal (worth 0) for lack of rows: %s", counted(count, "state is", "states are"), strings.Join(listed, ", ")))
	}
}

// startDistribution treats the initial probabilities as one more row.
func (b *Builder) startDistribution(rule rowRule, number []int32) []Outcome {
	if len(b.initial) == 0 {
		return nil
	}
	var r row
	for _, o := range b.initial {
		r.add(number[o.State], o.Probability)
	}
	if sum := rat.Sum(r.p); sum.Cmp(one) != 0 {
		if rule.rows == StopShort {
			rule.rows = Keep // an episode cannot end before it starts
		}
		if _, err := r.treat(rule, sum); err != nil {
			b.fail(fmt.Errorf("the initial %w", err))
			return nil
		}
		if rule.rows == Rescale || rule.rows == Snap {
			b.Notice(fmt.Sprintf("the initial probabilities summed to %s, and were made to sum to 1", describeSum(sum)))
		}
	}
	r.merge()
	outcomes := make([]Outcome, len(r.to))
	for k, s := range r.to {
		outcomes[k] = Outcome{int(s), r.p[k]}
	}
	return outcomes
}

func rekey[T any](byState map[int]T, number []int32) map[int]T {
	moved := make(map[int]T, len(byState))
	for s, x := range byState {
		moved[int(number[s])] = x
	}
	return moved
}

func counted(n int, singular, plural string) string {
	if n == 1 {
		return "1 " + singular
	}
	return fmt.Sprintf("%d %s", n, plural)
}
