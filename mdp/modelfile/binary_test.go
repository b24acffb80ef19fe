package modelfile_test

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/input/unxz"
	"dmdpcert/mdp"
)

func packed(data any) string {
	out, _ := binary.Append(nil, binary.LittleEndian, data)
	return string(out)
}

func npyFile(descr, shape, data string) string {
	head := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }\n", descr, shape)
	return "\x93NUMPY\x01\x00" + packed(uint16(len(head))) + head + data
}

func array(shape string, values ...float64) string { return npyFile("<f8", shape, packed(values)) }
func vector(values ...float64) string              { return array(fmt.Sprintf("(%d,)", len(values)), values...) }

func zipped(members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		if member, err := w.CreateHeader(&zip.FileHeader{Name: members[i]}); err == nil {
			_, _ = member.Write([]byte(members[i+1]))
		}
	}
	_ = w.Close()
	return out.String()
}

func npz(members ...string) files {
	for i := 0; i < len(members); i += 2 {
		members[i] += ".npy"
	}
	return text(zipped(members...))
}

func TestArrays(t *testing.T) {
	cube, table := array("(2, 2, 2)", 1, 0, 1, 0, 0, 1, 0, 1), array("(2, 2)", 1, 2, 3, 4)
	swap, inf := array("(1, 2, 2)", 0, 1, 1, 0), math.Inf(1)
	const (
		actionFirst = "0 0 1 -> 0:1; 0 1 2 -> 1:1; 1 0 3 -> 0:1; 1 1 4 -> 1:1"
		stateFirst  = "0 0 1 -> 0:1; 0 1 2 -> 0:1; 1 0 3 -> 1:1; 1 1 4 -> 1:1"
		swapped     = "0 0 5 -> 1:1; 1 0 6 -> 0:1"
	)
	run(t, []example{
		{name: "open order", in: npz("P", cube, "R", table), refusal: "--axes ast"},
		{name: "action first", in: npz("P", cube, "R", table), options: options{Axes: "A,S,S"}, want: actionFirst,
			notice: "[state, action]"},
		{name: "state first", in: npz("Q", cube, "R", table), options: options{Axes: "sat"}, want: stateFirst},
		{name: "reward axes", in: npz("P", cube, "R", array("(2, 2)", 1, 3, 2, 4)),
			options: options{Axes: "ast", RewardAxes: "as"}, want: actionFirst},
		{name: "wrong axes", in: npz("P", swap, "R", vector(5, 6)), options: options{Axes: "sat"},
			refusal: "does not fit --axes"},
		{name: "action last", in: npz("P", array("(2, 2, 1)", 0, 1, 1, 0), "R", vector(5, 6)), want: swapped,
			notice: "[state, successor, action]"},
		{name: "state rewards", in: npz("P", cube, "R", vector(5, 6)), options: options{Axes: "ast"},
			want: "0 0 5 -> 0:1; 0 1 5 -> 1:1; 1 0 6 -> 0:1; 1 1 6 -> 1:1"},
		{name: "rewards that cannot happen", in: npz("P", swap, "R", array("(1, 2, 2)", math.NaN(), 5, 6, -inf)),
			want: swapped},
		{name: "nameless", in: npz("arr_0", swap, "arr_1", vector(5, 6)), want: swapped,
			notice: `"arr_0" was read as the transitions`},
		{name: "two nameless cubes", in: npz("arr_0", swap, "arr_1", swap), refusal: "--transitions NAME"},
		{name: "named", in: npz("x", swap, "y", vector(5, 6), "z", swap),
			options: options{Transitions: "x", Reward: "y"}, want: swapped, notice: `not read: "z"`},
		{name: "values are no rewards", in: npz("P", swap, "V", vector(5, 6)), refusal: "--reward NAME"},
		{name: "costs", in: npz("P", swap, "cost", vector(5, 6)), want: "min; " + swapped, notice: "as the costs"},
		{name: "missing action", in: npz("Q", array("(1, 2, 1)", math.NaN(), 1), "R", array("(1, 2)", -inf, 2)),
			want: "0 1 2 -> 0:1"},
		{name: "infinite cost", in: npz("Q", array("(1, 2, 1)", 1, 1), "R", array("(1, 2)", inf, 2)),
			options: options{Options: mdp.Options{Minimize: true}}, want: "min; 0 1 2 -> 0:1"},
		{name: "infinite reward", in: npz("P", swap, "R", vector(inf, 6)), refusal: "not a finite number"},
		{name: "no action left", in: npz("P", swap, "R", vector(5, -inf)), refusal: "state 1 has no action"},
		{name: "empty row", in: npz("P", array("(1, 2, 2)", 0, 1, 0, 0), "R", vector(5, 6)), refusal: "--empty-rows"},
		{name: "empty row stops", in: npz("P", array("(1, 2, 2)", 0, 1, 0, 0), "R", vector(5, 6)),
			options: options{EmptyRows: "stop"}, want: "0 0 5 -> 1:1; 1 0 6 -> stop:1"},
		{name: "empty row dropped", in: npz("P", array("(1, 2, 2)", 0, 1, 0, 0), "R", vector(5, 6)),
			options: options{EmptyRows: "drop"}, want: "0 0 5 -> 1:1; 1", notice: "lack of rows"},
		{name: "a matrix for each action",
			in:   npz("P1", array("(2, 2)", 0, 1, 0, 1), "P0", array("(2, 2)", 1, 0, 1, 0), "R", table),
			want: actionFirst},
		{name: "rewards for each action",
			in: npz("x", array("(2, 2)", 1, 0, 1, 0), "y", array("(2, 2)", 0, 1, 0, 1), "R0",
				array("(2, 2)", 1, 9, 3, 9), "R1", array("(2, 2)", 9, 2, 9, 4)),
			options: options{Transitions: "x,y"}, want: actionFirst},
		{name: "stacked", in: npz("P", array("(4, 2)", 1, 0, 1, 0, 0, 1, 0, 1), "R", table),
			refusal: "order of the rows"},
		{name: "stacked by action", in: npz("P", array("(4, 2)", 1, 0, 1, 0, 0, 1, 0, 1), "R", table),
			options: options{Axes: "ast"}, want: actionFirst},
		{name: "successors", in: npz("transitions", npyFile("|i1", "(2, 2)", "\x01\xff\x00\x01"), "rewards", table),
			want: "0 0 1 -> 1:1; 0 1 2 -> stop:1; 1 0 3 -> 0:1; 1 1 4 -> 1:1"},
		{name: "sparse pairs",
			in: npz("Q_data", vector(.5, .5, 1, 1), "Q_indices", vector(1, 1, 0, 0), "Q_indptr", vector(0, 2, 3, 4),
				"Q_shape", vector(3, 2),
				"R", vector(1, 2, 3), "s_indices", vector(1, 0, 0), "a_indices", vector(0, 10, 9)),
			want: "0 9 3 -> 0:1; 0 10 2 -> 0:1; 1 0 1 -> 1:1"},
		{name: "parts in files", options: options{Axes: "sat"}, want: stateFirst,
			in: files{"P_data.npy", vector(1, 1, 1, 1), "P_indices.npy", vector(0, 0, 1, 1), "R.npy", table,
				"P_indptr.npy", vector(0, 1, 2, 3, 4), "P_shape.npy", vector(4, 2)}},
		{name: "parts with a format", options: options{Axes: "sat"}, want: stateFirst,
			in: files{"data.npy", vector(1, 1, 1, 1), "indices.npy", vector(0, 1, 2, 3), "R.npy", table,
				"indptr.npy", vector(0, 2, 4), "shape.npy", vector(4, 2), "format.npy", npyFile("|S3", "()", "csc")}},
		{name: "parts without a shape", in: files{"P_data.npy", vector(1), "P_indptr.npy", vector(0, 1)},
			refusal: "save that too, as P_shape"},
		{name: "numbered files of any name", want: actionFirst, notice: `"action_…" was read as the transitions`,
			in: files{"action_1.npy", array("(2, 2)", 0, 1, 0, 1), "action_0.npy", array("(2, 2)", 1, 0, 1, 0),
				"R.npy", table}},
		{name: "one name in two folders", in: files{"p/m.npy", swap, "r/m.npy", vector(5, 6)}, want: swapped},
		{name: "pair twice",
			in: npz("Q", array("(2, 1)", 1, 1), "R", vector(1, 2), "s_indices", vector(0, 0), "a_indices",
				vector(0, 0)), refusal: "defined twice"},
		{name: "shortest decimal", in: npz("P", array("(1, 1, 1)", 1), "R", vector(0.1)), want: "0 0 1/10 -> 0:1"},
		{name: "binary", in: npz("P", array("(1, 1, 1)", 1), "R", vector(0.1)), options: options{Floats: "binary"},
			want: "0 0 3602879701896397/36028797018963968 -> 0:1"},
		{name: "wrong rewards", in: npz("P", swap, "R", vector(1, 2, 3)), refusal: "does not fit rewards"},
		{name: "cut member", in: npz("P", array("(1, 2000, 2000)", 1), "R", vector(1)), refusal: "less data"},
		{name: "cut file", in: files{"P.npy", swap[:len(swap)-1], "R.npy", vector(5, 6)},
			refusal: `P.npy: array "P": the array has less data`},
		{name: "complex", in: npz("P", swap, "R", npyFile("<c8", "(2,)", strings.Repeat("\x00", 16))),
			refusal: "astype(float)"},
	})
}

