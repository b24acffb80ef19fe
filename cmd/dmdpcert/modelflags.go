package main

import (
	"maps"
	"strings"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp/modelfile"
)

// addModelFlags adds the flags of every command that reads a model.
func addModelFlags(cmd *cobra.Command, o *modelfile.Options) {
	numberFlag(cmd, &o.Discount, "discount", "the discount `G`, such as 0.99 or 50/51; it replaces the file's")
	cmd.Flags().BoolVar(&o.Minimize, "minimize", false, "the rewards are costs")
	choiceFlag(cmd, &o.Rows, "rows", "`HOW` to treat a row that does not sum to 1 (default keep)", "keep", "rescale", "snap", "stop", "strict")
	addStartFlags(cmd, &o.Start)
	addGoalFlags(cmd, o)
	addFormatFlags(cmd, o)
	cmd.Flags().AddGoFlagSet(cli.LimitFlags(&o.Limits))
}

func addFormatFlags(cmd *cobra.Command, o *modelfile.Options) {
	flags := cmd.Flags()
	flags.StringVar(&o.Format, "format", "", "the model's format `F`, if its content and name do not tell: "+strings.Join(formats, ", "))
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("format", cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)))
	flags.StringVar(&o.Encoding, "encoding", "", "the code page `NAME` of text that is not Unicode, such as cp1251")
	flags.StringVar(&o.Reward, "reward", "", "the `NAME` of the reward model, column or array to use")
	flags.StringVar(&o.Outcome, "outcome", "", "CSV: read the model whose idoutcome is `N`")
	flags.StringVar(&o.Columns, "columns", "", "CSV: the `LIST` of columns in order, such as state,action,-,next,probability,reward")
	choiceFlag(cmd, &o.Decimal, "decimal", "CSV: the decimal `MARK`, if the numbers leave it open", "point", "comma")
	flags.BoolVar(&o.IgnoreTerminated, "ignore-terminated", false, "Gymnasium, CSV: go on after an outcome that is marked as terminated")
	flags.StringVar(&o.Transitions, "transitions", "", "NumPy: the `NAME` of the array of probabilities, or a list with one for each action")
	flags.StringVar(&o.Axes, "axes", "", "NumPy: the `ORDER` of its axes: ast is [action, state, successor], sat is [state, action, successor]")
	flags.StringVar(&o.RewardAxes, "reward-axes", "", "NumPy: the `ORDER` of the axes of the rewards, such as sa or as")
	choiceFlag(cmd, &o.EmptyRows, "empty-rows", "NumPy, Gymnasium: `HOW` to take an action with no probabilities", "drop", "stop")
	choiceFlag(cmd, &o.Floats, "floats", "NumPy, UMB: the `VALUE` that a float stands for (default shortest)", "shortest", "binary")
}

var formats = []string{"json", "csv", "cassandra", "drn", "prism", "storm", "umb", "numpy", "gym", "planner"}

// readingOptions returns the options that shape the model, by flag, if they are set.
func readingOptions(o modelfile.Options) map[string]string {
	set := map[string]string{
		"rows": string(o.Rows), "format": o.Format, "reward": o.Reward, "outcome": o.Outcome, "columns": o.Columns, "decimal": o.Decimal,
		"transitions": o.Transitions, "axes": o.Axes, "reward-axes": o.RewardAxes, "empty-rows": o.EmptyRows, "floats": o.Floats,
		"encoding": o.Encoding,
		"reach":    o.Reach, "avoid": o.Avoid, "until": o.Until,
	}
	if o.IgnoreTerminated {
		set["ignore-terminated"] = "true"
	}
	if o.Discount != nil {
		set["discount"] = o.Discount.String()
	}
	if o.Minimize {
		set["minimize"] = "true"
	}
	set["start"] = describeStart(o.Start)
	maps.DeleteFunc(set, func(_, value string) bool { return value == "" })
	return set
}
