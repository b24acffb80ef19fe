// Package tables reads a model from tables and matrices, wherever they are: in CSV or
// plain text files, in the sheets of a workbook, or under the keys of a JSON object.
//
// Each of those is a part. The package finds which parts hold the transitions and
// which the rewards. Lists of transitions then go to csvfile and join, and matrices to arrays.
package tables

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/unread"
)

// An Input is one file of a model.
type Input struct {
	source.File
	Head     []byte // the start of its text
	Workbook bool
	Brackets bool // it is JSON, or data as Python prints it
}

// A part is one table or array.
type part struct {
	source.File        // whose Name also says where in the file it is
	name        string // of the file without its extension, of the sheet, or the key
	kind        csvfile.Kind
	head        []byte
	array       *matrix.Array   // if it came in brackets, and is read already
	stages      []*matrix.Array // if it has four axes; array is then the first
	placed      bool            // the user named it, and so gave its place among the actions
	optional    bool            // it shares its file, so it may have nothing to do with the model
}

type reader struct {
	ctx     context.Context
	b       *mdp.Builder
	file    source.File // the first
	options source.Options
	parts   []*part

	delimiter byte // of the table of transitions, once it is read

	transitions, rewards []*part
	states, actions      []string // as a JSON object lists them
	example              string   // of a layout, to end a message about JSON
	saysMax              bool     // a JSON object gives that objective
	unread               []unread.Member

	terminal   *source.Terminal // as a key or a sheet holds them
	hasStages  bool             // some matrix changes with the stage
	stageNames []string         // if a table of rewards beside matrices gives them
}

// Read reads a model from its files into b.
func Read(ctx context.Context, b *mdp.Builder, inputs []Input, options source.Options) (source.Review, error) {
	r := &reader{ctx: ctx, b: b, file: inputs[0].File, options: options}
	for _, input := range inputs {
		if err := r.split(input, len(inputs) == 1); err != nil {
			return source.Review{}, err
		}
	}
	if err := cmp.Or(r.takeTerminal(), r.choose()); err != nil {
		return source.Review{}, err
	}
	if err := r.checkSheets(); err != nil {
		return source.Review{}, err
	}
	if r.saysMax && r.hasCosts() && !options.Minimize {
		return source.Review{}, r.file.Errorf(`the objective is "max", and costs are minimised: ` +
			`call them rewards, or write "min"`)
	}
	review, err := r.readChosen()
	if err == nil {
		err = r.finishStages()
	}
	review.Terminal = r.terminalValues()
	set := unread.Set{Members: r.unread, States: r.states, Actions: r.actions}
	return set.Review(review, r.options), err
}

// hasCosts reports whether the rewards matter, and are called costs.
func (r *reader) hasCosts() bool {
	return len(r.rewards) > 0 && roleOf(r.rewards[0].name) == costs && !r.options.DropsRewards()
}

// readChosen reads the parts that hold the transitions and the rewards.
func (r *reader) readChosen() (source.Review, error) {
	first := r.transitions[0]
	isList := first.kind == csvfile.Transitions || first.kind == csvfile.Complete
	switch {
	case isList && len(r.transitions) == 1 && len(r.rewards) == 0:
		const idle = "--axes --reward-axes --reward-columns --empty-rows"
		if err := r.refuseIdle("one table of transitions", idle); err != nil {
			return source.Review{}, err
		}
		r.b.SetFile(first.Name)
		return csvfile.Read(r.b, first.File, r.options)
	case first.kind != csvfile.Bare:
		return r.readLists()
	}
	return r.readMatrices()
}

// split adds the parts of a file. alone says that it is the only one.
func (r *reader) split(input Input, alone bool) (err error) {
	switch {
	case input.Brackets && r.options.Delimiter == "": // names may be in brackets too
		return r.withDelimiterAdvice(r.splitBrackets(input.File, alone))
	case input.Workbook && alone && r.options.Delimiter != "":
		return input.Errorf("--delimiter has no meaning for a workbook: leave it out")
	case input.Workbook:
		return r.splitWorkbook(input.File)
	}
	input.Delimiter, err = source.ParseDelimiter(r.options.Delimiter)
	r.addTable(input.File, source.Stem(input.Name), input.Head, false)
	return err
}

// withDelimiterAdvice adds to the refusal of a text in brackets, which may be a table whose first name has them.
func (r *reader) withDelimiterAdvice(err error) error {
	fault, ok := errors.AsType[*mdp.InputError](err)
	if ok && fault.Line == 1 && r.options.Columns != "" {
		fault.Err = fmt.Errorf("%w. If this is a table whose names are in brackets, give --delimiter", fault.Err)
	}
	return err
}

func (r *reader) addText(file, name string, text []byte, optional bool) {
	const headSize = 64 << 10
	made := source.File{Name: file, Reader: bytes.NewReader(text), Delimiter: ','}
	r.addTable(made, name, text[:min(len(text), headSize)], optional)
}

func (r *reader) addTable(file source.File, name string, head []byte, optional bool) {
	p := &part{File: file, name: name, head: head, optional: optional}
	p.kind = csvfile.Classify(head, file.Delimiter)
	r.parts = append(r.parts, p)
}

// refuseIdle refuses those of some options that were given, since the user expects them to matter.
func (r *reader) refuseIdle(what, flags string) error {
	o := r.options
	given := map[string]bool{
		"--axes":              o.Axes != "",
		"--reward-axes":       o.RewardAxes != "",
		"--reward-columns":    o.RewardColumns != "",
		"--empty-rows":        o.EmptyRows != "",
		"--outcome":           o.Outcome != "",
		"--ignore-terminated": o.IgnoreTerminated,
	}
	for flag := range strings.FieldsSeq(flags) {
		if given[flag] {
			return r.file.Errorf("%s has no meaning for %s: leave it out", flag, what)
		}
	}
	return nil
}

func (r *reader) readRewards() (*matrix.Array, error) {
	if len(r.rewards) == 0 && r.options.DropsRewards() {
		return matrix.NoRewards(), nil
	}
	if len(r.rewards) == 0 {
		return nil, r.file.Errorf("there are no rewards: give them too, as a matrix called R or rewards, " +
			"or as a table with a header such as state,action,reward")
	}
	first := r.rewards[0]
	read := r.readRewardMatrices
	if first.kind == csvfile.Rewards {
		read = func() (*matrix.Array, error) { return csvfile.ReadRewards(r.b, first.File, r.options, r.delimiter) }
	} else if r.options.Reward != "" {
		return nil, first.Errorf("there is no table, sheet or column of rewards called %q: check --reward",
			r.options.Reward)
	}
	a, err := read()
	if err != nil {
		return nil, err
	}
	nameDecides := first.kind == csvfile.Bare || r.options.Reward != "" // no heading says reward or cost
	a.Costs = a.Costs || roleOf(first.name) == costs && nameDecides
	mayBeTable := a.IsHeadless(2, 4) && a.Order == ""
	if mayBeTable && r.options.Columns != "" && r.options.RewardAxes == "" {
		return nil, a.Errorf(0, "with no header, this may be a table or a matrix: give its columns, as in "+
			"--reward-columns state,action,reward, or --reward-axes sa "+
			"for a row for each state and a column for each action")
	}
	return a, nil
}
