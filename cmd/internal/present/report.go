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

// Files name the inputs of an audit. Those that were not given are "".
type Files struct{ Model, Policy, Values, Q, Gains string }

func (f Files) facts() []fact {
	return stated(fact{"policy file", f.Policy}, fact{"values file", f.Values}, fact{"Q-values file", f.Q},
		fact{"gains file", f.Gains})
}

// HTML writes the audit as one page that needs nothing else. Its size does not grow with the model.
func (a *Audit) HTML(ctx context.Context, w io.Writer, files Files) error {
	page, err := template.New("report").Parse(reportPage)
	if err != nil {
		return err
	}
	digest, err := a.Problem.Digest(ctx)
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
		"Summary":   a.summary,
		"Facts":     append(files.facts(), a.facts()...),
		"Diagnoses": a.Diagnoses,
		"Plots":     append(a.plots(n), qPlots...),
		"Tables":    slices.Concat(a.mistakeListing("Worst actions"), a.valueListing(n.err), qTables, a.greedyTables()),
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
			optimum, expected := a.trueValue(s), a.criterion.expectedValue(a, s)
			n.optimum[s] = expected.float()
			if a.knowsPolicy(s) {
				value := a.valueOfPolicy(s)
				n.claimed[s] = value.float()
				n.loss[s] = distance(value, optimum)
			}
			if claimed, ok := a.claimedValue(s); ok {
				n.claimed[s] = claimed.float()
				n.err[s] = distance(claimed, expected)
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
		title += a.criterion.shownStage(a)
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

// listing returns a table of some out of so many items, unless it has only its heading.
func listing(title string, rows [][]string, items int, noun string) []section {
	if len(rows) == 1 {
		return nil
	}
	return []section{{Title: title, Note: fmt.Sprintf("%d of %s.", len(rows)-1, phrase.Count(items, noun)), Rows: rows}}
}

func (a *Audit) mistakeListing(title string) []section {
	rows, total := a.criterion.mistakeTable(a, reportRows)
	return listing(title, rows, total, "suboptimal state")
}

// worst returns the places of the greatest errors above a bound, as many as a table shows.
func worst(errs []float64, bound float64) (places []int) {
	for i, err := range errs {
		if err > bound {
			places = append(places, i)
		}
	}
	slices.SortFunc(places, func(i, j int) int { return cmp.Or(cmp.Compare(errs[j], errs[i]), i-j) })
	return places[:min(len(places), reportRows)]
}

func (a *Audit) valueListing(errs []float64) []section {
	rows := [][]string{{"state", a.claimedName(), "true value", "error"}}
	for _, s := range worst(errs, 0) {
		claimed, _ := a.claimedValue(s)
		truth := a.criterion.expectedValue(a, s)
		miss := "infinite"
		if claimed.infinite == truth.infinite {
			miss = claimed.value.Sub(truth.value).Decimal(5, rat.Nearest)
		}
		rows = append(rows, []string{stateName(a.m, s), decimal(claimed), decimal(truth), miss})
	}
	return listing("Worst values"+a.criterion.shownStage(a), rows, a.m.States(), "state")
}
