package main

import (
	"cmp"
	"fmt"
	"log"
	"math"
	"math/big"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// This file has the table on source models. $SOURCE is a folder of them with questions.tsv, whose columns
// begin: model, properties, constants, property, kind, type, states, value. A - stands for none.
// $STORMPY is a Python that has stormpy, and $STATES may lower the size of the largest instance.

const (
	mostStates   = 2_100_000
	sourceLimit  = 300 // seconds, for dmdpcert and for Storm's sound mode
	exactLimit   = 30
	leastSeconds = 2 // of Storm's, for a question to count
)

type sourceQuestion struct {
	source
	property, value string
	states          int
}

func (q sourceQuestion) family() string { return path.Dir(q.model) }

// sourceTable times the way from source to answer, for each property of the largest instance of each family.
func sourceTable() {
	all := largestInstances(sourceQuestions())
	if all == nil || exec.Command(os.Getenv("STORMPY"), "-c", "import stormpy").Run() != nil {
		log.Print("skipped: it needs $SOURCE with questions.tsv, and stormpy in the Python $STORMPY")
		return
	}
	var rows []sourceRow
	for _, q := range all {
		r := sourceRow{sourceQuestion: q, sound: q.askStorm("sound", sourceLimit), ours: measure(sourceLimit, q.solve()...)}
		q.confirm(r.ours)
		log.Print(q.model, " ", q.property, ": ", r.ours, "; Storm ", r.sound)
		if r.sound.seconds > leastSeconds {
			rows = append(rows, r)
		}
	}
	askStormExactly(rows)
	printSourceRows(rows)
}

type sourceRow struct {
	sourceQuestion
	ours, sound, exact measurement
}

// askStormExactly asks two questions at a time, since each takes one core and many run into the limit.
func askStormExactly(rows []sourceRow) {
	var running sync.WaitGroup
	cores := make(chan struct{}, 2)
	for i := range rows {
		cores <- struct{}{}
		running.Go(func() {
			rows[i].exact = rows[i].askStorm("exact", exactLimit)
			<-cores
		})
	}
	running.Wait()
}

func printSourceRows(rows []sourceRow) {
	heading("model", "property", "states", "`solve`", "bytes a state", "Storm, sound", "time", "Storm, exact")
	var ratios []float64
	for _, r := range rows {
		model := strings.TrimSuffix(path.Base(r.model)+" "+r.constants, " -")
		perState := fmt.Sprintf("%.0f", 1e6*r.ours.megabytes/float64(r.states))
		row(model, r.property, r.states, r.ours.time(), perState, r.sound, ratio(r.ours, r.sound, 2), r.exact)
		ratios = append(ratios, r.ours.seconds/r.sound.seconds)
	}
	if n := len(ratios); n > 0 {
		slices.Sort(ratios)
		fmt.Printf("\nThe median is %.2f× and the greatest %.2f×.\n", (ratios[(n-1)/2]+ratios[n/2])/2, ratios[n-1])
	}
}

func sourceQuestions() (all []sourceQuestion) {
	text, err := os.ReadFile(filepath.Join(os.Getenv("SOURCE"), "questions.tsv"))
	if err != nil {
		return nil
	}
	most, err := strconv.Atoi(cmp.Or(os.Getenv("STATES"), strconv.Itoa(mostStates)))
	check(err)
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		states, err := strconv.Atoi(cells[6])
		check(err)
		if states <= most {
			all = append(all, sourceQuestion{source{cells[0], cells[1], cells[2]}, cells[3], cells[7], states})
		}
	}
	return all
}

// largestInstances keeps the questions about one model and one set of constants in each family.
func largestInstances(all []sourceQuestion) []sourceQuestion {
	largest := map[string]sourceQuestion{}
	for _, q := range all {
		if q.states > largest[q.family()].states {
			largest[q.family()] = q
		}
	}
	return slices.DeleteFunc(all, func(q sourceQuestion) bool { return q.source != largest[q.family()].source })
}

func inSource(file string) string {
	if file == "-" {
		return file
	}
	return filepath.Join(os.Getenv("SOURCE"), file)
}

func (q sourceQuestion) solve() []string {
	command := []string{program, "solve", inSource(q.model), "--property", q.property}
	if q.properties != "-" {
		command = append(command, inSource(q.properties))
	}
	if q.constants != "-" {
		command = append(command, "--const", q.constants)
	}
	return command
}

// askStorm counts a run that fails, as for lack of memory, as one that has not finished.
func (q sourceQuestion) askStorm(mode string, limit int) measurement {
	m, err := attempt(limit, os.Getenv("STORMPY"), "storm.py", mode,
		inSource(q.model), inSource(q.properties), q.constants, q.property)
	if err != nil {
		log.Print(err)
		return measurement{seconds: m.seconds, unfinished: true}
	}
	return m
}

var answerLine = regexp.MustCompile(`answer: (\S+)\n$`)

// confirm stops the benchmark if an answer is not the published one.
func (q sourceQuestion) confirm(m measurement) {
	if m.unfinished || strings.HasSuffix(string(m.output), "answer: "+q.value+"\n") {
		return
	}
	published, ok := new(big.Rat).SetString(q.value)
	if ok {
		want, _ := published.Float64()
		ok = math.Abs(m.number(answerLine)-want) <= 1e-6*math.Abs(want)
	}
	if !ok {
		log.Fatalf("%s %s: the answer is not the published one", q.model, q.property)
	}
}
