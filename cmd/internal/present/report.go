package present

import (
	"cmp"
	"context"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"math"
	"slices"
	"strings"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/plot"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

//go:embed report.html
var reportPage string

// reportRows is the length of a table in the report.
const reportRows = 15

type section struct {
	Title, Note string
	Plot        template.HTML
	Rows        [][]string // the first is the heading
}

// HTML writes the audit as one page that needs nothing else. Its size does not grow with the model.
func (a *Audit) HTML(ctx context.Context, w io.Writer, model string) error {
	page, err := template.New("report").Parse(reportPage)
	if err != nil {
		return err
	}
	digest, err := a.m.Digest(ctx)
	if err != nil {
		return err
	}
	n, err := a.numbers(ctx)
	if err != nil {
		return err
	}
	verdict, details, _ := strings.Cut(a.Headline(), ": ")
	return page.Execute(w, map[string]any{
		"Model": cli.Safe(model), "Passed": a.Findings().Passed, "Verdict": verdict, "Details": strings.Split(details, "; "),
		"Facts": a.facts(), "Diagnoses": a.Diagnoses, "Plots": a.plots(n), "Tables": a.tables(n), "Digest": digest, "Version": cli.Version,
	})
}

// plotted holds, by state, the floats that are drawn. NaN is not drawn.
type plotted struct{ optimum, claimed, loss, err []float64 }

// numbers takes differences exactly, as they may be far below the precision of the values.
func (a *Audit) numbers(ctx context.Context) (*plotted, error) {
	blank := func() []float64 { return slices.Repeat([]float64{math.NaN()}, a.m.States()) }
	n := &plotted{blank(), blank(), blank(), blank()}
	return n, par.For(ctx, a.m.States(), grain(a.Certificate), func(lo, hi int) error {
		for s := lo; s < hi; s++ {
			optimum := a.Optimum(s)
			n.optimum[s] = optimum.Float64()
			if value, judged := a.PolicyValue(s); judged {
				if n.claimed[s], n.loss[s] = value.Float64(), 0; len(a.Mistakes) > 0 {
					n.loss[s] = optimum.Sub(value).Abs().Float64()
				}
			}
			if claimed, ok := a.claimedValue(s); ok {
				n.claimed[s], n.err[s] = claimed.Float64(), claimed.Sub(optimum).Abs().Float64()
			}
		}
		return nil
	})
}

// claimedValue returns the given value of state s, or else its best given Q-value.
func (a *Audit) claimedValue(s int) (best rat.Num, ok bool) {
	if a.answer.Values != nil {
		return a.answer.Values.At(s), true
	}
	for action, end := a.m.ActionRange(s); a.answer.Q != nil && action < end; action++ {
		if q := a.answer.Q.At(action); !ok || (q.Cmp(best) < 0) == a.m.Minimize() {
			best, ok = q, true
		}
	}
	return best, ok
}

func (a *Audit) claimedName() string {
	switch {
	case a.answer.Values != nil:
		return "claimed value"
	case a.answer.Q != nil:
		return "best claimed Q-value"
	}
	return "policy's value"
}

func (a *Audit) plots(n *plotted) (all []section) {
	add := func(title, note, svg string) {
		all = append(all, section{Title: title, Note: note, Plot: template.HTML(svg)}) // package plot escapes its text
	}
	tick := func(s int) string { return shorten(name(a.m.StateName(s)), 9) }
	note := "States are in the model's order."
	if a.m.States() > plot.MostBars {
		note += fmt.Sprintf(" Each bar is the worst of about %d.", (a.m.States()+plot.MostBars/2)/plot.MostBars)
	}
	if a.answer.Policy != nil {
		add("Loss by state", note, plot.Bars("state", "loss", n.loss, tick))
	}
	if a.answer.Values != nil || a.answer.Q != nil {
		add("Error by state", note, plot.Bars("state", "error of the "+a.claimedName(), n.err, tick))
	}
	title := map[bool]string{true: "The policy's values against the optimum", false: "Claimed against true values"}[a.answer.Values == nil && a.answer.Q == nil]
	add(title, "A right answer lies on the dashed line.", plot.Scatter("true optimal value", a.claimedName(), n.optimum, n.claimed))
	return all
}

func (a *Audit) tables(n *plotted) (all []section) {
	if rows := a.worstMistakes(reportRows); rows != nil {
		all = append(all, section{Title: "Worst actions", Note: fmt.Sprintf("%d of %s.", len(rows)-1, count(len(a.Mistakes), "suboptimal state")), Rows: rows})
	}
	var states []int
	for s, err := range n.err {
		if err > 0 {
			states = append(states, s)
		}
	}
	slices.SortFunc(states, func(s, t int) int { return cmp.Or(cmp.Compare(n.err[t], n.err[s]), s-t) })
	rows := [][]string{{"state", a.claimedName(), "true value", "error"}}
	for _, s := range states[:min(len(states), reportRows)] {
		claimed, _ := a.claimedValue(s)
		rows = append(rows, []string{stateName(a.m, s), decimal(claimed), decimal(a.Optimum(s)), claimed.Sub(a.Optimum(s)).Decimal(5, rat.Nearest)})
	}
	if len(states) > 0 {
		all = append(all, section{Title: "Worst values", Note: fmt.Sprintf("%d of %s.", len(rows)-1, count(a.m.States(), "state")), Rows: rows})
	}
	return all
}
