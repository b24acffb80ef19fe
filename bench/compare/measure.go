package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// python is Debian's, which sees python3-scipy.
const python = "/usr/bin/python3"

type measurement struct {
	seconds, megabytes float64
	unfinished         bool
	output             []byte
}

func (m measurement) String() string {
	if m.unfinished {
		return fmt.Sprintf("over %.0f s", m.seconds)
	}
	return fmt.Sprintf("%.*f s, %.0f MB", min(max(2-int(math.Log10(m.seconds)), 0), 2), m.seconds, m.megabytes)
}

// The value of state 0, from a baseline or from the table of dmdpcert solve.
var firstValue = regexp.MustCompile(`(?m)(?:v\[0\] = |^0 .* )(\S+)$`)

func (m measurement) firstValue() float64 {
	match := firstValue.FindSubmatch(m.output)
	if match == nil {
		log.Fatalf("no value of state 0 in %q", m.output)
	}
	x, err := strconv.ParseFloat(string(match[1]), 64)
	check(err)
	return x
}

// measure runs a command for at most so many seconds; 0 means any time.
func measure(limit int, command ...string) measurement {
	const timedOut = 124
	// GNU time gives the peak of the command alone; rusage here would count this process too.
	cmd := exec.Command("/usr/bin/time", append([]string{"-q", "-f", "%M", "-o", "peak", "timeout", strconv.Itoa(limit)}, command...)...)
	started := time.Now()
	output, err := cmd.Output()
	m := measurement{seconds: time.Since(started).Seconds(), output: output}
	if exit, is := errors.AsType[*exec.ExitError](err); is && exit.ExitCode() == timedOut {
		return measurement{seconds: float64(limit), unfinished: true}
	} else if is {
		log.Fatalf("%v: %v\n%s", command, err, exit.Stderr)
	}
	check(err)
	peak, err := os.ReadFile("peak")
	check(err)
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(string(peak)), 64)
	check(err)
	m.megabytes = kilobytes * 1024 / 1e6
	return m
}

// median returns the middle of three runs, or one run if that takes over 15 seconds.
func median(command ...string) measurement {
	runs := []measurement{measure(0, command...)}
	if runs[0].seconds <= 15 {
		runs = append(runs, measure(0, command...), measure(0, command...))
	}
	slices.SortFunc(runs, func(a, b measurement) int { return cmp.Compare(a.seconds, b.seconds) })
	return runs[len(runs)/2]
}

// generate writes a model, such as "garnet 2000", and returns its path.
func generate(name string) string {
	const path = "model.csv"
	measure(0, slices.Concat([]string{"./dmdpcert", "generate", "-o", path}, strings.Fields(name))...)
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
	number, shuffled := rng.Perm(states+1), bytes.NewBufferString(lines[0]+"\n")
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

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
