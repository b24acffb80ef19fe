package modelfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/arrays"
	"dmdpcert/mdp/modelfile/internal/cassandra"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/drn"
	"dmdpcert/mdp/modelfile/internal/explicit"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/gym"
	"dmdpcert/mdp/modelfile/internal/planner"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/umb"
)

func read(ctx context.Context, inputs []Input, options Options) (*mdp.Model, error) {
	options = options.withQuestionDiscount()
	b := mdp.NewBuilder(options.Options)
	if err := cmp.Or(b.Err(), options.check(), goal.Check(source.Options(options))); err != nil {
		return nil, err
	}
	if len(inputs) == 0 {
		return nil, &mdp.InputError{Err: errors.New("there is no input: name the files of a model")}
	}
	codePage, err := textin.FindCodePage(options.Encoding)
	if err != nil {
		return nil, &mdp.InputError{Err: err}
	}
	files := make([]*file, len(inputs))
	for i, input := range inputs {
		var err error
		if files[i], err = open(ctx, input, b.Limits(), codePage); err != nil {
			return nil, err
		}
	}
	format, err := chooseFormat(files, options.format(files[0]))
	if err != nil {
		return nil, err
	}
	if err := options.checkFor(format, b); err != nil {
		return nil, files[0].Errorf("%w", err)
	}
	b.SetFile(files[0].Name)
	hint := ""
	if format == "csv" {
		hint, err = csvfile.Read(b, files[0].File, source.Options(options))
	} else {
		err = readAs(ctx, format, b, files, source.Options(options))
	}
	if err != nil {
		return nil, err
	}
	m, err := finish(ctx, b, files, hint)
	if err != nil {
		return nil, err
	}
	return forQuestion(ctx, m, files[0], options)
}

func finish(ctx context.Context, b *mdp.Builder, files []*file, hint string) (*mdp.Model, error) {
	for _, f := range files {
		if err := f.close(); err != nil {
			return nil, err
		}
		if f.text != nil && f.text.Notice() != "" {
			b.Notice(f.text.Notice())
		}
	}
	m, err := b.Build(ctx)
	if fault, ok := errors.AsType[*mdp.InputError](err); ok && hint != "" && fault.Line > 0 {
		fault.Err = fmt.Errorf("%w (%s)", fault.Err, hint)
	}
	return m, err
}

// chooseFormat returns the one format of all the files. given is the user's, or "".
func chooseFormat(files []*file, given string) (string, error) {
	first := files[0]
	format := cmp.Or(given, first.format)
	if format == "" {
		var err error
		if format, err = detectAll(files); err != nil {
			return "", err
		}
	}
	for _, f := range files {
		switch binary := format == "numpy" || format == "umb"; {
		case f.format != "" && f.format != format:
			return "", f.Errorf("this file is in the format %s, not %s: give the files of one model, and leave out --format", f.format, format)
		case f.format == "" && binary:
			return "", f.Errorf("this file is not in the format %s: it is damaged, or belongs to another model", format)
		case f != first && format != "prism" && format != "numpy":
			return "", f.Errorf("a model in the format %s is one file, and %d were given: give one model at a time", format, len(files))
		}
	}
	return format, nil
}

func readAs(ctx context.Context, format string, b *mdp.Builder, files []*file, options source.Options) error {
	all := make([]source.File, len(files))
	for i, f := range files {
		all[i] = f.File
	}
	switch first := files[0]; format {
	case "cassandra":
		return cassandra.Read(ctx, b, first.File, options)
	case "drn":
		return drn.Read(ctx, b, first.File, options)
	case "prism":
		return explicit.Read(ctx, b, all, options, &first.labels)
	case "umb":
		return umb.Read(ctx, b, first.Name, first.archive, first.first, options, &first.labels)
	case "numpy":
		return arrays.Read(ctx, b, all, options)
	case "gym":
		return gym.Read(b, first.File, options)
	case "planner":
		return planner.Read(ctx, b, first.File)
	}
	r := jsonstream.NewReader(all[0], all[0].Name, b.Limits())
	if err := modeljson.Decode(r, b); err != nil {
		return err
	}
	return r.End()
}
