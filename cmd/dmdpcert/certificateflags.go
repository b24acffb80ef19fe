package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/mdp/modelfile"
)

// certificateFlags are those of the commands that write a certificate.
type certificateFlags struct {
	path   string
	detach bool

	file *output.File
	note *source // nil if there is no file
}

func (f *certificateFlags) register(cmd *cobra.Command) {
	pathFlag(cmd, &f.path, "output", "o", "write the certificate to `FILE`, gzipped if it ends in .gz")
	cmd.Flags().BoolVar(&f.detach, "detach", false, "put the model's digest in the certificate in place of the model")
}

func (f *certificateFlags) prepare(outputs *output.Set, reading modelfile.Options) (err error) {
	if f.detach && f.path == "" {
		return errors.New("--detach needs a certificate to write: add -o FILE")
	}
	f.file, err = outputs.Prepare(f.path)
	if f.file != nil {
		noticeMisnamed(f.file, "a certificate is always JSON; solve --table writes the values as a table", "json")
		f.note = &source{Program: "dmdpcert " + cli.Version, Options: readingOptions(reading)}
	}
	return err
}

func (f *certificateFlags) write(ctx context.Context, c *certify.Certificate) error {
	return write(ctx, f.file, func(w io.Writer) error {
		return certify.Write(ctx, w, c, certify.WriteOptions{Detach: f.detach, Source: f.note})
	})
}
