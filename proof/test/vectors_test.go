package proof_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const vectors = "../../testdata/certificates"

var (
	notCovered = regexp.MustCompile(`"audit"|"ranges"|"query"|"answer"|"model_digest"`)
	exitCodes  = map[string]int{"0": accepted, "1": rejected, "2": unreadable, "3": overLimit}
)

func TestTheVectorsGetTheirExitCodesAndRules(t *testing.T) {
	needProgram(t)
	table, err := os.ReadFile(filepath.Join(vectors, "cases.tsv"))
	require.NoError(t, err)
	for _, line := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		columns := strings.Split(line, "\t")
		file, model, exit, rule := columns[0], columns[1], columns[2], columns[3]
		t.Run(file, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(vectors, file)
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			got := runProof(t, nil, path)
			switch {
			case notCovered.Match(text):
				assert.Equal(t, unreadable, got.exit, got.message)
				if exit == "0" {
					assert.Contains(t, got.message, "does not cover")
				}
			case model != "-": // dmdpproof takes no second model, and judges the certificate alone
				agree(t, text)
			default:
				assert.Equal(t, exitCodes[exit], got.exit, got.message)
				assert.Equal(t, strings.Trim(rule, "-"), got.rule, got.message)
			}
		})
	}
}
