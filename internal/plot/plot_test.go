package plot

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
)

func count(n int) Index { return Index{Label: "<state>", Len: n, Name: strconv.Itoa} }

// heights returns how many heights the dots of a chart have.
func heights(svg string) int {
	seen := map[string]bool{}
	for _, dot := range regexp.MustCompile(` ([\d.]+)h0`).FindAllStringSubmatch(svg, -1) {
		seen[dot[1]] = true
	}
	return len(seen)
}

func TestNumbersFarFromZeroAreNotFlat(t *testing.T) {
	truth := []float64{1e6, 1e6 + 0.001, 1e6 + 0.002}
	assert.Equal(t, 3, heights(Dots(Wide, count(3), "value", truth, Plain)))
	assert.Equal(t, 3, heights(Scatter("true", "claimed", truth, []float64{5, 5.001, 5.002})))
	assert.Contains(t, Dots(Wide, count(3), "value", truth, Plain), ">1000000.001<")
}

func TestAChartIsSmallAndHidesNoColour(t *testing.T) {
	rng := rand.New(rand.NewPCG(26, 4))
	y := []float64{math.NaN(), math.Inf(1)}
	for range 200_000 {
		y = append(y, rng.Float64())
	}
	svg := Dots(Wide, count(len(y)), "value", y, Plain)
	assert.Less(t, len(svg), 300_000)
	assert.NotRegexp(t, "NaN|Inf|<state>", svg)
	rare := func(i int) Colour { return Palette[min(i^12345, 1)] }
	assert.Contains(t, Strip(count(len(y)), rare), string(Palette[0]))
}
