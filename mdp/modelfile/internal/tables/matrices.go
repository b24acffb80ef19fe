package tables

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/join"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

const nameColumns = "give the meaning of its columns, as in --columns state,action,next,probability, " +
	"or --columns state,next,probability if each action has a file"

const nameRewardColumns = "give the meaning of its columns, as in --reward-columns state,action,reward"

// readMatrices reads a model whose transitions are arrays.
func (r *reader) readMatrices() (source.Review, error) {
	if err := r.refuseIdle("matrices", "--outcome --ignore-terminated"); err != nil {
		return source.Review{}, err
	}
	transitions, err := r.readTransitionMatrices()
	if err != nil {
		return source.Review{}, err
	}
	transitions.States = r.states
	transitions.Actions = r.actions
	unnamed := func(labels []string) bool { return labels == nil }
	if transitions.Keyed && !slices.ContainsFunc(transitions.Labels[:], unnamed) {
		return r.readDictionaries(transitions)
	}
	rewards, err := r.readRewards()
	if err != nil {
		return source.Review{}, err
	}
	if transitions.DecimalComma && rewards.MayBeVector && r.options.Decimal == "" {
		return source.Review{}, rewards.Errorf(0, "each line may be one number with a decimal comma, or two numbers: "+
			"give --decimal comma for the first, or --decimal point for the second")
	}
	return r.readWritten(transitions, rewards)
}

// readDictionaries reads probabilities that are keyed by state, action and successor.
func (r *reader) readDictionaries(transitions *matrix.Array) (source.Review, error) {
	if len(transitions.Hollow) > 0 && r.options.EmptyRows == "" && !r.options.Rates {
		r.b.Notice(fmt.Sprintf("an action with no successors, as on line %d, was taken as not available: "+
			"give --empty-rows stop if it ends the episode", transitions.Hollow[0].Line))
		transitions.Hollow = nil
	}
	if r.options.Axes == "" && transitions.OrderByLabels() == "" && transitions.LooksActionFirst() {
		return r.readActionFirst(transitions)
	}
	list, err := join.FromArray(transitions, r.options.Axes)
	if err != nil {
		return source.Review{}, err
	}
	return r.join(list, nil)
}

// readActionFirst reads numbered keys with the actions outermost, if the rewards fit no other order.
func (r *reader) readActionFirst(transitions *matrix.Array) (source.Review, error) {
	rewards, err := r.readRewards()
	if err != nil {
		return source.Review{}, err
	}
	fits := func(order string) bool {
		list, err := join.FromArray(transitions, order)
		return err == nil && list.Build(r.ctx, mdp.NewBuilder(r.options.Options), rewards.Clone(), r.options) == nil
	}
	if fits("sat") || !fits("ast") {
		return source.Review{}, cmp.Or(r.ctx.Err(), transitions.Errorf(0, "%w", matrix.ErrOpenKeys))
	}
	r.b.Notice("the keys were read as [action, state, successor], since the rewards fit no other order")
	list, err := join.FromArray(transitions, "ast")
	if err != nil {
		return source.Review{}, err
	}
	return r.join(list, rewards)
}

// readTransitionMatrices reads one array, or one matrix for each action.
func (r *reader) readTransitionMatrices() (*matrix.Array, error) {
	layers, actions, err := r.readLayers(r.transitions, nameColumns)
	if err != nil {
		return nil, err
	}
	for _, a := range layers {
		if a.Keyed && len(a.Shape) < matrix.MostAxes {
			return nil, a.Errorf(0, "the keys do not give a state, an action and a successor. %s", source.Layouts)
		}
		a.DropHeader()
		if a.MayBeList() && r.options.Axes == "" {
			return nil, a.Errorf(0, "this looks like one transition on each line. If so, %s", nameColumns)
		}
	}
	first := layers[0]
	isStacked := len(first.Shape) == 2 && first.Shape[0] != first.Shape[1]
	if len(layers) == 1 && (len(first.Shape) != 2 || isStacked) {
		return first, nil
	}
	for _, a := range layers {
		if len(a.Shape) != 2 || a.Shape[0] != a.Shape[1] {
			return nil, a.Errorf(0, "the shape is %v, and each action needs a square matrix, "+
				"with a row and a column for each state. If this is no action, "+
				"name the actions with --transitions and the rewards with --reward", a.Shape)
		}
	}
	return matrix.StackByAction(layers, actions)
}

// readRewardMatrices reads one array, or one vector or matrix for each action.
func (r *reader) readRewardMatrices() (*matrix.Array, error) {
	layers, actions, err := r.readLayers(r.rewards, nameRewardColumns)
	if err != nil {
		return nil, err
	}
	if len(layers) == 1 {
		return layers[0], nil
	}
	for _, a := range layers {
		a.DropHeader()
		a.Squeeze()
	}
	return matrix.StackByAction(layers, actions)
}

// readLayers reads each part as an array. advice is for one that turns out to be a table.
func (r *reader) readLayers(parts []*part, advice string) (layers []*matrix.Array, actions []string, err error) {
	parts, actions = byAction(parts)
	for _, p := range parts {
		a := p.array
		if a == nil {
			a, err = matrix.ReadText(r.ctx, r.b, p.File, p.name, r.options.DecimalMark())
		}
		if fault, ok := errors.AsType[*mdp.InputError](err); ok && errors.Is(err, matrix.ErrWords) {
			fault.Err = fmt.Errorf("%w. If this is a table without a header, %s", fault.Err, advice)
		}
		if err != nil {
			return nil, nil, err
		}
		layers = append(layers, a)
	}
	return layers, actions, nil
}
