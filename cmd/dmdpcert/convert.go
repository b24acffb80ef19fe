package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/output"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
)

var writtenFormats = []string{"json", "csv", "lp"}

type convertRun struct {
	reading      modelFlags
	path, format string
}

func convertCommand() *cobra.Command {
	r := &convertRun{reading: modelFlags{toWrite: true}}
	cmd := &cobra.Command{
		Use:   "convert MODEL... -o OUT",
		Short: "Write a model as JSON, CSV or a linear program",
		Long: `Convert reads a model in any format and writes it with exact numbers. The extension of
OUT picks the format: .json is the native form, .csv a list of transitions, and .lp the
linear program whose solution is the optimal values.`,
		Example: `  dmdpcert convert tiger.pomdp -o tiger.json
  dmdpcert convert m.tra m.srew m.trew --discount 0.9 -o m.csv.gz
  dmdpcert convert arrays.npz --discount 0.96 --rows snap --to lp`,
		Args: needs(1, 0, "a model"),
		RunE: func(cmd *cobra.Command, paths []string) error { return r.run(cmd.Context(), paths) },
	}
	declare(cmd, cmd.Flags(), r.flags())
	return cmd
}

func (r *convertRun) run(ctx context.Context, paths []string) error {
	if err := oneStdin(paths...); err != nil {
		return err
	}
	r.path = cmp.Or(r.path, "-")
	format, err := r.chooseFormat()
	if err != nil {
		return err
	}
	file, err := newOutputs(paths...).Prepare(r.path)
	if err != nil {
		return err
	}
	p, err := loadProblem(ctx, paths, r.reading, nil)
	if err != nil {
		return err
	}
	m := p.Model()
	err = write(ctx, file, func(w io.Writer) error { return modelfile.WriteProblem(ctx, w, p, format) })
	if err != nil {
		return err
	}
	switch {
	case p.Criterion() == mdp.Average && p.Query() == nil:
		notify(lostOfAverage(m, format, r.reading.question.Average)...)
	case format == "csv":
		notify(lostInCSV(p))
	}
	return nil
}

func (r *convertRun) chooseFormat() (string, error) {
	extension := output.Extension(r.path)
	switch {
	case r.format != "":
		return r.format, nil
	case r.path == "-":
		return "json", nil
	case !slices.Contains(writtenFormats, extension):
		const advice = "end it in .json, .csv or .lp, or give --to"
		return "", fmt.Errorf("the name %q does not tell what to write: %s", r.path, advice)
	}
	return extension, nil
}

func lostOfAverage(m *mdp.Model, format string, asked bool) (notices []string) {
	if asked {
		notices = append(notices, "the file does not hold the question: read it with --average")
	}
	if format == "csv" && m.Initial() != nil {
		notices = append(notices, "CSV does not hold the initial states")
	}
	return notices
}

func lostInCSV(p *mdp.Problem) string {
	m := p.Model()
	lost, flags := "the discount", ""
	switch {
	case p.Staged():
		flags = fmt.Sprintf(" --stage stage --horizon %d", p.Horizon())
	case p.Criterion() == mdp.Horizon:
		lost, flags = "the horizon or the discount", fmt.Sprintf(" --horizon %d", p.Horizon())
	}
	if m.Initial() != nil {
		lost += " or the initial states"
	}
	discount := m.Discount().Brief()
	if strings.HasPrefix(discount, "≈") {
		discount = "G"
	}
	return fmt.Sprintf("CSV does not hold %s: read it with --discount %s%s", lost, discount, flags)
}
