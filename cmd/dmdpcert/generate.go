package main

import (
	"cmp"
	"context"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/internal/family"
)

func generateCommand() *cobra.Command {
	options := family.Options{Seed: 1}
	var path string
	cmd := &cobra.Command{
		Use:   "generate FAMILY SIZE",
		Short: "Write a benchmark model as CSV",
		Long:  "Generate writes a model of size N as a transition-list CSV, which has no discount.\n\nFamilies:",
		Example: `  dmdpcert generate garnet 1000 | dmdpcert solve - --discount 0.99
  dmdpcert generate staircase 4 --actions 16 -o staircase.csv`,
		Args: needs(2, 2, "a family and a size"),
		RunE: func(cmd *cobra.Command, args []string) error {
			return generate(cmd.Context(), args[0], args[1], options, cmp.Or(path, "-"))
		},
	}
	for _, f := range family.All {
		cmd.Long += fmt.Sprintf("\n  %-10s %s", f.Name, f.About)
		cmd.ValidArgs = append(cmd.ValidArgs, f.Name)
	}
	declare(cmd, cmd.Flags(), generateFlags(&options, &path))
	return cmd
}

func generate(ctx context.Context, name, sizeText string, options family.Options, path string) error {
	size, err := cli.ParseSize(sizeText)
	if err != nil {
		return fmt.Errorf("the size is %q: %w", sizeText, err)
	}
	if err := family.Check(name, int(size), options); err != nil {
		return err
	}
	file, err := output.NewSet().Prepare(path)
	if err != nil {
		return err
	}
	noticeMisnamed(file, "the model is written as CSV; dmdpcert convert makes other formats", "csv")
	return write(ctx, file, func(w io.Writer) error { return family.Write(ctx, w, name, int(size), options) })
}
