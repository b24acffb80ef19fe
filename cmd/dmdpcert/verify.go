package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp/modelfile"
)

type verifyRun struct {
	reading modelfile.Options
	models  []string
	claim   certify.Claim
	timeout timeoutFlag
	json    bool
}

func verifyCommand() *cobra.Command {
	r := new(verifyRun)
	cmd := &cobra.Command{
		Use:   "verify CERTIFICATE [--model MODEL...]",
		Short: "Check a certificate in exact arithmetic",
		Long: `Verify exits 0 only if the certificate's claim is true of the model in it. With --model
it also confirms that this is your model, however your file is ordered or spelled.`,
		Example: `  dmdpcert verify certificate.json
  dmdpcert verify certificate.json --claim optimal --model model.csv --discount 0.99`,
		Args: needs(1, 0, "a certificate"),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(r.models) == 0 && len(args) > 1 {
				return errors.New("verify takes one certificate; the files of a model go after --model")
			}
			if len(r.models) == 0 && len(readingOptions(r.reading)) > 0 {
				return errors.New("the options for reading a model have no use without --model: a certificate states its own discount and objective")
			}
			r.models = append(r.models, args[1:]...)
			return r.run(cmd.Context(), args[0])
		},
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().StringArrayVar(&r.models, "model", nil, "the `MODEL` that the certificate must be about; its other files may follow")
	cmd.Flags().AddGoFlagSet(cli.VerifyFlags(&r.claim))
	cmd.Flags().BoolVar(&r.json, "json", false, "print the verdict as JSON")
	r.timeout.register(cmd, "stop after `D`, such as 30s")
	addModelFlags(cmd, &r.reading)
	return cmd
}

func (r *verifyRun) run(ctx context.Context, path string) (err error) {
	ctx, cancel := r.timeout.apply(ctx)
	defer cancel()
	options := certify.ReadOptions{Limits: r.reading.Limits}
	if err = oneStdin(append(r.models, path)...); err == nil && len(r.models) > 0 {
		options.Model, err = loadModel(ctx, r.models, r.reading, nil)
	}
	if err != nil {
		return err
	}
	status.show("checking " + path)
	c, verdict, err := cli.Verify(ctx, path, options, r.claim)
	if rejection, is := errors.AsType[*certify.Rejection](err); is {
		status.clear()
		return cmp.Or(present.Rejection(os.Stdout, rejection, r.json), errNegative)
	}
	if err != nil {
		return err
	}
	summary, err := verdict.Summary(ctx, c)
	switch status.clear(); {
	case err != nil:
		return err
	case r.json:
		return present.Verdict(ctx, os.Stdout, c, verdict)
	}
	_, err = fmt.Println("verified " + summary)
	return err
}
