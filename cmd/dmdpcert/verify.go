package main

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/spf13/cobra"

	"dmdpcert/audit"
	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp"
)

type verifyRun struct {
	reading   modelFlags
	line      lineFlags
	models    []string
	claim     certify.Claim
	budget    int
	timeout   timeoutFlag
	json      bool
	reachable bool
}

func verifyCommand() *cobra.Command {
	r := new(verifyRun)
	cmd := &cobra.Command{
		Use:   "verify CERTIFICATE [--model MODEL...]",
		Short: "Check a certificate in exact arithmetic",
		Long: `Verify exits 0 only if the certificate's claim is true of the model in it. With --model
and the question, it also confirms that this is your model, however your file is ordered or spelled.`,
		Example: `  dmdpcert verify certificate.json
  dmdpcert verify certificate.json --claim optimal --model model.csv --discount 0.99`,
		Args: needs(1, 0, "a certificate"),
		RunE: func(cmd *cobra.Command, args []string) error { return r.run(cmd.Context(), args) },
	}
	declare(cmd, cmd.Flags(), r.flags())
	return cmd
}

func (r *verifyRun) run(ctx context.Context, args []string) error {
	if err := r.checkUsage(args); err != nil {
		return err
	}
	ctx, cancel := r.timeout.apply(ctx)
	defer cancel()
	options := certify.ReadOptions{Limits: r.reading.Limits, Budget: r.budget}
	var line *mdp.Line
	var err error
	options.Problem, line, err = r.loadGiven(ctx, slices.Concat(r.models, args[1:]))
	if err != nil {
		return err
	}
	status.show("checking " + args[0])
	c, verdict, err := cli.Verify(ctx, args[0], options, r.claim)
	if err == nil && options.Problem != nil {
		err = confirmLine(ctx, c, line)
	}
	status.clear()
	if rejection, is := errors.AsType[*certify.Rejection](err); is {
		return cmp.Or(present.Rejection(cli.Stdout, rejection, r.json), errNegative)
	}
	if err != nil {
		return err
	}
	if !r.json {
		return present.PrintVerdict(ctx, c, verdict)
	}
	digest, stopped := cli.Digest(ctx, c)
	return cmp.Or(present.Verdict(cli.Stdout, c, verdict, digest), stopped)
}

// loadGiven reads what the certificate must be about. Each result is nil if the flags do not give it.
func (r *verifyRun) loadGiven(ctx context.Context, paths []string) (*mdp.Problem, *mdp.Line, error) {
	switch {
	case len(paths) == 0:
		return nil, nil, nil
	case r.line.given():
		line, err := r.line.load(ctx, paths, r.reading, nil)
		return line.Problem(), line, err
	}
	p, err := loadProblem(ctx, paths, r.reading, nil)
	if err == nil && r.reachable {
		p, _, err = audit.ReachableProblem(ctx, p, audit.Answer{})
	}
	return p, nil, err
}

func (r *verifyRun) checkUsage(args []string) error {
	switch {
	case len(r.models) == 0 && len(args) > 1:
		return errors.New("verify takes one certificate; the files of a model go after --model")
	case len(r.models) == 0 && (len(readingOptions(r.reading)) > 0 || r.reachable):
		return errors.New("the options for reading a model need --model: " +
			"a certificate states its own discount and objective")
	case len(r.models) == 0 && r.line.given():
		return errors.New("--vary and --towards need --model: a certificate states its own line of models")
	case r.reachable && r.line.given():
		return errors.New("--reachable is not for a range, which is about all states: leave it out")
	}
	return cmp.Or(r.line.check(), oneStdin(slices.Concat(r.models, args, r.line.towards)...))
}
