package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/internal/family"
)

func generateCommand() *cobra.Command {
	var options family.Options
	var path string
	cmd := &cobra.Command{
		Use:   "generate FAMILY SIZE",
		Short: "Write a benchmark model as CSV",
		Long:  "Generate writes a model of size N as a transition-list CSV, which has no discount.\n\nFamilies:",
		Example: `  dmdpcert generate garnet 1000 | dmdpcert solve - --discount 0.99
  dmdpcert generate staircase 4 --actions 16 -o staircase.csv`,
		Args: needs(2, 2, "a family and a size"),
		RunE: func(cmd *cobra.Command, args []string) error {
			size, err := cli.ParseSize(args[1])
			if err != nil {
				return fmt.Errorf("the size is %q: %w", args[1], err)
			}
			if err := family.Check(args[0], int(size), options); err != nil {
				return err
			}
			file, err := output.NewSet().Prepare(cmp.Or(path, "-"))
			if err != nil {
				return err
			}
			return file.Write(func(w io.Writer) error { return family.Write(cmd.Context(), w, args[0], int(size), options) })
		},
	}
	for _, f := range family.All {
		cmd.Long += fmt.Sprintf("\n  %-10s %s", f.Name, f.About)
		cmd.ValidArgs = append(cmd.ValidArgs, f.Name)
	}
	pathFlag(cmd, &path, "output", "o", "write to `FILE`, gzipped if it ends in .gz (default: standard output)")
	cmd.Flags().Uint64Var(&options.Seed, "seed", 1, "the seed `N` of the random families")
	cmd.Flags().IntVar(&options.Actions, "actions", 0, "`K` actions in each state, for garnet, dense, floaty and staircase")
	return cmd
}
