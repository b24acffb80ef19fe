package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile"
)

// answerEach answers several properties, and prints each as soon as it is known.
// One that is not supported is no failure, unless that leaves nothing.
func (r *solveRun) answerEach(ctx context.Context, tasks []modelfile.Task) error {
	if r.asksForSummary() {
		return fmt.Errorf("the files have %d properties, and --summary is about one: "+
			"give --property with its name or position", len(tasks))
	}
	if r.certificate.path != "" || r.hasOutputsByState() {
		return fmt.Errorf("the files have %d properties, and an output file is about one: "+
			"give --property with its name or position", len(tasks))
	}
	r.options.FewValues = true
	answers := present.NewAnswers(cli.Stdout, r.json)
	var first error
	var failed, unsupported int
	for _, task := range tasks {
		solution, err := r.solve(ctx, task)
		status.clear()
		if err := answers.Add(task.Property, solution, err); err != nil {
			return err
		}
		if errors.Is(err, errors.ErrUnsupported) {
			unsupported++
		} else if err != nil {
			failed++
			first = cmp.Or(first, err)
		}
	}
	if err := answers.Close(); err != nil {
		return err
	}
	switch {
	case failed > 0:
		return fmt.Errorf("%s of %d failed: %w", phrase.CountAs(failed, "property", "properties"), len(tasks), first)
	case unsupported == len(tasks):
		return errors.New("none of the properties is supported")
	}
	return nil
}

// hasOutputsByState reports whether a file is asked for that needs more than the answer to a property.
func (r *solveRun) hasOutputsByState() bool {
	hasTables := r.table.paths != nil || r.q.paths != nil
	return hasTables || r.tracePath != "" || r.showsPolicy()
}

// notifyOnce leaves out the notices that an earlier property has given.
func (r *solveRun) notifyOnce(notices []string) {
	earlier := r.noticed
	for _, notice := range notices {
		if !slices.Contains(earlier, notice) {
			notify(notice)
			r.noticed = append(r.noticed, notice)
		}
	}
}
