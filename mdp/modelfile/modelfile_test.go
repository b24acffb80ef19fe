package modelfile_test

import (
	"context"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

const pump = "0 0 10 -> 0:7/10 1:3/10; 0 1 -2 -> 0:1; 1 0 6 -> 1:3/5 2:2/5; 1 1 -9/2 -> 0:9/10 1:1/10; " +
	"2 0 0 -> 2:1; 2 1 -20 -> 0:3/4 2:1/4"

var (
	textFixtures = []string{
		"pump.json", "pump.csv", "pump.mdp", "pump.pomdp", "pump.drn", "pump.tra pump.srew pump.trew pump.sta pump.lab",
		"pump.pexp",
		"rows.tra rows.trew", "storm.tra storm.state.rew storm.trans.rew storm.lab", "gym.json", "gym.txt",
		"planner.txt",
	}
	binaryFixtures = []string{
		"cube.mat", "cells.mat", "pump.umb", "toolbox.npz", "quantecon.npz", "pump_p.npy pump_r.npy",
		"pairs.npz q_csr.npz", "pairs.npz q_csc.npz", "pairs.npz q_coo.npz", "pairs.npz q_bsr.npz",
		"pairs.npz q_dia.npz",
	}
	allFixtures = slices.Concat(textFixtures, binaryFixtures)
)

// byPosition is describe without the names, which some formats cannot hold.
func byPosition(m *mdp.Model) string {
	return describeWith(m, strconv.Itoa, func(s, a int) string {
		first, _ := m.ActionRange(s)
		return strconv.Itoa(a - first)
	})
}

func (f files) changed(change func(string) string) files {
	f = slices.Clone(f)
	for i := 1; i < len(f); i += 2 {
		f[i] = change(f[i])
	}
	return f
}

func TestEveryFormatGivesTheSameModel(t *testing.T) {
	want := oracle.Optimum(oracle.Must("0.9", pump))
	for _, names := range allFixtures {
		t.Run(names, func(t *testing.T) {
			f := fixture(t, names)
			m := mustRead(t, f, options{})
			assert.Equal(t, pump, byPosition(m))
			assert.Zero(t, oracle.Distance(want, oracle.Optimum(m)).Sign())
			assert.Equal(t, pump, byPosition(mustRead(t, f.changed(gzipped), options{})), "gzipped")

			inputs := f.inputs()
			slices.Reverse(inputs)
			for i := range inputs {
				inputs[i].Reader = iotest.DataErrReader(iotest.OneByteReader(inputs[i].Reader))
			}
			m, err := modelfile.Read(t.Context(), inputs, options{Options: mdp.Options{Discount: new(rat.New(9, 10))}})
			require.NoError(t, err)
			assert.Equal(t, pump, byPosition(m), "in reverse order, byte by byte")
		})
	}
}

func TestContentAloneTellsTheFormat(t *testing.T) {
	for _, names := range slices.Concat(textFixtures, binaryFixtures[:3]) {
		f := fixture(t, names)
		for i := 0; i < len(f); i += 2 {
			f[i] = "in"
		}
		assert.Equal(t, pump, byPosition(mustRead(t, f, options{})), names)
	}
}

func TestTextSurvivesHowItIsSaved(t *testing.T) {
	replace := func(old, by string) func(string) string {
		return func(s string) string { return strings.ReplaceAll(s, old, by) }
	}
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) func(string) string {
		return func(s string) string {
			out, _ := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(s, "\n", "\r\n"))
			return out
		}
	}
	for name, change := range map[string]func(string) string{
		"mark":             func(s string) string { return "\ufeff" + s },
		"UTF-16":           utf16(unicode.LittleEndian, unicode.UseBOM),
		"bare UTF-16":      utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"Windows-1252":     replace("worn", "us\xe9"),
		"CRLF":             replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"blank lines":      replace("\n", " \n\t\n"),
		"no last line end": strings.TrimSpace,
		"tar":              func(s string) string { return gzipped(tarred("._m", "x", "m", s)) },
	} {
		for _, names := range textFixtures {
			m, err := read(t, fixture(t, names).changed(change), options{})
			require.NoError(t, err, "%s: %s", name, names)
			assert.Equal(t, pump, byPosition(m), "%s: %s", name, names)
		}
	}
	for _, names := range textFixtures[1:] {
		typeset := fixture(t, names).changed(replace("-", "\u2212")).changed(replace(" ", "\u00a0"))
		assert.Equal(t, pump, byPosition(mustRead(t, typeset, options{})), names)
	}
}

func TestLabelsAndValuationsAreKept(t *testing.T) {
	for _, names := range []string{"pump.drn", "pump.tra pump.sta pump.lab", "pump.pexp", "pump.umb"} {
		m := mustRead(t, fixture(t, names), options{})
		assert.Equal(t, "wear=0,running=true", m.Valuation(0), names)
		assert.Equal(t, "wear=2,running=false", m.Valuation(2), names)
		assert.Equal(t, []string{"init"}, m.Labels(0), names)
		assert.Equal(t, []string{"out of order"}, m.Labels(2), names)
		assert.Equal(t, []mdp.Outcome{{State: 0, Probability: rat.Int(1)}}, m.Initial(), names)
		assert.Equal(t, "repair", m.ActionName(3), names)
	}
}

