// Package answerfile reads a policy, values or Q-values as other solvers write
// them, for package audit. docs/answers.md lists the forms.
//
// [Read] parses a file once, and the [File] then gives any of its parts for a
// model. Where two readings of a part fit the model and differ, the error names the
// option that decides. [File.Reading] says which one was taken.
package answerfile

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile/internal/bind"
	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/audit/answerfile/internal/parse"
	"dmdpcert/certify"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Options are the options of [Read].
type Options struct {
	Name   string // of the file, for messages
	Limits mdp.Limits

	// Member picks one of several answers in a JSON object or an archive, as
	// "PolicyIteration", or a column of a table. Dots lead into inner objects.
	Member string
	// StatesFrom and ActionsFrom, if not nil, say that numbers in the file count the
	// model's states and actions from this. Otherwise a number is a name, or counts
	// from 0 if no name in the model says otherwise.
	StatesFrom, ActionsFrom *int
	// BinaryFloats takes the exact value of a binary float, not its shortest decimal.
	BinaryFloats bool
	// DecimalMark is '.' or ',', for a table whose numbers leave that open.
	DecimalMark byte
	// Encoding names the code page of a text that is not Unicode, such as "cp1251".
	Encoding string

	// ActionsBy says what the number of an action counts where states have different
	// actions: its "position" in its state, its "column" among all the model's
	// actions, or its "name". With "" it is what fits.
	ActionsBy string
	// Axes is "sa" if a table has a row for each state, and "as" if it has a row for
	// each action. For a finite horizon, it is "ns" if it has a row for each stage, and "sn"
	// if it has a column for each. With "" it is what fits.
	Axes string
	// StageColumn is one more name that a column of stages may have.
	StageColumn string
	// PolicyAs says whether the entries of a policy are "actions" or "probabilities".
	// With "" it is what fits.
	PolicyAs string
	// Reachable passes over the values and Q-values of states that cannot be reached
	// from the model's start, so they may be missing or NaN. They count as 0.
	Reachable bool

	// Model, unless it is nil, is the model that the answer is for. Then nothing is kept that
	// is far longer than an answer for it, so a small compressed file cannot fill the memory.
	Model *mdp.Model
	// Horizon, with Model, is the number of stages that the answer may have.
	Horizon int
	// FromArrays says that the model was read from arrays. With ActionsFrom, the number of an
	// action is then its column in those, also where it may be a position within its state.
	FromArrays bool
	// NamedColumns says that the model was read with modelfile.Options.ActionNames, so that the number
	// of an action is its column in the arrays.
	NamedColumns bool
}

func (o Options) check() error {
	for _, option := range []struct {
		name, value string
		choices     []string
	}{
		{"ActionsBy", o.ActionsBy, []string{bind.ByPosition, bind.ByColumn, bind.ByName}},
		{"Axes", o.Axes, []string{bind.StateRows, bind.ActionRows, bind.StageRows, bind.StageColumns}},
		{"PolicyAs", o.PolicyAs, []string{bind.AsActions, bind.AsProbabilities}},
	} {
		if option.value != "" && !slices.Contains(option.choices, option.value) {
			return fmt.Errorf("the option %s is %q: use one of %q", option.name, option.value, option.choices)
		}
	}
	return nil
}

func (o Options) longest() int {
	if o.Model.States() == 0 {
		return 0
	}
	return max(bind.Longest(o.Model), (o.Horizon+1)*o.Model.Actions(), (o.Horizon+1)*o.Model.States())
}

// A File is a parsed answer. The errors of its methods are [*mdp.InputError].
type File struct {
	options    Options
	document   *content.Document
	notices    []string
	reading    string
	usedMember bool
}

// Read parses an answer, plain or compressed with gzip, bzip2 or xz. A fault in it is an [*mdp.InputError].
func Read(ctx context.Context, r io.Reader, options Options) (*File, error) {
	err := options.check()
	if ctx == nil || r == nil {
		err = errors.New("answerfile: the context or the reader is nil")
	}
	if err != nil {
		return nil, &mdp.InputError{File: options.Name, Err: err}
	}
	codePage, err := textin.FindCodePage(options.Encoding)
	if err != nil {
		return nil, &mdp.InputError{File: options.Name, Err: err}
	}
	options.Limits = options.Limits.WithDefaults()
	document, notice, err := parse.Read(ctx, r, parse.Options{
		Name:         options.Name,
		Limits:       options.Limits,
		Longest:      options.longest(),
		Member:       options.Member,
		BinaryFloats: options.BinaryFloats,
		CodePage:     codePage,
	})
	if err != nil {
		return nil, err
	}
	f := &File{options: options, document: document}
	if notice != "" {
		f.notice(notice)
	}
	return f, nil
}

// Policy returns the probability of each action of m. At a state that the file
// leaves out, all are 0.
func (f *File) Policy(m *mdp.Model) (*rat.Vector, error) { return f.finitePart(m, content.Policy) }

