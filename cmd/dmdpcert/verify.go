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
)

type verifyRun struct {
	reading   modelFlags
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
	if len(r.models) > 0 {
		p, err := loadProblem(ctx, slices.Concat(r.models, args[1:]), r.reading, nil)
		if err == nil && r.reachable {
			p, _, err = audit.ReachableProblem(ctx, p, audit.Answer{})
		}
		if err != nil {
			return err
		}
		options.Problem = p
	}
	status.show("checking " + args[0])
	c, verdict, err := cli.Verify(ctx, args[0], options, r.claim)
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

func (r *verifyRun) checkUsage(args []string) error {
	switch {
	case len(r.models) == 0 && len(args) > 1:
		return errors.New("verify takes one certificate; the files of a model go after --model")
	case len(r.models) == 0 && (len(readingOptions(r.reading)) > 0 || r.reachable):
		return errors.New("the options for reading a model need --model: " +
			"a certificate states its own discount and objective")
	}
	return oneStdin(slices.Concat(r.models, args)...)
}
