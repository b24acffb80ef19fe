package modelfile

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/weighted"
)

// A replay reads the files of a model as often as there are terms.
type replay struct {
	inputs   []Input
	contents []*io.SectionReader // of the inputs, and then of the terminal values if there are any
	options  source.Options
}

func newReplay(ctx context.Context, inputs []Input, options source.Options) (*replay, error) {
	r := &replay{inputs: inputs, options: options}
	if q := options.Question; q.Terminal != nil {
		inputs = append(slices.Clip(inputs), Input{Name: q.TerminalName, Reader: q.Terminal})
	}
	for _, input := range inputs {
		content, err := contentOf(ctx, input.Reader, options.Limits.WithDefaults())
		if err != nil {
			return nil, &mdp.InputError{File: input.Name, Err: withoutPath(err)}
		}
		r.contents = append(r.contents, content)
	}
	return r, nil
}

// contentOf returns what r has yet to give. That of a pipe is held in memory.
func contentOf(ctx context.Context, r io.Reader, limits mdp.Limits) (*io.SectionReader, error) {
	if r == nil {
		return nil, errors.New("the input has no reader")
	}
	if rest := restOfFile(r); rest != nil {
		return rest, nil
	}
	all, err := io.ReadAll(inflate.Limit(ctx, r, limits.Bytes))
	return io.NewSectionReader(bytes.NewReader(all), 0, int64(len(all))), err
}

// read reads the model with one reward, which is a term of sum if that is not nil.
func (r *replay) read(ctx context.Context, reward string, sum weighted.Sum) (*mdp.Problem, error) {
	again := func(i int) io.Reader { return io.NewSectionReader(r.contents[i].Outer()) }
	inputs := slices.Clone(r.inputs)
	for i := range inputs {
		inputs[i].Reader = again(i)
	}
	options := r.options
	options.Reward = reward
	options.Sum = sum
	options.Stages = new(source.StageColumn)
	if options.Question.Terminal != nil {
		options.Question.Terminal = again(len(inputs))
	}
	return read(ctx, inputs, options)
}
