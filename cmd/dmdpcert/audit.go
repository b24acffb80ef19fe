package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"dmdpcert/audit"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/present"
)

type auditRun struct {
	reading     modelFlags
	answer      answerFlags
	options     audit.Options
	certificate certificateFlags
	timeout     timeoutFlag
	json        bool
	page        pageFlags
	jsonFile    jsonFileFlag

	outputs *output.Set
}

func auditCommand() *cobra.Command {
	r := new(auditRun)
	cmd := &cobra.Command{
		Use:   "audit MODEL... [--policy FILE] [--values FILE] [--q FILE]",
		Short: "Judge another solver's answer",
		Long: `Audit says in exact arithmetic whether a policy, values or Q-values are right, and if not, where and
by how much. One file may hold several. It exits 0 if they are within the tolerance, and 1 if not.`,
		Example: `  dmdpcert audit model.csv --discount 0.99 --policy answer.csv --values answer.csv
  dmdpcert audit model.drn --discount 0.99 --policy scheduler.json --tolerance 0
  dmdpcert audit m.tra m.lab --reach goal --policy strategy.txt --result 0.4062
  dmdpcert audit model.json --q q.npy -o audit.json --report audit.html`,
		Args: needs(1, 0, "a model"),
		RunE: func(cmd *cobra.Command, paths []string) error { return r.run(cmd.Context(), paths) },
	}
	declare(cmd, cmd.Flags(), r.flags())
	return cmd
}

func (r *auditRun) run(ctx context.Context, paths []string) error {
	started := time.Now()
	ctx, cancel := r.timeout.apply(ctx)
	defer cancel()
	if err := r.prepare(paths); err != nil {
		return err
	}
	inputs := &auditInputs{open: replaying(), paths: paths, reading: r.reading, flags: r.answer}
	if err := inputs.load(ctx, r.certificate.note); err != nil {
		return err
	}
	if inputs.answer.Result != nil || r.answer.holds != nil {
		isBeyond, err := isBeyondStart(ctx, inputs.problem)
		if err != nil {
			return err
		}
		if isBeyond {
			return r.judgeAnswer(ctx, inputs.problem, inputs.answer.Answer)
		}
	}
	return r.judge(ctx, inputs, started)
}

func (r *auditRun) judge(ctx context.Context, inputs *auditInputs, started time.Time) error {
	r.options.FillGaps = true
	r.options.ExpectGreedy = true
	r.options.FewDigits = !r.json && r.jsonFile.path == ""
	r.options.CertificateVersion = r.certificate.version
	r.options.Progress = status.show
	r.options.ReadAs = inputs.readAs
	proven, err := inputs.judge(ctx, r.options)
	if err != nil {
		return err
	}
	if !proven.Certified() && r.certificate.file != nil {
		notify("no certificate is written, since " + proven.WhyUncertified())
		r.certificate.file = nil
	}
	diagnoses := startDiagnosis(ctx, proven, time.Since(started))
	result := present.NewAudit(proven, inputs.answer.readings)
	result.Reachable = r.answer.options.Reachable
	forProgram := r.json || r.outputs.UsesStdout()
	result.Warning = warnOfRows(ctx, inputs.problem, proven.Problem, proven.Certificate, forProgram)
	stopped := addGreedy(ctx, result)
	if err := cmp.Or(stopped, r.conclude(ctx, result, inputs.fileNames(), diagnoses)); err != nil {
		return err
	}
	if !proven.Findings().Passed {
		return errNegative
	}
	return nil
}

func (r *auditRun) prepare(models []string) error {
	answers := r.answer.paths()
	if len(answers) == 0 && !r.answer.hasResult() {
		return errors.New("there is nothing to audit: give --policy, --values or --q")
	}
	inputs := slices.Concat(models, answers)
	r.outputs = newOutputs(inputs...)
	if err := cmp.Or(oneStdin(inputs...), r.certificate.prepare(r.outputs, r.reading)); err != nil {
		return err
	}
	if err := r.page.prepare(r.outputs, models); err != nil {
		return err
	}
	if err := r.jsonFile.prepare(r.outputs); err != nil {
		return err
	}
	if r.json && r.outputs.UsesStdout() {
		return errStdoutTaken
	}
	if r.answer.options.Reachable && r.certificate.note != nil {
		r.certificate.note.Options["reachable"] = "true"
	}
	r.answer.share(r.reading)
	return nil
}

// conclude does all that follows the proof. As text, the verdict comes first, and only
// the diagnoses wait for the rest.
func (r *auditRun) conclude(
	ctx context.Context, result *present.Audit, files present.Files, diagnoses func() []audit.Diagnosis,
) error {
	rest := func() error {
		if err := r.certificate.write(ctx, result.Certificate); err != nil {
			return err
		}
		result.Diagnoses = diagnoses()
		return r.writeReports(ctx, result, files)
	}
	if r.json || r.outputs.UsesStdout() {
		return report(ctx, result, r.outputs, r.json, rest)
	}
	status.clear()
	if err := result.VerdictText(cli.Stdout); err != nil {
		return err
	}
	unwritten := rest()
	status.clear()
	return cmp.Or(unwritten, result.DiagnosesText(cli.Stdout))
}

// startDiagnosis looks for a cause beside the other work, for as long as the audit took, or for half a
// second. It leaves half of what remains of a time-out for the outputs. The result waits for what it finds.
func startDiagnosis(ctx context.Context, proven *audit.Report, took time.Duration) func() []audit.Diagnosis {
	patience := max(took, 500*time.Millisecond)
	if deadline, ok := ctx.Deadline(); ok {
		patience = min(patience, time.Until(deadline)/2)
	}
	var found []audit.Diagnosis
	var cutShort bool
	var search sync.WaitGroup
	search.Go(func() {
		ctx, cancel := context.WithTimeout(ctx, patience)
		defer cancel()
		found, _ = cli.Abandonable(ctx, func() ([]audit.Diagnosis, error) { return proven.Diagnose(ctx), nil })
		cutShort = ctx.Err() != nil
	})
	return func() []audit.Diagnosis {
		search.Wait()
		if cutShort && len(found) == 0 && !proven.Findings().Passed {
			notify("the search for a cause was cut short; the verdict is proven all the same")
		}
		return found
	}
}

func (r *auditRun) writeReports(ctx context.Context, result *present.Audit, files present.Files) error {
	if err := r.jsonFile.write(ctx, result); err != nil {
		return err
	}
	return write(ctx, r.page.file, func(w io.Writer) error { return result.HTML(ctx, w, r.page.heading, files) })
}
