package mdp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/marks"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// Build is [Builder.BuildProblem] for a model alone. It refuses one that has a horizon or a query.
func (b *Builder) Build(ctx context.Context) (*Model, error) {
	if !b.failed() && b.timeline.hasHorizon() {
		b.line = 0
		b.fail(errors.New("the model has a horizon, which would be lost here: build it with BuildProblem"))
	}
	if !b.failed() && b.query != nil {
		b.line = 0
		b.fail(errors.New("the model has a query, which would be lost here: build it with BuildProblem"))
	}
	p, err := b.BuildProblem(ctx)
	return p.Model(), err
}

// BuildProblem validates the model, and returns it with the question that the builder was told of.
// A fault in the input is an [*InputError]. The builder cannot be used afterwards.
func (b *Builder) BuildProblem(ctx context.Context) (*Problem, error) {
	if b.failed() {
		return nil, b.Err()
	}
	defer func() { *b = Builder{err: errors.New("mdp: the builder is used after Build")} }()
	b.closePart()
	b.line = 0
	if err := b.timeline.check(); err != nil {
		b.fail(err)
	}

	if delivered := compact.Delivered(&b.inbox); delivered != nil && delivered.Timed {
		b.setTime(SemiMarkov)
	}
	m := newModel(b.chooseDiscount())
	m.time = b.time
	m.minimize = b.minimize || b.options.Minimize
	m.mustEnd = b.mustEnd && m.regime.canMustEnd && b.options.Criterion != Average
	number := b.addStates(m)
	if b.failed() {
		return nil, b.err
	}
	m.notices = b.notices
	p, err := b.buildActions(ctx, m, number)
	if err != nil {
		return nil, err
	}
	return b.addQuery(p, number)
}

// buildActions completes m, which has all but the actions.
func (b *Builder) buildActions(ctx context.Context, m *Model, number []int32) (*Problem, error) {
	if b.timeline.hasHorizon() {
		return b.buildHorizon(ctx, m, number)
	}
	if err := b.addAllRows(ctx, m, number); err != nil {
		return nil, err
	}
	return m.Problem(), nil
}

func (b *Builder) chooseDiscount() rat.Num {
	if b.time != Discrete || b.options.Criterion == Average {
		b.setDiscountAside()
		return one
	}
	discount := cmp.Or(b.options.Discount, b.discount)
	switch {
	case discount == nil && (b.timeline.hasHorizon() || b.options.Criterion == Horizon):
		return one
	case discount == nil:
		b.fail(errors.New("the model has no discount: give one, for example --discount 0.99, " +
			"or a number of decisions with --horizon N"))
		return rat.Num{}
	case discount.Sign() < 0:
		b.fail(fmt.Errorf("the discount %s is negative: give one from 0 to 1 with --discount", discount.Brief()))
	case discount.Cmp(one) > 0:
		const format = "the discount %s is above 1: give one from 0 to 1, for example --discount 0.99"
		b.fail(fmt.Errorf(format, discount.Brief()))
	case b.discount != nil && b.discount.Cmp(*discount) != 0:
		b.Notice(fmt.Sprintf("the discount %s replaces the file's %s", discount.Brief(), b.discount.Brief()))
	}
	return *discount
}

// addStates gives m its states, and returns its number for each of the builder's.
func (b *Builder) addStates(m *Model) []int32 {
	if delivered := compact.Delivered(&b.inbox); delivered != nil && delivered.States != nil {
		m.states = delivered.States
		m.marked = b.marked
		return nil
	}
	number := b.orderStates()
	if !b.failed() {
		b.moveStates(m, number)
	}
	return number
}

// orderStates returns the model's number for each of the builder's states.
func (b *Builder) orderStates() []int32 {
	if b.states.Len() == 0 {
		b.fail(errors.New("the model has no states"))
	}
	b.adoptUndeclared()
	if b.failed() {
		return nil
	}
	if order := b.states.plainOrder(); order != nil {
		return inverse(order)
	}
	rank := inverse(b.declared)
	integers := b.states.integers()
	if integers == nil {
		return rank
	}
	order := b.declared
	slices.SortFunc(order, func(s, t int32) int {
		return cmp.Or(cmp.Compare(integers[s], integers[t]), cmp.Compare(rank[s], rank[t]))
	})
	return inverse(order)
}

