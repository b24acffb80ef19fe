package main

import (
	"maps"
	"strings"

	"github.com/spf13/cobra"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp/modelfile"
)

// modelFlags say what is asked, and how to read the model.
type modelFlags struct {
	question modelfile.Question
	modelfile.Options
}

// addModelFlags adds the flags of every command that reads a model.
func addModelFlags(cmd *cobra.Command, o *modelFlags) {
	numberFlag(cmd, &o.Discount, "discount", "the discount `G`, such as 0.99, 99% or 1/1.05; it replaces the file's")
	cmd.Flags().BoolVar(&o.Minimize, "minimize", false, "the rewards are costs")
	choiceFlag(cmd, &o.Rows, "rows", "`HOW` to treat a row that does not sum to 1 (default keep; at discount 1, a cautious snap)",
		"keep", "rescale", "snap", "stop", "strict")
	addStartFlags(cmd, &o.Start)
	addGoalFlags(cmd, &o.question)
	addFormatFlags(cmd, &o.Options)
	cmd.Flags().AddGoFlagSet(cli.LimitFlags(&o.Limits))
}

func addFormatFlags(cmd *cobra.Command, o *modelfile.Options) {
	flags := cmd.Flags()
	flags.StringVar(&o.Format, "format", "",
		"the model's format `F`, if its content and name do not tell: "+strings.Join(formats, ", "))
	completion := cobra.FixedCompletions(formats, cobra.ShellCompDirectiveNoFileComp)
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("format", completion))
	flags.StringVar(&o.Encoding, "encoding", "", "the code page `NAME` of text that is not Unicode, such as cp1251")
	flags.StringVar(&o.Reward, "reward", "", "the `NAME` of the reward model, column, file, sheet or array to use")
	flags.StringVar(&o.Transitions, "transitions", "",
		"the `NAME` of the file, sheet or array of probabilities, or a list with one for each action")
	flags.StringVar(&o.Ignore, "ignore", "", "the `NAMES` of arrays, keys or sheets that are no part of the model")

	flags.StringVar(&o.Outcome, "outcome", "", "tables: read the model whose idoutcome is `N`")
	flags.StringVar(&o.Columns, "columns", "",
		"tables: the `LIST` of columns in order, such as state,action,-,next,probability,reward")
	flags.StringVar(&o.RewardColumns, "reward-columns", "",
		"tables: that `LIST` for a table of rewards, such as state,action,reward")
	flags.StringVar(&o.Delimiter, "delimiter", "",
		"tables: the `MARK` between cells, if the text leaves it open: comma, semicolon, tab, bar, space")
	choiceFlag(cmd, &o.Decimal, "decimal", "tables: the decimal `MARK`, if the numbers leave it open", "point", "comma")
	flags.BoolVar(&o.IgnoreTerminated, "ignore-terminated", false,
		"tables, Gymnasium: go on after an outcome that is marked as terminated")

	flags.StringVar(&o.Axes, "axes", "",
		"arrays: the `ORDER` of the axes: ast is [action, state, successor], sat is [state, action, successor]")
	flags.StringVar(&o.RewardAxes, "reward-axes", "",
		"arrays: the `ORDER` of the axes of the rewards, such as sa or as")
	choiceFlag(cmd, &o.EmptyRows, "empty-rows",
		"arrays, Gymnasium: `HOW` to take an action with no probabilities", "drop", "stop")
	choiceFlag(cmd, &o.Floats, "floats",
		"NumPy, UMB: the `VALUE` that a float stands for (default shortest)", "shortest", "binary")
}

var formats = strings.Fields("json csv xlsx cassandra drn prism storm umb numpy gym planner")

// readingOptions returns the options that shape the model, by flag, if they are set.
func readingOptions(o modelFlags) map[string]string {
	set := map[string]string{
		"rows":           string(o.Rows),
		"format":         o.Format,
		"encoding":       o.Encoding,
		"reward":         o.Reward,
		"transitions":    o.Transitions,
		"ignore":         o.Ignore,
		"outcome":        o.Outcome,
		"columns":        o.Columns,
		"reward-columns": o.RewardColumns,
		"delimiter":      o.Delimiter,
		"decimal":        o.Decimal,
		"axes":           o.Axes,
		"reward-axes":    o.RewardAxes,
		"empty-rows":     o.EmptyRows,
		"floats":         o.Floats,
		"reach":          o.question.Reach,
		"avoid":          o.question.Avoid,
		"until":          o.question.Until,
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
