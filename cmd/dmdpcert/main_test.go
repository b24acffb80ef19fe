package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/stretchr/testify/require"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"dmdpcert": main})
}

// TestScripts runs testdata/script. $TESTDATA is the project's testdata folder,
// "exits N command…" is exec with an exit code to expect, and "conforms SCHEMA FILE"
// holds each JSON document in a file against a schema of testdata/schemas.
func TestScripts(t *testing.T) {
	testdata, err := filepath.Abs("../../testdata")
	require.NoError(t, err)
	bin := buildChecker(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("TESTDATA", testdata)
			env.Setenv("PATH", bin+string(os.PathListSeparator)+env.Getenv("PATH"))
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "conforms": conforms, "queue": queue},
	})
}

// buildChecker returns a folder that holds dmdpcheck.
func buildChecker(t *testing.T) string {
	bin := t.TempDir()
	text, err := exec.Command("go", "build", "-o", bin, "../dmdpcheck").CombinedOutput()
	require.NoError(t, err, "%s", text)
	return bin
}

func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits N command [arguments]")
	}
	code := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, is := errors.AsType[*exec.ExitError](err)
		if !is {
			ts.Fatalf("%v", err)
		}
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, not %s", code, args[0])
	}
}
