package plot

import (
	"fmt"
	"html"
	"math"
	"strings"
)

// The frame of a chart.
const (
	width, height = 360, 270
	left, right   = 64.0, 346.0
	upper, bottom = 18.0, 230.0
)

type axis struct {
	label  string
	lo, hi float64
	whole  bool               // ticks only at integers
	name   func(i int) string // if not nil, the text of such a tick
}

// spanning returns an axis over a range, widened if it is too narrow to label.
func spanning(label string, lo, hi float64) axis {
	least := max(math.Abs(lo)*1e-4, 1e-290)
	switch {
	case hi-lo >= least:
		return axis{label: label, lo: lo, hi: hi}
	case lo == 0:
		return axis{label: label, hi: 1}
	}
	return axis{label: label, lo: lo - least, hi: hi + least}
}

// ticks returns up to seven multiples of 1, 2 or 5 times a power of ten.
func (a axis) ticks() (ticks []float64) {
	step := math.Pow10(int(math.Floor(math.Log10((a.hi - a.lo) / 5))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (a.hi-a.lo)/step > 6 {
			step *= factor
		}
	}
	if a.whole {
		step = max(step, 1)
	}
	for k := math.Ceil(a.lo / step); k*step <= a.hi && len(ticks) < 7; k++ {
		ticks = append(ticks, k*step+0) // +0 turns -0 into 0
	}
	return ticks
}

type canvas struct {
	strings.Builder
	horizontal, vertical axis
}

func newCanvas(horizontal, vertical axis) *canvas {
	c := &canvas{horizontal: horizontal, vertical: vertical}
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %d %d" role="img" `+
		`aria-label="%s by %s" font-family="sans-serif" font-size="11" fill="#1c2430">`,
		width, height, html.EscapeString(vertical.label), html.EscapeString(horizontal.label))
	c.printf(`<rect width="%d" height="%d" fill="#fff"/>`, width, height)
	for _, tick := range vertical.ticks() {
		c.printf(`<path d="M%v %.1fH%v" stroke="#e2e6eb"/>`, left, c.y(tick), right)
		c.text(left-5, c.y(tick)+4, "end", fmt.Sprintf("%.6g", tick))
	}
	for _, tick := range horizontal.ticks() {
		c.printf(`<path d="M%.1f %vv4" stroke="#59636e"/>`, c.x(tick), bottom)
		text := fmt.Sprintf("%.7g", tick)
		if horizontal.name != nil {
			text = horizontal.name(int(tick))
		}
		c.text(c.x(tick), bottom+16, "middle", text)
	}
	c.printf(`<path d="M%v %vV%vH%v" fill="none" stroke="#59636e"/>`, left, upper, bottom, right)
	c.text((left+right)/2, height-6, "middle", horizontal.label)
	c.printf(`<g transform="rotate(-90)">`)
	c.text(-(upper+bottom)/2, 11, "middle", vertical.label)
	c.printf("</g>")
	return c
}

func (c *canvas) x(x float64) float64 {
	return left + (right-left)*((x-c.horizontal.lo)/(c.horizontal.hi-c.horizontal.lo))
}

func (c *canvas) y(y float64) float64 {
	return bottom - (bottom-upper)*((y-c.vertical.lo)/(c.vertical.hi-c.vertical.lo))
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) text(x, y float64, anchor, text string) {
	c.printf(`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, x, y, anchor, html.EscapeString(text))
}

func (c *canvas) close() string { return c.String() + "</svg>" }
