// Dmdpcheck verifies a certificate. It is the checker of dmdpcert alone, with no
// solver and no other file format, so that there is little to trust.
package main

import (
	"context"
	"flag"
	"fmt"
	"os"

	"dmdpcert/certify"
	"dmdpcert/cmd/internal/cli"
)

const usage = `usage: dmdpcheck [flags] CERTIFICATE

Verifies a certificate, plain or gzipped; - is standard input.
Exits 0 if its claim is true, 1 if it is rejected, 2 if it cannot be read, and 3 at a limit.

`

func main() { os.Exit(run()) }

func run() int {
	var options certify.ReadOptions
	var claim certify.Claim
	flags := cli.LimitFlags(&options.Limits)
	cli.VerifyFlags(&claim).VisitAll(func(f *flag.Flag) { flags.Var(f.Value, f.Name, f.Usage) })
	version := flags.Bool("version", false, "print the version")
	flags.Usage = func() {
		fmt.Fprint(flags.Output(), usage)
		flags.PrintDefaults()
	}
	var paths []string
	err := flags.Parse(os.Args[1:])
	for ; err == nil && flags.NArg() > 0; err = flags.Parse(flags.Args()[1:]) {
		paths = append(paths, flags.Arg(0))
	}
	switch {
	case err == flag.ErrHelp:
		return cli.Success
	case err != nil:
		return cli.BadInput
	case *version:
		fmt.Println("dmdpcheck version", cli.Version)
		return cli.Success
	case len(paths) != 1:
		flags.Usage()
		return cli.BadInput
	}
	summary, err := check(cli.Interruptible(), paths[0], options, claim)
	if err == nil {
		fmt.Println("verified " + summary)
		return cli.Success
	}
	if cli.ExitCode(err) == cli.Negative {
		fmt.Println("rejected: " + cli.Message(err))
	} else {
		fmt.Fprintln(os.Stderr, "dmdpcheck: "+cli.Message(err))
	}
	return cli.ExitCode(err)
}

func check(ctx context.Context, path string, options certify.ReadOptions, claim certify.Claim) (string, error) {
	c, verdict, err := cli.Verify(ctx, path, options, claim)
	if err != nil {
		return "", err
	}
	return verdict.Summary(ctx, c)
}
