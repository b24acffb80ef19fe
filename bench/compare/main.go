// Compare times dmdpcert against the baselines, as whole processes, and prints
// Markdown tables. bench/run prepares the folder that it runs in.
package main

import (
	"fmt"
	"log"
	"math"
	"os"
	"slices"
	"strings"
)

const discount = "0.99"

func main() {
	tables := map[string]func(){"exact": exactTable, "margin": marginTable, "large": largeTable, "cliffs": cliffTables}
	wanted := os.Args[1:]
	if len(wanted) == 0 {
		wanted = []string{"exact", "margin", "large", "cliffs"}
	}
	for _, name := range wanted {
		if tables[name] == nil {
			log.Fatalf("unknown table %q: use exact, margin, large or cliffs", name)
		}
		tables[name]()
	}
}

func row(cells ...any) {
	for _, cell := range cells {
		fmt.Printf("| %v ", cell)
	}
	fmt.Println("|")
}

func heading(cells ...any) {
	fmt.Println()
	row(cells...)
	fmt.Println(strings.Repeat("|---", len(cells)) + "|")
}

func solve(model, gamma, proof string, more ...string) measurement {
	return median(slices.Concat([]string{"./dmdpcert", "solve", model, "--discount", gamma, "--proof", proof}, more)...)
}

func verify() measurement { return median("./dmdpcert", "verify", "certificate.json") }

// agree stops unless a baseline found the value that dmdpcert did.
func agree(ours, baseline measurement) {
	if x, y := ours.firstValue(), baseline.firstValue(); !(math.Abs(x-y) <= 1e-8*math.Abs(x)) {
		log.Fatalf("the values of state 0 differ: %v and %v", x, y)
	}
}

func exactTable() {
	heading("model", "`solve --proof exact -o`", "FLINT", "faster by", "QSopt_ex", "`verify`")
	for _, name := range []string{"garnet 300", "garnet 2000", "floaty 1000", "grid 50", "dense 700", "inventory 500"} {
		model := generate(name)
		ours, flint := solve(model, discount, "exact", "-o", "certificate.json"), median("./flint_pi", model, discount)
		agree(ours, flint)
		check(os.WriteFile("model.lp", measure(0, python, "to_lp.py", model, discount).output, 0o666))
		row(name, ours, flint, fmt.Sprintf("%.1f×", flint.seconds/ours.seconds), measure(60, "esolver", "-L", "model.lp"), verify())
	}
}

func marginTable() {
	heading("model", "`solve --proof margin`", "SciPy", "time over SciPy's", "with `-o`", "`verify`")
	for _, name := range []string{"garnet 1000000", "floaty 100000", "forest 1000000", "inventory 10000", "grid 300"} {
		model := generate(name)
		ours, scipy := solve(model, discount, "margin"), median(python, "float_mpi.py", model, discount)
		agree(ours, scipy)
		row(name, ours, scipy, fmt.Sprintf("%.2f×", ours.seconds/scipy.seconds), solve(model, discount, "margin", "-o", "certificate.json"), verify())
	}
}

func largeTable() {
	heading("model", "`solve --proof exact -o`", "certificate", "`verify`")
	for _, name := range []string{"garnet 10000", "grid 150"} {
		ours := solve(generate(name), discount, "exact", "-o", "certificate.json")
		info, err := os.Stat("certificate.json")
		check(err)
		row(name, ours, fmt.Sprintf("%d MB", info.Size()/1e6), verify())
	}
}

func cliffTables() {
	heading("family", "states", "`solve --proof margin`", "ten times the states", "time", "memory")
	for _, name := range []string{"garnet 100000", "floaty 100000", "forest 100000", "inventory 10000"} {
		small, large := solve(generate(name), discount, "margin"), solve(generate(name+"0"), discount, "margin")
		family, states, _ := strings.Cut(name, " ")
		row(family, states, small, large, fmt.Sprintf("%.1f×", large.seconds/small.seconds), fmt.Sprintf("%.1f×", large.megabytes/small.megabytes))
	}
	heading("model", "0.5", "0.99", "0.9999", "1 - 1e-9")
	for _, name := range []string{
		"garnet 100000", "garnet 100000, shuffled", "garnet 400 --actions 1000", "floaty 100000", "forest 1000000", "inventory 10000",
		"grid 100", "grid 100, shuffled", "ring 1000000", "ring 1000000, shuffled", "queue 1000000", "queue 1000000, shuffled", "layers 100000",
	} {
		family, shuffled := strings.CutSuffix(name, ", shuffled")
		model, cells := generate(family), []any{name}
		if shuffled {
			shuffle(model)
		}
		for _, gamma := range []string{"0.5", "0.99", "0.9999", "0.999999999"} {
			cells = append(cells, measure(120, "./dmdpcert", "solve", model, "--discount", gamma, "--proof", "margin"))
		}
		row(cells...)
	}
}
