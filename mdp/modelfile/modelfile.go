// Package modelfile reads a model from the files that other tools and people
// write, and writes it as JSON, CSV or a linear program. docs/formats.md describes
// each format.
package modelfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/lpfile"
	"dmdpcert/mdp/modelfile/internal/source"
)

// Options says how to read a model. The zero value serves any file that states
// its discount and can be read in only one way. An option that the format at hand
// has no use for is an error, except Decimal and Floats, which cannot mislead.
//
// It embeds [mdp.Options], and has a field for each flag that docs/formats.md describes: Format,
// Encoding, Reward, Outcome, Columns, RewardColumns, Decimal, Delimiter, IgnoreTerminated,
// Transitions, Axes, RewardAxes, StateNames, ActionNames, EmptyRows, Floats and Ignore. See [source.Reading] for each.
type Options source.Reading

// A Question is an [mdp.Question] as a user spells it, before the states of the model are known.
// Its fields are the flags of docs/checkers.md, docs/horizon.md and docs/average.md: see [source.Question].
// The zero value asks for the expected sum of the rewards.
type Question source.Question

// An Input is one file of a model, plain or compressed.
type Input struct {
	Name   string // for messages; its extension helps to tell the format
	Reader io.Reader
}

// ReadProblem reads one model from its files, and asks a question of it. A fault in them is
// an [*mdp.InputError], which wraps rat.ErrLimit if they are past a limit. What a user should
// know about a successful reading is in [mdp.Model.Notices]. A source model needs one
// question, which may be the only property of its files; for all of several, see [ReadTasks].
func ReadProblem(ctx context.Context, inputs []Input, question Question, options Options) (*mdp.Problem, error) {
	return readAndAsk(ctx, inputs, question, options, ask)
}

// ReadToWrite is [ReadProblem] for a caller of [WriteProblem]. A model with [mdp.Time] then
// needs no question, and without one is returned as [mdp.Model.Problem] gives it.
func ReadToWrite(ctx context.Context, inputs []Input, question Question, options Options) (*mdp.Problem, error) {
	return readAndAsk(ctx, inputs, question, options, askUnlessTimed)
}

// Read returns the model of [ReadProblem], for the zero [Question]. A model with [mdp.Time],
// which has no answer to that question, is returned as it is. A file with a horizon or a query is refused.
func Read(ctx context.Context, inputs []Input, options Options) (*mdp.Model, error) {
	p, err := readAndAsk(ctx, inputs, Question{}, options, askIfAsked)
	return p.Model(), err
}

func readAndAsk(
	ctx context.Context, inputs []Input, question Question, options Options, ask asker,
) (p *mdp.Problem, err error) {
	if ctx == nil {
		ctx = context.Background()
	}
	told, err := options.asking(question)
	if err != nil {
		return nil, err
	}
	stated, err := readSum(ctx, inputs, told)
	if err == nil {
		p, err = ask(ctx, stated, inputs[0], told)
	}
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return p, err
}

// Load is [Read] for the files at paths.
func Load(ctx context.Context, paths []string, options Options) (*mdp.Model, error) {
	inputs := make([]Input, len(paths))
	for i, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return nil, &mdp.InputError{File: path, Err: withoutPath(err)}
		}
		defer file.Close()
		inputs[i] = Input{Name: path, Reader: file}
	}
	return Read(ctx, inputs, options)
}

// withoutPath drops the name of the file from an error of the system, since an
// InputError has it.
func withoutPath(err error) error {
	if system, ok := errors.AsType[*fs.PathError](err); ok {
		return system.Err
	}
	return err
}

// Write writes m with exact numbers in a format: "json", "csv" or "lp". CSV leaves
// out the discount and the initial states. LP is the linear program whose
// solution is the optimal values.
func Write(ctx context.Context, w io.Writer, m *mdp.Model, format string) error {
	return WriteProblem(ctx, w, m.Problem(), format)
}

// WriteProblem is [Write] for a model with its horizon, stages and terminal values, if it has them.
// JSON holds them all. CSV holds the stages, in a column "stage", and refuses terminal values; a horizon
// without stages is left out, as the discount is. LP refuses a horizon. Only JSON holds a query.
func WriteProblem(ctx context.Context, w io.Writer, p *mdp.Problem, format string) error {
	m := p.Model()
	if w == nil || m == nil || m.States() == 0 {
		return errors.New("modelfile: Write needs a writer, and a model that was built or read")
	}
	if ctx == nil {
		ctx = context.Background()
	}
	if p.Query() != nil && (format == "csv" || format == "lp") {
		return fmt.Errorf("%s cannot hold a property's states, filter and threshold: use json, "+
			"or ask with --reach, --until or another flag in place of the property", format)
	}
	if p.Criterion() == mdp.Average && format == "lp" {
		return errors.New("the linear program is that of a sum of rewards, and cannot hold rates, durations " +
			"or the long-run average: use json or csv")
	}
	if p.Criterion() == mdp.Horizon && format == "lp" {
		return errors.New("the linear program is that of an infinite horizon, and cannot hold a finite one: use json")
	}
	switch format {
	case "json":
		if err := modeljson.EncodeFile(ctx, w, p); err != nil {
			return err
		}
		_, err := io.WriteString(w, "\n")
		return err
	case "csv":
		return csvfile.Write(ctx, w, p)
	case "lp":
		return lpfile.Write(ctx, w, m)
	}
	return fmt.Errorf("a model cannot be written as %q: use json, csv or lp", format)
}
