// Package plot draws small SVG charts whose size does not grow with the data.
// Points that are not finite are left out.
package plot

import (
	"fmt"
	"math"
	"strings"
)

func finite(x float64) bool { return math.Abs(x) < 1e300 }

// Plain gives every point the first colour.
func Plain(int) Colour { return Palette[0] }

// Dots draws the numbers y by index, on a scale that spans just them.
func Dots(size Size, x Index, yLabel string, y []float64, colour func(i int) Colour) string {
	c := newCanvas(size, x.axis(), around(yLabel, y))
	if lo, hi := Extent(y); lo == 0 && hi == 0 {
		c.text((c.left+c.right)/2, (c.upper+c.bottom)/2, "middle", "0 wherever it is finite")
	}
	c.dots(func(i int) float64 { return float64(i) }, y, colour)
	return c.close()
}

// Scatter draws y against x, each on its own scale, with as much of the diagonal as is in sight.
func Scatter(xLabel, yLabel string, x, y []float64) string {
	c := newCanvas(Half, around(xLabel, x), around(yLabel, y))
	lo, hi := max(c.horizontal.lo, c.vertical.lo), min(c.horizontal.hi, c.vertical.hi)
	if lo < hi {
		c.printf(`<path d="M%.1f %.1fL%.1f %.1f" stroke="#59636e" stroke-dasharray="4 3"/>`,
			c.x(lo), c.y(lo), c.x(hi), c.y(hi))
	}
	c.dots(func(i int) float64 { return x[i] }, y, Plain)
	return c.close()
}

// dots draws one of the points that would overlap, and makes many points smaller.
func (c *canvas) dots(x func(i int) float64, y []float64, colour func(i int) Colour) {
	const spacing, few, many = 3, 30, 150
	drawn := map[[2]int]bool{}
	dots := paths{}
	for i := range y {
		spot := [2]int{int(c.x(x(i)) / spacing), int(c.y(y[i]) / spacing)}
		if finite(x(i)) && finite(y[i]) && !drawn[spot] {
			drawn[spot] = true
			dots.add(colour(i), "M%.1f %.1fh0", c.x(x(i)), c.y(y[i]))
		}
	}
	width := 6
	switch {
	case len(y) <= few:
		width = 10
	case len(y) > many:
		width = 4
	}
	c.draw(dots, fmt.Sprintf(`stroke-width="%d" stroke-linecap="round" stroke`, width))
}

// A Series is a named line.
type Series struct {
	Name   string
	Y      []float64
	Dashed bool // for a bound, in the colour of the series before it
}

// Lines draws series over the same increasing x, with a title and a key.
func Lines(title, xLabel, yLabel string, x []float64, series []Series) string {
	top := 0.0
	for _, s := range series {
		for _, y := range s.Y {
			top = max(top, y)
		}
	}
	const roomForKey = 1.25
	horizontal := axis{label: xLabel, hi: x[len(x)-1] * 1.03, whole: true}
	c := newCanvas(Small, horizontal, spanning(yLabel, 0, top*roomForKey))
	c.text((c.left+c.right)/2, c.upper-5, "middle", title)
	solid := 0
	for k, s := range series {
		if !s.Dashed {
			solid++
		}
		c.line(x, s, Palette[max(solid-1, 0)%len(Palette)], c.upper+12+14*float64(k))
	}
	return c.close()
}

// line draws a series, and its entry in the key at the height keyY.
func (c *canvas) line(x []float64, s Series, colour Colour, keyY float64) {
	dashes := "none"
	if s.Dashed {
		dashes = "4 3"
	}
	stroke := fmt.Sprintf(`fill="none" stroke="%s" stroke-width="1.5" stroke-dasharray="%s"`, colour, dashes)
	var points []string
	for i, y := range s.Y {
		points = append(points, fmt.Sprintf("%.1f,%.1f", c.x(x[i]), c.y(y)))
		if !s.Dashed {
			c.printf(`<circle cx="%.1f" cy="%.1f" r="2" %s/>`, c.x(x[i]), c.y(y), stroke)
		}
	}
	c.printf(`<polyline points="%s" %s/>`, strings.Join(points, " "), stroke)
	c.printf(`<path d="M%v %vh18" %s/>`, c.left+8, keyY, stroke)
	c.text(c.left+31, keyY+4, "start", s.Name)
}
