package output

import (
	"io"
	"testing"

	"github.com/stretchr/testify/require"
)

// A kill runs no code, so what it would leave behind is what the folder holds while the file is filled.
func TestAKillWouldLeaveNoTemporaryFile(t *testing.T) {
	path := oldFile(t)
	trial, err := createUnnamed(path)
	if err != nil {
		t.Skip("this file system has no files without a name")
	}
	trial.Close()
	f, err := NewSet().Prepare(path)
	require.NoError(t, err)
	require.NoError(t, f.Write(t.Context(), func(w io.Writer) error {
		assertAlone(t, path, "an old result")
		return writeNew(w)
	}))
	assertAlone(t, path, "new")
}
