package main

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file has the tables on the models of dmdpcert generate.

const discount = "0.99"

func exactTable() {
	heading("model", "`solve --proof exact -o`", "FLINT", "faster by", "QSopt_ex", "`verify`")
	for _, name := range []string{"garnet 300", "garnet 2000", "floaty 1000", "grid 50", "dense 700", "inventory 500"} {
		model := generate(name)
		runs := inTurn(solve(model, "exact", "-o", certificate), []string{"./flint_pi", model, discount}, verify)
		ours, flint, verified := runs[0], runs[1], runs[2]
		agree(ours, flint)
		linear := measure(unlimited, python, "to_lp.py", model, discount)
		check(os.WriteFile("model.lp", linear.output, 0o666))
		row(name, ours, flint, ratio(flint, ours, 1), measure(60, "esolver", "-L", "model.lp"), verified)
	}
}

func largeTable() {
	heading("model", "`solve --proof exact -o`", "certificate", "`verify`")
	for _, name := range []string{"garnet 10000", "grid 150"} {
		runs := inTurn(solve(generate(name), "exact", "-o", certificate), verify)
		row(name, runs[0], fmt.Sprintf("%d MB", certificateBytes()/1e6), runs[1])
	}
}

func marginTable() {
	heading("model", "`solve --proof margin`", "SciPy", "time over SciPy's", "with `-o`", "`verify`", "detached")
	for _, name := range []string{"garnet 1000000", "floaty 100000", "forest 1000000", "inventory 10000", "grid 300"} {
		model := generate(name)
		baseline := []string{python, "float_mpi.py", model, discount}
		runs := inTurn(solve(model, "margin"), baseline, solve(model, "margin", "-o", certificate), verify)
		ours, scipy, written, verified := runs[0], runs[1], runs[2], runs[3]
		agree(ours, scipy)
		measure(unlimited, solve(model, "margin", "--detach", "-o", certificate)...)
		detached := inTurn(slices.Concat(verify, []string{"--model", model, "--discount", discount}))[0]
		row(name, ours, scipy, ratio(ours, scipy, 2), written, verified, detached)
	}
}

func cliffTables() {
	sizeTable()
	discountTable()
}

func sizeTable() {
	heading("family", "states", "`solve --proof margin`", "ten times the states", "time", "memory")
	for _, name := range []string{"garnet 100000", "floaty 100000", "forest 100000", "inventory 10000"} {
		check(os.Rename(generate(name), "small.csv"))
		runs := inTurn(solve("small.csv", "margin"), solve(generate(name+"0"), "margin"))
		small, large := runs[0], runs[1]
		family, states, _ := strings.Cut(name, " ")
		row(family, states, small, large, ratio(large, small, 1), fmt.Sprintf("%.1f×", large.megabytes/small.megabytes))
	}
}

func discountTable() {
	heading("model", "0.5", "0.99", "0.9999", "1 - 1e-9")
	for _, name := range []string{
		"garnet 100000", "garnet 100000, shuffled", "garnet 400 --actions 1000", "floaty 100000",
		"forest 1000000", "inventory 10000", "grid 100", "grid 100, shuffled",
		"ring 1000000", "ring 1000000, shuffled", "queue 1000000", "queue 1000000, shuffled",
		"layers 100000", "jobs 100000",
	} {
		family, shuffled := strings.CutSuffix(name, ", shuffled")
		model := generate(family)
		if shuffled {
			shuffle(model)
		}
		cells := []any{name}
		for _, gamma := range []string{"0.5", "0.99", "0.9999", "0.999999999"} {
			cells = append(cells, measure(120, program, "solve", model, "--discount", gamma, "--proof", "margin"))
		}
		row(cells...)
	}
}

// solve returns a command.
func solve(model, proof string, more ...string) []string {
	return slices.Concat([]string{program, "solve", model, "--discount", discount, "--proof", proof}, more)
}

// verify is the command that checks the last certificate.
var verify = []string{program, "verify", certificate}

// The value of state 0, from a baseline or from the table of dmdpcert solve.
var firstValue = regexp.MustCompile(`(?m)(?:v\[0\] = |^0 .* )(\S+)$`)

// agree stops unless a baseline found the value that dmdpcert did.
func agree(ours, baseline measurement) {
	x, y := ours.number(firstValue), baseline.number(firstValue)
	if !(math.Abs(x-y) <= 1e-8*math.Abs(x)) {
		log.Fatalf("the values of state 0 differ: %v and %v", x, y)
	}
}

// generate writes a model, such as "garnet 2000", and returns its path.
func generate(name string) string {
	const path = "model.csv"
	measure(unlimited, slices.Concat([]string{program, "generate", "-o", path}, strings.Fields(name))...)
	return path
}

// shuffle renumbers the states of a generated model, and reorders its lines.
func shuffle(path string) {
	text, err := os.ReadFile(path)
	check(err)
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")
	last, _, _ := strings.Cut(lines[len(lines)-1], ",")
	states, err := strconv.Atoi(last)
	check(err)
	rng := rand.New(rand.NewPCG(1, 1))
	number := rng.Perm(states + 1)
	shuffled := bytes.NewBufferString(lines[0] + "\n")
	for _, i := range rng.Perm(len(lines) - 1) {
		cells := strings.Split(lines[i+1], ",")
		for _, column := range []int{0, 2} {
			s, err := strconv.Atoi(cells[column])
			check(err)
			cells[column] = strconv.Itoa(number[s])
		}
		shuffled.WriteString(strings.Join(cells, ",") + "\n")
	}
	check(os.WriteFile(path, shuffled.Bytes(), 0o666))
}
