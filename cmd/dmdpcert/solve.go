package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/solve"
	"dmdpcert/solve/advisor"
)

var advisors = map[string]advisor.Advisor{
	"policy": advisor.Policy{}, "value": advisor.Value{}, "interior": advisor.Interior{}, "sampled": advisor.Sampled{}, "precise": advisor.Precise{},
}

type solveRun struct {
	reading              modelfile.Options
	options              solve.Options
	advisor              string
	certificate          certificateFlags
	timeout              timeoutFlag
	json                 bool
	tablePath, tracePath string

	table, trace *output.File
	rounds       []solve.Round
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
  dmdpcert solve big.csv.gz --discount 0.99 --proof margin --detach -o certificate.json.gz`,
		Args: needs(1, 0, "a model"),
		RunE: func(cmd *cobra.Command, paths []string) error {
			if cmd.Flags().Changed("digits") && r.options.Digits == 0 {
				return errors.New("--digits must be at least 1")
			}
			return r.run(cmd.Context(), paths)
		},
	}
	flags, o := cmd.Flags(), &r.options
	flags.SortFlags = false
	r.certificate.register(cmd)
	flags.BoolVar(&r.json, "json", false, "print the whole result as JSON")
	pathFlag(cmd, &r.tablePath, "table", "", "write every state, action and value to `FILE.csv`")
	choiceFlag(cmd, &o.Proof, "proof", "the `KIND` of proof (default auto)", "auto", "exact", "margin")
	flags.IntVar(&o.Digits, "digits", 0, "in a margin proof, get `N` digits of the largest value right (default 10)")
	numberFlag(cmd, &o.Epsilon, "epsilon", "stop at a policy that is proven to lose at most `E`")
	r.timeout.register(cmd, "stop after `D`, such as 30s, and report the best policy so far")
	choiceFlag(cmd, &o.Method, "method", "the algorithm `M` (default guided)", "guided", "deterministic", "randomized", "randomized-pi", "howard", "simplex")
	choiceFlag(cmd, &r.advisor, "advisor", "the approximate solver `A` (default policy)", "policy", "value", "interior", "sampled", "precise")
	choiceFlag(cmd, &o.Evaluate, "evaluate", "`HOW` to find exact values (default auto)", "auto", "bareiss", "lifting")
	flags.Uint64Var(&o.Seed, "seed", 0, "the seed `N` of all random choices")
	pathFlag(cmd, &r.tracePath, "trace", "", "write a line of JSON for each round to `FILE`")
	addModelFlags(cmd, &r.reading)
	memoryFlag(cmd, &o.Memory)
	return cmd
}

func memoryFlag(cmd *cobra.Command, bytes *int64) {
	cmd.Flags().Func("max-memory", "let exact values take up to `SIZE`, such as 8GB (default: all the memory)", func(text string) (err error) {
		*bytes, err = cli.ParseSize(text)
		return err
	})
}

func (r *solveRun) run(ctx context.Context, paths []string) error {
	if err := r.prepare(paths); err != nil {
		return err
	}
	work, cancel := r.timeout.apply(ctx)
	defer cancel()
	m, err := loadModel(work, paths, r.reading, r.certificate.note)
	if err != nil {
		return err
	}
	result, stopped := solve.Solve(work, m, r.options)
	if result == nil {
		return stopped
	}
	notify(result.Fallbacks...)
	if stopped != nil {
		ctx = context.WithoutCancel(ctx)
		if file := r.certificate.file; file != nil && (result.Verdict == nil || file.Occupied()) {
			notify(file.Path() + " is left as it was, since the solve did not finish")
			r.certificate.file = nil
		}
		if r.table.Occupied() {
			notify(r.table.Path() + " is left as it was, since the solve did not finish")
			r.table = nil
		}
	}
	return cmp.Or(r.report(ctx, result), stopped)
}

func (r *solveRun) prepare(paths []string) (err error) {
	r.options.Advisor, r.options.Progress = advisors[r.advisor], status.show
	if r.advisor != "" && (r.options.Method == solve.Howard || r.options.Method == solve.Simplex || r.options.Method == solve.RandomizedPI) {
		notify("--method " + string(r.options.Method) + " asks no advisor, so --advisor has no effect")
	}
	outputs := output.NewSet(paths...)
	if err = cmp.Or(r.options.Validate(), oneStdin(paths...), r.certificate.prepare(outputs, r.reading)); err != nil {
		return err
	}
	if r.table, err = outputs.Prepare(r.tablePath); err != nil {
		return err
	}
	if r.trace, err = outputs.Prepare(r.tracePath); r.trace != nil {
		r.options.Trace = func(round solve.Round) { r.rounds = append(r.rounds, round) }
	}
	if err == nil && r.json && r.stdoutTaken() {
		return errStdoutTaken
	}
	return err
}

func (r *solveRun) stdoutTaken() bool {
	return r.certificate.file.IsStdout() || r.table.IsStdout() || r.trace.IsStdout()
}

func (r *solveRun) report(ctx context.Context, result *solve.Result) error {
	solution := present.NewSolution(result)
	status.clear()
	err := r.certificate.write(ctx, result.Certificate)
	if err == nil {
		err = r.table.Write(func(w io.Writer) error { return solution.Table(ctx, w) })
	}
	if err == nil {
		err = r.trace.Write(func(w io.Writer) error { return present.Trace(w, r.rounds) })
	}
	switch status.clear(); {
	case err != nil:
		return err
	case r.json:
		return solution.JSON(ctx, os.Stdout)
	case r.stdoutTaken():
		notify(solution.Headline())
		return nil
	}
	return solution.Text(os.Stdout, max(12, r.options.Digits))
}
