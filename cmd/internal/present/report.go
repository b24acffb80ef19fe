package present

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"dmdpcert/internal/plot"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/rat"
)

// reportRows is the length of a table in the report.
const reportRows = 15

// Files name the parts of an answer. Those that were not given are "".
type Files struct{ Policy, Values, Q, Gains string }

func (f Files) facts() []fact {
	return stated(fact{"policy file", f.Policy}, fact{"values file", f.Values}, fact{"Q-values file", f.Q},
		fact{"gains file", f.Gains})
}

// HTML writes the audit as one page that needs nothing else. Its size does not grow with the model.
func (a *Audit) HTML(ctx context.Context, w io.Writer, heading Heading, files Files) error {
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
	tables := slices.Concat(a.mistakeListing("Worst actions"), a.valueListing(n.err), qTables, a.greedyTables())
	p := &page{
		Title:     heading.title("Audit of"),
		Tone:      failed,
		Summary:   a.summary,
		Diagnoses: a.Diagnoses,
		Facts:     a.facts(),
		Plots:     append(a.plots(n), qPlots...),
		Tables:    distinct(tables),
		Footer:    "A figure is exact, or a pair of proven bounds.",
		Digest:    digest,
	}
	if a.Findings().Passed {
		p.Tone = passed
	}
	if heading.Title == "" { // whoever names the page has no use for the names of its files
		p.Facts = append(files.facts(), p.Facts...)
	}
	return p.write(w)
}

// distinct shows a table once, as when the policy is the greedy one, and notes what else it stands for.
func distinct(tables []section) (kept []section) {
	for _, table := range tables {
		isSame := func(other section) bool { return slices.EqualFunc(other.Rows, table.Rows, slices.Equal) }
		if i := slices.IndexFunc(kept, isSame); i >= 0 {
			kept[i].Note += " " + table.Title + " gives the same table."
		} else {
			kept = append(kept, table)
		}
	}
	return kept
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

// plots gives each axis the range of its own numbers. Near discount 1, values and their errors
// are nearly constant, and an axis from 0 or on a common scale would hide how they differ.
func (a *Audit) plots(n *plotted) (all []section) {
	if cmp.Or(a.answer.Policy, a.answer.Values, a.answer.Q) == nil {
		return nil
	}
	l := layoutOf(a.m)
	if l.isSampled() { // which could hide the worst state
		l.grid = nil
	}
	stage := a.criterion.shownStage(a)
	addByState := func(title, label string, sizes []float64) {
		drawn := l.numbers(title+stage, label, sizes, plot.Plain)
		if slices.ContainsFunc(sizes, func(x float64) bool { return math.IsInf(x, 0) }) {
			if _, greatest := plot.Extent(sizes); greatest == 0 {
				return
			}
			drawn.Note += " Infinite ones are not drawn."
		}
		all = append(all, drawn)
	}
	if a.answer.Policy != nil {
		addByState("Loss by state", "loss", n.loss)
	}
	title := "The policy's values against the optimum"
	if a.answer.Values != nil || a.answer.Q != nil {
		addByState("Error by state", "error of the "+a.claimedName(), n.err)
		title = "Claimed against true values"
	}
	scatter := plot.Scatter("true optimal value", a.claimedName(), n.optimum, n.claimed)
	return append(all, picture(title+stage, scatter, diagonalNote))
}

const diagonalNote = "A right answer lies on the dashed line, which is out of sight if every point is far off."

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
