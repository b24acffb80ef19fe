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
)

// Options says how to read a model. The zero value serves any file that states
// its discount and can be read in only one way. An option that the format at hand
// has no use for is an error, except Decimal and Floats, which cannot mislead.
type Options struct {
	mdp.Options

	// Format is json, csv, xlsx, cassandra, drn, prism, storm, umb, numpy, gym or planner.
	// If it is empty, the content and the name of the input decide.
	Format string

	// Encoding names the code page of a text that is not Unicode, such as "cp1251" or "shift_jis".
	Encoding string

	// Reward names the reward model, the column, or the arrays as Transitions does.
	// Two columns with a minus between them, as in "revenue-cost", give their difference.
	Reward string

	// Outcome picks one model from a table with a column idoutcome.
	Outcome string
	// Columns gives the meaning of a table's columns in order, as in
	// "state,action,-,next,probability,reward", where "-" skips one.
	Columns string
	// RewardColumns is Columns for a table of rewards, as in "state,action,reward".
	RewardColumns string
	// Decimal is "point" or "comma", for a table whose numbers leave that open.
	Decimal string
	// Delimiter is "comma", "semicolon", "tab", "bar" or "space", or that character, for
	// the tables and matrices in text files. If it is empty, each file shows its own.
	Delimiter string
	// IgnoreTerminated follows a transition that is marked as ending the episode.
	IgnoreTerminated bool

	// Transitions names the array, file, sheet or key of the probabilities, or one
	// for each action with commas between them.
	Transitions string
	// Axes and RewardAxes give the order of the axes of those two arrays, with s for
	// the state, a for the action and t for the successor: "ast", "sat", "sa", ….
	Axes       string
	RewardAxes string
	// EmptyRows is "drop" if an action with no probabilities is not available, and
	// "stop" if it ends the episode. Otherwise it is refused.
	EmptyRows string
	// Floats is "binary" to take the exact value of a binary float. Otherwise, or
	// with "shortest", it stands for the shortest decimal that reads back as it.
	Floats string
	// Ignore names arrays, keys or sheets to leave out, with commas between them. Otherwise one
	// that is not read and may change the model, such as a mask of terminal states, is refused.
	Ignore string

	// Reach, Avoid and Until ask a model checker's question; see docs/checkers.md. Each is
	// a label of the file, or names of states with commas. Unless Discount is set, a
	// question makes the discount 1.
	//
	// With Reach, the values are the greatest probabilities of reaching those states
	// before one of Avoid, or the least with Minimize. The file's rewards are dropped.
	Reach, Avoid string
	// With Until, the values are the expected rewards until those states are reached,
	// among the policies that surely reach them.
	Until string
}

// An Input is one file of a model, plain or compressed.
type Input struct {
	Name   string // for messages; its extension helps to tell the format
	Reader io.Reader
}

// Read reads one model from its files. A fault in them is an [*mdp.InputError],
// which wraps rat.ErrLimit if they are past a limit. What a user should know
// about a successful reading is in [mdp.Model.Notices].
func Read(ctx context.Context, inputs []Input, options Options) (*mdp.Model, error) {
	if ctx == nil {
		ctx = context.Background()
	}
	m, err := read(ctx, inputs, options)
	if err != nil && ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return m, err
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
	if w == nil || m == nil || m.States() == 0 {
		return errors.New("modelfile: Write needs a writer, and a model that was built or read")
	}
	if ctx == nil {
		ctx = context.Background()
	}
	switch format {
	case "json":
		if err := modeljson.Encode(ctx, w, m, ""); err != nil {
			return err
		}
		_, err := io.WriteString(w, "\n")
		return err
	case "csv":
		return csvfile.Write(ctx, w, m)
	case "lp":
		return lpfile.Write(ctx, w, m)
	}
	return fmt.Errorf("a model cannot be written as %q: use json, csv or lp", format)
}
