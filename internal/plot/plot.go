// Package plot draws small SVG charts whose size does not grow with the data.
// Points that are not finite are left out.
package plot

import (
	"fmt"
	"math"
	"strings"
)

// MostBars is the number of bars beyond which [Bars] merges neighbours.
const MostBars = 150

// Colours, which also differ in lightness.
var colours = []string{"#1f5fa8", "#d9730d", "#2e8540", "#7b3fa0"}

func finite(x float64) bool { return math.Abs(x) < 1e300 }

// Bars draws the non-negative numbers y by index, with some of their names. A bar that
// stands for several shows the largest.
func Bars(xLabel, yLabel string, y []float64, name func(i int) string) string {
	bars := make([]float64, min(len(y), MostBars))
	top := 0.0
	for i, value := range y {
		if finite(value) {
			k := i * len(bars) / len(y)
			bars[k] = max(bars[k], value)
			top = max(top, value)
		}
	}
	indices := axis{label: xLabel, lo: -0.5, hi: float64(len(y)) - 0.5, whole: true, name: name}
	c := newCanvas(indices, spanning(yLabel, 0, top))
	slot := (right - left) / float64(len(bars))
	for k, value := range bars {
		if value > 0 {
			tall := max(bottom-c.y(value), 0.5)
			c.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" fill="%s"/>`,
				left+(float64(k)+0.08)*slot, bottom-tall, 0.84*slot, tall, colours[0])
		}
	}
	if top == 0 {
		c.text((left+right)/2, (upper+bottom)/2, "middle", "0 at every state")
	}
	return c.close()
}

// Scatter draws y against x on one scale, with the diagonal. Of points that would overlap it draws one.
func Scatter(xLabel, yLabel string, x, y []float64) string {
	lo, hi := math.Inf(1), math.Inf(-1)
	for i := range x {
		if finite(x[i]) && finite(y[i]) {
			lo = min(lo, x[i], y[i])
			hi = max(hi, x[i], y[i])
		}
	}
	if lo > hi {
		lo, hi = 0, 0
	}
	margin := (hi - lo) / 20
	c := newCanvas(spanning(xLabel, lo-margin, hi+margin), spanning(yLabel, lo-margin, hi+margin))
	c.printf(`<path d="M%v %vL%v %v" stroke="#59636e" stroke-dasharray="4 3"/>`, left, bottom, right, upper)
	const spacing = 4
	drawn := map[[2]int]bool{}
	c.printf(`<g fill="%s" fill-opacity=".7">`, colours[0])
	for i := range x {
		spot := [2]int{int(c.x(x[i]) / spacing), int(c.y(y[i]) / spacing)}
		if finite(x[i]) && finite(y[i]) && !drawn[spot] {
			drawn[spot] = true
			c.printf(`<circle cx="%.1f" cy="%.1f" r="2.6"/>`, c.x(x[i]), c.y(y[i]))
		}
	}
	c.printf("</g>")
	return c.close()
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
	c := newCanvas(horizontal, spanning(yLabel, 0, top*roomForKey))
	c.text((left+right)/2, upper-5, "middle", title)
	solid := 0
	for k, s := range series {
		if !s.Dashed {
			solid++
		}
		c.line(x, s, colours[max(solid-1, 0)%len(colours)], upper+12+14*float64(k))
	}
	return c.close()
}

// line draws a series, and its entry in the key at the height keyY.
func (c *canvas) line(x []float64, s Series, colour string, keyY float64) {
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
	c.printf(`<path d="M%v %vh18" %s/>`, left+8, keyY, stroke)
	c.text(left+31, keyY+4, "start", s.Name)
}
