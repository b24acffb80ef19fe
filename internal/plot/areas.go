package plot

import (
	"maps"
	"slices"
)

// MostColumns is the number beyond which [Strip] merges neighbours.
const MostColumns = 400

// Strip draws a colour for each thing. A column that stands for several shows their shares, and hides none.
func Strip(x Index, colour func(i int) Colour) string {
	const leastShare = 0.2
	c := newCanvas(strip, x.axis(), axis{hi: 1})
	areas := paths{}
	columns := min(x.Len, MostColumns)
	for k := range columns {
		first, end := k*x.Len/columns, (k+1)*x.Len/columns
		counts := map[Colour]int{}
		for i := first; i < end; i++ {
			counts[colour(i)]++
		}
		height := func(count int) float64 { return max(float64(count)/float64(end-first), leastShare) }
		var whole, below float64
		kinds := slices.Sorted(maps.Keys(counts))
		for _, kind := range kinds {
			whole += height(counts[kind])
		}
		for _, kind := range kinds {
			above := below + height(counts[kind])/whole
			areas.box(kind, c.x(float64(first)-0.5), c.y(below), c.x(float64(end)-0.5), c.y(above))
			below = above
		}
	}
	c.fill(areas)
	return c.close()
}

// Raster draws a grid whose first row is on top. cells[row][column] are evenly spaced samples of it, or all of it.
func Raster(x, y Index, cells [][]Colour) string {
	down := y.axis()
	down.isDownward = true
	c := newCanvas(Half, x.axis(), down)
	areas := paths{}
	height := (c.bottom - c.upper) / float64(len(cells))
	for i, row := range cells {
		top := c.upper + height*float64(i)
		eachRun(row, c.left, c.right, func(colour Colour, left, right float64) {
			areas.box(colour, left, top, right, top+height)
		})
	}
	c.fill(areas)
	return c.close()
}

// eachRun spreads colours evenly from start to end, and visits each run of one that is drawn.
func eachRun(colours []Colour, start, end float64, visit func(colour Colour, from, to float64)) {
	step := (end - start) / float64(len(colours))
	first := 0
	for k, colour := range colours {
		if k+1 < len(colours) && colours[k+1] == colour {
			continue
		}
		if colour != "" {
			visit(colour, start+step*float64(first), start+step*float64(k+1))
		}
		first = k + 1
	}
}
