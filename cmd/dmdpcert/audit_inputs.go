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
)

// auditInputs are the model and the answer. A diagnosis reads them again in other
// ways, to confirm that the flag it suggests would help.
type auditInputs struct {
	open    opener // one that can open a pipe again
	paths   []string
	reading modelFlags
	flags   answerFlags

	problem *mdp.Problem
	answer  *readAnswer
}

// load reads both as the flags say, and prints their notices.
func (in *auditInputs) load(ctx context.Context, note *source) (err error) {
	in.problem, err = loadProblemFrom(ctx, in.open, in.paths, in.reading, note)
	if err != nil {
		return err
	}
	in.flags.options.FromArrays = slices.ContainsFunc(in.paths, isArrayFile)
	in.flags.options.NamedColumns = in.reading.ActionNames != ""
	status.show("reading " + strings.Join(in.flags.paths(), " "))
	in.answer, err = cli.Abandonable(ctx, func() (*readAnswer, error) { return in.flags.read(ctx, in.open, in.problem) })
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

// readAs is for [audit.Options.ReadAs]. It does not doubt a flag about the answer that the user gave.
func (in *auditInputs) readAs(
	ctx context.Context, cause audit.Cause, rows mdp.Rows,
) (_ *mdp.Problem, none audit.Answer, err error) {
	p, reading, flags := in.problem, in.reading, in.flags
	switch {
	case cause == audit.ActionsFromOne && flags.options.ActionsFrom == nil:
		flags.options.ActionsFrom = new(1)
	case cause == audit.Transposed && flags.options.Axes == "":
		flags.options.Axes = "as"
	case cause == audit.Terminated && in.marksMatter():
		reading.IgnoreTerminated = !reading.IgnoreTerminated
		p, err = readProblem(ctx, in.open, in.paths, reading, nil)
	case cause != audit.RowTreatment || p.Model().MissedRows() == 0:
		return nil, none, nil
	case rows != cmp.Or(reading.Rows, mdp.Keep):
		reading.Rows = rows
		p, err = readProblem(ctx, in.open, in.paths, reading, nil)
	}
	if err != nil {
		return nil, none, err
	}
	if cause == audit.RowTreatment {
		return in.scope(ctx, p, none)
	}
	answer, err := flags.read(ctx, in.open, p)
	if err != nil {
		return nil, none, err
	}
	return in.scope(ctx, p, answer.Answer)
}

// marksMatter reports whether --ignore-terminated could change the model. One with a goal stops
// there, whatever its file marks as terminated.
func (in *auditInputs) marksMatter() bool {
	return in.problem.Question().Goal == nil && (in.reading.IgnoreTerminated || mayStop(in.problem.Model()))
}

// mayStop reports whether some action may end the episode, as one marked terminated does.
func mayStop(m *mdp.Model) bool {
	for a := range m.Actions() {
		if m.Stop(a).Sign() > 0 {
			return true
		}
	}
	return false
}