// adoptUndeclared makes terminal states of mere successors, or refuses them.
func (b *Builder) adoptUndeclared() {
	before := len(b.declared)
	for s, declared := range b.isDeclared {
		if !declared && !b.implicitTerminals {
			const advice = "correct the name, or declare it with no actions to make it terminal"
			b.line = int(b.firstLine[s])
			b.fail(fmt.Errorf("%q is not a state of the model: %s", b.states.Name(s), advice))
			return
		}
		b.declare(s)
	}
	if adopted := b.declared[before:]; len(adopted) > 0 {
		const shown = 20
		quote := func(s int32) string { return strconv.Quote(b.states.Name(int(s))) }
		b.Notice(fmt.Sprintf("%s taken as terminal (worth 0) for lack of rows: %s",
			phrase.CountAs(len(adopted), "state is", "states are"), phrase.First(shown, adopted, quote)))
	}
}

// moveStates gives m the names, labels and variables of the states, in its own order.
func (b *Builder) moveStates(m *Model, number []int32) {
	if slices.IsSorted(number) { // the orders are the same
		m.states = b.states.kept()
		m.marked = b.marked
		return
	}
	m.states = b.states.renumbered(number)
	*marks.Of(m) = marks.Of(b).Pick(inverse(number))
}

// addAllRows gives m the actions of a builder that has no stages.
func (b *Builder) addAllRows(ctx context.Context, m *Model, number []int32) error {
	source, err := b.source(ctx, m, number)
	if err != nil {
		return err
	}
	if m.time == Continuous {
		source = withRoomToStay(source)
		b.noteIdleRows()
	}
	return b.addRows(ctx, m, number, source)
}

// addRows gives m its actions and its start, with one treatment for all their probabilities.
func (b *Builder) addRows(ctx context.Context, m *Model, number []int32, source *compact.Source) error {
	start := new(compact.Written)
	for _, o := range b.initial {
		start.Next = append(start.Next, number[o.State])
		start.Probabilities.Append(o.Probability)
	}
	rule, err := newRowRule(b.options, m).scanned(ctx, rowScan{source, &start.Probabilities})
	if err != nil {
		return err
	}
	a := assembly{m: m, rule: rule, source: source, file: b.file}
	notice, err := a.run(ctx)
	if err != nil {
		return err
	}
	if notice != "" {
		m.notice(notice)
	}
	b.addStart(m, rule, start)
	return b.err
}

// source returns the actions that were added piece by piece, or delivered at once.
func (b *Builder) source(ctx context.Context, m *Model, number []int32) (*compact.Source, error) {
	delivered := compact.Delivered(&b.inbox)
	switch {
	case delivered == nil:
		if err := b.renumber(ctx, number); err != nil {
			return nil, err
		}
		return newGatherer(b, len(number), nil).source(ctx)
	case b.parts.len > 0 || !slices.IsSorted(number) || !wellFormed(delivered, m.states.Len()):
		return nil, errMalformed
	}
	return delivered, nil
}

// addStart gives m the start of the options, or else that of the input.
func (b *Builder) addStart(m *Model, rule rowRule, written *compact.Written) {
	m.initial = b.startDistribution(m, rule, written)
	if b.options.Start == nil {
		return
	}
	initial, err := b.options.Start.outcomes(m)
	if err != nil {
		b.fail(err)
	}
	m.initial = initial
}

// startDistribution treats the initial probabilities as one more row.
func (b *Builder) startDistribution(m *Model, rule rowRule, written *compact.Written) []Outcome {
	if len(written.Next) == 0 {
		return nil
	}
	if rule.rows == StopShort {
		rule.rows = Keep // an episode cannot end before it starts
	}
	rule.stays, rule.rates = false, false
	r := &rowTreater{rule: rule}
	r.sort(written)
	t, err := r.treat(&written.Probabilities)
	if err != nil {
		b.fail(fmt.Errorf("the initial %w", err))
		return nil
	}
	sum := t.miss.Add(one)
	if t.miss.Sign() != 0 && t.done != kept {
		m.notice(fmt.Sprintf("the initial probabilities summed to %s, and were made to sum to 1", describeSum(sum)))
	}
	outcomes := make([]Outcome, r.row.Probabilities.Len())
	for k, s := range t.successors(written.Next) {
		p := r.row.Probabilities.At(k)
		if r.row.Rescaled {
			p = compact.Share(p, sum)
		}
		outcomes[k] = Outcome{int(s), p}
	}
	return outcomes
}

// notice adds to the notices of a model that is being built, which other stages may share.
func (m *Model) notice(text string) { m.notices = append(slices.Clip(m.notices), text) }

// checkNowAndThen returns the context's error in one of many steps of a loop, and else nil.
func checkNowAndThen(ctx context.Context, step int) error {
	if step%1024 != 0 {
		return nil
	}
	return ctx.Err()
}
