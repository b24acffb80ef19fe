package modelfile

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/mdp"
)

const formatNames = "json, csv, cassandra, drn, prism, storm, umb, numpy, gym or planner"

// formatAliases gives the format for each name that a user may call it by. The
// explicit files of PRISM and of Storm share a reader.
var formatAliases = map[string]string{
	"json": "json", "native": "json", "csv": "csv", "tsv": "csv", "cassandra": "cassandra", "mdp": "cassandra", "pomdp": "cassandra",
	"drn": "drn", "prism": "prism", "storm": "prism", "explicit": "prism", "tra": "prism", "pexp": "prism", "umb": "umb",
	"numpy": "numpy", "npz": "numpy", "npy": "numpy", "gym": "gym", "gymnasium": "gym", "planner": "planner", "cs747": "planner",
	"": "", "auto": "",
}

// format returns the format that the options call for, or "".
func (o Options) format(first *file) string {
	switch name := strings.ToLower(o.Format); {
	case name == "" && o.Columns != "" && first.format == "":
		return "csv"
	case name == "storm" || name == "prism": // both tools write other formats too
		if found, _ := first.detect(); first.format == "umb" || found == "drn" {
			return ""
		}
	}
	return formatAliases[strings.ToLower(o.Format)]
}

func (o Options) check() error {
	if _, ok := formatAliases[strings.ToLower(o.Format)]; !ok {
		return &mdp.InputError{Err: fmt.Errorf("the format %q is unknown: use %s", o.Format, formatNames)}
	}
	for _, choice := range [][4]string{
		{"--decimal", o.Decimal, "point", "comma"},
		{"--empty-rows", o.EmptyRows, "drop", "stop"},
		{"--floats", o.Floats, "shortest", "binary"},
	} {
		if choice[1] != "" && !slices.Contains(choice[2:], choice[1]) {
			return &mdp.InputError{Err: fmt.Errorf("%s is %q: use %s or %s", choice[0], choice[1], choice[2], choice[3])}
		}
	}
	return nil
}

// checkFor refuses an option that a format would ignore, since the user expects it to matter.
func (o Options) checkFor(format string, b *mdp.Builder) error {
	for _, option := range []struct {
		flag, formats string
		given         bool
	}{
		{"--reward", "csv drn prism umb numpy", o.Reward != ""},
		{"--outcome", "csv", o.Outcome != ""},
		{"--columns", "csv", o.Columns != ""},
		{"--ignore-terminated", "csv gym", o.IgnoreTerminated},
		{"--transitions", "numpy", o.Transitions != ""},
		{"--axes", "numpy", o.Axes != ""},
		{"--reward-axes", "numpy", o.RewardAxes != ""},
		{"--empty-rows", "numpy gym", o.EmptyRows != ""},
	} {
		if option.given && !slices.Contains(strings.Fields(option.formats), format) {
			return fmt.Errorf("%s has no meaning for the format %s: leave it out", option.flag, format)
		}
	}
	if o.Floats == "binary" && format != "numpy" && format != "umb" {
		b.Notice("--floats binary changes nothing here: numbers in a text are read as they are written")
	}
	return nil
}
