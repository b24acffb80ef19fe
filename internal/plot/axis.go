package plot

import (
	"fmt"
	"math"
)

// An Index is an axis of things that are counted from 0, such as states or stages.
type Index struct {
	Label string
	Len   int
	Name  func(i int) string
}

func (x Index) axis() axis {
	return axis{label: x.Label, lo: -0.5, hi: float64(x.Len) - 0.5, whole: true, name: x.Name}
}

type axis struct {
	label  string
	lo, hi float64
	whole  bool               // ticks only at integers
	name   func(i int) string // if not nil, the text of such a tick

	isDownward bool
}

// spanning returns an axis over a range, widened if floats cannot tell its points apart.
func spanning(label string, lo, hi float64) axis {
	switch {
	case hi-lo >= max(math.Abs(lo)*1e-13, 1e-290):
		return axis{label: label, lo: lo, hi: hi}
	case math.Abs(lo) < 1e-290:
		return axis{label: label, hi: 1}
	}
	return axis{label: label, lo: lo - math.Abs(lo)/10, hi: hi + math.Abs(lo)/10}
}

// Extent returns the least and the greatest of the finite numbers, or 0 and 0.
func Extent(numbers []float64) (lo, hi float64) {
	lo, hi = math.Inf(1), math.Inf(-1)
	for _, x := range numbers {
		if finite(x) {
			lo = min(lo, x)
			hi = max(hi, x)
		}
	}
	if lo > hi {
		return 0, 0
	}
	return lo, hi
}

// around returns an axis over just the finite numbers, however far from 0 they lie, with a little room.
func around(label string, numbers []float64) axis {
	lo, hi := Extent(numbers)
	room := (hi - lo) / 25
	return spanning(label, lo-room, hi+room)
}

// step returns 1, 2 or 5 times a power of ten, of which the axis holds at most so many.
func (a axis) step(most int) float64 {
	step := math.Pow10(int(math.Floor(math.Log10((a.hi - a.lo) / float64(most-1)))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (a.hi-a.lo)/step > float64(most) {
			step *= factor
		}
	}
	if a.whole {
		return max(step, 1)
	}
	return step
}

type tick struct {
	at   float64
	text string
}

// ticks returns the multiples of a step, each with the digits that tell it from the next.
func (a axis) ticks(most int) (ticks []tick) {
	step := a.step(most)
	digits := max(7, int(math.Log10(max(-a.lo, a.hi)/step))+2)
	for k := math.Ceil(a.lo / step); k*step <= a.hi && len(ticks) <= most; k++ {
		at := k*step + 0 // +0 turns -0 into 0
		text := fmt.Sprintf("%.*g", digits, at)
		if a.name != nil {
			text = a.name(int(at))
		}
		ticks = append(ticks, tick{at, text})
	}
	return ticks
}

// textWidth returns about how wide the longest of the texts is.
func textWidth(ticks []tick) (width float64) {
	const letter = 6.5
	for _, t := range ticks {
		width = max(width, letter*float64(len([]rune(t.text))))
	}
	return width
}

// fitted returns as many ticks as have room for their texts side by side.
func (a axis) fitted(room float64) []tick {
	const perTick, gap = 45, 8
	most := int(room / perTick)
	if a.name != nil && a.hi-a.lo < room/20 { // a few things each get their name
		most = int(a.hi-a.lo) + 2
	}
	ticks := a.ticks(most)
	for most > 2 && textWidth(ticks)+gap > room*a.step(most)/(a.hi-a.lo) {
		most--
		ticks = a.ticks(most)
	}
	return ticks
}
