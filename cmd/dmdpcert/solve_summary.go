package main

import (
	"context"
	"os"

	"golang.org/x/term"

	"dmdpcert/cmd/internal/present"
)

func (r *solveRun) asksForSummary() bool { return r.summary != nil && *r.summary }

func (r *solveRun) showsPolicy() bool { return r.asksForSummary() || r.page.path != "" }

// wantsSummary goes by --summary. Without it, a terminal gets the summary if the table would not fit.
func (r *solveRun) wantsSummary(solution *present.Solution) bool {
	const usualHeight = 24
	if r.summary != nil {
		return *r.summary
	}
	screen := int(os.Stdout.Fd())
	if r.json || r.outputs.UsesStdout() || !term.IsTerminal(screen) {
		return false
	}
	_, height, err := term.GetSize(screen)
	if err != nil || height == 0 {
		height = usualHeight
	}
	return !solution.Fits(height)
}

// survey finds what the summary and the page show.
func (r *solveRun) survey(ctx context.Context, solution *present.Solution) error {
	solution.Summarised = r.wantsSummary(solution)
	if !solution.Summarised && r.page.file == nil {
		return nil
	}
	status.show("summing up the policy")
	return solution.Survey(ctx)
}
