// Package report writes what the command line shows a person: the summary of a policy, and its page in HTML.
// docs/summary.md describes both. Their wording and layout may change, so a program should read the results themselves.
package report

import (
	"cmp"
	"context"
	"errors"
	"io"

	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp"
	"dmdpcert/solve"
	"dmdpcert/solve/ranges"
)

// Summary writes the text of dmdpcert solve --summary.
func Summary(ctx context.Context, w io.Writer, r *solve.Result) error {
	s, err := survey(ctx, r)
	if err != nil {
		return err
	}
	s.Summarised = true
	return s.Text(w)
}

// Page writes that of dmdpcert solve --report. The title may be "".
func Page(ctx context.Context, w io.Writer, r *solve.Result, title string) error {
	s, err := survey(ctx, r)
	if err != nil {
		return err
	}
	return s.HTML(ctx, w, present.Heading{Title: title})
}

func survey(ctx context.Context, r *solve.Result) (*present.Solution, error) {
	if r == nil || r.Certificate == nil || r.Certificate.Policy == nil {
		return nil, errors.New("report: the result has no policy: for a query, solve with Options.NeedsPolicy")
	}
	s := present.NewSolution(cmp.Or(r.Certificate.Problem, r.Certificate.Model.Problem()), r, 0)
	return s, s.Survey(ctx)
}

// RangePage writes the page of dmdpcert range --report, for a result of [ranges.Find] or [ranges.Map].
func RangePage(ctx context.Context, w io.Writer, r *ranges.Result, title string) error {
	if r == nil || len(r.Spans) == 0 {
		return errors.New("report: the result has no range")
	}
	names := map[mdp.Vary]string{mdp.VaryReward: "the reward", mdp.VaryTowards: "the other model"}
	vary := r.Line.Vary()
	shown := present.NewRange(r, vary, cmp.Or(names[vary], r.Line.Action()), r.Solution == nil)
	return shown.HTML(ctx, w, present.Heading{Title: title})
}
