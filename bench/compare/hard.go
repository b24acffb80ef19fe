package main

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

// This file has the tables on rare events and on plain shapes.

// A rareEvent is a model of rare.py with its question, for dmdpcert and for Storm.
type rareEvent struct {
	name          string
	size, tenfold int // the second has ten times the states
	start, goal   string
	flags         string
	property      string
}

var rareEvents = []rareEvent{
	{"overflow", 10000, 100000, "1", "full", "--minimize --reach", `Pmin=? [F "goal"]`},
	{"lifetime", 1000, 10000, "0/0/0", "failed", "--until", `Rmax=? [F "goal"]`},
	{"gambler", 10000, 100000, "1", "won", "--reach", `Pmax=? [F "goal"]`},
	{"lake", 140, 443, "0", "goal", "--reach", `Pmax=? [F "goal"]`},
}

var stormValue = regexp.MustCompile(`"value": "([^"]*)"`)

func rareTable() {
	heading("model", "value", "`solve`", "bytes a state", "ten times the states", "Storm, sound", "its value", "Storm, exact")
	for _, e := range rareEvents {
		large := e.solve(e.tenfold)
		small := e.solve(e.size)
		perState := float64(certificateBytes()) / small.number(stateCount)
		measure(unlimited, "sh", "-c", fmt.Sprint(python, " to_drn.py ", e.start, " ", e.goal, " < model.csv > model.drn"))
		sound, value := e.askStorm("sound")
		exact, _ := e.askStorm("exact")
		row(fmt.Sprint(e.name, " ", e.size), string(startValue.FindSubmatch(small.output)[1]), small,
			fmt.Sprintf("%.0f", perState), large.time()+" ("+ratio(large, small, 0)+")", sound, value, exact)
	}
}

func (e rareEvent) solve(size int) measurement {
	measure(unlimited, "sh", "-c", fmt.Sprint(python, " rare.py ", e.name, " ", size, " > model.csv"))
	command := []string{program, "solve", "model.csv", "--start", e.start, "--detach", "-o", certificate}
	return inTurn(slices.Concat(command, strings.Fields(e.flags), []string{e.goal}))[0]
}

// askStorm returns the time of a run and its value, or what there is to say without one.
func (e rareEvent) askStorm(mode string) (time, value string) {
	const limit = 60
	stormpy := os.Getenv("STORMPY")
	if exec.Command(stormpy, "-c", "import stormpy").Run() != nil {
		return "not installed", ""
	}
	m, err := attempt(limit, stormpy, "storm.py", mode, "model.drn", "-", "-", e.property)
	switch {
	case err != nil:
		return "fails", ""
	case m.unfinished:
		return m.String(), ""
	}
	return m.time(), string(stormValue.FindSubmatch(m.output)[1])
}

func shapesTable() {
	heading("shape", "discount", "5000 states", "50000 states", "time", "failing `audit`, 5000", "50000", "time")
	for _, c := range []string{"grid 0.99", "walk 0.99", "ladder 0.99", "walk 1", "pairs 1", "stopping 1"} {
		name, discount, _ := strings.Cut(c, " ")
		small, large := solveAndAudit(name, 5000, discount), solveAndAudit(name, 50000, discount)
		row(name, discount, small[0].time(), large[0], ratio(large[0], small[0], 0),
			small[1].time(), large[1].time(), ratio(large[1], small[1], 0))
	}
}

// solveAndAudit times a solve, and an audit of the last action and the value 1/2 at each state, which must fail.
func solveAndAudit(name string, size int, discount string) []measurement {
	const answer = `awk -F, 'NR > 1 { last[$1] = $2 } END { print "state,action,value"; for (s in last) print s "," last[s] ",0.5" }'`
	measure(unlimited, "sh", "-c", fmt.Sprint(python, " shapes.py ", name, " ", size, " > model.csv"))
	measure(unlimited, "sh", "-c", answer+" model.csv > answer.csv")
	audit := program + " audit model.csv --policy answer.csv --values answer.csv --discount " + discount
	return inTurn([]string{program, "solve", "model.csv", "--discount", discount}, []string{"sh", "-c", audit + "; test $? = 1"})
}
