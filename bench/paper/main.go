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

const (
	seeds     = 20
	timedRuns = 5
)

// A subject is a family at the size that is measured.
type subject struct {
	name   string
	states int
}

var (
	actions      = []float64{2, 4, 8, 16, 32, 64}
	timedActions = []float64{8, 64}
	subjects     = []subject{{"staircase", 4}, {"garnet", 30}}
	advisors     = []advisor.Advisor{
		advisor.Policy{}, advisor.Value{}, advisor.Interior{}, advisor.Sampled{}, advisor.Precise{},
	}
)

const page = `# Rounds and advisors, measured

` + "`go run ./bench/paper`" + ` writes this page and its plot. [paper.md](paper.md) explains the methods.

![Rounds against actions per state](rounds.svg)

The models are those of ` + "`dmdpcert generate FAMILY S --actions K`" + ` at the discount 9/10. Rounds are
means over %d seeds, with the default advisor, the float solver that suggests values.
A garnet is a random model, and each seed draws a new one. A staircase is built to take many rounds.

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
	for i, f := range subjects {
		series := f.measure(&rounds, &times)
		if f.name == "garnet" { // the bounds are far off the scale
			series = slices.DeleteFunc(series, func(s plot.Series) bool { return s.Dashed })
		}
		title := fmt.Sprintf("%s, %d states", f.name, f.states)
		chart := plot.Lines(title, "actions per state", "rounds", actions, series)
		fmt.Fprintf(&charts, `<svg x="%d%%" width="50%%">%s</svg>`+"\n", 50*i, chart)
	}
	const frame = `<svg xmlns="http://www.w3.org/2000/svg" width="900" height="338">`
	write("docs/rounds.svg", frame+"\n"+charts.String()+"</svg>\n")
	write("docs/rounds.md", fmt.Sprintf(page, seeds, &rounds, runtime.GOMAXPROCS(0), &times))
}

// measure adds the subject's rows to the two tables, and returns the lines of its chart.
func (f subject) measure(rounds, times *strings.Builder) []plot.Series {
	series := []plot.Series{
		{Name: "deterministic"},
		{Name: "its bound, A - S + 1", Dashed: true},
		{Name: "randomized"},
		{Name: "log₂Φ", Dashed: true},
	}
	s := float64(f.states)
	for _, k := range actions {
		models := f.models(int(k))
		deterministic := meanRounds(models, solve.Deterministic)
		bound := s*k - s + 1
		randomized := meanRounds(models, solve.Randomized)
		logPolicies := s * math.Log2(k) // Φ = k^s
		for j, y := range []float64{deterministic, bound, randomized, logPolicies} {
			series[j].Y = append(series[j].Y, y)
		}

		name := fmt.Sprintf("| %s %d | %v |", f.name, f.states, k)
		fmt.Fprintf(rounds, "%s %.1f | %.0f | %.1f | %.0f |\n",
			name, deterministic, bound, randomized, logPolicies)
		if slices.Contains(timedActions, k) {
			times.WriteString(timeRow(name, models[0], solve.Deterministic))
			times.WriteString(timeRow(name, models[0], solve.Randomized))
		}
	}
	return series
}

// models returns a model for each seed, with k actions in each state.
func (f subject) models(k int) []*mdp.Model {
	var models []*mdp.Model
	for seed := range uint64(seeds) {
		options := family.Options{Seed: seed + 1, Actions: k}
		m, err := family.Model(context.Background(), f.name, f.states, options, rat.New(9, 10))
		check(err)
		models = append(models, m)
	}
	return models
}

func run(m *mdp.Model, o solve.Options) *solve.Result {
	r, err := solve.Solve(context.Background(), m, o)
	check(err)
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

// timeRow returns a row of the table of times: the median for each advisor.
func timeRow(name string, m *mdp.Model, method solve.Method) string {
	text := fmt.Sprintf("%s %s |", name, method)
	for _, a := range advisors {
		var times [timedRuns]time.Duration
		for i := range times {
			started := time.Now()
			run(m, solve.Options{Method: method, Advisor: a})
			times[i] = time.Since(started)
		}
		slices.Sort(times[:])
		text += fmt.Sprintf(" %.1f |", times[timedRuns/2].Seconds()*1000)
	}
	return text + "\n"
}

func write(path, text string) { check(os.WriteFile(path, []byte(text), 0o666)) }

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
