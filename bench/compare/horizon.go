package main

import "fmt"

// horizonTable times the proof of 200 stages at discount 1 against backward induction in floats.
func horizonTable() {
	const stages = "200"
	heading("model", "`solve --horizon "+stages+"`", "SciPy", "time", "memory")
	for _, name := range floatModels {
		measure(unlimited, python, "economics.py", name, "model.npz")
		runs := inTurn([]string{program, "solve", "model.npz", "--horizon", stages, "--discount", "1"},
			[]string{python, "float_horizon.py", "model.npz", stages})
		ours, scipy := runs[0], runs[1]
		agree(ours, scipy)
		row(name, ours, scipy, ratio(ours, scipy, 2), fmt.Sprintf("%.2f×", ours.megabytes/scipy.megabytes))
	}
}
