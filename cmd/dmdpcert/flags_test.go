package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "write the Python package's data on the flags")

func TestPythonKnowsTheFlags(t *testing.T) {
	const path = "../../python/src/dmdpcert/_flags.py"
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(pythonData()), 0o644))
	}
	stored, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, pythonData(), strings.ReplaceAll(string(stored), "\r\n", "\n"),
		"run go test ./cmd/dmdpcert -run TestPythonKnowsTheFlags -update")
}

func pythonData() string {
	all := slices.Concat(new(solveRun).flags(), new(auditRun).flags(), new(verifyRun).flags(), new(rangeRun).flags(),
		commonFlags())
	ofKind := func(kind valueKind) []row {
		return slices.DeleteFunc(slices.Clone(all), func(r row) bool { return r.kind != kind })
	}
	var text strings.Builder
	text.WriteString("# Generated from cmd/dmdpcert/flags.go. Do not edit, but run\n" +
		"# go test ./cmd/dmdpcert -run TestPythonKnowsTheFlags -update\n" +
		`"""The program's flags, as keywords."""` + "\n")
	for _, set := range []struct {
		name, about string
		rows        []row
	}{
		{"QUESTION", "What is asked of a model.", new(modelFlags).questionFlags()},
		{"READING", "How the model is read.", new(modelFlags).readingFlags()},
		{"GOALS", "Those that take a label, or states.", ofKind(goalValue)},
		{"SWITCHES", "Those that take no value.", ofKind(noValue)},
		{"OUTPUTS", "Those that name a file to write.", ofKind(outputValue)},
	} {
		fmt.Fprintf(&text, "\n# %s\n%s = frozenset([\n", set.about, set.name)
		for _, keyword := range slices.Sorted(maps.Keys(byKeyword(set.rows))) {
			fmt.Fprintf(&text, "    %q,\n", keyword)
		}
		text.WriteString("])\n")
	}
	text.WriteString("\n# The words that each takes.\nCHOICES = {\n")
	rows := byKeyword(all)
	for _, keyword := range slices.Sorted(maps.Keys(rows)) {
		if words := rows[keyword].words; words != nil {
			fmt.Fprintf(&text, "    %q: %q.split(),\n", keyword, strings.Join(words, " "))
		}
	}
	return text.String() + "}\n"
}

func byKeyword(rows []row) map[string]row {
	found := map[string]row{}
	for _, r := range rows {
		found[strings.ReplaceAll(r.name, "-", "_")] = r
	}
	return found
}

func TestHelpOpensWithTheQuestionAndTheOutputOnOneScreen(t *testing.T) {
	for _, name := range []string{"solve", "audit", "verify", "convert"} {
		var text strings.Builder
		root := rootCommand()
		root.SetOut(&text)
		root.SetArgs([]string{name, "--help"})
		require.NoError(t, root.Execute())

		screen, _, _ := strings.Cut(text.String(), "\nExamples:")
		assert.Regexp(t, `(?s)Usage: .*\nThe question:\n +--discount.*--property.*\nOutput:\n`, screen, name)
		assert.LessOrEqual(t, strings.Count(screen, "\n"), 24, name)
		for line := range strings.SplitSeq(text.String(), "\n") {
			assert.LessOrEqual(t, len(line), 100, line)
		}
		cmd, _, err := root.Find([]string{name})
		require.NoError(t, err)
		for title := range groupFlags(cmd) {
			assert.Contains(t, text.String(), "\n"+title+":\n", name)
		}
	}
}

func TestTheSourceNotesWhatShapesTheProblem(t *testing.T) {
	r := new(solveRun)
	given := map[string]string{
		"discount": "1/3", "minimize": "true", "until": "3,7", "start": "a", "rows": "snap", "axes": "sat",
		"ignore-terminated": "false", "format": "", "max-states": "9", "proof": "exact",
	}
	for _, f := range r.flags() {
		if text, ok := given[f.name]; ok {
			require.NoError(t, f.set(text))
		}
	}
	assert.Equal(t, map[string]string{
		"discount": "1/3", "minimize": "true", "until": "3,7", "start": "a", "rows": "snap", "axes": "sat",
	}, readingOptions(r.reading))
}
