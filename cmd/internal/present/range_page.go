package present

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"

	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/plot"
	"dmdpcert/mdp"
	"dmdpcert/solve/ranges"
)

// HTML writes the range, or the map of policies, as one page.
func (r *Range) HTML(ctx context.Context, w io.Writer, heading Heading) error {
	digest, err := r.problem.Digest(ctx)
	if err != nil {
		return err
	}
	p := &page{Tone: passed, Summary: r.summary, Footer: provenFooter, Digest: digest}
	if r.Mapped {
		p.Title = heading.title("Map of policies for")
		r.fillMap(p)
	} else {
		p.Title = heading.title("How far the policy holds for")
		err = r.fillRange(ctx, p)
	}
	if err != nil {
		return err
	}
	given := fmt.Sprintf("the %s is %s", r.parameter(), point(r.Line.Given()))
	p.Facts = append(p.Facts, fact{"as given", given}, modelFact(r.problem))
	return p.write(w)
}

func (r *Range) fillRange(ctx context.Context, p *page) error {
	span := r.Spans[0]
	policy := r.solutionOf(span.Policy)
	p.Summary.Outcome = "proven range"
	p.Facts = append(policy.policyFacts(), r.endFacts(span)...)
	p.Plots = []section{r.rangePicture()}
	p.Tables = slices.Concat(policy.periodTable(), policy.actionTable())
	if !r.isSolvedBy(span) { // whose values and stages are those of a policy that ties with this one
		for _, first := range policy.overview.periods[:min(policy.overview.periodCount, 1)] {
			p.Plots = append(p.Plots, first.picture("Policy"+policy.atFirstStage(), newPalette(first.groups)))
		}
		return nil
	}
	given := NewSolution(r.problem, r.Solution, 0)
	given.overview = policy.overview
	plots, err := given.criterion.plots(ctx, given)
	p.Plots = append(p.Plots, plots...)
	p.Facts = append(p.Facts, given.criterion.valueFacts(given)...)
	return err
}

// isSolvedBy reports whether the solution of the given model can be shown for the policy of a span.
func (r *Range) isSolvedBy(span ranges.Span) bool {
	if r.Solution == nil || r.problem.Criterion() != mdp.Horizon {
		return r.Solution != nil // optimal policies share their values
	}
	for range differences(r.problem, span.Policy, r.Solution.Certificate.Schedule()) {
		return false
	}
	return true
}

// axis spans the changes, the given value and the limits, but for a limit so far off that it would hide the rest.
func (r *Range) axis() plot.Parameter {
	const far = 20
	given := r.Line.Given().Float64()
	first, last := r.Spans[0].Low, r.Spans[len(r.Spans)-1].High
	low, high := first.Inner.Float64(), last.Inner.Float64()
	x := plot.Parameter{Label: r.parameter(), Lo: low, Hi: high, NearOne: r.Vary == mdp.VaryDiscount}
	var marks []float64
	if low <= given && given <= high {
		x.Given = given
		x.GivenText = "given: " + name(point(r.Line.Given()))
		marks = append(marks, given)
	}
	for _, span := range r.Spans {
		for _, end := range []ranges.End{span.Low, span.High} {
			if end.Status != ranges.Limit {
				marks = append(marks, end.Inner.Float64())
			}
		}
	}
	if lo, hi := plot.Extent(marks); lo < hi && !x.NearOne {
		if lo-low > far*(hi-lo) {
			x.Lo = lo - (hi - lo)
		}
		if high-hi > far*(hi-lo) {
			x.Hi = hi + (hi - lo)
		}
	}
	room := max(x.Hi-x.Lo, 1e-9*math.Abs(x.Hi)) / 5
	if first.Status != ranges.Limit {
		x.Lo = max(x.Lo-room, r.Limits[0].Float64())
	}
	if last.Status != ranges.Limit {
		x.Hi = min(x.Hi+room, r.Limits[1].Float64())
	}
	return x
}

func (r *Range) rangePicture() section {
	span, x := r.Spans[0], r.axis()
	inside := plot.Palette[2]
	bands := []plot.Band{{
		From: span.Low.Inner.Float64(), FromText: point(span.Low.Inner),
		To: span.High.Inner.Float64(), ToText: point(span.High.Inner),
		Colours: []plot.Colour{inside},
	}}
	if bands[0].From < x.Lo {
		bands[0].FromText = "← on to " + bands[0].FromText
	}
	if bands[0].To > x.Hi {
		bands[0].ToText = "on to " + bands[0].ToText + " →"
	}
	drawn := picture("Where the policy is optimal", plot.Bands(x, plot.Index{}, bands), "")
	drawn.Wide = true
	drawn.Key = []swatch{{inside, "proven optimal at every point"}}
	return drawn
}

func (r *Range) fillMap(p *page) {
	const mostRows = 200
	p.Summary.Outcome = "proven map of policies"
	p.Facts = r.mapFacts()
	rows := r.mapRows()
	table := section{Title: "Each policy in turn", Rows: rows[:min(len(rows), 1+mostRows)]}
	if len(r.Spans) > mostRows {
		table.Note = fmt.Sprintf("The first %d of %d.", mostRows, len(r.Spans))
	}
	p.Tables = []section{table}
	if r.Spans[0].Policy.First != nil {
		p.Plots = r.mapPictures()
	}
}

// mapPictures draws the action of each state along the parameter, and on a grid the maps of a few policies.
func (r *Range) mapPictures() []section {
	const mostMaps = 4
	line := r.layout.line
	stage := r.solutionOf(r.Spans[0].Policy).atFirstStage()
	places := pattern.Sample(line.Len, mostCells)
	var sketches []sketch
	var taken []string
	for _, span := range r.Spans {
		k := sketch{layout: r.layout, action: r.actionsOf(span.Policy.First)}
		sketches = append(sketches, k)
		for _, place := range places {
			taken = append(taken, k.action(line.State(place)))
		}
	}
	colours := newPalette(pattern.Merge(pattern.Groups(line, sketches[0].action), taken))
	bands := make([]plot.Band, len(r.Spans))
	for i, span := range r.Spans {
		bands[i] = plot.Band{From: span.Low.Inner.Float64(), To: span.High.Inner.Float64()}
		for _, action := range taken[i*len(places):][:len(places)] {
			bands[i].Colours = append(bands[i].Colours, colours.of(action))
		}
	}
	whole := picture("The optimal action of each state"+stage, plot.Bands(r.axis(), r.layout.stateAxis(), bands), "")
	whole.Wide = true
	if len(places) < line.Len {
		whole.Note = fmt.Sprintf("An even sample of %d states, out of %d.", len(places), line.Len)
	}
	pictures := []section{colours.explain(whole)}
	if r.layout.grid == nil {
		return pictures
	}
	for _, i := range pattern.Sample(len(r.Spans), mostMaps) {
		title := fmt.Sprintf("From %s to %s%s", point(r.Spans[i].Low.Inner), point(r.Spans[i].High.Inner), stage)
		pictures = append(pictures, sketches[i].picture(title, colours))
	}
	return pictures
}

// actionsOf takes a state that has actions, and no choice in a policy, for doomed.
func (r *Range) actionsOf(policy []int) func(s int) string {
	m := r.problem.Model()
	action := actionsOf(m, policy, nil)
	return func(s int) string {
		if policy[s] < 0 && !m.Terminal(s) {
			return doomedMark
		}
		return action(s)
	}
}
