package modelfile

import (
	"cmp"
	"context"
	"errors"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A Property is a question in the files of a source model, or that of Question.Property.
type Property struct {
	Name string // "" if it has none
	Text string // in the PRISM language, on one line
}

// A Task is one of the questions that are asked of a model.
type Task struct {
	Property *Property // nil if the question is not a property

	build func(context.Context) (*mdp.Problem, error)
}

// Problem returns the problem of the task. For a property it explores the model, and the problem has an
// [mdp.Query]. If the property is not supported, the error wraps an [Unsupported] and [errors.ErrUnsupported].
func (t Task) Problem(ctx context.Context) (*mdp.Problem, error) {
	if t.build == nil {
		return nil, errors.New("modelfile: the task does not come from ReadTasks")
	}
	ctx = cmp.Or(ctx, context.Background())
	p, err := t.build(ctx)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return p, nil
}

// Unsupported is the error of a property that has no answer here. Its value is the reason.
type Unsupported = program.Unsupported

// WithProgress returns a context under which the exploring of a source model tells show how far it is.
func WithProgress(ctx context.Context, show func(text string)) context.Context {
	return program.WithProgress(ctx, show)
}

// ReadTasks is [ReadProblem] for files that may have several properties. If nothing else is asked,
// it returns a task for each, in their order, and explores nothing yet. Otherwise there is one task.
func ReadTasks(ctx context.Context, inputs []Input, question Question, options Options) ([]Task, error) {
	ctx = cmp.Or(ctx, context.Background())
	told, err := options.asking(question)
	if err != nil {
		return nil, err
	}
	if told.AsksByFlags() {
		return oneTask(ReadProblem(ctx, inputs, question, options))
	}
	tasks, err := readTasks(ctx, inputs, told)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	return tasks, nil
}

func readTasks(ctx context.Context, inputs []Input, options source.Options) ([]Task, error) {
	m, err := openModel(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	if m.program != nil && m.program.NeedsProperty() {
		return propertyTasks(m.program)
	}
	stated, err := m.state(ctx, options)
	if err != nil {
		return nil, err
	}
	return oneTask(ask(ctx, stated, inputs[0], options))
}

func oneTask(p *mdp.Problem, err error) ([]Task, error) {
	if err != nil {
		return nil, err
	}
	return []Task{{build: func(context.Context) (*mdp.Problem, error) { return p, nil }}}, nil
}

func propertyTasks(p *program.Program) (tasks []Task, err error) {
	asked, err := p.Asked()
	for _, property := range asked {
		build := func(ctx context.Context) (*mdp.Problem, error) { return p.Problem(ctx, property) }
		tasks = append(tasks, Task{Property: &Property{Name: property.Name, Text: property.Text}, build: build})
	}
	return tasks, err
}
