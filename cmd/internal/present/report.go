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

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/plot"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/internal/trusted/phrase"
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

// Files name the inputs of an audit. Those that were not given are "".
type Files struct{ Model, Policy, Values, Q string }

func (f Files) facts() (all []fact) {
	for _, file := range []fact{{"policy file", f.Policy}, {"values file", f.Values}, {"Q-values file", f.Q}} {
		if file.Text != "" {
			all = append(all, fact{file.Name, cli.Safe(file.Text)})
		}
	}
	return all
}

// HTML writes the audit as one page that needs nothing else. Its size does not grow with the model.
func (a *Audit) HTML(ctx context.Context, w io.Writer, files Files) error {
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
	qPlots, qTables, err := a.qSections(ctx)
	if err != nil {
		return err
	}
	return page.Execute(w, map[string]any{
		"Model":     cli.Safe(files.Model),
		"Passed":    a.Findings().Passed,
		"Summary":   a.summary(),
		"Warning":   a.Warning,
		"Facts":     append(files.facts(), a.facts()...),
		"Diagnoses": a.Diagnoses,
		"Plots":     append(a.plots(n), qPlots...),
		"Tables":    slices.Concat(a.tables(n), qTables, a.greedyTables()),
		"Digest":    digest,
		"Version":   cli.Version,
	})
}

// plotted holds, by state, the floats that are drawn. NaN and infinities are not drawn.
type plotted struct{ optimum, claimed, loss, err []float64 }

// numbers takes differences exactly, as they may be far below the precision of the values.
func (a *Audit) numbers(ctx context.Context) (*plotted, error) {
	blank := func() []float64 { return slices.Repeat([]float64{math.NaN()}, a.m.States()) }
	n := &plotted{blank(), blank(), blank(), blank()}
	return n, par.For(ctx, a.m.States(), grain(a.Certificate), func(lo, hi int) error {
		for s := lo; s < hi; s++ {
			optimum := a.trueValue(s)
			n.optimum[s] = optimum.float()
			if a.knowsPolicy(s) {
				value := a.valueOfPolicy(s)
				n.claimed[s] = value.float()
				n.loss[s] = distance(value, optimum)
			}
			if claimed, ok := a.claimedValue(s); ok {
				n.claimed[s] = claimed.float()
				n.err[s] = distance(claimed, optimum)
			}
		}
		return nil
	})
}

// claimedValue returns the given value of state s, or else its best given Q-value.
func (a *Audit) claimedValue(s int) (best number, ok bool) {
	if a.answer.Values != nil {
		return a.givenValue(s), true
	}
	first, end := a.m.ActionRange(s)
	if a.answer.Q == nil || first == end {
		return number{}, false
	}
	best = a.givenQ(first)
	for action := first + 1; action < end; action++ {
		q := a.givenQ(action)
		if isLess := cmp.Or(q.infinite-best.infinite, q.value.Cmp(best.value)) < 0; isLess == a.m.Minimize() {
			best = q
		}
	}
	return best, true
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
	if cmp.Or(a.answer.Policy, a.answer.Values, a.answer.Q) == nil {
		return nil
	}
	add := func(title, note, svg string) {
		all = append(all, section{Title: title, Note: note, Plot: template.HTML(svg)}) // package plot escapes its text
	}
	tick := func(s int) string { return shorten(name(a.m.StateName(s)), 9) }
	note := "States are in the model's order."
	if a.m.States() > plot.MostBars {
		note += fmt.Sprintf(" Each bar is the worst of about %d.", (a.m.States()+plot.MostBars/2)/plot.MostBars)
	}
	addBars := func(title, label string, sizes []float64) {
		isInfinite := func(x float64) bool { return math.IsInf(x, 0) }
		hasBar := func(x float64) bool { return x > 0 && !isInfinite(x) }
		switch {
		case !slices.ContainsFunc(sizes, isInfinite):
			add(title, note, plot.Bars("state", label, sizes, tick))
		case slices.ContainsFunc(sizes, hasBar):
			add(title, note+" Infinite ones are not drawn.", plot.Bars("state", label, sizes, tick))
		}
	}
	if a.answer.Policy != nil {
		addBars("Loss by state", "loss", n.loss)
	}
	title := "The policy's values against the optimum"
	if a.answer.Values != nil || a.answer.Q != nil {
		addBars("Error by state", "error of the "+a.claimedName(), n.err)
		title = "Claimed against true values"
	}
	scatter := plot.Scatter("true optimal value", a.claimedName(), n.optimum, n.claimed)
	add(title, "A right answer lies on the dashed line.", scatter)
	return all
}

func (a *Audit) tables(n *plotted) (all []section) {
	if rows := a.worstMistakes(reportRows); rows != nil {
		note := fmt.Sprintf("%d of %s.", len(rows)-1, phrase.Count(len(a.Mistakes), "suboptimal state"))
		all = append(all, section{Title: "Worst actions", Note: note, Rows: rows})
	}
	if rows := a.worstValues(n.err); rows != nil {
		note := fmt.Sprintf("%d of %s.", len(rows)-1, phrase.Count(a.m.States(), "state"))
		all = append(all, section{Title: "Worst values", Note: note, Rows: rows})
	}
	return all
}

// worstValues returns a table of the states with the greatest errors, with its heading, or nil.
func (a *Audit) worstValues(errs []float64) [][]string {
	var states []int
	for s, err := range errs {
		if err > 0 {
			states = append(states, s)
		}
	}
	if len(states) == 0 {
		return nil
	}
	slices.SortFunc(states, func(s, t int) int { return cmp.Or(cmp.Compare(errs[t], errs[s]), s-t) })
	rows := [][]string{{"state", a.claimedName(), "true value", "error"}}
	for _, s := range states[:min(len(states), reportRows)] {
		claimed, _ := a.claimedValue(s)
		truth := a.trueValue(s)
		miss := "infinite"
		if claimed.infinite == truth.infinite {
			miss = claimed.value.Sub(truth.value).Decimal(5, rat.Nearest)
		}
		rows = append(rows, []string{stateName(a.m, s), decimal(claimed), decimal(truth), miss})
	}
	return rows
}
