package certify_test

import (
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
		"dmdpcert/internal/trusted/marks",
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
