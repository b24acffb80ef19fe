package plot

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// A Parameter is an axis of real numbers.
type Parameter struct {
	Label  string
	Lo, Hi float64
	// NearOne gives 0.9, 0.99 and 0.999 equal steps, if the axis spans several of those.
	NearOne bool
	// Given is marked with a line and this text, unless that is "".
	Given     float64
	GivenText string
}

// axis returns the place of a number on it too.
func (p Parameter) axis() (a axis, place func(float64) float64) {
	nines := func(x float64) float64 { return -math.Log10(max(1-x, 1e-16)) }
	if !p.NearOne || nines(p.Hi)-nines(p.Lo) < 2 {
		return spanning(p.Label, p.Lo, p.Hi), func(x float64) float64 { return min(max(x, p.Lo), p.Hi) }
	}
	a = spanning(p.Label, nines(p.Lo), nines(p.Hi))
	a.whole = true
	a.name = func(k int) string { return strings.TrimSuffix("0."+strings.Repeat("9", k), ".") }
	return a, func(x float64) float64 { return nines(min(max(x, p.Lo), p.Hi)) }
}

// A Band is a part of a parameter's axis.
type Band struct {
	From, To         float64
	FromText, ToText string   // written inside its ends, if there is room
	Colours          []Colour // from top to bottom: evenly spaced samples of the rows, or all of them
}

// Bands draws some side by side, with a line between them. Without a label for y, the chart is a strip.
func Bands(x Parameter, y Index, bands []Band) string {
	horizontal, place := x.axis()
	size, down := Size{Wide.width, Half.height}, y.axis()
	down.isDownward = true
	if y.Label == "" {
		size, down = strip, axis{hi: 1}
	}
	c := newCanvas(size, horizontal, down)
	areas, borders := paths{}, paths{}
	drawn := 0.0
	for _, band := range bands {
		left, right := c.x(place(band.From)), c.x(place(band.To))
		if right <= drawn { // the bands before it cover its pixel
			continue
		}
		right = max(right, left+1) // a single point is a range too
		drawn = right
		eachRun(band.Colours, c.upper, c.bottom, func(colour Colour, top, bottom float64) {
			areas.box(colour, left, top, right, bottom)
		})
		if right-left > 6 && left > c.left {
			borders.add("#ffffff", "M%.1f %vV%v", left, c.upper, c.bottom)
		}
	}
	c.fill(areas)
	c.draw(borders, `stroke-opacity=".6" stroke`)
	for _, band := range bands {
		c.labelEnds(c.x(place(band.From)), c.x(place(band.To)), band)
	}
	if x.GivenText != "" {
		at := c.x(place(x.Given))
		c.printf(`<path d="M%.1f %vV%v" stroke="%s" stroke-width="2" stroke-dasharray="3 2"/>`, at, c.upper-4, c.bottom, Dark)
		c.centred(at, c.upper-7, x.GivenText)
	}
	return c.close()
}

func (c *canvas) labelEnds(left, right float64, band Band) {
	const inset = 6
	if band.FromText == "" || 1.3*textWidth([]tick{{text: band.FromText + band.ToText}})+3*inset > right-left {
		return
	}
	const format = `<text x="%.1f" y="%.1f" text-anchor="%s" fill="#fff" font-size="13" font-weight="bold">%s</text>`
	middle := (c.upper+c.bottom)/2 + 4
	fmt.Fprintf(c, format, left+inset, middle, "start", html.EscapeString(band.FromText))
	fmt.Fprintf(c, format, right-inset, middle, "end", html.EscapeString(band.ToText))
}
