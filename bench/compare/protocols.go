package main

import (
	"fmt"
	"log"
	"math"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// This file has the tables on benchmark models of protocols, as PRISM exports them. $PROTOCOLS
// is a folder with discounted.tsv, undiscounted.tsv, and a folder of .xz files for each model.

// A question is a line of one of those tables.
type question struct {
	model, reward string // reward is a file, or "-"
	options       []string
	property      string // its name in the Quantitative Verification Benchmark Set
	value         string
}

// questions returns the lines of a table, or nil if there is none.
func questions(table string) []question {
	text, err := os.ReadFile(filepath.Join(os.Getenv("PROTOCOLS"), table))
	if err != nil {
		log.Printf("skipped: $PROTOCOLS has no %s", table)
		return nil
	}
	var all []question
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		all = append(all, question{
			model:    cells[0],
			reward:   cells[1],
			options:  strings.Fields(cells[2]),
			property: cells[len(cells)-2],
			value:    cells[len(cells)-1],
		})
	}
	return all
}

// files unpacks the files of a question, if that is still to do, and returns their paths.
func (q question) files() []string {
	names := []string{"m.tra", "m.lab"}
	if q.reward != "-" {
		names = append(names, q.reward)
	}
	check(os.MkdirAll(q.model, 0o777))
	var paths []string
	for _, name := range names {
		path := filepath.Join(q.model, name)
		if _, err := os.Stat(path); err != nil {
			text, err := exec.Command("xz", "-dc", filepath.Join(os.Getenv("PROTOCOLS"), path+".xz")).Output()
			check(err)
			check(os.WriteFile(path, text, 0o666))
		}
		paths = append(paths, path)
	}
	return paths
}

func (q question) solve(more ...string) []string {
	return slices.Concat([]string{program, "solve"}, q.files(), q.options, more)
}

var (
	stateCount = regexp.MustCompile(`(\d+) states`)
	startValue = regexp.MustCompile(`value at the start: .*?([-+.e\d]+)\)?\n`)
)

func tiesTable() {
	large := []string{"zeroconf-4", "rabin-4", "consensus-6-2", "wlan-5", "csma-3-4"}
	all := questions("discounted.tsv")
	if all == nil {
		return
	}
	heading("model", "states", "`solve --detach -o`", "bytes a state", "`verify`")
	for _, q := range all {
		if !slices.Contains(large, q.model) {
			continue
		}
		name := q.model + " max"
		if slices.Contains(q.options, "--minimize") {
			name = q.model + " min"
		}
		checking := slices.Concat(verify, []string{"--claim", "optimal", "--model"}, q.files(), q.options)
		runs := inTurn(q.solve("--detach", "-o", certificate), checking)
		ours, verified := runs[0], runs[1]
		states := ours.number(stateCount)
		row(name, int(states), ours, int(float64(certificateBytes())/states), verified)
	}
}

func questionsTable() {
	all := questions("undiscounted.tsv")
	if all == nil {
		return
	}
	heading("model", "property", "`solve`")
	for _, q := range all {
		ours := inTurn(q.solve())[0]
		if q.relativeError(ours.number(startValue)) > 1e-9 {
			log.Fatalf("%s %s: the value is not the published one", q.model, q.property)
		}
		row(q.model, q.property, ours)
	}
}

// relativeError compares a number with the published value.
func (q question) relativeError(x float64) float64 {
	published, ok := new(big.Rat).SetString(q.value)
	if !ok {
		log.Fatalf("%q is no fraction", q.value)
	}
	want, _ := published.Float64()
	return math.Abs(x/want - 1)
}

func formatError(x float64) string {
	if x < 1e-15 {
		return "0"
	}
	return fmt.Sprintf("%.0e", x)
}
