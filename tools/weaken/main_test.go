package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	sample   = "tools/weaken/testdata/larger/larger.go"
	boundary = sample + "\tLarger\ty > x: with its boundary moved"
)

// weaken runs on the sample with a list, and returns what it printed.
func weaken(t *testing.T, list string) (string, error) {
	t.Chdir("../..")
	path := filepath.Join(t.TempDir(), "list")
	require.NoError(t, os.WriteFile(path, []byte(list), 0o666))
	var chosen selection
	chosen.setFiles([]string{sample, strings.Replace(sample, ".go", "_test.go", 1)})
	var out strings.Builder
	err := run(&out, chosen, path)
	return out.String(), err
}

func TestAChangeMustBeNoticedOrListedAndNotBoth(t *testing.T) {
	out, err := weaken(t, sample+"\tLarger\tx = y: left out\tuntrue")
	assert.ErrorContains(t, err, "give each unnoticed change a test")
	assert.Contains(t, out, sample+":6: unnoticed:\t"+boundary+"\n")
	assert.Contains(t, out, "list:1: TestLarger notices this change")
	assert.Contains(t, out, "3 changes: 1 noticed, 0 harmless, 2 to mend\n")
}

func TestAListedChangePasses(t *testing.T) {
	out, err := weaken(t, "# a comment\n\n"+boundary+"\tthey are equal\n")
	require.NoError(t, err)
	assert.Equal(t, "3 changes: 2 noticed, 1 harmless, 0 to mend\n", out)
}

func TestAFaultyLineIsAnError(t *testing.T) {
	for list, want := range map[string]string{
		boundary + "\t": "list:1: give a file, a function, a change and a reason",
		boundary + "\tone\n" + boundary + "\ttwo":     "list:2: line 1 has this change already",
		sample + "\tSmaller\tx = y: left out\treason": "list:1: the code has no such change",
		"gone.go\tLarger\tx = y: left out\treason":    "list:1: the code has no such change",
	} {
		t.Run(want, func(t *testing.T) {
			_, err := weaken(t, list)
			assert.ErrorContains(t, err, want)
		})
	}
}
