// The checker never runs this file: it writes down the policy and the values that a backward induction proves.

package certify

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"dmdpcert/internal/trusted/induction"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// InduceOptions are the options of [Induce].
type InduceOptions struct {
	Epsilon *rat.Num // if not nil, the claim is [Within] this loss, which is at least 0

	// Digits is how many decimal digits are right of the largest value, and of the one at
	// the model's start. Where rewards cancel to nearly 0, there may be fewer.
	Digits int
	// Exact asks for exact values, and ExactIfCheap for those that take some milliseconds.
	Exact, ExactIfCheap bool

	Budget   int                   // see [Certificate.Budget]
	Progress func(stage, bits int) // if not nil, called now and then; bits is 0 while values have one word
}

// Induce solves a problem with a finite horizon. It returns a certificate, and the verdict that [Verify]
// would give it. To check a horizon is to solve it, so one backward induction serves for both.
// Package solve has the usual way to call this.
func Induce(ctx context.Context, p *mdp.Problem, options InduceOptions) (*Certificate, *Verdict, error) {
	if p.Criterion() != mdp.Horizon || options.Epsilon != nil && options.Epsilon.Sign() < 0 {
		return nil, nil, errors.New("backward induction needs a finite horizon, and an epsilon of at least 0")
	}
	d := newDraft(p, options)
	if options.Exact || options.ExactIfCheap {
		cheap, err := induction.Cheap(ctx, p)
		if err != nil {
			return nil, nil, err
		}
		d.precision = cheap
		d.wanted.Exact = options.Exact || cheap.Bits > 0
	}
	run := options.run(d.options())
	if err := induction.Run(ctx, p, run, func(st *induction.Stage) error { return d.visit(ctx, st) }); err != nil {
		return nil, nil, err
	}
	return d.Certificate, d.verdict(), nil
}

// InduceAnswer is [Induce] for the claim [Answered], with one word for each value and the options Budget and
// Progress alone. It returns nil if the problem does not suit that, or its threshold stays open.
func InduceAnswer(ctx context.Context, p *mdp.Problem, options InduceOptions) (*Certificate, *Verdict, error) {
	if p.Criterion() != mdp.Horizon || p.Query() == nil {
		return nil, nil, errors.New("an answer by backward induction needs a finite horizon, and a query")
	}
	values, radius, err := induction.Optima(ctx, p, p.Query().States, options.run(induction.Options{Budget: options.Budget}))
	if values == nil {
		return nil, nil, err
	}
	c := &Certificate{Claim: Answered, Model: p.Model(), Problem: p, Budget: options.Budget}
	radius = radius.Round(2, rat.Up)
	c.Evidence = &Induced{Values: values, Error: radius}
	verdict := c.answeredVerdict(radius)
	err = verdict.answer(ctx, c)
	if _, isOpen := errors.AsType[*Rejection](err); isOpen {
		return nil, nil, nil
	}
	if err != nil {
		return nil, nil, err
	}
	c.Answer = verdict.Answer()
	return c, verdict, nil
}

// run adds the progress to the options of an induction.
func (o InduceOptions) run(options induction.Options) induction.Options {
	if o.Progress != nil {
		options.Progress = func(stage int, precision induction.Precision) { o.Progress(stage, precision.Bits) }
	}
	return options
}

// A draft is a certificate while its stages are found.
type draft struct {
	stageCheck
	wanted  InduceOptions
	chooser *chooser
}

func newDraft(p *mdp.Problem, options InduceOptions) *draft {
	e := new(Stages)
	c := &Certificate{Claim: Optimal, Model: p.Model(), Problem: p, Evidence: e, Budget: options.Budget}
	if options.Epsilon != nil {
		c.Claim = Within
		c.Epsilon = new(*options.Epsilon)
	}
	return &draft{stageCheck: stageCheck{Certificate: c, evidence: e}, wanted: options}
}

