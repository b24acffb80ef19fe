package table

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
)

func hasState(cells []string) int {
	return 1 + slices.IndexFunc(cells, func(c string) bool { return Key(c) == "state" })
}

func TestOpenFindsTheDelimiterAndTheHeader(t *testing.T) {
	for text, want := range map[string]string{
		"A title, today\n\nid;State\n1; \"a;\"\"\n\" \n;\n2;b": `["id" "State"] 4["1" "a;\"\n"] 7["2" "b"]`,
		"1;0,5\n2;0,25\n":      `[] 1["1" "0,5"] 2["2" "0,25"]`,
		"1, 0.5\n2, 0.25\n":    `[] 1["1" "0.5"] 2["2" "0.25"]`,
		" 1   a\n 2 \"b c\"\n": `[] 1["1" "a"] 2["2" "b c"]`,
		"sep=|\n1|a,b\n":       `[] 2["1" "a,b"]`,
		"7\n8\n":               `[] 1["7"] 2["8"]`,
	} {
		table, err := Open(strings.NewReader(text), "", mdp.Limits{}, hasState)
		require.NoError(t, err)
		got := fmt.Sprintf("%q", table.Header)
		for {
			cells, line, err := table.Next()
			if err == io.EOF {
				break
			}
			require.NoError(t, err)
			got += fmt.Sprintf(" %d%q", line, cells)
		}
		assert.Equal(t, want, got)
	}
}

func TestNumbers(t *testing.T) {
	for cell, want := range map[string]string{
		"0,5": "1/2", "1.234,5": "2469/2", "1,234.5": "2469/2", "1\u00a0234,5": "2469/2", "1’234.5": "2469/2",
		"1,234,567": "1234567", "1.234.567": "1234567",
		"0,125": "1/8", "1234,567": "1234567/1000", "12,5%": "1/8", "−2": "-2", "(2)": "-2", "2-": "-2", "１２": "12",
		"1,5E-1": "3/20", "1/3": "1/3", "-0x10": "-16",
		"1,2,3": "", "1 2": "", "--2": "", "(-2)": "", "1.2.3": "", "12,34.5": "", "x1.5": "", "$5": "", "%": "",
		",": "", "1e1.5": "", "0 1/2": "",
	} {
		x, err := new(Numbers).Parse([]byte(cell), false, 1)
		if want == "" {
			assert.Error(t, err, cell)
		} else if assert.NoError(t, err, cell) {
			assert.Equal(t, want, x.String(), cell)
		}
	}
}

func FuzzNamesReadBack(f *testing.F) {
	for _, name := range []string{"=1", "'=1", "''", "'a", "-1", "-1.0", "-a", " a ", "a,\"b\"\n", "2.0", "e\u0301",
		"\ta"} {
		f.Add(name)
	}
	f.Fuzz(func(t *testing.T, name string) {
		if !utf8.ValidString(name) {
			return
		}
		cells, err := (&Splitter{Delimiter: ',', Text: append(AppendName(nil, name), ",x"...)}).Next()
		require.NoError(t, err)
		require.Len(t, cells, 2)
		require.Equal(t, name, string(Name(cells[0])))
		require.NotRegexp(t, `^(\s*[=+@]|-[^0-9.]|[\t\r])`, string(cells[0]))
	})
}

func TestForksThatAssumedDifferentMarksAreCaught(t *testing.T) {
	var whole Numbers
	first, second := whole.Fork(), whole.Fork()
	for line, cell := range []string{"0,5", "1.250"} {
		_, err := first.Parse([]byte(cell), false, line+1)
		require.NoError(t, err)
	}
	_, err := second.Parse([]byte("2.500"), false, 3)
	require.NoError(t, err)
	whole.Join(&first)
	whole.Join(&second)
	line, err := whole.Check('\t')
	assert.ErrorContains(t, err, `"2.500"`)
	assert.Equal(t, 3, line)
}

func TestAmountsOfMoney(t *testing.T) {
	for cell, want := range map[string]string{
		"$1,000.50": "2001/2", "-$5": "-5", "$-5": "-5", "($5.00)": "-5", "$ (5.00)": "-5", "10,00\u00a0€": "10",
		"-1,5 zł": "-3/2",
		"R$ 2,5":  "5/2", "CHF 1’234.5": "2469/2", "5 kr.": "5", "￥30": "30", " -   ": "0", "$ -": "0", "- €": "0",
		"1e3": "1000",
		"5k":  "", "$5M": "", "1€50": "", "$": "", "$$5": "", "--": "",
	} {
		x, err := (&Numbers{Money: true}).Parse([]byte(cell), false, 1)
		if want == "" {
			assert.Error(t, err, cell)
		} else if assert.NoError(t, err, cell) {
			assert.Equal(t, want, x.String(), cell)
		}
	}
}
