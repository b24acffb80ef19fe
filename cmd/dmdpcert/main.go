// Dmdpcert solves Markov decision processes exactly, verifies the
// certificates, and audits the answers of other solvers. See dmdpcert --help.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
)

// errNegative ends a command that has already printed its negative verdict.
var errNegative = errors.New("rejected, or failed")

var errStdoutTaken = errors.New("--json and another output both go to standard output: give that one a file")

func main() { os.Exit(cli.Supervised("dmdpcert", run)) }

func run() int {
	tuneCollector()
	err := rootCommand().ExecuteContext(cli.Interruptible())
	runtime.KeepAlive(ballast)
	status.clear()
	if err == nil || err == errNegative {
		err = cmp.Or(closedOutput, err)
	}
	switch err {
	case nil:
		return cli.Success
	case errNegative:
		return cli.Negative
	}
	fmt.Fprintln(os.Stderr, "dmdpcert: "+cli.Message(err))
	return cli.ExitCode(err)
}

func rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "dmdpcert",
		Short: "Solve MDPs exactly, with a certificate",
		Long: `dmdpcert solves Markov decision processes exactly, proves the result with
a certificate that is checked in rational arithmetic, and audits other solvers.

Exit codes:
  0  proven, verified, or the audit passed
  1  the certificate is rejected, or the audit failed
  2  bad usage, or input that cannot be read
  3  stopped by a limit, a time-out or an interrupt`,
		Example: `  dmdpcert solve model.json -o certificate.json
  dmdpcert verify certificate.json
  dmdpcert audit model.csv --discount 0.99 --policy answer.csv --values answer.csv`,
		Version:            cli.Version,
		SilenceUsage:       true,
		SilenceErrors:      true,
		DisableSuggestions: true,
		Args:               cobra.ArbitraryArgs,
		PersistentPreRun:   func(_ *cobra.Command, args []string) { prepareHeap(args) },
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("unknown command %q: use solve, range, verify, audit, convert or generate", args[0])
			}
			cmd.SetOut(os.Stderr)
			return cmp.Or(cmd.Usage(), errors.New("give a command"))
		},
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	declare(root, root.PersistentFlags(), commonFlags())
	root.SetOut(cli.Stdout)
	root.SetUsageFunc(printUsage)
	root.AddCommand(solveCommand(), rangeCommand(), verifyCommand(), auditCommand(), convertCommand(), generateCommand())
	return root
}

// needs returns a check that there are from least to most arguments; most 0 means any number.
func needs(least, most int, what string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) < least || most > 0 && len(args) > most {
			return fmt.Errorf("%s needs %s; see %s --help", cmd.Name(), what, cmd.CommandPath())
		}
		return nil
	}
}
