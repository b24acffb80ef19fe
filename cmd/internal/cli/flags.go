package cli

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/memory"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// VerifyFlags returns the flags --claim and --budget.
func VerifyFlags(claim *certify.Claim, budget *int) *flag.FlagSet {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	const names = "optimal, within, audit, answer or range"
	claims := []certify.Claim{certify.Optimal, certify.Within, certify.Audited, certify.Answered, certify.Ranged}
	flags.Func("claim", "require this `CLAIM`, or a stronger one: "+names, func(text string) error {
		*claim = certify.Claim(text)
		if !slices.Contains(claims, *claim) {
			return errors.New("use " + names)
		}
		return nil
	})
	*budget = 1
	countFlag(flags, budget, "budget", "times the memory and work that a certificate of its size should need")
	return flags
}

// LimitHeap has the collector work harder as memory runs short, unless GOMEMLIMIT says when.
func LimitHeap() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(memory.Available() / 10 * 8)
	}
}

// LimitFlags sets the default limits, and returns the flags that raise them.
func LimitFlags(l *mdp.Limits) *flag.FlagSet {
	// Where memory is short, a refusal is better than a crash.
	const bytesPerState, bytesPerTransition = 250, 50
	*l = l.WithDefaults()
	l.States = min(l.States, int(memory.Available()/bytesPerState))
	l.Transitions = min(l.Transitions, int(memory.Available()/bytesPerTransition))

	flags := flag.NewFlagSet("", flag.ContinueOnError)
	countFlag(flags, &l.States, "max-states", "states")
	countFlag(flags, &l.Transitions, "max-transitions", "transitions")
	countFlag(flags, &l.Numbers.Digits, "max-digits", "digits in a number")
	countFlag(flags, &l.Numbers.Exponent, "max-exponent", "as an exponent")
	countFlag(flags, &l.Nesting, "max-nesting", "brackets within each other")
	usage := fmt.Sprintf("allow a file of up to `SIZE`, decompressed (default %dGiB)", l.Bytes>>30)
	flags.Func("max-bytes", usage, func(text string) (err error) {
		l.Bytes, err = ParseSize(text)
		return err
	})
	return flags
}

func countFlag(flags *flag.FlagSet, limit *int, name, what string) {
	flags.Func(name, fmt.Sprintf("allow up to `N` %s (default %d)", what, *limit), func(text string) error {
		n, err := ParseSize(text)
		*limit = int(n)
		return err
	})
}

var units = map[string]int64{
	"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12,
	"ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
}

// ParseSize reads a positive count such as 5000, 2e9, 500MB or 8GiB.
func ParseSize(text string) (int64, error) {
	number := strings.TrimRight(text, "kKmMgGtTiBb ")
	suffix := strings.ToLower(strings.TrimSpace(text[len(number):]))
	unit, known := units[strings.TrimSuffix(suffix, "b")]
	x, err := rat.Parse(number)
	n, d, fits := x.Mul(rat.Int(unit)).Reduce().Words()
	atLeastOne := fits && n >= d
	if err != nil || !known || !atLeastOne {
		return 0, errors.New("give a positive number, such as 5000, 2e9 or 8GB")
	}
	return n / d, nil
}