// Values returns a value for each state of m. A state from which nothing can be
// earned, such as a terminal one, counts as 0 if it is left out.
func (f *File) Values(m *mdp.Model) (*rat.Vector, error) { return f.finitePart(m, content.Values) }

// Q returns a Q-value for each action of m. Entries for actions that m lacks are
// passed over, and states may be left out as in [File.Values].
func (f *File) Q(m *mdp.Model) (*rat.Vector, error) { return f.finitePart(m, content.Q) }

// AddValues gives an answer the values as [File.Values] reads them, and also what only
// discount 1 has: infinite ones, or a model checker's result for the start in their place.
func (f *File) AddValues(m *mdp.Model, answer *audit.Answer) error {
	read, err := f.partFor(m, content.Values, answer)
	if err != nil {
		return err
	}
	marks := marksOf(answer)
	if read.Start != nil {
		answer.Result = read.Start
		marks.Result = read.StartSign
	} else {
		answer.Values = read.Vector
		marks.Values = read.Infinite
	}
	setMarks(answer, marks)
	return nil
}

// AddQ gives an answer the Q-values as [File.Q] reads them, and at discount 1 also infinite ones.
func (f *File) AddQ(m *mdp.Model, answer *audit.Answer) error {
	read, err := f.partFor(m, content.Q, answer)
	if err != nil {
		return err
	}
	marks := marksOf(answer)
	answer.Q = read.Vector
	marks.Q = read.Infinite
	setMarks(answer, marks)
	return nil
}

func marksOf(answer *audit.Answer) certify.Infinities {
	return *cmp.Or(answer.Infinite, &certify.Infinities{})
}

// setMarks leaves an answer that is all finite without any.
func setMarks(answer *audit.Answer, marks certify.Infinities) {
	answer.Infinite = nil
	if marks.Values != nil || marks.Q != nil || marks.Result != 0 {
		answer.Infinite = &marks
	}
}

func (f *File) partFor(m *mdp.Model, r content.Role, answer *audit.Answer) (*bind.Result, error) {
	if answer == nil {
		return nil, &mdp.InputError{Err: errors.New("answerfile: the answer is nil")}
	}
	return f.part(m, r)
}

// finitePart refuses what a vector alone cannot hold.
func (f *File) finitePart(m *mdp.Model, r content.Role) (*rat.Vector, error) {
	read, err := f.part(m, r)
	switch {
	case err != nil:
		return nil, err
	case read.Start != nil:
		return nil, f.document.Errorf(nil, "the file has only a result for the start: read it with AddValues")
	case read.Infinite != nil:
		return nil, f.document.Errorf(nil, "some %s are infinite: read them with AddValues or AddQ", r)
	}
	return read.Vector, nil
}

func (f *File) part(m *mdp.Model, r content.Role) (*bind.Result, error) { return f.quantity(m, r, "") }

func (f *File) quantity(m *mdp.Model, r content.Role, q content.Quantity) (*bind.Result, error) {
	if f == nil || f.document == nil {
		return nil, &mdp.InputError{Err: errNotRead}
	}
	if m == nil || m.States() <= 0 {
		return nil, f.document.Errorf(nil, "answerfile: there is no model")
	}
	options := f.options.binding()
	options.Quantity = q
	if options.Axes == bind.StageRows || options.Axes == bind.StageColumns {
		return nil, f.document.Errorf(nil, "--answer-axes %s has stages, and the question has no horizon: "+
			"add --horizon, or give sa or as", options.Axes)
	}
	result, err := bind.Read(f.document, m, r, options)
	if err != nil {
		return nil, err
	}
	f.note(result)
	return result, nil
}

var errNotRead = errors.New("answerfile: the File does not come from Read")

func (o Options) binding() bind.Options {
	return bind.Options{
		StageColumn:  o.StageColumn,
		Limits:       o.Limits.Numbers,
		DecimalMark:  o.DecimalMark,
		Member:       o.Member,
		StatesFrom:   o.StatesFrom,
		ActionsFrom:  o.ActionsFrom,
		ActionsBy:    o.ActionsBy,
		Axes:         o.Axes,
		PolicyAs:     o.PolicyAs,
		Reachable:    o.Reachable,
		FromArrays:   o.FromArrays,
		NamedColumns: o.NamedColumns,
	}
}

// note keeps how a part was read.
func (f *File) note(result *bind.Result) {
	for _, text := range result.Notices {
		f.notice(text)
	}
	f.reading = result.Reading
	f.usedMember = f.usedMember || result.UsedMember
}

func (f *File) notice(text string) {
	text = f.options.Name + ": " + text
	if !slices.Contains(f.notices, text) {
		f.notices = append(f.notices, text)
	}
}

// Notices returns what a user should be told about the parts read so far.
func (f *File) Notices() []string {
	if f == nil {
		return nil
	}
	return f.notices
}

// Reading says how the latest part was read, as in
// `column "action", states by name, actions numbered from 1`.
func (f *File) Reading() string {
	if f == nil {
		return ""
	}
	return f.reading
}

// UsedMember reports whether Options.Member has picked any part that was read.
func (f *File) UsedMember() bool { return f != nil && f.usedMember }
