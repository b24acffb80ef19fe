package modelfile

import (
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/arrays"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/tables"
	"dmdpcert/rat"
)

// complete adds to a problem what its reader could not give to the builder:
// the later stages of arrays, and the terminal values of the user or else of the file.
func complete(ctx context.Context, p *mdp.Problem, review source.Review, options source.Options) (*mdp.Problem, error) {
	terminal, notices, err := chooseTerminal(ctx, p, review.Terminal, options)
	if err != nil || terminal == nil && review.Stages == nil {
		return p, err
	}
	question := p.Question()
	if review.Stages != nil {
		question.Stages, err = readStages(ctx, p.Model(), review.Stages, options.Options)
		if err != nil {
			return nil, err
		}
	}
	if terminal != nil {
		values, more, err := terminal.Over(p.Model())
		if err != nil {
			return nil, err
		}
		question.Terminal = values
		notices = append(notices, more...)
	}
	return mdp.NewProblem(ctx, p.Model(), question, notices...)
}

// chooseTerminal returns the terminal values that p does not have yet, or nil. own are those of its files.
func chooseTerminal(
	ctx context.Context, p *mdp.Problem, own *source.Terminal, options source.Options,
) (terminal *source.Terminal, notices []string, err error) {
	given := Input{Name: options.Question.TerminalName, Reader: options.Question.Terminal}
	const noHorizon = "there are terminal values and no horizon: give the number of decisions with --horizon N"
	hasHorizon := p.Criterion() == mdp.Horizon
	switch {
	case given.Reader != nil && !hasHorizon:
		return nil, nil, &mdp.InputError{File: given.Name, Err: errors.New(noHorizon)}
	case given.Reader != nil:
		if own != nil || p.Question().Terminal != nil {
			notices = append(notices, "the terminal values of "+given.Name+" replace those of the model's file")
		}
		terminal, err = readTerminal(ctx, given, options)
		return terminal, notices, err
	case own == nil || options.DropsRewards():
		return nil, nil, nil
	case hasHorizon:
		return own, []string{"the terminal values were read from " + own.File}, nil
	case own.AllZero():
		return nil, nil, nil
	}
	err = errors.New(noHorizon + ", or leave them out with --ignore NAME")
	return nil, nil, &mdp.InputError{File: own.File, Err: err}
}

func readTerminal(ctx context.Context, input Input, options source.Options) (t *source.Terminal, err error) {
	files, err := openAll(ctx, []Input{input}, options.Limits.WithDefaults(), options.Encoding)
	if err != nil {
		return nil, err
	}
	switch f := files[0]; f.format {
	case "numpy":
		t, err = arrays.ReadTerminal(ctx, f.File, options)
	case "", "csv":
		t, err = tables.ReadTerminal(ctx, tableInputs(files)[0], options)
	default:
		err = f.Errorf("this is a model: give the terminal values as a table of state and value, or as an array")
	}
	if err != nil {
		return nil, err
	}
	return t, files[0].close()
}

// readStages builds the stages after the first, and holds only once what each has in common with the one before.
func readStages(ctx context.Context, first *mdp.Model, later *source.Stages, options mdp.Options) ([]mdp.Stage, error) {
	options.Discount = new(first.Discount())
	options.Start = nil
	stages := []mdp.Stage{{Name: later.Names[0], Model: first}}
	size := first.Transitions()
	for t, name := range later.Names[1:] {
		m, held, err := readStage(ctx, first, later, options)
		if err == nil {
			size += held
			err = mdp.NewBuilder(options).CheckSize(0, size)
		}
		if err != nil {
			return nil, source.AtStage(name, err)
		}
		stages = append(stages, mdp.Stage{Name: name, Model: m.Sharing(stages[t].Model)})
	}
	return stages, nil
}

// readStage returns the next stage, and how many of its numbers count towards the limit on transitions.
func readStage(
	ctx context.Context, first *mdp.Model, later *source.Stages, options mdp.Options,
) (m *mdp.Model, size int, err error) {
	b := mdp.NewBuilder(options)
	review, rewards, err := later.Read(b)
	if err != nil {
		return nil, 0, err
	}
	if rewards == nil {
		p, err := review.Apply(b.BuildProblem(ctx))
		return p.Model(), p.Model().Transitions(), err
	}
	m, err = first.Rewrite(ctx, mdp.Rewrite{Minimize: first.Minimize(), Action: func(_, a int) (rat.Num, int) {
		if a < 0 {
			return rat.Num{}, mdp.Unchanged
		}
		return rewards.At(a), mdp.Unchanged
	}})
	return m, first.Actions(), err
}

// askWithHorizon adds the user's goal to a problem that has its horizon, stages and terminal values.
func askWithHorizon(ctx context.Context, stated *mdp.Problem, options source.Options) (*mdp.Problem, error) {
	switch {
	case stated.Criterion() != mdp.Horizon:
		return nil, errors.New("the model has no horizon: give the number of decisions with --horizon N")
	case options.Criterion != "" && options.Criterion != mdp.Horizon:
		return nil, errors.New("the file has a horizon, and the long-run average has none: " +
			"leave out --average, or take the horizon out of the file")
	}
	question := stated.Question()
	question.DiscountRate = options.Question.DiscountRate
	found, notices, err := goal.Find(ctx, stated, options)
	if err != nil {
		return nil, err
	}
	question.Goal = found
	return mdp.NewProblem(ctx, stated.Model(), question, notices...)
}
