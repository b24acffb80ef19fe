package plot

import (
	"cmp"
	"fmt"
	"html"
	"maps"
	"slices"
	"strings"
)

// A Size is that of a whole chart. Text keeps its size, so a page shows a wide chart twice as wide as a small one.
type Size struct{ width, height float64 }

// The sizes.
var (
	Small = Size{360, 270}
	Half  = Size{450, 330}
	Wide  = Size{920, 230}
	strip = Size{920, 100}
)

const rightMargin = 14

type canvas struct {
	strings.Builder
	horizontal, vertical       axis
	left, right, upper, bottom float64 // the frame
}

func newCanvas(size Size, horizontal, vertical axis) *canvas {
	const leastLeft, roomForLabel, verticalTicks = 64, 30, 6
	c := &canvas{horizontal: horizontal, vertical: vertical, upper: 18}
	c.right = size.width - rightMargin
	c.bottom = size.height - 40
	var ticks []tick
	switch {
	case vertical.name != nil:
		ticks = vertical.ticks(3 * verticalTicks)
	case vertical.label != "":
		ticks = vertical.ticks(verticalTicks)
	}
	c.left = max(leastLeft, float64(int(textWidth(ticks)))+roomForLabel)
	c.printf(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %v %v" role="img" `+
		`aria-label="%s by %s" font-family="sans-serif" font-size="11" fill="#1c2430">`,
		size.width, size.height, html.EscapeString(cmp.Or(vertical.label, "policy")), html.EscapeString(horizontal.label))
	c.printf(`<rect width="%v" height="%v" fill="#fff"/>`, size.width, size.height)
	for _, t := range ticks {
		c.printf(`<path d="M%v %.1fH%v" stroke="#e2e6eb"/>`, c.left, c.y(t.at), c.right)
		c.text(c.left-5, c.y(t.at)+4, "end", t.text)
	}
	for _, t := range horizontal.fitted(c.right - c.left) {
		c.printf(`<path d="M%.1f %vv4" stroke="#59636e"/>`, c.x(t.at), c.bottom)
		c.centred(c.x(t.at), c.bottom+16, t.text)
	}
	c.printf(`<path d="M%v %vV%vH%v" fill="none" stroke="#59636e"/>`, c.left, c.upper, c.bottom, c.right)
	c.text((c.left+c.right)/2, size.height-6, "middle", horizontal.label)
	c.printf(`<g transform="rotate(-90)">`)
	c.text(-(c.upper+c.bottom)/2, 11, "middle", vertical.label)
	c.printf("</g>")
	return c
}

func (c *canvas) x(x float64) float64 {
	return c.left + (c.right-c.left)*((x-c.horizontal.lo)/(c.horizontal.hi-c.horizontal.lo))
}

func (c *canvas) y(y float64) float64 {
	share := (y - c.vertical.lo) / (c.vertical.hi - c.vertical.lo)
	if c.vertical.isDownward {
		share = 1 - share
	}
	return c.bottom - (c.bottom-c.upper)*share
}

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

func (c *canvas) text(x, y float64, anchor, text string) {
	c.printf(`<text x="%.1f" y="%.1f" text-anchor="%s">%s</text>`, x, y, anchor, html.EscapeString(text))
}

// centred moves a text that would stick out at the right.
func (c *canvas) centred(x, y float64, text string) {
	c.text(min(x, c.right+rightMargin-textWidth([]tick{{text: text}})/2), y, "middle", text)
}

func (c *canvas) close() string { return c.String() + "</svg>" }

// paths collects the outlines of each colour, since one element for a colour is far smaller than one for a shape.
type paths map[Colour]*strings.Builder

func (p paths) add(colour Colour, format string, args ...any) {
	if p[colour] == nil {
		p[colour] = new(strings.Builder)
	}
	fmt.Fprintf(p[colour], format, args...)
}

// box adds a rectangle between two corners on the canvas.
func (p paths) box(colour Colour, x0, y0, x1, y1 float64) {
	p.add(colour, "M%.1f %.1fH%.1fV%.1fH%.1fz", x0, y0, x1, y1, x0)
}

// draw writes each colour with some attributes, the last of which takes the colour.
func (c *canvas) draw(p paths, attributes string) {
	for _, colour := range slices.Sorted(maps.Keys(p)) {
		c.printf(`<path d="%s" %s="%s"/>`, p[colour], attributes, colour)
	}
}

func (c *canvas) fill(p paths) { c.draw(p, `shape-rendering="crispEdges" fill`) }