func TestTheDiscountComesFromTheFileOrIsAskedFor(t *testing.T) {
	own := []string{"pump.json", "pump.mdp", "pump.pomdp", "planner.txt", "quantecon.npz", "cells.mat"}
	for _, names := range allFixtures {
		m, err := modelfile.Read(t.Context(), fixture(t, names).inputs(), options{})
		if slices.Contains(own, names) {
			require.NoError(t, err, names)
			assert.Equal(t, "9/10", m.Discount().String())
		} else {
			assert.ErrorContains(t, err, "--discount", names)
		}
	}
}

func TestAFailingReaderIsNeverTakenForTheEnd(t *testing.T) {
	broken := errors.New("the disk is gone")
	for _, names := range allFixtures {
		f := fixture(t, names)
		for _, part := range []int{0, len(f[1]) / 2, len(f[1])} {
			inputs := f.inputs()
			inputs[0].Reader = io.MultiReader(strings.NewReader(f[1][:part]), iotest.ErrReader(broken))
			_, err := modelfile.Read(t.Context(), inputs, options{})
			assert.ErrorIs(t, err, broken, names)
		}
	}
}

func TestCutCompressedFilesAreRefused(t *testing.T) {
	for _, whole := range []string{gzipped(fixture(t, "pump.csv")[1]), fixture(t, "pump.umb")[1],
		fixture(t, "toolbox.npz")[1]} {
		for n := range len(whole) {
			_, err := read(t, text(whole[:n]), options{})
			require.Error(t, err, "%d of %d bytes", n, len(whole))
		}
	}
}

func TestReadStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, names := range allFixtures {
		_, err := modelfile.Read(ctx, fixture(t, names).inputs(), options{})
		assert.Equal(t, context.Canceled, err)
	}
}

func TestLoadNamesTheFileOnce(t *testing.T) {
	for _, path := range []string{"absent.csv", t.TempDir()} {
		_, err := modelfile.Load(t.Context(), []string{path}, options{})
		require.ErrorAs(t, err, new(*mdp.InputError))
		assert.Equal(t, 1, strings.Count(err.Error(), path), err)
	}
}

func TestWhatIsNotReadIsRefusedWithItsReason(t *testing.T) {
	run(t, []example{
		{name: "empty", in: text(" \n"), refusal: "the file is empty"},
		{name: "prose", in: text("hello world\n"), refusal: "--format"},
		{name: "PRISM by name", in: files{"m.nm", "const int N;\n"}, refusal: "the model has no module"},
		{name: "JANI", in: text(`{"actions": [], "jani-version": 1}`), refusal: `needs the member "type"`},
		{name: "JANI cut before its version", in: text(`{"actions": [], "automata": []}`), refusal: "needs the member"},
		{name: "properties", in: files{"m.txt", "", "m.pctl", "P=? [F x]"}, refusal: "name its language with --format"},
		{name: "certificate", in: text(`{"format": "dmdpcert-certificate"}`), refusal: "dmdpcert verify"},
		{name: "pickle", in: text("\x80\x04\x95"), refusal: "pickle"},
		{name: "pickled array", in: fixture(t, "pickled.npz"), refusal: "pickled Python objects"},
		{name: "spreadsheet", in: text(zipped("xl/workbook.xml", "")), refusal: "save its table as CSV"},
		{name: "dense planner", in: text("2\n1\n0.5\t1\t\n0\t0\t\n1\t0\t\n0\t1\t\n0.9\n"), refusal: "bare numbers"},
		{name: "intervals", in: text("2\n1\n1\n1\n0 0 0 0.2 0.6\n0 0 1 0.4 0.8\n"), refusal: "interval model"},
		{name: "Isabelle", in: text("2\n1\n0 0 ( 1 1.0 ) 5\n"), refusal: "Isabelle"},
		{name: "PETSc", in: text("\x00\x12\x7b\x50\x00\x00\x00\x02"), refusal: "PETSc"},
		{name: "MDPSolver", in: files{"a.csv", "from,action,to,probability\n0,0,0,1\n"},
			refusal: "no column of rewards"},
		{name: "fence", in: text("```csv\nstate,action,next,p,r\n0,0,0,1,1\n```\n"), refusal: "code fence"},
		{name: "two models", in: fixture(t, "pump.csv pump.drn"), refusal: "is one file"},
		{name: "arrays and text", in: fixture(t, "toolbox.npz pump.tra"), refusal: "not in the format numpy"},
		{name: "tar of two", in: text(tarred(fixture(t, "pump.drn pump.csv")...)), refusal: "several files"},
		{name: "twice gzipped", in: fixture(t, "pump.csv").changed(gzipped).changed(gzipped), refusal: "one layer"},
		{name: "unknown format", in: text(""), options: options{Format: "yaml"}, refusal: `"yaml" is unknown`},
		{name: "wrong format", in: fixture(t, "pump.umb"), options: options{Format: "csv"},
			refusal: "format umb, not csv"},
		{name: "format overrides", in: fixture(t, "pump.csv"), options: options{Format: "drn"}, refusal: "DRN header"},
		{name: "a tool's name", in: text("@type: MA\n"), options: options{Format: "storm"},
			refusal: "Markov automaton"},
		{name: "pickled rewards", in: npz("P", array("(1, 1, 1)", 1), "R", npyFile("|O", "(5,)", "")),
			refusal: "pickled Python objects"},
		{name: "idle option", in: fixture(t, "pump.json"), options: options{Reward: "time"},
			refusal: "--reward has no meaning"},
		{name: "bad option", in: fixture(t, "pump.umb"), options: options{Floats: "exact"},
			refusal: "shortest or binary"},
	})
}
