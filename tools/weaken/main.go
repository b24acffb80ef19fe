// Weaken tests the tests of a package. It changes one comparison, check or term at a
// time, runs the tests on the result, and lists the changes that no test noticed.
//
//	go run ./tools/weaken certify/v2.go certify/v1_classes.go:36,67 …
//
// The files must be of one package. Numbers after a colon limit it to those lines.
// All the changes are compiled into one test binary, and each run switches one on.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
)

var (
	first = flag.String("first", "TestVectors", "quick `tests` to try on each change")
	then  = flag.String("then", ".", "the `tests` to try if those notice nothing")
)

func main() {
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("usage: weaken [-first TESTS] [-then TESTS] FILE[:LINE,…]…")
	}
	if err := run(flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(arguments []string) error {
	scratch, err := os.MkdirTemp("", "weaken")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	var variants []variant
	sources := map[string]string{}
	var dir, pkg string
	for _, argument := range arguments {
		path, lines, _ := strings.Cut(argument, ":")
		r, err := rewrite(path, lines, len(variants))
		if err != nil {
			return err
		}
		variants = append(variants, r.variants...)
		sources[path] = r.result()
		dir, pkg = filepath.Dir(path), r.pkg
	}
	sources[filepath.Join(dir, "weakened.go")] = "package " + pkg + "\n" + switches

	t := tests{binary: filepath.Join(scratch, "test"), dir: dir}
	if err := t.build(scratch, sources); err != nil {
		return err
	}
	if t.outcome(noVariant) != unnoticed {
		return errors.New("the tests fail without any change")
	}
	counts := map[string]int{}
	for i, v := range variants {
		outcome := t.outcome(i)
		counts[outcome]++
		if outcome == unnoticed {
			fmt.Printf("%v: %s\n", v.place, v.change)
		}
	}
	fmt.Println(counts)
	return nil
}

const noVariant = -1

// The outcomes of a variant.
const (
	noticed   = "noticed"
	unnoticed = "unnoticed"
	void      = "void" // the change has no meaning for the types there
)

// tests are those of the package in dir.
type tests struct{ binary, dir string }

// build compiles the tests with these sources, by path, in place of the files.
func (t tests) build(scratch string, sources map[string]string) error {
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
	compile := exec.Command("go", "test", "-c", "-vet=off", "-overlay", overlay, "-o", t.binary, "./"+t.dir)
	if output, err := compile.CombinedOutput(); err != nil {
		return fmt.Errorf("%w\n%s", err, output)
	}
	return nil
}

// outcome runs the tests with one variant switched on.
func (t tests) outcome(variant int) string {
	for _, selection := range []string{*first, *then} {
		cmd := exec.Command(t.binary, "-test.run", selection, "-test.failfast", "-test.short", "-test.timeout=1m")
		cmd.Dir = t.dir
		cmd.Env = append(os.Environ(), "WEAKEN="+strconv.Itoa(variant))
		err := cmd.Run()
		if cmd.ProcessState.ExitCode() == exitVoid {
			return void
		}
		if err != nil {
			return noticed
		}
	}
	return unnoticed
}
