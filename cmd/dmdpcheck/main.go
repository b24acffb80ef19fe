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

func main() { os.Exit(cli.Supervised("dmdpcheck", run)) }

func run() int {
	var options certify.ReadOptions
	var claim certify.Claim
	flags := cli.LimitFlags(&options.Limits)
	cli.VerifyFlags(&claim, &options.Budget).VisitAll(func(f *flag.Flag) { flags.Var(f.Value, f.Name, f.Usage) })
	version := flags.Bool("version", false, "print the version")
	flags.Usage = func() {
		fmt.Fprint(flags.Output(), usage)
		flags.PrintDefaults()
	}
	paths, err := parse(flags, os.Args[1:])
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
	cli.LimitHeap()
	return check(cli.Interruptible(), paths[0], options, claim)
}

// parse takes flags from before and after the paths, which it returns.
func parse(flags *flag.FlagSet, args []string) (paths []string, err error) {
	for {
		if err := flags.Parse(args); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			return paths, nil
		}
		paths = append(paths, flags.Arg(0))
		args = flags.Args()[1:]
	}
}

// check prints the verdict on a certificate, and returns the exit code.
func check(ctx context.Context, path string, options certify.ReadOptions, claim certify.Claim) int {
	c, verdict, err := cli.Verify(ctx, path, options, claim)
	if err == nil {
		err = cli.PrintVerdict(ctx, c, verdict)
	}
	if err == nil {
		return cli.Success
	}
	code := cli.ExitCode(err)
	if code == cli.Negative {
		fmt.Println("rejected: " + cli.Message(err))
	} else {
		fmt.Fprintln(os.Stderr, "dmdpcheck: "+cli.Message(err))
	}
	return code
}
