package main

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"dmdpcert/mdp/modelfile"
)

// addGoalFlags adds the flags that ask a model checker's question.
func addGoalFlags(cmd *cobra.Command, o *modelfile.Question) {
	goalFlag(cmd, &o.Reach, "reach",
		"ask for the probability of reaching `GOAL`: a label, or state names with commas (implies discount 1)")
	goalFlag(cmd, &o.Avoid, "avoid", "with --reach: fail on entering a state of `GOAL`")
	goalFlag(cmd, &o.Until, "until", "ask for the expected reward until `GOAL` is reached (implies discount 1)")
}

// goalFlag refuses an empty or a second GOAL, since passing over either would
// answer another question.
func goalFlag(cmd *cobra.Command, target *string, name, usage string) {
	cmd.Flags().Func(name, usage, func(goal string) error {
		if strings.TrimSpace(goal) == "" || *target != "" {
			return errors.New("give it once, with a label or with state names such as 3,7")
		}
		*target = goal
		return nil
	})
}
