package main

import (
	"cmp"
	"errors"
	"fmt"
	"log"
	"math"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

const (
	program = "./dmdpcert"

	python      = "/usr/bin/python3" // Debian's, which sees python3-scipy
	certificate = "certificate.json"

	unlimited = 0 // seconds
)

type measurement struct {
	seconds, megabytes float64
	unfinished         bool
	output             []byte
}

func (m measurement) String() string {
	if m.unfinished {
		return fmt.Sprintf("over %.0f s", m.seconds)
	}
	return fmt.Sprintf("%s, %.0f MB", m.time(), m.megabytes)
}

// time returns the seconds to three digits, and two places at most.
func (m measurement) time() string {
	places := min(max(2-int(math.Log10(m.seconds)), 0), 2)
	return fmt.Sprintf("%.*f s", places, m.seconds)
}

// number returns what the first group of a pattern finds in the output.
func (m measurement) number(pattern *regexp.Regexp) float64 {
	match := pattern.FindSubmatch(m.output)
	if match == nil {
		log.Fatalf("no %v in %q", pattern, m.output)
	}
	x, err := strconv.ParseFloat(string(match[1]), 64)
	check(err)
	return x
}

// measure runs a command for at most so many seconds.
func measure(limit int, command ...string) measurement {
	m, err := attempt(limit, command...)
	check(err)
	return m
}

// attempt is measure for a command that may fail.
func attempt(limit int, command ...string) (measurement, error) {
	const timedOut = 124 // the exit code of timeout
	peak, err := os.CreateTemp(".", "peak")
	check(err)
	check(peak.Close())
	// GNU time gives the peak of the command alone; rusage here would count this process too.
	wrapper := []string{"-q", "-f", "%M", "-o", peak.Name(), "timeout", strconv.Itoa(limit)}
	cmd := exec.Command("/usr/bin/time", append(wrapper, command...)...)
	started := time.Now()
	output, err := cmd.Output()
	m := measurement{seconds: time.Since(started).Seconds(), output: output}
	exit, failed := errors.AsType[*exec.ExitError](err)
	if failed && exit.ExitCode() == timedOut {
		return measurement{seconds: float64(limit), unfinished: true}, nil
	}
	if failed {
		return m, fmt.Errorf("%v: %w\n%s", command, err, exit.Stderr)
	}
	check(err)
	m.megabytes = peakMegabytes(peak.Name())
	return m, nil
}

func peakMegabytes(path string) float64 {
	peak, err := os.ReadFile(path)
	check(err)
	kilobytes, err := strconv.ParseFloat(strings.TrimSpace(string(peak)), 64)
	check(err)
	return kilobytes * 1024 / 1e6
}

// inTurn returns the median run of each command. It runs them in turn, so that a drift in
// the machine's speed changes all their times alike.
func inTurn(commands ...[]string) []measurement {
	runs := make([][]measurement, len(commands))
	for round := range mostRuns {
		for i, command := range commands {
			if round == 0 || round < runsFor(runs[i][0]) {
				runs[i] = append(runs[i], measure(unlimited, command...))
			}
		}
	}
	var medians []measurement
	for _, own := range runs {
		slices.SortFunc(own, func(a, b measurement) int { return cmp.Compare(a.seconds, b.seconds) })
		medians = append(medians, own[len(own)/2])
	}
	return medians
}

const mostRuns = 5

// runsFor returns how often to run a command, given its first run.
func runsFor(first measurement) int {
	switch {
	case first.seconds > 25:
		return 1
	case first.seconds > 6:
		return 3
	}
	return mostRuns
}

func certificateBytes() int64 {
	info, err := os.Stat(certificate)
	check(err)
	return info.Size()
}
