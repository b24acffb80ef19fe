package modelfile_test

import (
	"archive/tar"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

type options = modelfile.Options

// files alternates names and contents.
type files []string

func (f files) inputs() (inputs []modelfile.Input) {
	for i := 0; i < len(f); i += 2 {
		inputs = append(inputs, modelfile.Input{Name: f[i], Reader: strings.NewReader(f[i+1])})
	}
	return inputs
}

// text is a file with no name to tell its format.
func text(content string) files { return files{"in", content} }

func fixture(t testing.TB, names string) (f files) {
	for name := range strings.FieldsSeq(names) {
		content, err := os.ReadFile(filepath.Join("..", "..", "testdata", "formats", name))
		require.NoError(t, err)
		f = append(f, name, string(content))
	}
	return f
}

// read gives the discount 9/10 unless the options have one.
func read(t testing.TB, f files, o options) (*mdp.Model, error) {
	if o.Discount == nil {
		o.Discount = new(rat.New(9, 10))
	}
	return modelfile.Read(t.Context(), f.inputs(), o)
}

func mustRead(t testing.TB, f files, o options) *mdp.Model {
	t.Helper()
	m, err := read(t, f, o)
	require.NoError(t, err)
	return m
}

// describe spells a model as "state action reward -> successor:probability; …".
func describe(m *mdp.Model) string {
	return describeWith(m, m.StateName, func(_, a int) string { return m.ActionName(a) })
}

func describeWith(m *mdp.Model, state func(s int) string, action func(s, a int) string) string {
	var rows []string
	if m.Minimize() {
		rows = append(rows, "min")
	}
	for s := range m.States() {
		if m.Terminal(s) {
			rows = append(rows, state(s))
		}
		for a, end := m.ActionRange(s); a < end; a++ {
			row := fmt.Sprintf("%s %s %s ->", state(s), action(s, a), m.Reward(a))
			for k, t := range m.Successors(a) {
				row += fmt.Sprintf(" %s:%s", state(int(t)), m.Probability(a, k))
			}
			if m.Stop(a).Sign() != 0 {
				row += fmt.Sprintf(" stop:%s", m.Stop(a))
			}
			rows = append(rows, row)
		}
	}
	return strings.Join(rows, "; ")
}

// An example is an input with the model it means, or a part of its refusal.
type example struct {
	name    string
	in      files
	options options
	want    string
	notice  string
	refusal string
}

func run(t *testing.T, examples []example) {
	for _, e := range examples {
		t.Run(e.name, func(t *testing.T) {
			m, err := read(t, e.in, e.options)
			if e.refusal != "" {
				require.ErrorContains(t, err, e.refusal)
				require.ErrorAs(t, err, new(*mdp.InputError))
				assert.Equal(t, strings.Contains(err.Error(), "over a limit"), isLimit(err))
				return
			}
			require.NoError(t, err)
			assert.Equal(t, e.want, describe(m))
			assert.Contains(t, strings.Join(m.Notices(), "\n"), e.notice)
		})
	}
}

func isLimit(err error) bool { return errors.Is(err, rat.ErrLimit) }

func digest(t testing.TB, m *mdp.Model) string {
	sum, err := m.Digest(t.Context())
	require.NoError(t, err)
	return sum
}

func write(t testing.TB, m *mdp.Model, format string) string {
	var out strings.Builder
	require.NoError(t, modelfile.Write(t.Context(), &out, m, format))
	return out.String()
}

func gzipped(content string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = w.Write([]byte(content))
	_ = w.Close()
	return out.String()
}

func tarred(members ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for i := 0; i < len(members); i += 2 {
		_ = w.WriteHeader(&tar.Header{Name: members[i], Size: int64(len(members[i+1]))})
		_, _ = w.Write([]byte(members[i+1]))
	}
	_ = w.Close()
	return out.String()
}
