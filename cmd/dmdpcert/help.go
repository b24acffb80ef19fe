package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// The titles of the groups of flags.
const (
	answerGroup   = "The answer"
	checkGroup    = "What to check"
	lineGroup     = "What varies"
	questionGroup = "The question"
	outputGroup   = "Output"

	detailGroup        = "More on the question"
	judgingGroup       = "Judging"
	answerReadingGroup = "Reading the answer"
	proofGroup         = "The proof"
	readingGroup       = "Reading the model"
	algorithmGroup     = "Algorithms (see docs/paper.md)"
	limitGroup         = "Limits"
	otherGroup         = "Other flags"
)

// The first groups fit one screen with the usage. The rest follow the examples.
var (
	firstGroups = []string{answerGroup, checkGroup, lineGroup, questionGroup, outputGroup}
	laterGroups = []string{
		detailGroup, judgingGroup, answerReadingGroup, proofGroup, readingGroup, algorithmGroup, limitGroup, otherGroup,
	}
)

const helpWidth = 100

// groupKey is the annotation that holds a flag's group.
const groupKey = "group"

// printUsage prints all of --help that follows the description.
func printUsage(cmd *cobra.Command) error {
	var text strings.Builder
	groups := groupFlags(cmd)
	printGroups := func(titles []string) {
		for _, title := range titles {
			if flags, ok := groups[title]; ok {
				if len(groups) == 1 {
					title = "Flags"
				}
				fmt.Fprintf(&text, "\n%s:\n%s", title, flags.FlagUsagesWrapped(helpWidth))
			}
		}
	}
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "Usage: %s COMMAND [flags]\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(&text, "  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	} else {
		fmt.Fprintf(&text, "Usage: %s\n", cmd.UseLine())
	}
	printGroups(firstGroups)
	if cmd.HasExample() {
		fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)
	}
	printGroups(laterGroups)
	if cmd.HasAvailableSubCommands() {
		fmt.Fprintf(&text, "\n%s COMMAND --help describes a command.\n", cmd.CommandPath())
	}
	_, err := io.WriteString(cmd.OutOrStderr(), text.String())
	return err
}

// groupFlags returns a command's flags by group, in the order of their rows.
func groupFlags(cmd *cobra.Command) map[string]*pflag.FlagSet {
	groups := map[string]*pflag.FlagSet{}
	cmd.Flags().SortFlags = false
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		title := otherGroup // of cobra's own, such as --help
		if group, ok := flag.Annotations[groupKey]; ok {
			title = group[0]
		}
		if groups[title] == nil {
			groups[title] = pflag.NewFlagSet(title, pflag.ContinueOnError)
			groups[title].SortFlags = false
		}
		groups[title].AddFlag(flag)
	})
	return groups
}
