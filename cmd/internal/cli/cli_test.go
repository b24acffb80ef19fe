package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
)

func TestOnlyTheCauseOfAStopIsReworded(t *testing.T) {
	rejection := &certify.Rejection{State: "context canceled", Reason: "it is wrong"}
	assert.Equal(t, `state "context canceled": it is wrong`, Message(rejection))
	stop := fmt.Errorf("context canceled.json: %w", context.Canceled)
	assert.Equal(t, "context canceled.json: interrupted", Message(stop))
}

func TestAStopBeforeTheDigestStillPrintsTheVerdict(t *testing.T) {
	const path = "../../../testdata/certificates/accept/long-fraction.json"
	c, verdict, err := Verify(t.Context(), path, certify.ReadOptions{}, "")
	require.NoError(t, err)
	screen, err := os.Create(filepath.Join(t.TempDir(), "stdout"))
	require.NoError(t, err)
	defer screen.Close()
	defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
	os.Stdout = screen

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Equal(t, Stopped, ExitCode(PrintVerdict(ctx, c, verdict)))
	printed, err := os.ReadFile(screen.Name())
	require.NoError(t, err)
	assert.Regexp(t, "^verified optimal: the policy is exactly optimal, values to", string(printed))
}
