//go:build unix

package output

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func oldFile(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "result")
	require.NoError(t, os.WriteFile(path, []byte("an old result"), 0o640))
	return path
}

// assertAlone checks the content of a file, and that no temporary file is left beside it.
func assertAlone(t *testing.T, path, want string) {
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Equal(t, want, string(text))
	entries, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	assert.Len(t, entries, 1)
}

func TestAFileKeepsItsOwnerAndPermissions(t *testing.T) {
	path := oldFile(t)
	if os.Chown(path, 1234, 5678) != nil {
		t.Skip("only root can give a file away")
	}
	f, err := NewSet().Prepare(path)
	require.NoError(t, err)
	require.NoError(t, f.Write(t.Context(), writeNew))
	assertAlone(t, path, "new")
	info, err := os.Stat(path)
	require.NoError(t, err)
	assert.EqualValues(t, 1234, info.Sys().(*syscall.Stat_t).Uid)
	assert.EqualValues(t, 5678, info.Sys().(*syscall.Stat_t).Gid)
	assert.EqualValues(t, 0o640, info.Mode().Perm())
}

func TestMovingContentKeepsTheFile(t *testing.T) {
	path := oldFile(t)
	before, err := os.Stat(path)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(path+".tmp", []byte("new"), 0o600))
	require.NoError(t, moveContent(path+".tmp", path))
	assertAlone(t, path, "new")
	assert.True(t, sameFile(path, before))
}

func TestAStopLeavesTheOldFileEvenIfTheWriterRunsOn(t *testing.T) {
	path := oldFile(t)
	f, err := NewSet().Prepare(path)
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	err = f.Write(ctx, func(w io.Writer) error {
		cancel()
		<-t.Context().Done()
		return writeNew(w)
	})
	assert.ErrorIs(t, err, context.Canceled)
	assertAlone(t, path, "an old result")
}
