package present

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/plot"
	"dmdpcert/internal/trusted/phrase"
)

// mostCells is the most rows, and the most columns, that a map on a page shows.
const mostCells = 120

// A scale is the key of shades.
type scale struct {
	Low, High string
	Colours   []plot.Colour
}

// scaleOf returns the key to some numbers, and their shades.
func scaleOf(numbers []float64) (*scale, func(float64) plot.Colour) {
	lo, hi := plot.Extent(numbers)
	digits := 5
	for digits < floatDigits && lo < hi && hi-lo < max(-lo, hi)*math.Pow10(2-digits) {
		digits++
	}
	key := &scale{Low: fmt.Sprintf("%.*g", digits, lo), High: fmt.Sprintf("%.*g", digits, hi)}
	for k := range plot.Shades {
		key.Colours = append(key.Colours, plot.Shade(float64(k), 0, plot.Shades-1))
	}
	return key, func(x float64) plot.Colour { return plot.Shade(x, lo, hi) }
}

// A palette colours actions: the commonest each in its own way, or many numbers by their size.
type palette struct {
	colours map[string]plot.Colour
	key     []swatch
	scale   *scale // or nil
}

// actionNumber returns NaN for a name that is no number.
func actionNumber(action string) float64 {
	x, err := strconv.ParseFloat(action, 64)
	if err != nil || math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

func newPalette(groups []pattern.Group) *palette {
	p := &palette{colours: map[string]plot.Colour{}}
	var numbers []float64
	var actions []pattern.Group
	for _, g := range groups {
		switch g.Action {
		case terminalMark:
			p.add(g.Action, plot.Pale)
		case doomedMark:
			p.add(g.Action, plot.Dark)
		default:
			actions = append(actions, g)
			numbers = append(numbers, actionNumber(g.Action))
		}
	}
	if len(actions) > len(plot.Palette) && !slices.ContainsFunc(numbers, math.IsNaN) {
		p.shade(actions, numbers)
		return p
	}
	shown, rest := pattern.Largest(actions, len(plot.Palette))
	for k, g := range shown {
		p.add(g.Action, plot.Palette[k])
	}
	if rest.Count > 0 {
		p.key = append(p.key, swatch{plot.Grey, phrase.Count(rest.Count, "other action")})
	}
	return p
}

func (p *palette) add(action string, colour plot.Colour) {
	p.colours[action] = colour
	p.key = append(p.key, swatch{colour, actionLabel(action)})
}

func (p *palette) shade(actions []pattern.Group, numbers []float64) {
	key, shade := scaleOf(numbers)
	p.scale = key
	for k, g := range actions {
		p.colours[g.Action] = shade(numbers[k])
	}
}

func (p *palette) of(action string) plot.Colour { return cmp.Or(p.colours[action], plot.Grey) }

func (p *palette) explain(s section) section {
	s.Key = p.key
	s.Scale = p.scale
	return s
}

// stateAxis is the line of states.
func (l layout) stateAxis() plot.Index {
	return plot.Index{Label: "state", Len: l.line.Len, Name: func(i int) string { return tickName(l.line.Label(i)) }}
}

// dots plots a number by state, along the line. colour takes a state.
func (l layout) dots(title, label string, byState []float64, colour func(s int) plot.Colour) section {
	y := make([]float64, len(byState))
	for place := range y {
		y[place] = byState[l.line.State(place)]
	}
	colourAt := func(place int) plot.Colour { return colour(l.line.State(place)) }
	dots := picture(title, plot.Dots(plot.Wide, l.stateAxis(), label, y, colourAt), "")
	dots.Wide = true
	return dots
}

// raster draws a sample of a grid. colour takes a row and a column.
func raster(title string, x, y plot.Index, colour func(row, column int) plot.Colour) section {
	var cells [][]plot.Colour
	for _, row := range pattern.Sample(y.Len, mostCells) {
		var own []plot.Colour
		for _, column := range pattern.Sample(x.Len, mostCells) {
			own = append(own, colour(row, column))
		}
		cells = append(cells, own)
	}
	drawn := picture(title, plot.Raster(x, y, cells), "")
	if max(x.Len, y.Len) > mostCells {
		drawn.Note = fmt.Sprintf("An even sample of %d × %d, out of %d × %d.", len(cells), len(cells[0]), y.Len, x.Len)
	}
	return drawn
}

func (l layout) isSampled() bool {
	return l.grid != nil && max(len(l.grid.Rows.Labels), len(l.grid.Columns.Labels)) > mostCells
}

// gridMap draws the states whose names are pairs. colour takes a state.
func (l layout) gridMap(title string, colour func(s int) plot.Colour) section {
	index := func(a pattern.Axis) plot.Index {
		return plot.Index{Label: axisName(a), Len: len(a.Labels), Name: func(i int) string { return tickName(a.Labels[i]) }}
	}
	return raster(title, index(l.grid.Columns), index(l.grid.Rows), func(row, column int) plot.Colour {
		if s := l.grid.At(row, column); s >= 0 {
			return colour(s)
		}
		return ""
	})
}

// numbers plots a number by state: as shades on a grid, and else as dots.
func (l layout) numbers(title, label string, byState []float64, colour func(s int) plot.Colour) section {
	if l.grid == nil {
		return l.dots(title, label, byState, colour)
	}
	key, shade := scaleOf(byState)
	drawn := l.gridMap(title, func(s int) plot.Colour { return shade(byState[s]) })
	drawn.Scale = key
	return drawn
}

// picture draws the policy as a map, as a curve if its actions are many numbers, and else as a strip.
func (k sketch) picture(title string, p *palette) section {
	colour := func(s int) plot.Colour { return p.of(k.action(s)) }
	switch {
	case k.grid != nil:
		return p.explain(k.gridMap(title, colour))
	case p.scale != nil:
		numbers := make([]float64, k.line.Len)
		for s := range numbers {
			numbers[s] = actionNumber(k.action(s))
		}
		return k.dots(title, "action", numbers, plot.Plain)
	}
	colourAt := func(place int) plot.Colour { return colour(k.line.State(place)) }
	strip := picture(title, plot.Strip(k.stateAxis(), colourAt), "")
	strip.Wide = true
	if k.line.Len > plot.MostColumns {
		strip.Note = "Each column stands for several states, and shows the share of each action among them."
	}
	return p.explain(strip)
}
