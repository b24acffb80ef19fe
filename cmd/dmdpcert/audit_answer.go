package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/cobra"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// answerFlags name the files of an answer, and say how to read them.
type answerFlags struct {
	policy, values, q string
	options           answerfile.Options
}

func (f *answerFlags) register(cmd *cobra.Command) {
	o := &f.options
	pathFlag(cmd, &f.policy, "policy", "", "the `FILE` with an action, or a probability for each, by state")
	pathFlag(cmd, &f.values, "values", "", "the `FILE` with a value for each state")
	pathFlag(cmd, &f.q, "q", "", "the `FILE` with a Q-value for each state and action")
	cmd.Flags().StringVar(&o.Member, "answer", "",
		"the `NAME` of the member or column to audit, if a file has several answers")
	baseFlag(cmd, &o.StatesFrom, "states-from", "the answer numbers the states from `N`, in the model's order")
	baseFlag(cmd, &o.ActionsFrom, "actions-from", "the answer numbers the actions from `N`")
	choiceFlag(cmd, &o.ActionsBy, "actions-by",
		"`WHAT` the number of an action is, if states have different actions", "position", "column", "name")
	choiceFlag(cmd, &o.Axes, "answer-axes",
		"the `ORDER` of a table's axes, where sa has a row for each state and as one for each action", "sa", "as")
	choiceFlag(cmd, &o.PolicyAs, "policy-as",
		"`WHAT` the policy's entries are, if they fit both", "actions", "probabilities")
}

// baseFlag adds a flag that takes 0 or 1.
func baseFlag(cmd *cobra.Command, target **int, name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) error {
		n, err := strconv.Atoi(text)
		if err != nil || n != 0 && n != 1 {
			return errors.New("give 0 or 1")
		}
		*target = &n
		return nil
	})
}

// share takes over the model's options that serve the answer too.
func (f *answerFlags) share(reading modelfile.Options) {
	f.options.Limits = reading.Limits
	f.options.Encoding = reading.Encoding
	f.options.BinaryFloats = reading.Floats == "binary"
	f.options.DecimalMark = map[string]byte{"point": '.', "comma": ','}[reading.Decimal]
}

// paths returns the files, each once.
func (f *answerFlags) paths() []string {
	var paths []string
	for _, path := range []string{f.policy, f.values, f.q} {
		if path != "" && !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	return paths
}

// A readAnswer is an answer, and what to tell the user about how it was read.
type readAnswer struct {
	audit.Answer
	readings present.Readings
	notices  []string
}

// read parses each file once, whatever parts it serves for.
func (f *answerFlags) read(ctx context.Context, open opener, m *mdp.Model) (*readAnswer, error) {
	a := new(readAnswer)
	parts := []struct {
		path    string
		read    func(*answerfile.File, *mdp.Model) (*rat.Vector, error)
		vector  **rat.Vector
		reading *string
	}{
		{f.policy, (*answerfile.File).Policy, &a.Policy, &a.readings.Policy},
		{f.values, (*answerfile.File).Values, &a.Values, &a.readings.Values},
		{f.q, (*answerfile.File).Q, &a.Q, &a.readings.Q},
	}
	picked := f.options.Member == ""
	for _, path := range f.paths() {
		file, err := f.parse(ctx, open, path)
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			if part.path != path {
				continue
			}
			*part.vector, err = part.read(file, m)
			if err != nil {
				return nil, err
			}
			*part.reading = file.Reading()
		}
		a.notices = append(a.notices, file.Notices()...)
		picked = picked || file.UsedMember()
	}
	if !picked {
		return nil, fmt.Errorf("--answer %q names no member or column that holds what is audited: "+
			"correct it, or leave it out", f.options.Member)
	}
	return a, nil
}

func (f *answerFlags) parse(ctx context.Context, open opener, path string) (*answerfile.File, error) {
	file, name, err := open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	options := f.options
	options.Name = name
	return answerfile.Read(ctx, file, options)
}
