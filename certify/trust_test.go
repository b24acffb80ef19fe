package certify_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func dependencies(t *testing.T, pkg string) []string {
	text, err := exec.Command("go", "list", "-deps", "-f", "{{if not .Standard}}{{.ImportPath}}{{end}}", pkg).Output()
	require.NoError(t, err)
	return slices.DeleteFunc(strings.Fields(string(text)), func(path string) bool {
		return strings.HasPrefix(path, "github.com/go-json-experiment/json/") // the tokenizer
	})
}

func TestTheCheckerImportsNoSolver(t *testing.T) {
	trusted := []string{
		"dmdpcert/certify", "dmdpcert/mdp", "dmdpcert/rat",
		"dmdpcert/internal/trusted/compact", "dmdpcert/internal/trusted/enclose",
		"dmdpcert/internal/trusted/gcd", "dmdpcert/internal/trusted/packed",
		"dmdpcert/internal/trusted/inflate", "dmdpcert/internal/trusted/jsonstream",
		"dmdpcert/internal/trusted/modeljson", "dmdpcert/internal/trusted/par",
		"dmdpcert/internal/trusted/phrase", "dmdpcert/internal/trusted/prefetch",
		"dmdpcert/internal/trusted/marks", "dmdpcert/internal/trusted/stages",
		"dmdpcert/internal/trusted/induction", "dmdpcert/internal/trusted/chance",
	}
	assert.ElementsMatch(t, trusted, dependencies(t, "."))
	assert.ElementsMatch(t,
		append(trusted, "dmdpcert/cmd/internal/cli", "dmdpcert/internal/trusted/memory",
			"dmdpcert/cmd/dmdpcheck"), dependencies(t, "../cmd/dmdpcheck"))

	// Floats enter rat only through float.go, and the rest never names them.
	for _, pkg := range trusted {
		files, err := filepath.Glob(filepath.Join("..", strings.TrimPrefix(pkg, "dmdpcert/"), "*.go"))
		require.NoError(t, err)
		require.NotEmpty(t, files)
		for _, file := range files {
			if strings.HasSuffix(file, "_test.go") || filepath.ToSlash(file) == "../rat/float.go" {
				continue
			}
			text, err := os.ReadFile(file)
			require.NoError(t, err)
			code := comment.ReplaceAllString(string(text), "")
			assert.NotRegexp(t, `(?i)float|frexp|"unsafe"`, code, file)
		}
	}
}

var comment = regexp.MustCompile(`//.*`)

// The table "What a verdict rests on" in docs/architecture.md is this test's log.
func TestTheCheckerLinksNoFileThatSaysItNeverRuns(t *testing.T) {
	program := filepath.Join(t.TempDir(), "dmdpcheck")
	build := exec.Command("go", "build", "-trimpath", "-ldflags=-w", "-o", program, "../cmd/dmdpcheck")
	require.NoError(t, build.Run())
	binary, err := os.ReadFile(program)
	require.NoError(t, err)

	// A Go program names each file that it has code from, for its stack traces.
	linked := func(file string) bool { return bytes.Contains(binary, []byte(file+"\x00")) }
	require.True(t, linked("dmdpcert/certify/v1.go"))

	const format = `{{if not .Standard}}{{range .GoFiles}}{{$.ImportPath}}/{{.}} {{end}}{{end}}`
	files, err := exec.Command("go", "list", "-deps", "-f", format, "../cmd/dmdpcheck").Output()
	require.NoError(t, err)
	lines := map[string]int{}
	for _, file := range strings.Fields(string(files)) {
		inModule, ok := strings.CutPrefix(file, "dmdpcert/")
		if !ok {
			continue
		}
		text, err := os.ReadFile(filepath.Join("..", inModule))
		require.NoError(t, err)
		row := partOf(inModule)
		switch {
		case bytes.HasPrefix(text, []byte("// The checker never runs this file")):
			row = "never run"
			behindAnOption := strings.HasPrefix(inModule, "mdp/snap") // Read gives mdp.Keep
			assert.Equal(t, behindAnOption, linked(file), file)
		case bytes.HasPrefix(text, []byte("// This file decides nothing")):
			row = "words"
		}
		lines[row] += bytes.Count(text, []byte("\n"))
	}
	t.Log(lines)
}

func partOf(file string) string {
	for _, part := range []struct{ name, files string }{
		{"version 1", `^certify/v1`},
		{"version 2", `^certify/(v2|episodes)`},
		{"bounds", `^certify/bounds`},
		{"offsets", `^certify/offsets`},
		{"horizon", `^certify/horizon|/induction/`},
		{"average", `^certify/average`},
		{"query", `^certify/(answer|graph)|/chance/`},
		{"range", `^certify/range`},
		{"audit", `^certify/audit`},
		{"reading", `^certify/(read|budget|rejection|verdict)|/(jsonstream|modeljson|inflate|phrase)/`},
		{"claim", `^certify/`},
		{"model", `^mdp/|/marks/`},
		{"arithmetic", `^rat/|/(compact|enclose|packed|gcd)/`},
	} {
		if regexp.MustCompile(part.files).MatchString(file) {
			return part.name
		}
	}
	return "program"
}
