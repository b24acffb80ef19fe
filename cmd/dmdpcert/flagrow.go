package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A row declares one flag.
type row struct {
	name  string
	group string // its title in the help
	value
	usage string // a word in backquotes stands for the value
}

// A value ties a flag to its variable.
type value struct {
	set   func(text string) error
	note  func() string // spells the variable for a certificate's source; "" if it is not set
	words []string      // for the help and for completion
	kind  valueKind
}

// A valueKind is what a caller, such as the Python package, must know of a value.
type valueKind int

const (
	plainValue  valueKind = iota
	noValue               // the flag stands alone
	outputValue           // a file to write
	goalValue             // a label, or states
)

var shorthands = map[string]string{"output": "o"}

// declare adds rows to one of a command's sets of flags.
func declare(cmd *cobra.Command, flags *pflag.FlagSet, rows []row) {
	for _, r := range rows {
		if r.words != nil {
			r.usage += ": " + strings.Join(r.words, ", ")
		}
		add := flags.FuncP
		if r.kind == noValue {
			add = flags.BoolFuncP
		}
		add(r.name, shorthands[r.name], r.usage, r.set)
		cobra.CheckErr(flags.SetAnnotation(r.name, groupKey, []string{r.group}))
		if r.words != nil {
			complete := cobra.FixedCompletions(r.words, cobra.ShellCompDirectiveNoFileComp)
			cobra.CheckErr(cmd.RegisterFlagCompletionFunc(r.name, complete))
		}
	}
}

// readingOptions returns the options that shape the problem, by flag, if they are set.
func readingOptions(o modelFlags) map[string]string {
	set := map[string]string{}
	for _, r := range o.problemFlags() {
		if note := r.note(); note != "" {
			set[r.name] = note
		}
	}
	return set
}

// parsed takes what parse accepts. The variable's zero means that the flag is not set.
func parsed[T comparable](target *T, parse func(string) (T, error)) value {
	set := func(text string) (err error) {
		*target, err = parse(text)
		return err
	}
	note := func() string {
		if *target == *new(T) {
			return ""
		}
		return fmt.Sprint(*target)
	}
	return value{set: set, note: note}
}

// offering suggests words, with spaces between them, and leaves the checking to others.
func (v value) offering(words string) value {
	v.words = strings.Fields(words)
	return v
}

func (v value) as(kind valueKind) value {
	v.kind = kind
	return v
}

func toggle(target *bool) value { return parsed(target, strconv.ParseBool).as(noValue) }

// optionalToggle tells --flag=false from no flag.
func optionalToggle(target **bool) value {
	return parsed(target, func(text string) (*bool, error) {
		on, err := strconv.ParseBool(text)
		return &on, err
	}).as(noValue)
}

func text(target *string) value {
	return parsed(target, func(text string) (string, error) { return text, nil })
}

// choice takes one of a few words.
func choice[T ~string](target *T, words string) value {
	choices := strings.Fields(words)
	return parsed(target, func(text string) (T, error) {
		if !slices.Contains(choices, text) {
			return "", fmt.Errorf("use one of %s", strings.Join(choices, ", "))
		}
		return T(text), nil
	}).offering(words)
}

// number takes an exact number.
func number(target **rat.Num) value {
	return parsed(target, func(text string) (*rat.Num, error) {
		x, err := parseNumber(text)
		return &x, err
	})
}

func integer(target *int) value {
	return parsed(target, func(text string) (int, error) {
		n, err := strconv.ParseInt(text, 0, 0)
		return int(n), err
	})
}

func seed(target *uint64) value {
	return parsed(target, func(text string) (uint64, error) { return strconv.ParseUint(text, 0, 64) })
}

// base takes the number from which something is counted.
func base(target **int) value {
	return parsed(target, func(text string) (*int, error) {
		n, err := strconv.Atoi(text)
		if err != nil || n != 0 && n != 1 {
			return nil, errors.New("give 0 or 1")
		}
		return &n, nil
	})
}

// horizon takes a number of decisions.
func horizon(target **int) value {
	v := parsed(target, func(text string) (*int, error) {
		if text == "env" {
			return nil, errors.New("only Python has the environment, as in dmdpcert.solve(env, horizon=\"env\"): " +
				"here give its number of steps, env.spec.max_episode_steps")
		}
		x, err := parseNumber(text)
		if err != nil {
			return nil, errors.New("the horizon is not a number: give the number of decisions")
		}
		n, err := mdp.HorizonOf(x)
		return &n, err
	})
	v.note = func() string {
		if *target == nil {
			return ""
		}
		return strconv.Itoa(**target)
	}
	return v
}

func certificateVersion(target *int) value {
	return parsed(target, func(text string) (int, error) {
		if text != "1" && text != "2" {
			return 0, errors.New("give 1 or 2")
		}
		return strconv.Atoi(text)
	})
}

// goal refuses an empty or a second GOAL, since passing over either would answer another question.
func goal(target *string) value {
	return parsed(target, func(goal string) (string, error) {
		if strings.TrimSpace(goal) == "" || *target != "" {
			return "", errors.New("give it once, with a label or with state names such as 3,7")
		}
		return goal, nil
	}).as(goalValue)
}

// property takes one, for the same reason.
func property(target *string) value {
	return parsed(target, func(text string) (string, error) {
		if strings.TrimSpace(text) == "" || *target != "" {
			return "", errors.New("give one name, position or text, once; without it, solve answers all of the files'")
		}
		return text, nil
	})
}

// definitions takes more each time, and joins them with commas.
func definitions(target *string) value {
	return parsed(target, func(text string) (string, error) {
		if *target == "" {
			return text, nil
		}
		return *target + "," + text, nil
	})
}

// column takes one heading, for the same reason.
func column(target *string) value {
	return parsed(target, func(heading string) (string, error) {
		if heading == "" || *target != "" {
			return "", errors.New("give one column, once")
		}
		return heading, nil
	})
}

// inputPath takes one file. An empty or a second name is an error,
// since passing over either would skip a file that the user counts on.
func inputPath(target *string) value {
	return parsed(target, func(path string) (string, error) {
		if path == "" || *target != "" {
			return "", errors.New("give one file, once")
		}
		return path, nil
	})
}

func outputPath(target *string) value { return inputPath(target).as(outputValue) }

// outputPaths takes one more file each time.
func outputPaths(target *[]string) value {
	return value{kind: outputValue, set: func(path string) error {
		if path == "" {
			return errors.New("give a file")
		}
		return list(target).set(path)
	}}
}

// list takes one more text each time.
func list(target *[]string) value {
	return value{set: func(text string) error {
		*target = append(*target, text)
		return nil
	}}
}

// A timeoutFlag is --timeout; 0 means none.
type timeoutFlag time.Duration

func timeout(target *timeoutFlag) value {
	return parsed(target, func(text string) (timeoutFlag, error) {
		d, err := time.ParseDuration(text)
		if err != nil {
			d, err = time.ParseDuration(text + "s")
		}
		if err != nil || d < 0 {
			return 0, errors.New("give a time such as 30s, 5m or 1h")
		}
		return timeoutFlag(d), nil
	})
}

func (t timeoutFlag) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	if t == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(t))
}
