package program

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/marks"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// settleDirection chooses the objective. A threshold with no direction is about
// every policy, so a lower bound is about the least value.
func (r *reduction) settleDirection() error {
	switch {
	case r.program.network.Kind != network.MDP:
		// A chain has one policy. As a cost, a sum of rewards is +∞ where it has no value.
		r.minimize = r.Measure == network.RewardUntil || r.Measure == network.Total
	case r.Direction != network.Unstated || r.Measure == network.StateValue:
		r.minimize = r.Direction == network.Least
	case r.Threshold == nil || relations[r.Threshold.Relation] == "":
		return errors.New("the value depends on the policy, since the model is an MDP: ask for its min or its max")
	default:
		r.minimize = r.Threshold.Relation == expr.Ge || r.Threshold.Relation == expr.Gt
	}
	return nil
}

var filters = map[string]mdp.Filter{
	"min": mdp.Min, "max": mdp.Max, "sum": mdp.Sum, "avg": mdp.Mean, "range": mdp.Range,
	"first": mdp.Single, "state": mdp.Single, "forall": mdp.ForAll, "exists": mdp.Exists, "count": mdp.Count,
}

// settleFilter gives the query its filter and its threshold. By default, a
// number has its range over the initial states, and a threshold must hold in all of them.
func (r *reduction) settleFilter() (err error) {
	each := r.Threshold
	if r.Measure == network.StateValue && r.Goal.Type == expr.Bool {
		each = &network.Threshold{Relation: expr.Ge, Bound: rat.Int(1)}
	}
	filter := network.Filter{Op: "range"}
	if each != nil {
		filter.Op = "forall"
	}
	if r.Filter != nil {
		filter = *r.Filter
	}
	r.query.Filter = filters[filter.Op]
	takesBoth := r.query.Filter == mdp.Single
	switch {
	case each != nil && filter.Threshold != nil:
		return Unsupported("it compares the result of a filter that has a threshold inside")
	case each == nil && r.query.Filter.TestsEach():
		return fmt.Errorf("the filter %s needs a property that is true or false: give it a threshold", filter.Op)
	case each != nil && !r.query.Filter.TestsEach() && !takesBoth:
		return fmt.Errorf("the filter %s needs a number: ask with =? in place of the threshold", filter.Op)
	}
	r.query.Threshold, err = r.threshold(cmp.Or(each, filter.Threshold))
	return err
}

var relations = map[expr.Op]mdp.Relation{
	expr.Lt: mdp.Below, expr.Le: mdp.AtMost, expr.Gt: mdp.Above, expr.Ge: mdp.AtLeast,
}

// These stand for = and ≠ at the ends of the range of a probability.
var (
	relationsAt0 = map[expr.Op]mdp.Relation{expr.Eq: mdp.AtMost, expr.Ne: mdp.Above}
	relationsAt1 = map[expr.Op]mdp.Relation{expr.Eq: mdp.AtLeast, expr.Ne: mdp.Below}
)

func (r *reduction) threshold(t *network.Threshold) (*mdp.Threshold, error) {
	if t == nil {
		return nil, nil
	}
	probabilities := []network.Measure{network.Until, network.Always, network.Next, network.Share}
	isProbability := slices.Contains(probabilities, r.Measure) && r.query.Filter != mdp.Sum
	relation := relations[t.Relation]
	switch {
	case relation != "":
	case isProbability && t.Bound.Sign() == 0:
		relation = relationsAt0[t.Relation]
	case isProbability && t.Bound.Cmp(rat.Int(1)) == 0:
		relation = relationsAt1[t.Relation]
	default:
		return nil, Unsupported("only a probability is tested for equality, with 0 or 1: " +
			"ask for <= and for >=, or for the number with --proof exact")
	}
	return &mdp.Threshold{Relation: relation, Bound: t.Bound}, nil
}

// isInitial reports whether e is the label "init".
func (r *reduction) isInitial(e *expr.Expr) bool {
	return e.Op == expr.Variable && r.program.network.Variables[e.Slot].Role == network.IsInitial
}

// filtersStates reports whether the property names the states that count, other than as the initial ones.
func (r *reduction) filtersStates() bool { return r.Filter != nil && !r.isInitial(r.Filter.States) }

// isAboutInitialStates reports whether it is clear before exploring that no other state counts.
func (r *reduction) isAboutInitialStates() bool {
	if r.options.Start != nil {
		return false
	}
	return r.Filter == nil || slices.ContainsFunc(expr.Conjuncts(r.Filter.States), r.isInitial)
}

var errNoStates = errors.New("no reachable state satisfies the filter")

// findStates gives the query its states. Those of a filter are the last of the sets.
func (r *reduction) findStates(result *explore.Result) error {
	states, err := r.candidates(result)
	switch {
	case err != nil:
		return err
	case len(states) == 0:
		return errNoStates
	case r.Filter == nil && len(states) == 1:
		r.query.Filter = mdp.Single
	case r.Filter != nil && r.Filter.Op == "first":
		states = []int{slices.MinFunc(states, func(s, t int) int { return compareVariables(result.Model, s, t) })}
	case r.query.Filter == mdp.Single && len(states) > 1:
		return fmt.Errorf("the filter needs one state, and %d satisfy it: use min, max or range", len(states))
	}
	r.query.States = states
	return nil
}

func (r *reduction) candidates(result *explore.Result) (states []int, err error) {
	start := r.options.Start
	switch {
	case start != nil && r.filtersStates():
		return nil, errors.New("the filter says which states count: leave out --start")
	case start != nil && len(result.Model.Initial()) > 1:
		return nil, errors.New("a property has no distribution to start from: give one state with --start, or a filter")
	case start != nil:
		return []int{result.Model.Initial()[0].State}, nil
	}
	end := result.Model.States()
	if r.isAboutInitialStates() {
		end = result.Initial
	}
	for s := range end {
		if !r.filtersStates() || result.Sets[len(result.Sets)-1][s] {
			states = append(states, s)
		}
	}
	return states, nil
}

// compareVariables orders two states as PRISM does: by the first variable in which they differ.
func compareVariables(m *mdp.Model, s, t int) int {
	numbers := func(state int) (all []int64) {
		for _, value := range marks.Of(m).Variables.At(state) {
			all = append(all, value.Number)
		}
		return all
	}
	return slices.Compare(numbers(s), numbers(t))
}
