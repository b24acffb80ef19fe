package main

import (
	"maps"

	"github.com/spf13/cobra"

	"dmdpcert/internal/cli"
	"dmdpcert/mdp/modelfile"
)

// addModelFlags adds the flags of every command that reads a model.
func addModelFlags(cmd *cobra.Command, o *modelfile.Options) {
	numberFlag(cmd, &o.Discount, "discount", "the discount `G`, such as 0.99 or 50/51; it replaces the file's")
	cmd.Flags().BoolVar(&o.Minimize, "minimize", false, "the rewards are costs")
	choiceFlag(cmd, &o.Rows, "rows", "`HOW` to treat a row that does not sum to 1 (default keep)", "keep", "rescale", "snap", "strict")
	cmd.Flags().StringVar(&o.Format, "format", "", "the model's format `F`, if its content and name do not tell")
	cmd.Flags().AddGoFlagSet(cli.LimitFlags(&o.Limits))
}

// readingOptions returns the options that shape the model, by flag, if they are set.
func readingOptions(o modelfile.Options) map[string]string {
	set := map[string]string{"rows": string(o.Rows), "format": o.Format}
	if o.Discount != nil {
		set["discount"] = o.Discount.String()
	}
	if o.Minimize {
		set["minimize"] = "true"
	}
	maps.DeleteFunc(set, func(_, value string) bool { return value == "" })
	return set
}