func TestUMB(t *testing.T) {
	umb := func(system, more string, members ...string) files {
		index := `{"format-version":1,"transition-system":{"time":"discrete","#players":1,"#states":2,"#choices":2,"#branches":2` + system + `}` + more + `}`
		if !slices.Contains(members, "branch-to-target.bin") {
			members = append(members, "branch-to-target.bin", packed([]uint64{0, 0}))
		}
		return text(tarred(append(members, "index.json", index)...))
	}
	const (
		doubles = `,"branch-probability-type":{"type":"double"}`
		rewards = `,"annotations":{"rewards":{"a":{"alias":"Time","applies-to":["states"],"type":{"type":"double"}},"b":{"applies-to":["choices"],"type":{"type":"double"}}}}`
	)
	targets := packed([]uint64{1, 0})
	run(t, []example{
		{name: "defaults", in: umb("", "", "branch-to-target.bin", targets), want: "0 0 0 -> 1:1; 1 0 0 -> 0:1",
			notice: "no rewards"},
		{name: "two rewards", in: umb("", rewards), refusal: `("Time", "b")`},
		{name: "picked", in: umb("", rewards, "./annotations/rewards/a/states/values.bin", packed([]float64{0.1, 2})),
			options: options{Reward: "Time"}, want: "0 0 1/10 -> 0:1; 1 0 2 -> 0:1"},
		{name: "wide rationals",
			in: umb(`,"branch-probability-type":{"type":"rational","size":256}`, "", "branch-to-probability.bin",
				packed([]uint64{0, 1, 0, 1, 3, 0, 3, 0})), want: "0 0 0 -> 0:1; 1 0 0 -> 0:1"},
		{name: "zero denominator",
			in: umb(`,"branch-probability-type":{"type":"rational"}`, "", "branch-to-probability.bin",
				packed([]uint64{1, 1, 1, 0})), refusal: "denominator 0"},
		{name: "zeros", in: umb(doubles, "", "branch-to-probability.bin", packed([]float64{0, 0})), refusal: "all 0"},
		{name: "zeros left out", in: umb("", rewards), want: "0 0 0 -> 0:1; 1 0 0 -> 0:1",
			options: options{Reward: "b"}, notice: `zeros: "annotations/rewards/b/choices/values.bin"`},
		{name: "no probabilities", in: umb(doubles, ""), refusal: `"branch-to-probability.bin" is missing`},
		{name: "odd valuations", in: umb("", `,"valuations":{"states":3}`, "valuations/states/valuations.bin", "ab"),
			want: "0 0 0 -> 0:1; 1 0 0 -> 0:1", notice: "were not kept"},
		{name: "wrong size", in: umb("", "", "branch-to-target.bin", targets[:8]), refusal: "has 8 bytes where"},
		{name: "far target", in: umb("", "", "branch-to-target.bin", packed([]uint64{0, 2})),
			refusal: "leads to state 2"},
		{name: "falling offsets", in: umb("", "", "state-to-choices.bin", packed([]uint64{0, 3, 2})),
			refusal: "does not rise"},
		{name: "interval", in: umb(`,"branch-probability-type":{"type":"double-interval"}`, ""), refusal: "interval"},
		{name: "continuous", in: umb(`,"time":"stochastic"`, ""), refusal: "has no exit rates"},
		{name: "game", in: umb(`,"#players":2`, ""), refusal: "2 players"},
	})
}

