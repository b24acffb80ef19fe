package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/solve"
	"dmdpcert/solve/advisor"
)

var advisors = map[string]advisor.Advisor{
	"policy":   advisor.Policy{},
	"value":    advisor.Value{},
	"interior": advisor.Interior{},
	"sampled":  advisor.Sampled{},
	"precise":  advisor.Precise{},
}

type solveRun struct {
	reading     modelFlags
	options     solve.Options
	advisor     string
	certificate certificateFlags
	timeout     timeoutFlag
	json        bool
	table, q    tableFlag
	tracePath   string
	page        pageFlags
	summary     *bool

	outputs *output.Set
	trace   *output.File
	rounds  []solve.Round
	noticed []string

	unfinished bool // the solve was stopped, so its outputs take no more work than they must
}

func solveCommand() *cobra.Command {
	r := new(solveRun)
	cmd := &cobra.Command{
		Use:   "solve MODEL...",
		Short: "Find an optimal policy and prove it",
		Long: `Solve finds a policy that is exactly optimal, and checks its own proof before it says so.
MODEL is one file, or the several files of one model; - is standard input.`,
		Example: `  dmdpcert solve model.json
  dmdpcert solve model.csv --discount 0.99 --proof exact -o certificate.json
  dmdpcert solve m.tra m.srew m.trew --discount 0.9 --minimize --table values.csv
  dmdpcert solve consensus.prism consensus.props --const K=2 --property c2
  dmdpcert solve big.csv.gz --discount 0.99 --proof margin --detach -o certificate.json.gz`,
		Args: needs(1, 0, "a model"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if cmd.Flags().Changed("digits") && r.options.Digits == 0 {
				return errors.New("--digits must be at least 1")
			}
			return r.run(cmd.Context(), paths)
		},
	}
	declare(cmd, cmd.Flags(), r.flags())
	return cmd
}

func (r *solveRun) run(ctx context.Context, paths []string) error {
	if err := cmp.Or(r.prepareOptions(), oneStdin(paths...)); err != nil {
		return err
	}
	if err := r.prepareOutputs(paths); err != nil {
		return err
	}
	work, cancel := r.timeout.apply(ctx)
	defer cancel()
	tasks, err := loadTasks(work, paths, r.reading, r.certificate.note)
	if err != nil {
		return err
	}
	if len(tasks) > 1 {
		return r.answerEach(work, tasks)
	}
	r.certificate.note.addProperty(tasks[0].Property)
	solution, stopped := r.solve(work, tasks[0])
	if solution == nil {
		return stopped
	}
	if stopped == nil {
		return r.report(work, solution)
	}
	// The best policy so far is what a time-out or Ctrl-C asks for, so only the next Ctrl-C stops this.
	if ctx.Err() != nil {
		ctx = context.WithoutCancel(ctx)
	}
	r.unfinished = true
	r.spareEarlierResults(solution.Result)
	return cmp.Or(r.report(ctx, solution), stopped)
}

// solve may return the best solution so far with the error that stopped it.
func (r *solveRun) solve(ctx context.Context, task modelfile.Task) (*present.Solution, error) {
	p, err := load(ctx, task.Problem)
	if err != nil {
		return nil, err
	}
	r.notifyOnce(p.Model().Notices())
	solved, result, stopped := r.solveWhatHasAnOptimum(ctx, p)
	if result == nil {
		return nil, stopped
	}
	notify(result.Fallbacks...)
	solution := present.NewSolution(solved, result, r.options.Digits)
	solution.Property = task.Property
	solution.Fractions = r.options.Proof == solve.ProofExact
	solution.Warning = warnOfRows(ctx, p, solved, result.Certificate, r.json || r.outputs.UsesStdout())
	return solution, stopped
}