// visit is [stageCheck.run] for one stage. The rule advantage holds, as the chooser takes only best actions.
func (d *draft) visit(ctx context.Context, st *induction.Stage) error {
	if st.Model == nil {
		d.chooser = newChooser(d.Model.States())
	} else {
		d.chooser.step(st)
	}
	if st.Model != nil && d.Claim == Within {
		if err := st.FollowAny(d.chooser.candidates(st)); err != nil {
			return err
		}
	}
	if d.checkLoss(st) != nil || d.wanted.Exact && !st.Exact() {
		return induction.ErrImprecise // with more precision, the best actions lose less
	}
	if st.Index > 0 {
		return nil
	}
	if err := d.stateValues(ctx, st); err != nil {
		return err
	}
	if !d.hasDigits() {
		return induction.ErrImprecise
	}
	d.Policy, d.evidence.Changes = d.chooser.schedule()
	return d.checkValues(ctx, st)
}

// stateValues sets the values and their errors.
func (d *draft) stateValues(ctx context.Context, st *induction.Stage) error {
	const batch = 1 << 12
	n := d.Model.States()
	d.Values = rat.NewVector(n)
	d.evidence.Errors = rat.NewVector(n)
	stated := make([]induction.Range, min(n, batch))
	bytes := int64(0)
	for first := 0; first < n; first += batch {
		part := stated[:min(batch, n-first)]
		err := par.For(ctx, len(part), valueGrain(st), func(lo, hi int) error {
			for i := lo; i < hi; i++ {
				part[i] = d.stated(st.Followed(first + i))
			}
			return nil
		})
		if err != nil {
			return err
		}
		for i, r := range part {
			d.Values.Set(first+i, r.Center)
			d.evidence.Errors.Set(first+i, r.Radius)
			bytes += int64(r.Center.BitLen()+r.Radius.BitLen()) / 8
		}
		if err := st.Fit(bytes); err != nil {
			return err
		}
	}
	if d.wanted.Exact {
		d.evidence.Errors = nil
	}
	return nil
}

// stated returns a short value for a range, and an error with room to
// spare, so that the checker's own bounds fit in it at the same precision.
func (d *draft) stated(r induction.Range) induction.Range {
	if d.wanted.Exact {
		return induction.Range{Center: r.Center.Reduce()}
	}
	room := r.Radius.Mul(rat.Int(2))
	if d.precision.Bits == 0 {
		return induction.Range{Center: r.Center, Radius: room}
	}
	const spareDigits, leastDigits = 4, 17
	value := r.Center.Round(max(d.wanted.Digits+spareDigits, leastDigits), rat.Nearest)
	return induction.Range{Center: value, Radius: room.Add(value.Sub(r.Center).Abs()).Round(2, rat.Up)}
}

// hasDigits reports whether the errors are as small as is wanted. A value of 0 from rewards that
// cancel has no right digits until it is exact, so one that may be 0 is only followed so far.
func (d *draft) hasDigits() bool {
	const patience = 1 << 12 // bits
	digits := d.wanted.Digits
	if d.wanted.Exact || digits <= 0 {
		return true
	}
	var largest, start induction.Range
	for s := range d.Values.Len() {
		largest.Center = slices.MaxFunc([]rat.Num{largest.Center, d.Values.At(s).Abs()}, rat.Num.Cmp)
		largest.Radius = slices.MaxFunc([]rat.Num{largest.Radius, d.evidence.errorAt(s)}, rat.Num.Cmp)
	}
	for _, from := range d.Model.Initial() {
		start.Center = start.Center.Add(from.Probability.Mul(d.Values.At(from.State)))
		start.Radius = start.Radius.Add(from.Probability.Mul(d.evidence.errorAt(from.State)))
	}
	power := rat.FromInts(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(digits)), nil), big.NewInt(1))
	enough := func(r induction.Range) bool {
		if d.precision.Bits >= patience && r.Center.Abs().Cmp(r.Radius) <= 0 {
			return true
		}
		return r.Radius.Mul(power).Cmp(r.Center.Abs()) <= 0
	}
	return enough(largest) && enough(start)
}