func umbMembers(t testing.TB) (members []string) {
	packed := bufio.NewReader(strings.NewReader(fixture(t, "pump.umb")[1]))
	content, err := unxz.Unwrap(t.Context(), packed, 1<<20)
	require.NoError(t, err)
	archive := tar.NewReader(content)
	for header, err := archive.Next(); err != io.EOF; header, err = archive.Next() {
		require.NoError(t, err)
		data, err := io.ReadAll(archive)
		require.NoError(t, err)
		members = append(members, header.Name, string(data))
	}
	return members
}

func TestUMBNamesAMemberThatIsMissingOrShort(t *testing.T) {
	members := umbMembers(t)
	whole := tarred(members...)
	for i := 2; i < len(members); i += 2 {
		name, data := members[i], members[i+1]
		if strings.HasPrefix(name, "valuations/") || strings.HasSuffix(name, "string-mapping.bin") {
			continue // the format makes them optional, and no value depends on them
		}
		short := slices.Clone(members)
		short[i+1] = data[:len(data)-1]
		start := len(tarred(members[:i]...)) - 512 // of its data: the end of an archive is two blocks, a header one
		without := tarred(slices.Delete(slices.Clone(members), i, i+2)...)
		for _, damaged := range []string{
			without[:len(without)-1024], without[:len(without)-512], tarred(short...), whole[:start+1],
		} {
			_, err := read(t, text(damaged), options{Until: "out"})
			assert.ErrorContains(t, err, name)
		}
	}
}

func TestMATFiles(t *testing.T) {
	square, masked := trouble(t, "matlab", "square.mat"), trouble(t, "matlab", "masked.mat")
	run(t, []example{
		{name: "the action is last beside cells", in: square,
			want: "0 0 1 -> 0:1; 0 1 4 -> 1:1; 1 0 7 -> 1:1; 1 1 6 -> 0:1"},
		{name: "cells of text", in: square, options: options{Reward: "names"}, refusal: "it is a cell array"},
		{name: "mask", in: masked, refusal: `"terminal" is not read`},
		{name: "mask ignored", in: masked, options: options{Ignore: "terminal"}, want: "0 0 5 -> 1:1; 1 0 6 -> 0:1"},
		{name: "cut short", in: text(square[1][:300]), refusal: "cut short"},
		{name: "version 7.3", in: text("MATLAB 7.3 MAT-file, Platform: GLNXA64"), refusal: "save it with -v7"},
	})
}
