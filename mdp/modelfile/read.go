package modelfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/arrays"
	"dmdpcert/mdp/modelfile/internal/cassandra"
	"dmdpcert/mdp/modelfile/internal/drn"
	"dmdpcert/mdp/modelfile/internal/explicit"
	"dmdpcert/mdp/modelfile/internal/goal"
	"dmdpcert/mdp/modelfile/internal/gym"
	"dmdpcert/mdp/modelfile/internal/planner"
	"dmdpcert/mdp/modelfile/internal/program"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/tables"
	"dmdpcert/mdp/modelfile/internal/umb"
)

// An opened model has its files ready to be read, or else is a program that has been parsed.
type opened struct {
	files   []*file
	program *program.Program
}

func read(ctx context.Context, inputs []Input, options source.Options) (*mdp.Problem, error) {
	m, err := openModel(ctx, inputs, options)
	if err != nil {
		return nil, err
	}
	return m.state(ctx, options)
}

func openModel(ctx context.Context, inputs []Input, options source.Options) (m opened, err error) {
	b := mdp.NewBuilder(options.Options)
	if err := cmp.Or(b.Err(), Options(options.Reading).check(), goal.Check(options.Question)); err != nil {
		return m, err
	}
	m.files, err = openAll(ctx, inputs, b.Limits(), options.Encoding)
	if err == nil {
		m.program, err = readProgram(ctx, m.files, options)
	}
	return m, err
}

// state returns the problem as the files state it.
func (m opened) state(ctx context.Context, options source.Options) (*mdp.Problem, error) {
	if m.program != nil {
		return stateProgram(ctx, m.program, options)
	}
	return readExplicit(ctx, m.files, options)
}

func readExplicit(ctx context.Context, files []*file, options source.Options) (*mdp.Problem, error) {
	format, err := chooseFormat(files, Options(options.Reading).format(files))
	if err != nil {
		return nil, err
	}
	notices, err := checkOptions(format, options)
	if err != nil {
		return nil, files[0].Errorf("%w", err)
	}
	b := mdp.NewBuilder(options.Options)
	for _, notice := range notices {
		b.Notice(notice)
	}
	b.SetFile(files[0].Name)
	review, err := readAs(ctx, format, b, files, options)
	if err != nil {
		return nil, err
	}
	if options.Question.Horizon != nil {
		b.SetHorizon(*options.Question.Horizon)
	}
	if err := closeAll(b, files); err != nil {
		return nil, err
	}
	stated, err := review.Apply(b.BuildProblem(ctx))
	if err != nil {
		return nil, withRatesAdvice(err, format, options)
	}
	if err := checkNothingIsAsked(stated, options); err != nil {
		return nil, files[0].Errorf("%w", err)
	}
	if options.Rates && stated.Model().Time() != mdp.Continuous {
		return nil, files[0].Errorf("--rates does not fit a file that says it has probabilities: leave it out")
	}
	return complete(ctx, stated, review, options)
}

// withRatesAdvice adds to the refusal of a row of probabilities, in a format that cannot say whether it has rates.
func withRatesAdvice(err error, format string, options source.Options) error {
	fault, placed := errors.AsType[*mdp.InputError](err)
	if !placed || options.Rates || !slices.Contains([]string{"csv", "numpy", "prism"}, format) {
		return err
	}
	text := fault.Err.Error()
	isAboutRow := strings.Contains(text, "probabilities sum to") || strings.Contains(text, "negative probability")
	if isAboutRow && !options.CountsSteps() {
		fault.Err = fmt.Errorf("%w. If the numbers are rates in continuous time, give --rates", fault.Err)
	}
	return err
}

func openAll(ctx context.Context, inputs []Input, limits mdp.Limits, encoding string) ([]*file, error) {
	if len(inputs) == 0 {
		return nil, &mdp.InputError{Err: errors.New("there is no input: name the files of a model")}
	}
	codePage, err := textin.FindCodePage(encoding)
	if err != nil {
		return nil, &mdp.InputError{Err: err}
	}
	files := make([]*file, len(inputs))
	for i, input := range inputs {
		files[i], err = open(ctx, input, limits, codePage)
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}

func closeAll(b *mdp.Builder, files []*file) error {
	notice := ""
	for _, f := range files {
		if err := f.close(); err != nil {
			return err
		}
		if f.text != nil {
			notice = cmp.Or(notice, f.text.Notice())
		}
	}
	if notice != "" {
		b.Notice(notice)
	}
	return nil
}

// chooseFormat returns the one format of all the files. given is the user's, or "".
func chooseFormat(files []*file, given string) (format string, err error) {
	first := files[0]
	format = cmp.Or(given, first.format)
	if format == "" {
		format, err = detectAll(files)
		if err != nil {
			return "", err
		}
	}
	isBinary := format == "numpy" || format == "umb"
	takesSeveral := format == "prism" || format == "numpy" || format == "csv"
	for _, f := range files {
		switch {
		case f.format != "" && f.format != format:
			return "", f.Errorf("this file is in the format %s, not %s: "+
				"give the files of one model, and leave out --format",
				f.format, format)
		case f.format == "" && isBinary:
			return "", f.Errorf("this file is not in the format %s: "+
				"give all the files of a model in one format", format)
		case f != first && !takesSeveral:
			return "", f.Errorf("a model in the format %s is one file, and %d were given: give one model at a time",
				format, len(files))
		}
	}
	return format, nil
}

func readAs(
	ctx context.Context, format string, b *mdp.Builder, files []*file, options source.Options,
) (review source.Review, err error) {
	all := make([]source.File, len(files))
	for i, f := range files {
		all[i] = f.File
	}
	first := files[0]
	switch format {
	case "csv":
		return tables.Read(ctx, b, tableInputs(files), options)
	case "numpy":
		return arrays.Read(ctx, b, all, options)
	case "cassandra":
		err = cassandra.Read(ctx, b, first.File, options)
	case "drn":
		err = drn.Read(ctx, b, first.File, options)
	case "prism":
		err = explicit.Read(ctx, b, all, options)
	case "umb":
		err = umb.Read(ctx, b, first.Name, first.archive, first.first, options)
	case "gym":
		err = gym.Read(b, first.File, options)
	case "planner":
		err = planner.Read(ctx, b, first.File)
	default:
		err = readNative(b, first.File)
	}
	return review, err
}

func tableInputs(files []*file) []tables.Input {
	inputs := make([]tables.Input, len(files))
	for i, f := range files {
		inputs[i] = tables.Input{File: f.File, Head: f.head, Workbook: f.text == nil, Brackets: f.hasBrackets()}
	}
	return inputs
}

func readNative(b *mdp.Builder, file source.File) error {
	r := jsonstream.NewReader(file, file.Name, b.Limits())
	if err := modeljson.Decode(r, b); err != nil {
		return err
	}
	return r.End()
}
