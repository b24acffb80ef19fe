package main

import (
	"log"
	"math"
	"regexp"
)

// averageTables time the long-run average: against uncertified floats where those converge, and else against a
// discount.
func averageTables() {
	heading("model", "`solve --average`", "SciPy", "time")
	measure(unlimited, "sh", "-c", python+" queues.py tandem 300 > model.csv")
	againstFloats("tandem 300", []string{"model.csv", "--minimize"}, "scipy_average.py")
	for _, name := range []string{"savings", "savings-tails", "search", "stock"} {
		measure(unlimited, python, "economics.py", name, "model.npz")
		againstFloats(name, []string{"model.npz"}, "float_average.py")
	}

	heading("model", "`solve --average`", "discounted", "time")
	for _, name := range []string{"growth", "savings-banded"} {
		measure(unlimited, python, "economics.py", name, "model.npz")
		againstDiscount(name, "model.npz")
	}
	for _, name := range []string{"garnet 100000", "grid 316", "ring 100000", "queue 100000", "forest 100000"} {
		againstDiscount(name, generate(name), "--discount", "0.99")
	}
}

var gain = regexp.MustCompile(`gain (?:\(average cost\) )?(?:about )?(-?[0-9.]+)`)

// againstFloats prints a row, and stops unless the baseline found the gain that dmdpcert did.
func againstFloats(name string, arguments []string, baseline string) {
	ours := append([]string{program, "solve", "--average"}, arguments...)
	runs := inTurn(ours, []string{python, baseline, arguments[0]})
	if x, y := runs[0].number(gain), runs[1].number(gain); !(math.Abs(x-y) <= 1e-8*math.Abs(x)) {
		log.Fatalf("the gains of %s differ: %v and %v", name, x, y)
	}
	row(name, runs[0], runs[1], ratio(runs[0], runs[1], 2))
}

// againstDiscount prints a row. Without flags, the discount is the file's.
func againstDiscount(name, path string, flags ...string) {
	runs := inTurn([]string{program, "solve", path, "--average"}, append([]string{program, "solve", path}, flags...))
	row(name, runs[0], runs[1], ratio(runs[0], runs[1], 2))
}
