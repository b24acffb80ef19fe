package cli

import (
	"errors"
	"flag"
	"fmt"
	"strings"

	"dmdpcert/certify"
	"dmdpcert/internal/trusted/memory"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// VerifyFlags returns the flag --claim.
func VerifyFlags(claim *certify.Claim) *flag.FlagSet {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.Func("claim", "reject any `CLAIM` weaker than this one: optimal, within or audit", func(text string) error {
		if *claim = certify.Claim(text); *claim != certify.Optimal && *claim != certify.Within && *claim != certify.Audited {
			return errors.New("use optimal, within or audit")
		}
		return nil
	})
	return flags
}

// LimitFlags returns the flags that raise the limits.
func LimitFlags(l *mdp.Limits) *flag.FlagSet {
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	// Where memory is short, a refusal is better than a crash.
	const bytesPerState, bytesPerTransition = 250, 50
	*l = l.WithDefaults()
	l.States, l.Transitions = min(l.States, int(memory.Available()/bytesPerState)), min(l.Transitions, int(memory.Available()/bytesPerTransition))
	for _, f := range []struct {
		limit      *int
		name, what string
	}{
		{&l.States, "max-states", "states"},
		{&l.Transitions, "max-transitions", "transitions"},
		{&l.Numbers.Digits, "max-digits", "digits in a number"},
		{&l.Numbers.Exponent, "max-exponent", "as an exponent"},
		{&l.Nesting, "max-nesting", "brackets within each other"},
	} {
		flags.Func(f.name, fmt.Sprintf("allow up to `N` %s (default %d)", f.what, *f.limit), func(text string) error {
			n, err := ParseSize(text)
			*f.limit = int(n)
			return err
		})
	}
	flags.Func("max-bytes", fmt.Sprintf("allow a file of up to `SIZE`, decompressed (default %dGiB)", l.Bytes>>30), func(text string) (err error) {
		l.Bytes, err = ParseSize(text)
		return err
	})
	return flags
}

// ParseSize reads a positive count such as 5000, 2e9, 500MB or 8GiB.
func ParseSize(text string) (int64, error) {
	number := strings.TrimRight(text, "kKmMgGtTiBb ")
	unit, known := map[string]int64{
		"": 1, "k": 1e3, "m": 1e6, "g": 1e9, "t": 1e12, "ki": 1 << 10, "mi": 1 << 20, "gi": 1 << 30, "ti": 1 << 40,
	}[strings.TrimSuffix(strings.ToLower(strings.TrimSpace(text[len(number):])), "b")]
	x, err := rat.Parse(number)
	n, d, fits := x.Mul(rat.Int(unit)).Reduce().Words()
	if err != nil || !known || !fits || n < d {
		return 0, errors.New("give a positive number, such as 5000, 2e9 or 8GB")
	}
	return n / d, nil
}
