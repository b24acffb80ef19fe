package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The groups of flags in --help, in order.
const (
	commonGroup    = "Common flags"
	ownGroup       = "More flags"
	readingGroup   = "Reading the model"
	algorithmGroup = "Algorithms (see docs/paper.md)"
	limitGroup     = "Limits"
)

// commonFlags come first, in this order, in each command that has them.
var commonFlags = []string{
	"policy", "values", "q", "tolerance", "relative", "reachable", "model", "claim",
	"discount", "minimize", "reach", "avoid", "until", "start",
	"output", "to", "table", "q-table", "report", "json", "proof", "timeout",
}

var algorithmFlags = []string{"method", "advisor", "evaluate", "trace"}

// groupOf places a flag. One that is not listed here is placed by its name, or by where it is defined.
func groupOf(cmd *cobra.Command, name string, reading *pflag.FlagSet) string {
	switch {
	case slices.Contains(commonFlags, name):
		return commonGroup
	case strings.HasPrefix(name, "max-"):
		return limitGroup
	case slices.Contains(algorithmFlags, name), name == "seed" && cmd.Name() == "solve":
		return algorithmGroup
	case reading.Lookup(name) != nil:
		return readingGroup
	}
	return ownGroup
}

// printUsage prints all of --help that follows the description.
func printUsage(cmd *cobra.Command) error {
	var text strings.Builder
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "Usage:\n  %s COMMAND [flags]\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(&text, "  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	} else {
		fmt.Fprintf(&text, "Usage:\n  %s\n", cmd.UseLine())
	}
	if cmd.HasExample() {
		fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)
	}
	const width = 110
	groups := groupFlags(cmd)
	for _, title := range []string{commonGroup, ownGroup, readingGroup, algorithmGroup, limitGroup} {
		if flags, ok := groups[title]; ok {
			if len(groups) == 1 {
				title = "Flags"
			}
			fmt.Fprintf(&text, "\n%s:\n%s", title, flags.FlagUsagesWrapped(width))
		}
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "\n%s COMMAND --help describes a command.\n", cmd.CommandPath())
	}
	_, err := io.WriteString(cmd.OutOrStderr(), text.String())
	return err
}

func groupFlags(cmd *cobra.Command) map[string]*pflag.FlagSet {
	reader := new(cobra.Command)
	addModelFlags(reader, new(modelFlags))
	groups := map[string]*pflag.FlagSet{}
	add := func(flag *pflag.Flag) {
		title := groupOf(cmd, flag.Name, reader.Flags())
		if groups[title] == nil {
			groups[title] = pflag.NewFlagSet(title, pflag.ContinueOnError)
			groups[title].SortFlags = false
		}
		if groups[title].Lookup(flag.Name) == nil {
			groups[title].AddFlag(flag)
		}
	}
	for _, name := range commonFlags {
		if flag := cmd.Flags().Lookup(name); flag != nil {
			add(flag)
		}
	}
	cmd.Flags().SortFlags = false
	cmd.Flags().VisitAll(add)
	return groups
}