func (r *solveRun) prepareOptions() error {
	r.options.Advisor = advisors[r.advisor]
	r.options.Progress = status.show
	r.options.CertificateVersion = r.certificate.version
	tablesSpellValues := r.table.spellsValues() || r.q.spellsValues()
	r.options.FewValues = r.certificate.path == "" && !r.json && !tablesSpellValues
	r.options.NeedsPolicy = r.hasOutputsByState()
	unadvised := []solve.Method{solve.Howard, solve.Simplex, solve.RandomizedPI}
	if r.advisor != "" && slices.Contains(unadvised, r.options.Method) {
		notify("--method " + string(r.options.Method) + " asks no advisor, so --advisor has no effect")
	}
	if r.tracePath != "" {
		r.options.Trace = func(round solve.Round) { r.rounds = append(r.rounds, round) }
	}
	if r.options.Epsilon != nil && r.q.paths != nil {
		return errors.New("--q-table needs the optimum, and --epsilon stops short of it: leave out one")
	}
	return r.options.Validate()
}

func (r *solveRun) prepareOutputs(inputs []string) (err error) {
	r.outputs = newOutputs(inputs...)
	if err := r.certificate.prepare(r.outputs, r.reading); err != nil {
		return err
	}
	if err := cmp.Or(r.table.prepare(r.outputs), r.q.prepare(r.outputs), r.page.prepare(r.outputs, inputs)); err != nil {
		return err
	}
	r.trace, err = r.outputs.Prepare(r.tracePath)
	if err != nil {
		return err
	}
	noticeMisnamed(r.trace, "a trace is always lines of JSON", "json", "jsonl")
	if r.json && r.outputs.UsesStdout() {
		return errStdoutTaken
	}
	if r.asksForSummary() && r.outputs.UsesStdout() {
		return errors.New("--summary and an output both go to standard output: give that output a file")
	}
	return nil
}

// spareEarlierResults drops the outputs of an unfinished solve that would replace a file, or prove nothing.
func (r *solveRun) spareEarlierResults(result *solve.Result) {
	spare := func(file *output.File) {
		if file != nil {
			notify(file.Path() + " is left as it was, since the solve did not finish")
		}
	}
	if result.Verdict == nil || r.certificate.file.Occupied() {
		spare(r.certificate.file)
		r.certificate.file = nil
	}
	if r.page.file.Occupied() {
		spare(r.page.file)
		r.page.file = nil
	}
	var free []*output.File
	for _, file := range r.table.files {
		if file.Occupied() {
			spare(file)
		} else {
			free = append(free, file)
		}
	}
	r.table.files = free
	for _, file := range r.q.files {
		spare(file)
	}
	r.q.files = nil
}

func (r *solveRun) report(ctx context.Context, solution *present.Solution) error {
	return report(ctx, solution, r.outputs, r.json, func() error {
		if err := r.certificate.write(ctx, solution.Certificate); err != nil {
			return err
		}
		if err := r.survey(ctx, solution); err != nil {
			return err
		}
		if err := r.page.write(ctx, solution.HTML); err != nil {
			return err
		}
		if err := r.writeTable(ctx, solution); err != nil {
			return err
		}
		if err := write(ctx, r.trace, func(w io.Writer) error { return present.Trace(w, r.rounds) }); err != nil {
			return err
		}
		return r.writeQ(ctx, solution)
	})
}

func (r *solveRun) writeTable(ctx context.Context, solution *present.Solution) error {
	if r.table.files == nil {
		return nil
	}
	if !r.unfinished {
		notices, err := solution.PrepareTable(ctx, r.options)
		if err != nil {
			return err
		}
		notify(notices...)
	}
	return r.table.write(ctx, solution)
}

func (r *solveRun) writeQ(ctx context.Context, solution *present.Solution) error {
	if r.q.files == nil {
		return nil
	}
	status.show("finding the optimal actions")
	q, err := cli.Abandonable(ctx, func() (present.Tabular, error) { return solution.QTable(ctx, r.options) })
	if err != nil {
		return fmt.Errorf("the Q-values were not found: %w", err)
	}
	return r.q.write(ctx, q)
}
