// Weaken tests the tests of a package. It changes one comparison, check, term or
// assignment at a time, and fails if no test notices and harmless.tsv gives no reason.
// It also fails on a line of that list whose change is gone, or is noticed.
//
//	go run ./tools/weaken certify/v2.go certify/v1_classes.go:36,67 …
//
// Run it in the module's root. The files must be of one package, and test files among
// them are ignored. Numbers after a colon limit it to those lines.
//
// All the changes are compiled into one test binary, and each run switches one on.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"regexp"
)

func main() {
	log.SetFlags(0)
	var chosen selection
	list := flag.String("list", "tools/weaken/harmless.tsv", "the `file` of changes that alter no verdict")
	flag.UintVar(&chosen.oneIn, "sample", 1, "try one change in `N`, the same ones each time")
	flag.BoolVar(&chosen.skipListed, "unlisted", false, "do not try the changes of the list")
	flag.Func("always", "try the changes whose file or function matches `regexp`, in any sample", func(text string) (err error) {
		chosen.always, err = regexp.Compile(text)
		return err
	})
	flag.Parse()
	if flag.NArg() == 0 {
		log.Fatal("usage: weaken [flags] FILE[:LINE,…]…")
	}
	chosen.setFiles(flag.Args())
	if err := run(os.Stdout, chosen, *list); err != nil {
		log.Fatal(err)
	}
}

func run(out io.Writer, chosen selection, listPath string) error {
	list, err := readList(listPath)
	if err != nil {
		return err
	}
	p, err := rewritePackage(chosen.files)
	if err != nil {
		return err
	}
	if err := list.checkCurrent(chosen.files, p.variants); err != nil {
		return err
	}
	scratch, err := os.MkdirTemp("", "weaken")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	tests, err := newSuite(scratch, p)
	if err != nil {
		return err
	}
	return report(out, tests.try(chosen.among(p.variants, list)), list)
}

// report prints each outcome that the list does not foresee, and then the counts.
func report(out io.Writer, outcomes <-chan outcome, list list) error {
	var noticed, harmless, faults int
	for o := range outcomes {
		line, listed := list.lines[o.key]
		switch {
		case o.err != nil:
			faults++
			fmt.Fprintf(out, "%s:%d: %s: %v\n", o.file, o.line, o.change, o.err)
		case o.noticedBy != "" && listed:
			faults++
			fmt.Fprintf(out, "%s:%d: %s notices this change: remove the line\n", list.path, line, o.noticedBy)
		case o.noticedBy != "":
			noticed++
		case listed:
			harmless++
		default:
			faults++
			fmt.Fprintf(out, "%s:%d: unnoticed:\t%v\n", o.file, o.line, o.key)
		}
	}
	fmt.Fprintf(out, "%d changes: %d noticed, %d harmless, %d to mend\n", noticed+harmless+faults, noticed, harmless, faults)
	if faults > 0 {
		return errors.New("give each unnoticed change a test, or a line with its reason in " + list.path)
	}
	return nil
}
