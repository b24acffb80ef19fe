package tables

import (
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/arrays"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// This file reads matrices that change with the stage.

var errDeepEnough = errors.New("deep enough")

// atLayers reports whether four levels of lists come next, of which the first is the stage.
func (k *bracketReader) atLayers() bool {
	ahead := k.in.Ahead()
	var enter func(depth int) error
	enter = func(depth int) error {
		if depth > matrix.MostAxes {
			return errDeepEnough
		}
		return ahead.List(func() error { return enter(depth + 1) })
	}
	return k.in.Peek() == pylit.List && enter(0) == errDeepEnough
}

// readLayered reads an array for each stage.
func (k *bracketReader) readLayered(file, name string, optional bool) error {
	p := &part{File: source.File{Name: file}, name: name, optional: optional}
	cells := 0
	err := k.in.List(func() error {
		nest := matrix.NewNest(k.b, k.in, name, file)
		if err := nest.Read(); err != nil {
			return err
		}
		layer, err := nest.Array()
		if err != nil {
			return err
		}
		p.stages = append(p.stages, layer)
		cells += len(layer.Cells)
		return k.b.CheckSize(0, cells)
	})
	if err == nil {
		p.array = p.stages[0]
		k.parts = append(k.parts, p)
	}
	return err
}

// A series is an array for each stage, or one for all.
type series []*matrix.Array

func (s series) at(t int) *matrix.Array { return s[min(t, len(s)-1)].Clone() }

// readWritten reads a model from two arrays, either of which may change with the stage.
func (r *reader) readWritten(transitions, rewards *matrix.Array) (source.Review, error) {
	moves, err := r.seriesOf(transitions, r.transitions, r.options.StageAxis, false)
	if err != nil {
		return source.Review{}, err
	}
	pay, err := r.rewardSeries(moves[0], rewards)
	if err != nil {
		return source.Review{}, err
	}
	if !r.hasStages {
		return arrays.ReadWritten(r.ctx, r.b, transitions, rewards, r.options)
	}
	t := 0
	read := func(b *mdp.Builder) (source.Review, *rat.Vector, error) {
		review, err := arrays.ReadWritten(r.ctx, b, moves.at(t), pay.at(t), r.options)
		t++
		return review, nil, err
	}
	review, _, err := read(r.b)
	review.Stages = &source.Stages{Names: source.Counts(r.options.KnownHorizon()), Read: read}
	if r.stageNames != nil {
		review.Stages.Names = r.stageNames
	}
	return review, err
}

func (r *reader) rewardSeries(transitions, rewards *matrix.Array) (series, error) {
	if rewards.Stages != nil {
		return r.rewardsByName(rewards)
	}
	leads := false
	reading, _, err := layout.Transitions(transitions.Shape, r.options.Axes)
	isLayered := len(r.rewards) == 1 && r.rewards[0].stages != nil
	isOpen := rewards.MayLeadWithStage() && !isLayered && r.options.RewardStageAxis == 0
	if err == nil && isOpen {
		leads, err = reading.LeadsWithStage(rewards.Shape, r.options.RewardAxes, reading.Order, r.options.KnownHorizon())
		if err != nil {
			return nil, rewards.Errorf(0, "%w", err)
		}
	}
	return r.seriesOf(rewards, r.rewards, r.options.RewardStageAxis, leads)
}

// seriesOf cuts an array that was read from some parts into its stages. axis is 1 + the one that the user named.
func (r *reader) seriesOf(a *matrix.Array, parts []*part, axis int, leads bool) (layers series, err error) {
	switch {
	case axis > 1:
		return nil, a.Errorf(0, "in a text, the axis of the stage must be the first")
	case len(parts) == 1 && parts[0].stages != nil:
		layers = parts[0].stages
		for _, layer := range layers {
			layer.States, layer.Actions, layer.Costs = a.States, a.Actions, a.Costs
		}
	case axis == 0 && !leads:
		return series{a}, nil
	case !a.MayLeadWithStage():
		return nil, a.Errorf(0, "this has no axis for the stage: give lists within lists, or a table with --stage COLUMN")
	default:
		layers = a.Layers()
	}
	if err := r.options.NoteStages(r.b, len(layers)); err != nil {
		return nil, a.Errorf(0, "%w", err)
	}
	r.hasStages = true
	r.b.Notice(fmt.Sprintf("the first axis of %s was read as the stage", a.File))
	return layers, nil
}

// rewardsByName cuts a table of rewards by its column of stages.
func (r *reader) rewardsByName(rewards *matrix.Array) (layers series, err error) {
	r.stageNames, err = r.options.Stages.Sorted(r.b, r.options)
	if err == nil {
		err = r.options.NoteStages(r.b, len(r.stageNames))
	}
	if err != nil {
		return nil, rewards.Errorf(0, "%w", err)
	}
	byStage := rewards.ByStage()
	for _, name := range r.stageNames {
		layers = append(layers, byStage(r.options.Stages.Number(name)))
	}
	r.hasStages = true
	return layers, nil
}

// finishStages gives the builder the stages of a list. It refuses an option or an array
// about stages that the model's layout had no place for.
func (r *reader) finishStages() error {
	o := r.options
	hasLayers := func(p *part) bool { return p.stages != nil }
	isStacked := func(parts []*part) bool { return len(parts) > 1 && slices.ContainsFunc(parts, hasLayers) }
	chosen := slices.Concat(r.transitions, r.rewards)
	hasAxis := o.StageAxis+o.RewardStageAxis > 0 || slices.ContainsFunc(chosen, hasLayers)
	switch {
	case o.Question.Stage != "" && !o.Stages.Found:
		return r.file.Errorf("no table has a column %q: check --stage", o.Question.Stage)
	case hasAxis && !r.hasStages, isStacked(r.transitions), isStacked(r.rewards):
		return r.file.Errorf("an axis for the stage needs one array of transitions and one of rewards: " +
			"for a table, give its column of stages with --stage")
	case o.Stages.Found && !r.hasStages:
		if err := o.Stages.Give(r.b, o); err != nil {
			return r.file.Errorf("%w", err)
		}
	}
	return nil
}
