package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/rat"
)

// choiceFlag adds a flag that takes one of a few words, with shell completion.
func choiceFlag[T ~string](cmd *cobra.Command, target *T, name, usage string, choices ...string) {
	list := strings.Join(choices, ", ")
	cmd.Flags().Func(name, usage+": "+list, func(text string) error {
		if !slices.Contains(choices, text) {
			return fmt.Errorf("use one of %s", list)
		}
		*target = T(text)
		return nil
	})
	complete := cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc(name, complete))
}

// pathFlag adds a flag that takes one file. An empty or a second name is an error,
// since passing over either would skip a file that the user counts on.
func pathFlag(cmd *cobra.Command, target *string, name, shorthand, usage string) {
	cmd.Flags().FuncP(name, shorthand, usage, func(path string) error {
		if path == "" || *target != "" {
			return errors.New("give one file, once")
		}
		*target = path
		return nil
	})
}

// numberFlag adds a flag that takes an exact number.
func numberFlag(cmd *cobra.Command, target **rat.Num, name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) error {
		x, err := parseNumber(text)
		*target = &x
		return err
	})
}

func memoryFlag(cmd *cobra.Command, bytes *int64) {
	const usage = "let exact values take up to `SIZE`, such as 8GB (default: all the memory)"
	cmd.Flags().Func("max-memory", usage, func(text string) (err error) {
		*bytes, err = cli.ParseSize(text)
		return err
	})
}

// A timeoutFlag is --timeout; 0 means none.
type timeoutFlag time.Duration

func (t *timeoutFlag) register(cmd *cobra.Command, usage string) {
	cmd.Flags().Func("timeout", usage, func(text string) error {
		d, err := time.ParseDuration(text)
		if err != nil {
			d, err = time.ParseDuration(text + "s")
		}
		if err != nil || d < 0 {
			return errors.New("give a time such as 30s, 5m or 1h")
		}
		*t = timeoutFlag(d)
		return nil
	})
}

func (t timeoutFlag) apply(ctx context.Context) (context.Context, context.CancelFunc) {
	if t == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, time.Duration(t))
}
