// Paper measures the paper's claims, and rewrites docs/rounds.svg and docs/rounds.md.
// Run it from the root of the project: go run ./bench/paper
package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"time"

	"dmdpcert/internal/family"
	"dmdpcert/internal/plot"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
	"dmdpcert/solve/advisor"
)

const seeds = 20

var (
	actions  = []float64{2, 4, 8, 16, 32, 64}
	advisors = []advisor.Advisor{advisor.Policy{}, advisor.Value{}, advisor.Interior{}, advisor.Sampled{}, advisor.Precise{}}
	families = []struct {
		name   string
		states int
	}{{"staircase", 4}, {"garnet", 30}}
)

const page = `# Rounds and advisors, measured

` + "`go run ./bench/paper`" + ` writes this page and its plot. [paper.md](paper.md) explains the methods.

![Rounds against actions per state](rounds.svg)

The models are those of ` + "`dmdpcert generate FAMILY S --actions K`" + ` at the discount 9/10. Rounds are
means over %d seeds, with the policy advisor; each seed also draws a new garnet model.

| model | K | deterministic | its bound, A - S + 1 | randomized | log₂Φ |
|---|---|---|---|---|---|
%s
Milliseconds for a whole solve with each advisor, on the first of those models: the median of five
runs on %d cores. No run needed a fallback.

| model | K | method | policy | value | interior | sampled | precise |
|---|---|---|---|---|---|---|---|
%s`

func main() {
	var rounds, times, charts strings.Builder
	for i, f := range families {
		series := []plot.Series{{Name: "deterministic"}, {Name: "its bound, A - S + 1", Dashed: true}, {Name: "randomized"}, {Name: "log₂Φ", Dashed: true}}
		for _, k := range actions {
			name, s := fmt.Sprintf("| %s %d | %v |", f.name, f.states, k), float64(f.states)
			var models []*mdp.Model
			for seed := range uint64(seeds) {
				models = append(models, must(family.Model(context.Background(), f.name, f.states, family.Options{Seed: seed + 1, Actions: int(k)}, rat.New(9, 10))))
			}
			figures := []float64{meanRounds(models, solve.Deterministic), s*k - s + 1, meanRounds(models, solve.Randomized), s * math.Log2(k)}
			fmt.Fprintf(&rounds, "%s %.1f | %.0f | %.1f | %.0f |\n", name, figures[0], figures[1], figures[2], figures[3])
			for j, y := range figures {
				series[j].Y = append(series[j].Y, y)
			}
			if k == 8 || k == 64 {
				times.WriteString(timeRow(name, models[0], solve.Deterministic) + timeRow(name, models[0], solve.Randomized))
			}
		}
		if f.name == "garnet" { // the bounds are far off the scale
			series = []plot.Series{series[0], series[2]}
		}
		chart := plot.Lines(fmt.Sprintf("%s, %d states", f.name, f.states), "actions per state", "rounds", actions, series)
		fmt.Fprintf(&charts, `<svg x="%d%%" width="50%%">%s</svg>`+"\n", 50*i, chart)
	}
	write("docs/rounds.svg", `<svg xmlns="http://www.w3.org/2000/svg" width="900" height="338">`+"\n"+charts.String()+"</svg>\n")
	write("docs/rounds.md", fmt.Sprintf(page, seeds, &rounds, runtime.GOMAXPROCS(0), &times))
}

func run(m *mdp.Model, o solve.Options) *solve.Result {
	r := must(solve.Solve(context.Background(), m, o))
	if len(r.Fallbacks) > 0 {
		log.Fatalf("%T: %v", o.Advisor, r.Fallbacks)
	}
	return r
}

func meanRounds(models []*mdp.Model, method solve.Method) float64 {
	total := 0
	for seed, m := range models {
		total += run(m, solve.Options{Method: method, Seed: uint64(seed)}).Rounds
	}
	return float64(total) / float64(len(models))
}

func timeRow(name string, m *mdp.Model, method solve.Method) string {
	text := fmt.Sprintf("%s %s |", name, method)
	for _, a := range advisors {
		var times [5]time.Duration
		for i := range times {
			started := time.Now()
			run(m, solve.Options{Method: method, Advisor: a})
			times[i] = time.Since(started)
		}
		slices.Sort(times[:])
		text += fmt.Sprintf(" %.1f |", times[2].Seconds()*1000)
	}
	return text + "\n"
}

func write(path, text string) { must(0, os.WriteFile(path, []byte(text), 0o666)) }

func must[T any](x T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return x
}
