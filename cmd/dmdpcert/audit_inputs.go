package main

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"dmdpcert/audit"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
)

// auditInputs are the model and the answer. A diagnosis reads them again in other
// ways, to confirm that the flag it suggests would help.
type auditInputs struct {
	open    opener // one that can open a pipe again
	paths   []string
	reading modelfile.Options
	flags   answerFlags

	model  *mdp.Model
	answer *readAnswer
}

// load reads both as the flags say, and prints their notices.
func (in *auditInputs) load(ctx context.Context, note *source) (err error) {
	in.model, err = loadModelFrom(ctx, in.open, in.paths, in.reading, note)
	if err != nil {
		return err
	}
	in.flags.options.FromArrays = slices.ContainsFunc(in.paths, isArrayFile)
	status.show("reading " + strings.Join(in.flags.paths(), " "))
	in.answer, err = cli.Abandonable(ctx, func() (*readAnswer, error) { return in.flags.read(ctx, in.open, in.model) })
	if err != nil {
		return err
	}
	notify(in.answer.notices...)
	return nil
}

// isArrayFile reports whether a path is that of NumPy's or MATLAB's arrays.
func isArrayFile(path string) bool {
	extension := filepath.Ext(strings.TrimSuffix(strings.ToLower(path), ".gz"))
	return slices.Contains([]string{".npy", ".npz", ".mat"}, extension)
}

// withRows is for [audit.Options.Reread].
func (in *auditInputs) withRows(ctx context.Context, rows mdp.Rows) (*mdp.Model, error) {
	m := in.model
	if rows != cmp.Or(in.reading.Rows, mdp.Keep) {
		reading := in.reading
		reading.Rows = rows
		var err error
		m, err = readModel(ctx, in.open, in.paths, reading, nil)
		if err != nil {
			return nil, err
		}
	}
	m, _, err := in.scope(ctx, m, audit.Answer{})
	return m, err
}

// suppose is for [audit.Options.Suppose]. It does not doubt a flag about the answer
// that the user gave.
func (in *auditInputs) suppose(ctx context.Context, cause audit.Cause) (*mdp.Model, audit.Answer, error) {
	m, flags := in.model, in.flags
	switch {
	case cause == audit.ActionsFromOne && flags.options.ActionsFrom == nil:
		flags.options.ActionsFrom = new(1)
	case cause == audit.Transposed && flags.options.Axes == "":
		flags.options.Axes = "as"
	case cause == audit.Terminated && !asksQuestion(in.reading) && (in.reading.IgnoreTerminated || mayStop(m)):
		reading := in.reading
		reading.IgnoreTerminated = !reading.IgnoreTerminated
		var err error
		m, err = readModel(ctx, in.open, in.paths, reading, nil)
		if err != nil {
			return nil, audit.Answer{}, err
		}
	default:
		return nil, audit.Answer{}, nil
	}
	answer, err := flags.read(ctx, in.open, m)
	if err != nil {
		return nil, audit.Answer{}, err
	}
	return in.scope(ctx, m, answer.Answer)
}

// asksQuestion reports whether the model stops at a goal, whatever its file marks as terminated.
func asksQuestion(reading modelfile.Options) bool { return reading.Reach != "" || reading.Until != "" }

// mayStop reports whether some action may end the episode, as one marked terminated does.
func mayStop(m *mdp.Model) bool {
	for a := range m.Actions() {
		if m.Stop(a).Sign() > 0 {
			return true
		}
	}
	return false
}
