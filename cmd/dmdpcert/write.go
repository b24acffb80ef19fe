package main

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/rowgap"
	"dmdpcert/mdp"
)

// closedOutput is the error of the first named pipe whose reader left early. The command reports it
// last, since it is no reason to lose the other outputs.
var closedOutput error

// write fills a file, if there is one, and shows that it does.
func write(ctx context.Context, file *output.File, fill func(io.Writer) error) error {
	if file == nil {
		return nil
	}
	status.clear()
	if !file.IsStdout() {
		status.show("writing " + file.Path())
	}
	defer status.clear()
	err := file.Write(ctx, fill)
	if cli.ClosedPipe(err) {
		closedOutput = cmp.Or(closedOutput, err)
		return nil
	}
	return err
}

// knownExtensions are those that promise a format.
var knownExtensions = []string{
	"json", "jsonl", "csv", "tsv", "xlsx", "xls", "ods", "npz", "npy", "mat", "h5", "parquet", "pkl",
	"html", "htm", "pdf", "png", "svg", "xml", "yaml", "lp", "drn", "tra", "zip", "xz", "bz2", "zst",
}

// noticeMisnamed says what a file will hold, if its name promises something else.
func noticeMisnamed(file *output.File, holds string, fitting ...string) {
	if file == nil {
		return
	}
	extension := output.Extension(file.Path())
	if slices.Contains(knownExtensions, extension) && !slices.Contains(fitting, extension) {
		notify(file.Path() + " will not be a ." + extension + " file: " + holds)
	}
}

// warnOfRows returns the verdict's warning about the rows of the problem as it was read, or "".
// p may be a part of that. Where standard output is for a program, a person gets it as a notice.
func warnOfRows(ctx context.Context, read, p *mdp.Problem, optimum *certify.Certificate, forProgram bool) string {
	warning := rowgap.Warning(ctx, p, optimum, read.Model().RowGap())
	if warning != "" && forProgram {
		notify(warning)
	}
	return warning
}

// A result is what a solve or an audit has proven, ready to be printed.
type result interface {
	Headline() string
	Text(w io.Writer) error
	// JSON ends its document early, and well, if ctx ends.
	JSON(ctx context.Context, w io.Writer) error
}

// A jsonFileFlag names a file for what --json prints.
type jsonFileFlag struct {
	path string
	file *output.File
}

func (f *jsonFileFlag) prepare(outputs *output.Set) (err error) {
	f.file, err = outputs.Prepare(f.path)
	return err
}

func (f *jsonFileFlag) write(ctx context.Context, r result) error {
	return write(ctx, f.file, func(w io.Writer) error { return r.JSON(ctx, w) })
}

// report writes the files and then prints the result. If a limit, a time-out or Ctrl-C stops
// the writing, the result is still printed before that error is returned.
func report(ctx context.Context, r result, outputs *output.Set, asJSON bool, writeFiles func() error) error {
	const timeToPrint = time.Second
	unwritten := writeFiles()
	status.clear()
	switch {
	case unwritten != nil && cli.ExitCode(unwritten) != cli.Stopped:
		return unwritten
	case outputs.UsesStdout():
		notify(r.Headline())
		return unwritten
	case !asJSON:
		return cmp.Or(unwritten, r.Text(cli.Stdout))
	}
	printing, cancel := cli.Extend(ctx, timeToPrint)
	defer cancel()
	err := r.JSON(printing, cli.Stdout)
	if cli.CutShort(err) {
		err = ctx.Err()
	}
	return cmp.Or(unwritten, err)
}
