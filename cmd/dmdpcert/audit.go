package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/present"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

type auditRun struct {
	reading           modelfile.Options
	answers           answerfile.Options
	options           audit.Options
	policy, values, q string
	certificate       certificateFlags
	timeout           timeoutFlag
	json              bool
	reportPath        string
	jsonPath          string

	outputs  *output.Set
	report   *output.File
	jsonFile *output.File
}

func auditCommand() *cobra.Command {
	r := new(auditRun)
	cmd := &cobra.Command{
		Use:   "audit MODEL... [--policy FILE] [--values FILE] [--q FILE]",
		Short: "Judge another solver's answer",
		Long: `Audit says whether a policy, values or Q-values are right, and if not, where and by
how much. It judges each on its own, in exact arithmetic. One file may hold several.
It exits 0 if the loss and the errors are within the tolerance, and 1 if not.`,
		Example: `  dmdpcert audit model.csv --discount 0.99 --policy answer.csv --values answer.csv
  dmdpcert audit model.drn --discount 0.99 --policy scheduler.json --tolerance 0
  dmdpcert audit model.json --q q.npy -o audit.json --report audit.html`,
		Args: needs(1, 0, "a model"),
		RunE: func(cmd *cobra.Command, paths []string) error { return r.run(cmd.Context(), paths) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	pathFlag(cmd, &r.policy, "policy", "", "the `FILE` with an action, or a probability for each, by state")
	pathFlag(cmd, &r.values, "values", "", "the `FILE` with a value for each state")
	pathFlag(cmd, &r.q, "q", "", "the `FILE` with a Q-value for each state and action")
	numberFlag(cmd, &r.options.Tolerance, "tolerance", "pass a loss and errors of up to `T`; 0 demands exactness (default 1e-6)")
	r.certificate.register(cmd)
	pathFlag(cmd, &r.reportPath, "report", "", "write a page with plots to `FILE.html`")
	flags.BoolVar(&r.json, "json", false, "print the whole result as JSON")
	pathFlag(cmd, &r.jsonPath, "json-file", "", "write that JSON to `FILE`, beside the usual text")
	flags.StringVar(&r.answers.Member, "answer", "", "the `NAME` of the member or column to audit, if a file has several answers")
	baseFlag(cmd, &r.answers.ActionsFrom, "actions-from", "the answer's actions are positions in their state, counted from `N`")
	baseFlag(cmd, &r.answers.StatesFrom, "states-from", "the answer's states are positions in the model, counted from `N`")
	r.timeout.register(cmd, "stop after `D`, such as 30s")
	addModelFlags(cmd, &r.reading)
	memoryFlag(cmd, &r.options.Memory)
	return cmd
}

func baseFlag(cmd *cobra.Command, target **int, name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) error {
		n, err := strconv.Atoi(text)
		if *target = &n; err != nil || n != 0 && n != 1 {
			return errors.New("give 0 or 1")
		}
		return nil
	})
}

func (r *auditRun) run(ctx context.Context, paths []string) error {
	work, cancel := r.timeout.apply(ctx)
	defer cancel()
	files := map[string]*answerfile.File{r.policy: nil, r.values: nil, r.q: nil}
	delete(files, "")
	if err := r.prepare(paths, slices.Sorted(maps.Keys(files))); err != nil {
		return err
	}
	open := replaying()
	m, err := loadModelFrom(work, open, paths, r.reading, r.certificate.note)
	if err != nil {
		return err
	}
	answer, err := cli.Abandonable(work, func() (audit.Answer, error) { return r.readAnswer(work, m, files) })
	if err != nil {
		return err
	}
	if r.options.Progress = status.show; m.MissedRows() > 0 {
		r.options.Reread = func(ctx context.Context, rows mdp.Rows) (*mdp.Model, error) {
			reading := r.reading
			if reading.Rows = rows; rows == cmp.Or(r.reading.Rows, mdp.Keep) {
				return m, nil
			}
			return readModel(ctx, open, paths, reading, nil)
		}
	}
	report, err := audit.Run(work, m, answer, r.options)
	if err == nil {
		err = r.write(work, present.NewAudit(report), paths)
	}
	if err == nil && !report.Findings().Passed {
		return errNegative
	}
	return err
}

func (r *auditRun) prepare(models, answers []string) (err error) {
	if len(answers) == 0 {
		return errors.New("there is nothing to audit: give --policy, --values or --q")
	}
	inputs := slices.Concat(models, answers)
	r.outputs = newOutputs(inputs...)
	if err = cmp.Or(oneStdin(inputs...), r.certificate.prepare(r.outputs, r.reading)); err == nil {
		r.report, err = r.outputs.Prepare(r.reportPath)
		noticeMisnamed(r.report, "the report is always HTML", "html", "htm")
	}
	if err == nil {
		r.jsonFile, err = r.outputs.Prepare(r.jsonPath)
	}
	if err == nil && r.json && r.outputs.UsesStdout() {
		return errStdoutTaken
	}
	// These two serve the answer too, so the model need have no use for them.
	r.answers.Limits, r.answers.BinaryFloats = r.reading.Limits, r.reading.Floats == "binary"
	r.answers.DecimalMark = map[string]byte{"point": '.', "comma": ','}[r.reading.Decimal]
	return err
}

// readAnswer parses each file once, whatever parts it serves for.
func (r *auditRun) readAnswer(ctx context.Context, m *mdp.Model, files map[string]*answerfile.File) (answer audit.Answer, err error) {
	for _, part := range []struct {
		path   string
		target **rat.Vector
		read   func(*answerfile.File, *mdp.Model) (*rat.Vector, error)
	}{{r.policy, &answer.Policy, (*answerfile.File).Policy}, {r.values, &answer.Values, (*answerfile.File).Values}, {r.q, &answer.Q, (*answerfile.File).Q}} {
		if part.path != "" && files[part.path] == nil {
			files[part.path], err = r.parse(ctx, part.path)
		}
		if part.path != "" && err == nil {
			*part.target, err = part.read(files[part.path], m)
		}
		if err != nil {
			return answer, err
		}
	}
	picked := r.answers.Member == ""
	for _, path := range slices.Sorted(maps.Keys(files)) {
		notify(files[path].Notices()...)
		picked = picked || files[path].UsedMember()
	}
	if !picked {
		return answer, fmt.Errorf("--answer %q names no member or column that holds what is audited: mend it, or leave it out", r.answers.Member)
	}
	return answer, nil
}

func (r *auditRun) parse(ctx context.Context, path string) (*answerfile.File, error) {
	status.show("reading " + path)
	file, name, err := cli.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	options := r.answers
	options.Name = name
	return answerfile.Read(ctx, file, options)
}

func (r *auditRun) write(ctx context.Context, result *present.Audit, paths []string) error {
	status.clear()
	var names []string
	for _, path := range paths {
		names = append(names, filepath.Base(path))
	}
	return report(ctx, result, r.outputs, r.json, func() error {
		if err := write(ctx, r.jsonFile, func(w io.Writer) error { return result.JSON(ctx, w) }); err != nil {
			return err
		}
		if err := r.certificate.write(ctx, result.Certificate); err != nil {
			return err
		}
		return write(ctx, r.report, func(w io.Writer) error { return result.HTML(ctx, w, strings.Join(names, ", ")) })
	})
}
