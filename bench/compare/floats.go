package main

import (
	"fmt"
	"os/exec"
)

// floatModels are those of economics.py.
var floatModels = []string{
	"growth", "savings", "savings-tails", "savings-banded", "search", "stock", "scatter", "kernels",
}

// peerSeconds bounds a run of QuantEcon, whose sparse LU fills in on a random model.
const peerSeconds = 10

// floatTable times proofs and audits on arrays of floats. The column for QuantEcon
// is there only if Python can import it.
func floatTable() {
	columns := []any{"model", "`solve`", "SciPy", "time", "memory", "passing `audit`", "failing `audit`"}
	withPeer := exec.Command(python, "-c", "import quantecon").Run() == nil
	if withPeer {
		columns = append(columns, "QuantEcon")
		// A first run lets numba compile, and keep, what the timed ones use.
		measure(unlimited, python, "economics.py", "search", "model.npz")
		measure(unlimited, python, "quantecon_pi.py", "model.npz")
	}
	heading(columns...)
	for _, name := range floatModels {
		row(floatRow(name, withPeer)...)
	}
}

func floatRow(name string, withPeer bool) []any {
	measure(unlimited, python, "economics.py", name, "model.npz")
	measure(unlimited, python, "float_pairs.py", "model.npz", "right.npz")
	measure(unlimited, python, "spoil.py", "model.npz", "right.npz", "wrong.npz")

	runs := inTurn([]string{program, "solve", "model.npz"}, []string{python, "float_pairs.py", "model.npz"},
		audit("right.npz", 0), audit("wrong.npz", 1))
	ours, scipy, passing, failing := runs[0], runs[1], runs[2], runs[3]
	agree(ours, scipy)
	cells := []any{
		name, ours, scipy,
		ratio(ours, scipy, 2),
		fmt.Sprintf("%.2f×", ours.megabytes/scipy.megabytes),
		fmt.Sprintf("%s (%s)", passing.time(), ratio(passing, ours, 2)),
		fmt.Sprintf("%s (%s)", failing.time(), ratio(failing, ours, 2)),
	}
	if !withPeer {
		return cells
	}
	peer := measure(peerSeconds, python, "quantecon_pi.py", "model.npz")
	if !peer.unfinished {
		agree(ours, peer)
	}
	return append(cells, peer)
}

// audit returns the command for an audit that must end with the given exit code.
func audit(answer string, exitCode int) []string {
	script := fmt.Sprintf("%s audit model.npz --policy %s --values %[2]s; [ $? = %d ]", program, answer, exitCode)
	return []string{"sh", "-c", script}
}
