package program

import (
	"cmp"
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// A reduction turns one property into a problem.
type reduction struct {
	network.Property
	program *Program
	options mdp.Options

	minimize bool
	query    mdp.Query // its states are known once the model is explored
	fault    error     // the first in building a formula
}

// reductions has the problem of each measure, without its query.
var reductions = map[network.Measure]func(*reduction, context.Context) (*mdp.Problem, error){
	network.Until:       (*reduction).until,
	network.Always:      (*reduction).always,
	network.Next:        (*reduction).next,
	network.Share:       (*reduction).share,
	network.RewardUntil: (*reduction).rewardUntil,
	network.Total:       (*reduction).total,
	network.Cumulative:  (*reduction).cumulative,
	network.Instant:     (*reduction).instant,
	network.Average:     (*reduction).average,
	network.StateValue:  (*reduction).stateValue,
}

// Problem returns the problem whose query has the answer to a property.
// If the property is not supported, the error wraps [errors.ErrUnsupported].
func (p *Program) Problem(ctx context.Context, property network.Property) (*mdp.Problem, error) {
	r := &reduction{Property: property, program: p, options: p.options.Options}
	problem, err := r.run(ctx)
	if errors.Is(err, errNoStates) && property.Filter.Among != nil {
		return p.Problem(ctx, vacuous(property))
	}
	if _, isPlaced := errors.AsType[*mdp.InputError](err); err != nil && !isPlaced {
		return nil, property.Pos.Errorf("%w", err)
	}
	return problem, err
}

// vacuous returns the claim that none of a filter's states meets its premise.
func vacuous(p network.Property) network.Property {
	none, err := expr.Apply(p.Pos, expr.Not, p.Filter.States)
	return network.Property{
		Name: p.Name, Text: p.Text, Pos: p.Pos, Fault: err,
		Measure: network.StateValue, Goal: none, Filter: &network.Filter{Op: "forall", States: p.Filter.Among},
	}
}

func (r *reduction) run(ctx context.Context) (*mdp.Problem, error) {
	switch {
	case r.Fault != nil:
		return nil, r.Fault
	case r.Unsupported != "":
		return nil, Unsupported(r.Unsupported)
	}
	if err := cmp.Or(r.settleDirection(), r.settleFilter()); err != nil {
		return nil, err
	}
	problem, err := reductions[r.Measure](r, ctx)
	if err != nil {
		return nil, err
	}
	return problem.WithQuery(&r.query)
}

// Unsupported is the reason why a property has no answer here.
type Unsupported string

func (u Unsupported) Error() string { return "the property is not supported: " + string(u) }
func (u Unsupported) Unwrap() error { return errors.ErrUnsupported }

// explore builds the model, and finds the states of the query in it.
func (r *reduction) explore(ctx context.Context, request explore.Request) (*explore.Result, error) {
	if r.fault != nil {
		return nil, r.fault
	}
	if !r.isAboutInitialStates() {
		if len(request.Counters) > 0 {
			return nil, Unsupported("a bound on a reward, or a lower bound on the steps alone, " +
				"is answered only for the initial states")
		}
		request.Stop = nil // the states that count may lie beyond the goal
	}
	criterion := request.Options.Criterion
	request.Options = r.options
	request.Options.Criterion = criterion
	request.Options.Minimize = r.minimize
	if r.filtersStates() {
		request.Sets = append(request.Sets, r.Filter.States)
	}
	result, err := r.program.explore(ctx, request)
	if err != nil {
		return nil, err
	}
	return result, r.findStates(result)
}

// apply is [expr.Apply], whose fault is reported before exploring.
func (r *reduction) apply(op expr.Op, args ...*expr.Expr) *expr.Expr {
	e, err := expr.Apply(r.Pos, op, args...)
	if err != nil {
		r.fault = cmp.Or(r.fault, err)
		return args[0]
	}
	return e
}

// indicator returns 1 where a condition holds, and else 0.
func (r *reduction) indicator(condition *expr.Expr) *expr.Expr {
	return r.apply(expr.If, condition, expr.Integer(r.Pos, 1), expr.Integer(r.Pos, 0))
}

func horizonOf(steps int64) (int, error) { return mdp.HorizonOf(rat.Int(steps)) }
