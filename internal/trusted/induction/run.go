package induction

import (
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// ErrImprecise says that the bounds of a pass are too wide for some decision.
var ErrImprecise = errors.New("the bounds are too wide to decide")

// An openTie is ErrImprecise for two actions that are neither told apart nor proven to tie.
type openTie struct {
	sameReward bool // so that classes may prove it
}

func (openTie) Error() string { return "two actions may tie" }
func (openTie) Unwrap() error { return ErrImprecise }

// A Precision is how a pass holds its values. With the zero value, each has one word and an exponent.
type Precision struct {
	Bits    int  // if not 0, each also is a long integer, over a unit of about so many bits
	Classes bool // it also finds states of equal value

	// Often only the last stages have ties. If Brief is not 0, the pass goes on with words alone once it has
	// done twice so many stages, and twice as many as when a tie last needed more.
	Brief int
}

// Options are the options of [Run].
type Options struct {
	// Settle asks for the optimal actions exactly. Otherwise [Stage.Best] may list more.
	Settle bool
	// Precision is that of the first pass.
	Precision Precision
	// Probabilities has all that [Stage.Mix] will be given, so that its values can become exact.
	Probabilities *rat.Vector
	// Budget multiplies the limits on work and memory. 0 means 1.
	Budget int
	// Progress, if not nil, is called now and then with the stage in hand.
	Progress func(stage int, precision Precision)
}

// Run calls visit for the stages N, N-1, …, 0 of p. If visit returns [ErrImprecise], or a tie is
// to be settled and cannot be, Run begins again at stage N with more precision. Any other error
// ends it, and so does work past the limit, with one that wraps [rat.ErrLimit].
func Run(ctx context.Context, p *mdp.Problem, options Options, visit func(*Stage) error) error {
	r, err := newRun(p, options)
	if err != nil {
		return err
	}
	precision := options.Precision
	for {
		p, err := r.newPass(ctx, precision)
		if err != nil {
			return err
		}
		err = p.walk(ctx, visit)
		if !errors.Is(err, ErrImprecise) {
			return err
		}
		precision, err = p.refine(ctx, err)
		if err != nil {
			return err
		}
	}
}

// A run is what the passes over a problem share.
type run struct {
	Options
	problem *mdp.Problem
	states  int
	models  []*mdp.Model // those of the stages, each once
	layouts map[*mdp.Model]*layout
	meter   *meter
	known   *denominators // once they are complete
}

func newRun(p *mdp.Problem, options Options) (*run, error) {
	r := &run{Options: options, problem: p, states: p.Model().States(), layouts: map[*mdp.Model]*layout{}}
	largest := 0
	for t := range DistinctStages(p) {
		m := p.Stage(t)
		if _, seen := r.layouts[m]; !seen {
			r.layouts[m] = nil
			r.models = append(r.models, m)
			largest = max(largest, size(m))
		}
	}
	r.meter = newMeter(max(largest, r.states), options.Budget)
	return r, r.meter.admit(p.Horizon(), largest)
}

// DistinctStages returns how many of the first stages show all the models of p.
func DistinctStages(p *mdp.Problem) int {
	if p.Staged() {
		return p.Horizon()
	}
	return min(p.Horizon(), 1)
}

func size(m *mdp.Model) int { return m.States() + m.Actions() + m.Transitions() }

// Exact values of up to shortBits are quicker than classes. Other long integers begin at leastBits.
const (
	shortBits = 1024
	leastBits = 120
)

// refine returns the precision to try after this pass, which has left a tie open or else
// another decision. No verdict depends on the choice, but that it ends in exact values.
func (p *pass) refine(ctx context.Context, cause error) (Precision, error) {
	tie, open := errors.AsType[openTie](cause)
	failed := p.precision
	next := Precision{Bits: failed.Bits, Classes: failed.Classes}
	if p.relaxed {
		return next, nil
	}
	if first := failed == (Precision{}); open && (first || failed.Brief > 0) {
		next.Brief = p.done() + 2
	}
	// Differences between actions tend to shrink by a like factor at each stage.
	growth := min(max(2*p.problem.Horizon()/max(p.done(), 1), 2), 4)
	bits := max(failed.Bits*growth, leastBits)

	d, err := p.denominators(ctx, max(bits, shortBits))
	switch {
	case err != nil:
		return next, err
	case d.exactWithin(failed.Bits):
		return next, errors.New("exact values left a decision open, which is a bug")
	case d.exactWithin(max(bits, shortBits)):
		next.Bits = d.exactBits()
		next.Classes = false
	case tie.sameReward && !failed.Classes:
		next.Classes = true
	default:
		next.Bits = bits
	}
	return next, nil
}

// Cheap returns the precision of exact values if they take some milliseconds, and else the least.
func Cheap(ctx context.Context, p *mdp.Problem) (Precision, error) {
	const (
		mostSteps = 1 << 20 // stages × the size of one
		mostWork  = 1 << 24 // that × the words of a value
		mostBits  = 1 << 12
	)
	r, err := newRun(p, Options{})
	if err != nil {
		return Precision{}, nil // Run reports it, if its budget is no larger
	}
	steps := p.Horizon() * (r.meter.size + 16)
	if steps > mostSteps {
		return Precision{}, nil
	}
	bits := min(64*mostWork/max(steps, 1), mostBits)
	d, err := r.denominators(ctx, bits)
	if err != nil || !d.exactWithin(bits) {
		return Precision{}, err
	}
	return Precision{Bits: d.exactBits()}, nil
}
