package plot

import (
	"fmt"
	"math"
)

// A Colour is written as #rrggbb. The empty one is not drawn.
type Colour string

// Colours for what has no colour of its own.
const (
	Grey Colour = "#8a939e"
	Dark Colour = "#1c2430"
	Pale Colour = "#dde1e6"
)

// Palette tells kinds apart. Its colours also differ in lightness.
var Palette = []Colour{"#1f5fa8", "#d9730d", "#2e8540", "#7b3fa0", "#56b4e9", "#e6c029", "#c2374f", "#6b4a2b"}

// Shades is the number of steps from the least number to the greatest.
const Shades = 24

// Shade returns the colour of x on a scale that gets darker from lo to hi. What is not finite is grey.
func Shade(x, lo, hi float64) Colour {
	if !finite(x) {
		return Grey
	}
	stops := [][3]float64{{250, 240, 180}, {140, 205, 170}, {50, 150, 180}, {40, 85, 160}, {20, 30, 85}}
	share := 0.0
	if hi > lo {
		share = math.Round((x-lo)/(hi-lo)*(Shades-1)) / (Shades - 1)
	}
	at := share * float64(len(stops)-1)
	k := min(int(at), len(stops)-2)
	colour := "#"
	for i, from := range stops[k] {
		colour += fmt.Sprintf("%02x", int(from+(stops[k+1][i]-from)*(at-float64(k))))
	}
	return Colour(colour)
}
