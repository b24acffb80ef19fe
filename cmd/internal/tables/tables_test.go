package tables

import (
	"bytes"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	sheets "dmdpcert/internal/input/workbook"
	"dmdpcert/mdp"
)

func TestALongTableGoesOnOverMoreSheets(t *testing.T) {
	names := []string{"=1+1", "007", "2024-01-02", "d", "e"}
	table := &Table{Title: "values", Header: []string{"state", "value", "decimal"}, Rows: len(names), Grain: 1}
	table.Row = func(i int, cells []Cell) {
		cells[0] = Cell{Name, names[i]}
		cells[1] = Cell{Plain, strconv.Itoa(i) + "/2"}
		cells[2] = Cell{Decimal, []string{"0", "0.5", "-inf", "1e400", "2"}[i]}
		if i == 4 {
			cells[1].Text = strings.Repeat("7", excelize.TotalCellChars+1)
		}
	}
	var file bytes.Buffer
	notices, err := table.writeXLSX(t.Context(), &file, 3)
	require.NoError(t, err)
	assert.Len(t, notices, 2)

	book, err := excelize.OpenReader(&file)
	require.NoError(t, err)
	defer book.Close()
	require.Equal(t, []string{"values", "values 2"}, book.GetSheetList())
	first, err := book.GetRows("values")
	require.NoError(t, err)
	assert.Equal(t, [][]string{
		table.Header, {"=1+1", "0/2", "0"}, {"007", "1/2", "0.5"}, {"2024-01-02", "2/2", "-inf"},
	}, first)
	second, err := book.GetRows("values 2")
	require.NoError(t, err)
	assert.Equal(t, [][]string{table.Header, {"d", "3/2", "1e400"}, {"e", tooLong, "2"}}, second)
	formula, err := book.GetCellFormula("values", "A2")
	require.NoError(t, err)
	assert.Empty(t, formula)
}

func TestNamesAndTinyValuesComeBackFromAWorkbook(t *testing.T) {
	names := []string{
		"=1+1", "-b", " 007", "1E5", "TRUE", "1.125", "a<&>\"'b", "two\r\nlines", "bell\a", "😀", "\uffff",
		"_x0041_", "a_x0041_x0042_", "_x005F_x0041_", "_x0041\r", "_xD83D__xDE00_",
	}
	table := &Table{Title: "values", Header: []string{"state", "decimal"}, Rows: len(names), Grain: 1}
	table.Row = func(i int, cells []Cell) {
		cells[0] = Cell{Name, names[i]}
		cells[1] = Cell{Decimal, "1e-400"}
	}
	var file bytes.Buffer
	_, err := table.WriteXLSX(t.Context(), &file)
	require.NoError(t, err)
	read, err := sheets.Read(t.Context(), &file, mdp.Limits{})
	require.NoError(t, err)
	var back []string
	for line, row := range read[0].Rows() {
		if line > 1 {
			back = append(back, row[0].Text)
			assert.Equal(t, "1e-400", row[1].Text)
		}
	}
	assert.Equal(t, names, back)
}
