package matfile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Both files of testdata hold these variables, as scipy.io.savemat wrote them.
const saved = `cube: a matrix [2 3 2] 0 1 2 3 4 5 6 7 8 9 10 11
single: a matrix [1 2] 1/10 2
small: a matrix [2 1] -1 2
truth: a matrix [1 2] 1 0
empty: a matrix [0 3]
sparse: a sparse matrix [2 3] [0 1 3 3] [1 0 1] 3 3/2 4
words: a text [2 4] ["wait" "gö"]
cells: a cell array [1 2] {: a sparse matrix [2 2] [0 1 2] [0 1] 1/2 2} {: a cell array [1 1] {: a text [1 2] ["go"]}}
record: a structure [1 1] {V: a matrix [1 2] 6 2} {name: a text [1 3] ["run"]}
complex: a complex matrix [1 1]
`

func describe(ctx context.Context, m *Matrix) (string, error) {
	text := fmt.Sprintf("%s: %s %v", m.Name, m.What, m.Shape)
	for _, member := range m.Members {
		inner, err := describe(ctx, member)
		if err != nil {
			return "", err
		}
		text += " {" + inner + "}"
	}
	switch m.Class {
	case Text:
		return text + fmt.Sprintf(" %q", m.Lines), nil
	case Sparse:
		text += fmt.Sprint(" ", m.Starts, m.Rows)
	case Full:
	default:
		return text, nil
	}
	array, err := m.Numbers()
	if err != nil {
		return "", err
	}
	values, err := array.Values(ctx)
	for _, value := range values {
		x, _ := value.Num(false) // damage may make a NaN
		text += " " + x.Rat().RatString()
	}
	return text, err
}

func describeFile(ctx context.Context, data []byte, limits mdp.Limits) (string, error) {
	variables, err := Open(ctx, bytes.NewReader(data), limits)
	if err != nil {
		return "", err
	}
	var text strings.Builder
	for _, v := range variables {
		m, err := v.Load(ctx)
		if err != nil {
			return "", err
		}
		line, err := describe(ctx, m)
		if err != nil {
			return "", err
		}
		text.WriteString(line + "\n")
	}
	return text.String(), nil
}

func load(t *testing.T, name string) []byte {
	t.Helper()
	data, err := os.ReadFile("testdata/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestEveryClassIsReadAsItWasSaved(t *testing.T) {
	for _, name := range []string{"plain.mat", "compressed.mat"} {
		got, err := describeFile(t.Context(), load(t, name), mdp.Limits{})
		if err != nil || got != saved {
			t.Errorf("%s: %v\n%s", name, err, got)
		}
	}
}

func TestAFileCutShortGivesOnlyWholeVariables(t *testing.T) {
	for _, name := range []string{"plain.mat", "compressed.mat"} {
		data := load(t, name)
		for size := range data {
			got, err := describeFile(t.Context(), data[:size], mdp.Limits{})
			if err == nil && !strings.HasPrefix(saved, got) {
				t.Errorf("%s, cut to %d bytes:\n%s", name, size, got)
			}
		}
	}
}

// A plain file has no checksum, so damage to it need only give no panic.
func TestDamageToACompressedFileIsNoticed(t *testing.T) {
	for _, name := range []string{"plain.mat", "compressed.mat"} {
		data := load(t, name)
		for i := range data {
			damaged := bytes.Clone(data)
			damaged[i] ^= 0x55
			got, err := describeFile(t.Context(), damaged, mdp.Limits{})
			if name == "compressed.mat" && err == nil && got != saved {
				t.Errorf("byte %d:\n%s", i, got)
			}
		}
	}
}

func TestLimitsHold(t *testing.T) {
	for _, limits := range []mdp.Limits{{Bytes: 1000}, {Nesting: 1}, {States: 1}} {
		_, err := describeFile(t.Context(), load(t, "compressed.mat"), limits)
		if !errors.Is(err, rat.ErrLimit) {
			t.Errorf("%+v: %v", limits, err)
		}
	}
}
