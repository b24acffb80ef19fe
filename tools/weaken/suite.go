package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"sync"
	"time"
)

const noVariant = -1

// A suite is the tests of a weakened package.
type suite struct {
	binary, dir string

	mu    sync.Mutex // for the order of the tests and their counts
	tests []*test
}

// A test is one test function, with what is known about it.
type test struct {
	name           string
	meets          map[int]bool // the variants that make a difference somewhere in its run
	cost           time.Duration
	tried, noticed int
}

// costOfANotice estimates the time that the test takes for each change that it notices.
func (t *test) costOfANotice() time.Duration {
	return t.cost * time.Duration(t.tried+2) / time.Duration(t.noticed+1)
}

// newSuite builds the tests in a scratch folder, and runs each without any change.
func newSuite(scratch string, p *weakened) (*suite, error) {
	s := &suite{binary: filepath.Join(scratch, "test"), dir: p.dir}
	if err := s.build(scratch, p.sources); err != nil {
		return nil, err
	}
	names, _, err := s.run(noVariant, "-test.list=.")
	if err != nil {
		return nil, err
	}
	for _, name := range testName.FindAllString(names, -1) {
		output, cost, err := s.run(noVariant, only(name))
		if err != nil {
			return nil, fmt.Errorf("%s fails without any change: %w\n%s", name, err, meeting.ReplaceAllString(output, ""))
		}
		t := &test{name: name, meets: map[int]bool{}, cost: cost}
		for _, match := range meeting.FindAllStringSubmatch(output, -1) {
			id, _ := strconv.Atoi(match[1])
			t.meets[id] = true
		}
		s.tests = append(s.tests, t)
	}
	return s, nil
}

var (
	testName = regexp.MustCompile(`(?m)^(Test|Example|Fuzz)\w*$`)
	meeting  = regexp.MustCompile(`\nweaken meets (\d+)\n`)
)

func only(name string) string { return "-test.run=^" + name + "$" }

// build compiles the tests with these sources, by path, in place of the files.
func (s *suite) build(scratch string, sources map[string]string) error {
	replace := map[string]string{}
	for path, source := range sources {
		replace[path] = filepath.Join(scratch, filepath.Base(path))
		if err := os.WriteFile(replace[path], []byte(source), 0o666); err != nil {
			return err
		}
	}
	mapping, err := json.Marshal(map[string]any{"Replace": replace})
	if err != nil {
		return err
	}
	overlay := filepath.Join(scratch, "overlay.json")
	if err := os.WriteFile(overlay, mapping, 0o666); err != nil {
		return err
	}
	_, err = goCommand("test", "-c", "-vet=off", "-overlay", overlay, "-o", s.binary, "./"+s.dir)
	return err
}

// run runs the binary on one core with a variant switched on, and returns its output and its processor time.
func (s *suite) run(variant int, argument string) (string, time.Duration, error) {
	ctx, cancel := context.WithTimeout(context.Background(), 5*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, s.binary, argument, "-test.failfast", "-test.short")
	cmd.Dir = s.dir
	cmd.Env = append(os.Environ(), "GOMAXPROCS=1", "WEAKEN="+strconv.Itoa(variant))
	output, err := cmd.CombinedOutput()
	if cmd.ProcessState == nil || ctx.Err() != nil {
		return "", 0, cmp.Or(ctx.Err(), err)
	}
	return string(output), cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime(), err
}

// An outcome is what the tests made of a variant.
type outcome struct {
	variant
	noticedBy string // "" if no test failed
	err       error  // a test could not be run to its end
}

// try sends the outcome of each variant, as the cores finish them.
func (s *suite) try(variants []variant) <-chan outcome {
	waiting := make(chan variant, len(variants))
	for _, v := range variants {
		waiting <- v
	}
	close(waiting)
	outcomes := make(chan outcome)
	var workers sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for v := range waiting {
				outcomes <- s.outcome(v)
			}
		})
	}
	go func() {
		workers.Wait()
		close(outcomes)
	}()
	return outcomes
}

func (s *suite) outcome(v variant) outcome {
	for _, t := range s.candidates(v) {
		_, _, err := s.run(v.id, only(t.name))
		_, failed := errors.AsType[*exec.ExitError](err)
		s.record(t, failed)
		if failed {
			return outcome{variant: v, noticedBy: t.name}
		}
		if err != nil {
			return outcome{variant: v, err: fmt.Errorf("%s: %w", t.name, err)}
		}
	}
	return outcome{variant: v}
}

// candidates returns the tests that meet a variant, the most promising first. The others
// run as they do without it.
func (s *suite) candidates(v variant) []*test {
	s.mu.Lock()
	defer s.mu.Unlock()
	slices.SortFunc(s.tests, func(x, y *test) int { return cmp.Compare(x.costOfANotice(), y.costOfANotice()) })
	return slices.DeleteFunc(slices.Clone(s.tests), func(t *test) bool { return !t.meets[v.id] })
}

func (s *suite) record(t *test, noticed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	t.tried++
	if noticed {
		t.noticed++
	}
}
