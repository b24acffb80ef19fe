package main

import (
	"context"
	"errors"
	"io"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/mdp"
)

// certificateFlags are those of the commands that write a certificate.
type certificateFlags struct {
	path    string
	detach  bool
	version int // 0 leaves it to the solver

	file *output.File
	note *source // nil if there is no file
}

func (f *certificateFlags) prepare(outputs *output.Set, reading modelFlags) (err error) {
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

// startDigest computes the digest of a detached certificate meanwhile, since a solve often
// leaves a core idle. The model keeps the result, and writing reports any error.
func (f *certificateFlags) startDigest(ctx context.Context, m *mdp.Model) {
	if f.detach {
		go func() { _, _ = m.Digest(ctx) }()
	}
}

func (f *certificateFlags) write(ctx context.Context, c *certify.Certificate) error {
	return write(ctx, f.file, func(w io.Writer) error {
		return certify.Write(ctx, w, c, certify.WriteOptions{Detach: f.detach, Source: f.note})
	})
}
