// Package explore turns a network into a model, by a breadth-first search from its initial states.
//
// Workers expand runs of states in parallel, and their batches are recorded in order. So the
// numbers of the states, and the fault that is reported, are those of a search on one core.
//
//	plan.go, commands.go, guards.go  what is prepared once: the commands, and an index of their guards
//	initial.go, interval.go          the initial states
//	search.go, record.go, result.go  handing out states, recording what they lead to, and building the model
//	worker.go, moves.go              the actions of a state
//	rows.go                          their probabilities, each list of which is computed once
//	outcomes.go, stepwise.go         their successors: the usual case, and the general one
//	rewards.go                       rewards and counters
//	remarks.go, floats.go            notices
package explore

import (
	"context"
	"errors"
	"fmt"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// A Request says what to build. Its formulas may read the labels "init" and "deadlock", and [Earned].
type Request struct {
	// Options are those of the builder, with the discount 1 unless they give one. Under [mdp.Rescale] the
	// probabilities of a command are divided by their sum, which must otherwise be 1.
	Options mdp.Options

	// Stop, unless it is nil, holds in the states that are not expanded. Their one action ends the episode.
	Stop *expr.Expr

	Sets     []*expr.Expr    // booleans, for Result.Sets
	Values   []*expr.Expr    // numbers, for Result.Values
	Labels   []network.Label // for the model to have
	Reward   *network.Reward // nil for 0
	Counters []Counter

	Progress func(string) // if not nil, called now and then, by one goroutine at a time
}

// A Counter is one more variable of the state: what the path has earned so far.
type Counter struct {
	Name   string
	Reward *network.Reward // nil counts the steps
	Limit  rat.Num         // all amounts above it are one value, which is above it too
}

// Earned returns counter i of a request about n, as a real number.
func Earned(n *network.Network, i int) *expr.Expr {
	return expr.Var(expr.Pos{}, len(n.Variables)+i, expr.Real)
}

// A Result is a model whose states are named by their variables.
type Result struct {
	// Model starts in the initial state. If there are several, they have the label "init" instead.
	Model *mdp.Model
	// Initial counts the initial states. They come first, in increasing order of their variables.
	Initial int

	Sets   [][]bool      // by formula of the request, by state
	Values []*rat.Vector // likewise
}

// Run explores n. A fault in it is an [*mdp.InputError].
func Run(ctx context.Context, n *network.Network, r Request) (*Result, error) {
	switch r.Options.Rows {
	case "", mdp.Strict, mdp.Rescale:
	default:
		const format = "--rows %s is for exported numbers, and those of a source model are exact: " +
			"leave it out, or give --rows rescale"
		return nil, &mdp.InputError{Err: fmt.Errorf(format, r.Options.Rows)}
	}
	r.Options.Limits = r.Options.Limits.WithDefaults()
	scales := make([]rat.Num, len(r.Counters))
	for i := range scales {
		scales[i] = one
	}
	for {
		result, err := run(ctx, n, r, scales)
		finer, ok := errors.AsType[*fractionError](err)
		if !ok {
			return result, err
		}
		scales[finer.counter] = scales[finer.counter].Mul(finer.denominator)
	}
}

// run holds each counter as an integer, which is the amount times its scale.
func run(ctx context.Context, n *network.Network, r Request, scales []rat.Num) (*Result, error) {
	p, err := newPlan(n, r, scales)
	if err != nil {
		return nil, err
	}
	found := newRecord(p)
	if err := addInitialStates(ctx, p, found); err != nil {
		return nil, err
	}
	if err := search(ctx, p, found); err != nil {
		return nil, err
	}
	return found.result(ctx)
}

var one = rat.Int(1)
