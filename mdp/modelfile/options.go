package modelfile

import (
	"fmt"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

const formatNames = "json, csv, xlsx, cassandra, drn, prism, storm, prism-language, jani, umb, numpy, gym or planner"

// formatAliases gives the format for each name that a user may call it by. The explicit
// files of PRISM and of Storm share a reader, and so do all tables and matrices.
var formatAliases = map[string]string{
	"": "", "auto": "",
	"json": "json", "native": "json",
	"csv": "csv", "tsv": "csv", "xlsx": "csv",
	"cassandra": "cassandra", "mdp": "cassandra", "pomdp": "cassandra",
	"drn":   "drn",
	"prism": "prism", "storm": "prism", "explicit": "prism", "tra": "prism", "pexp": "prism",
	"umb":  "umb",
	"jani": jani, "prism-language": prismLanguage,
	"numpy": "numpy", "npz": "numpy", "npy": "numpy", "mat": "numpy", "matlab": "numpy",
	"gym": "gym", "gymnasium": "gym",
	"planner": "planner", "cs747": "planner",
}

// format returns the format that the options call for, or "".
func (o Options) format(files []*file) string {
	first := files[0]
	name := strings.ToLower(o.Format)
	switch {
	case name == "" && o.describesTable() && first.format == "":
		return "csv"
	case name == "" && o.Transitions != "" && first.hasBrackets():
		return "csv" // a JSON object whose arrays have unusual names
	case name == "storm" || name == "prism": // both tools write other formats too
		if found, _ := first.detect(true); found == "umb" || found == "drn" {
			return ""
		}
	case name == "json": // which may hold arrays too
		if found, _ := first.detect(len(files) == 1); found == "csv" && first.hasBrackets() {
			return found
		}
	}
	return formatAliases[name]
}

func (o Options) describesTable() bool {
	return o.Columns != "" || o.RewardColumns != "" || o.Delimiter != ""
}

func (o Options) check() error {
	if _, err := source.ParseDelimiter(o.Delimiter); err != nil {
		return &mdp.InputError{Err: err}
	}
	if _, ok := formatAliases[strings.ToLower(o.Format)]; !ok {
		return &mdp.InputError{Err: fmt.Errorf("the format %q is unknown: use %s", o.Format, formatNames)}
	}
	for _, choice := range []struct{ flag, given, first, second string }{
		{"--decimal", o.Decimal, "point", "comma"},
		{"--empty-rows", o.EmptyRows, "drop", "stop"},
		{"--floats", o.Floats, "shortest", "binary"},
	} {
		if !slices.Contains([]string{"", choice.first, choice.second}, choice.given) {
			err := fmt.Errorf("%s is %q: use %s or %s", choice.flag, choice.given, choice.first, choice.second)
			return &mdp.InputError{Err: err}
		}
	}
	return nil
}

// checkOptions refuses an option that a format would ignore, since the user expects it to matter.
func checkOptions(format string, o source.Options) (notices []string, err error) {
	for _, option := range []struct {
		flag, formats string
		given         bool
	}{
		{"--reward", "csv drn prism umb numpy prism-language jani", o.Reward != ""},
		{"--const", "prism-language jani", o.Constants != ""},
		{"--outcome", "csv", o.Outcome != ""},
		{"--columns", "csv", o.Columns != ""},
		{"--reward-columns", "csv", o.RewardColumns != ""},
		{"--delimiter", "csv", o.Delimiter != ""},
		{"--ignore-terminated", "csv gym", o.IgnoreTerminated},
		{"--transitions", "csv numpy", o.Transitions != ""},
		{"--ignore", "csv numpy umb", o.Ignore != ""},
		{"--axes", "csv numpy", o.Axes != ""},
		{"--reward-axes", "csv numpy", o.RewardAxes != ""},
		{"--state-names", "numpy", o.StateNames != ""},
		{"--action-names", "numpy", o.ActionNames != ""},
		{"--empty-rows", "csv numpy gym", o.EmptyRows != ""},
		{"--rates", "csv numpy prism drn umb json", o.Rates},
	} {
		if option.given && !slices.Contains(strings.Fields(option.formats), format) {
			return nil, fmt.Errorf("%s has no meaning for the format %s: leave it out", option.flag, format)
		}
	}
	if o.Question.Stage != "" && format != "csv" {
		return nil, fmt.Errorf("--stage names a column of a table, and this file is in the format %s: leave it out", format)
	}
	if o.Floats == "binary" && format != "numpy" && format != "umb" {
		notices = append(notices, "--floats binary changes nothing here: numbers in a text are read as they are written")
	}
	return notices, nil
}
