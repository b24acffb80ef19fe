package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/rat"
	"dmdpcert/solve/ranges"
)

type rangeRun struct {
	reading     modelFlags
	line        lineFlags
	options     ranges.Options
	mapped      bool
	certificate certificateFlags
	timeout     timeoutFlag
	json        bool
	jsonFile    jsonFileFlag
	page        pageFlags

	outputs *output.Set
}

func rangeCommand() *cobra.Command {
	r := new(rangeRun)
	cmd := &cobra.Command{
		Use:   "range MODEL... (--vary WHAT | --towards OTHER)",
		Short: "Prove how far the optimal policy holds",
		Long: `Range proves the widest range of one parameter, around the given model, on which its policy
stays exactly optimal. It says which state changes to which action beyond each end.`,
		Example: `  dmdpcert range model.csv --discount 0.99 --vary discount -o certificate.json
  dmdpcert range bus.csv --discount 0.9999 --minimize --vary action=replace --map --between -5,5
  dmdpcert range care.csv --horizon 40 --reward '50000*QALY - Cost' --vary reward=QALY
  dmdpcert range model.csv --discount 0.99 --towards pessimistic.csv`,
		Args: needs(1, 0, "a model"),
		RunE: func(cmd *cobra.Command, paths []string) error { return r.run(cmd.Context(), paths) },
	}
	declare(cmd, cmd.Flags(), r.flags())
	return cmd
}

func (r *rangeRun) run(ctx context.Context, paths []string) error {
	if err := r.prepare(paths); err != nil {
		return err
	}
	ctx, cancel := r.timeout.apply(ctx)
	defer cancel()
	line, err := r.line.load(ctx, paths, r.reading, r.certificate.note)
	if err != nil {
		return err
	}
	search := ranges.Find
	if r.mapped {
		search = ranges.Map
	}
	result, err := search(ctx, line, r.options)
	if err != nil {
		return err
	}
	shown := present.NewRange(result, r.line.vary.parameter(), r.line.name(), r.mapped)
	if solution := result.Solution; solution != nil {
		p := line.Problem()
		shown.Warning = warnOfRows(ctx, p, p, solution.Certificate, r.json || r.outputs.UsesStdout())
	}
	return report(ctx, shown, r.outputs, r.json, func() error {
		if err := r.certificate.write(ctx, result.Certificate); err != nil {
			return err
		}
		if err := r.jsonFile.write(ctx, shown); err != nil {
			return err
		}
		return r.page.write(ctx, shown.HTML)
	})
}

func (r *rangeRun) prepare(models []string) error {
	inputs := slices.Concat(models, r.line.towards)
	if !r.line.given() {
		return errors.New("range needs to know what varies: give --vary discount, --vary action=NAME, " +
			"--vary reward=NAME or --towards OTHER")
	}
	if err := cmp.Or(r.line.check(), oneStdin(inputs...)); err != nil {
		return err
	}
	r.options.Solve.Progress = status.show
	r.outputs = newOutputs(inputs...)
	if err := r.certificate.prepare(r.outputs, r.reading); err != nil {
		return err
	}
	if err := cmp.Or(r.jsonFile.prepare(r.outputs), r.page.prepare(r.outputs, models)); err != nil {
		return err
	}
	if r.json && r.outputs.UsesStdout() {
		return errStdoutTaken
	}
	return nil
}

// interval takes two numbers. A semicolon between them leaves the comma free for decimals.
func interval(target **[2]rat.Num) value {
	return parsed(target, func(text string) (*[2]rat.Num, error) {
		parts := strings.Split(text, ";")
		if len(parts) == 1 {
			parts = strings.Split(text, ",")
		}
		if len(parts) != 2 {
			return nil, errors.New("give two numbers with a comma between them, such as 0.9,0.999")
		}
		var limits [2]rat.Num
		for i, part := range parts {
			x, err := parseNumber(strings.TrimSpace(part))
			if err != nil {
				return nil, fmt.Errorf("%w; give two numbers, such as 0.9,0.999", err)
			}
			limits[i] = x
		}
		return &limits, nil
	})
}
