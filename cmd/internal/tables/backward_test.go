package tables

import (
	"bytes"
	"context"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAStackSpillsToAFileAndLeavesNone(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	sizes := []int{5, mostHeld - 10, 100, 0, 3}
	var stack Stack
	for i, size := range sizes {
		require.NoError(t, stack.Push(bytes.Repeat([]byte{byte(i)}, size)))
	}
	assert.Len(t, stack.sizes, 3)
	for i := len(sizes) - 1; i >= 0; i-- {
		block, err := stack.Pop()
		require.NoError(t, err)
		assert.True(t, bytes.Equal(bytes.Repeat([]byte{byte(i)}, sizes[i]), block), "block %d", i)
	}
	stack.Close()
	left, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestABackwardTableIsWrittenAsAForwardOne(t *testing.T) {
	row := func(i int, cells []Cell) {
		cells[0] = Cell{Name, "=a," + strconv.Itoa(i)}
		cells[1] = Cell{Decimal, strconv.Itoa(i)[1:]}
	}
	starts := []int{0, 1, 1, 700, 703}
	find := func(_ context.Context, yield func(Part) error) (err error) {
		for k := len(starts) - 2; k >= 0 && err == nil; k-- {
			err = yield(Part{starts[k+1] - starts[k], func(i int, cells []Cell) { row(starts[k]+i, cells) }})
		}
		return err
	}
	header := []string{"name", "number"}
	written := func(table *Table) []byte {
		var both bytes.Buffer
		require.NoError(t, table.WriteCSV(t.Context(), &both))
		_, err := table.writeXLSX(t.Context(), &both, 300)
		require.NoError(t, err)
		return both.Bytes()
	}
	forward := &Table{Title: "t", Header: header, Rows: 703, Grain: 50, Row: row}
	assert.Equal(t, written(forward), written(Backward("t", header, 703, find)))
}
