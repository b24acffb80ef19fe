package answerfile_test

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"dmdpcert/audit/answerfile"
)

func unreadable(t *testing.T, name string) string {
	data, err := os.ReadFile("testdata/unreadable/" + name)
	require.NoError(t, err)
	return string(data)
}

// In each file, another variable would fit the model.
func TestWhatCannotBeReadIsNotReplaced(t *testing.T) {
	const octaveReference = "# name: reference\n# type: matrix\n# rows: 1\n# columns: 4\n 2 2 1 1\n"
	requireRefused(t, []example{
		{numbered, "policy", `"policy" is a complex matrix`, unreadable(t, "complex.mat")},
		{numbered, "policy", `"policy" is no vector`, unreadable(t, "environment.RData")},
		{numbered, "policy", `"policy" cannot be read: the array holds pickled`,
			archive("policy", array("|O", "(4,)", []byte{}), "old_policy", policyArray)},
		{numbered, "values", `"states" cannot be read`,
			archive("states", array("|O", "(4,)", []byte{}), "values", valuesArray)},
		{numbered, "policy", `"policy" is of the type sparse matrix`,
			"# name: policy\n# type: sparse matrix\n# nnz: 1\n# rows: 1\n# columns: 4\n1 1 2\n" + octaveReference},
		{numbered, "policy", "none names the policy", "policy = RRLL\nreference =\n\n  2 2 1 1\n"},
		{numbered, "policy", `"policy" is "null"`, `{"policy": null, "old_policy": [1, 1, 0, 0]}`},
		{numbered, "policy", `"policy" is "null"`, `{"policy": null, "baseline": {"policy": [1, 1, 0, 0]}}`},
		{numbered, "policy", `"policy" is "[0 1 0 0]"`, `{"policy": "[0 1 0 0]", "actions": [1, 1, 0, 0]}`},
		{numbered, "policy", `"policy" cannot be read`, "policy: [0, 1\nold policy: [1, 1, 0, 0]\n"},
		{named, "policy", `no action "Go"`, "state,action,reference\nlow,Go,go\nmid,Go,go\nhigh,Wait,wait\n"},
		{named, "policy", `no action "Go"`, "state,action,old_action\nlow,Go,go\nmid,Go,go\nhigh,Wait,wait\n"},
		{numbered, "values", `holds only "policy"`, "policy: [1, 1, 0, 0]\n"},
		{numbered, "policy", `holds only "V"`, "V =\n\n  2 2 1 1\n"},
		{named, "values", `"place" may give the order`,
			`{"place": ["high", "low", "mid", "done"], "value": [1000, 2.1, -0.5, 0]}`},
	})
	requireRead(t, []example{
		{numbered, "policy", policy, `{"strategy": null, "run": {"policy": [1, 1, 0, 0]}}`},
		{numbered, "policy", policy, `{"policy": "epsilon-greedy", "greedy_actions": [1, 1, 0, 0]}`},
		{numbered, "values", values, `{"value": 2.1, "state_values": [2.1, -0.5, 1000, 0]}`},
		{numbered, "policy", policy, "iterations = 12\nx =\n\n  2 2 1 1\n"},
	})
}

// workbook returns an .xlsx file with sheets of these names and rows.
func workbook(t *testing.T, sheets map[string][][]any) string {
	file := excelize.NewFile()
	for name, rows := range sheets {
		_, err := file.NewSheet(name)
		require.NoError(t, err)
		for i, row := range rows {
			place, _ := excelize.CoordinatesToCellName(2, i+2)
			require.NoError(t, file.SetSheetRow(name, place, &row))
		}
	}
	var text strings.Builder
	require.NoError(t, file.Write(&text))
	return text.String()
}

func TestEachPartComesFromItsSheet(t *testing.T) {
	actions := [][]any{{"Results"}, {"state", "action"}, {"high", "wait"}, {"low", "go"}, {"mid", "go"}}
	numbers := [][]any{{2.1}, {-0.5}, {1000}, {0}}
	both := workbook(t, map[string][][]any{"Policy": actions, "V": numbers})
	requireRead(t, []example{{named, "policy", policy, both}, {named, "values", values, both}})

	runs := workbook(t, map[string][][]any{"first": numbers, "second": {{1.125}, {2}, {3}, {0}}})
	requireRefused(t, []example{{named, "values", "several sheets", runs}})
	got, err := read(t, named, "values", runs, answerfile.Options{Member: "second", DecimalMark: ','})
	require.NoError(t, err)
	assert.Equal(t, "9/8 2 3 0", got)
}
