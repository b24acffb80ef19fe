package words

import (
	"errors"
	"io"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func TestScannerAgreesWithFields(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	pieces := []string{" ", "\t", "\n", "\n", "0", "7", "123456", "x", "é", "\u00a0", ":"}
	var text strings.Builder
	for i := range 400_000 {
		text.WriteString(pieces[random.IntN(len(pieces))])
		if i == 200_000 {
			text.WriteString(strings.Repeat("y", 3*blockSize))
		}
	}
	text.WriteString("end")

	s := NewScanner(iotest.HalfReader(strings.NewReader(text.String())), "f", mdp.Limits{})
	defer s.Close()
	for i, line := range strings.Split(text.String(), "\n") {
		want := strings.Fields(line)
		if len(want) == 0 {
			continue
		}
		require.True(t, s.Next())
		require.Equal(t, i+1, s.Line())
		require.Len(t, s.Words(), len(want))
		for k, w := range s.Words() {
			n, err := strconv.Atoi(want[k])
			got, whole := w.Whole()
			if string(s.Bytes(w)) != want[k] || whole != (err == nil && len(want[k]) <= 9) || whole && got != n {
				t.Fatalf("line %d: %q was read as %q, %d", i+1, want[k], s.Bytes(w), got)
			}
		}
	}
	require.False(t, s.Next())
	require.NoError(t, s.Err())
}

func TestALineThatAFailureCutIsNoLine(t *testing.T) {
	failure := errors.New("the disk is gone")
	text := io.MultiReader(strings.NewReader(strings.Repeat("1 0.25\n", 100_000)+"1 0.2"), iotest.ErrReader(failure))
	s := NewScanner(text, "f", mdp.Limits{})
	defer s.Close()
	for s.Next() {
		require.Equal(t, "1 0.25", string(s.Text()))
	}
	require.EqualError(t, s.Err(), "f: line 100001: the disk is gone")
	require.ErrorIs(t, s.Errorf("a line is missing"), failure)
}

// endless is a text that repeats one byte.
type endless byte

func (e endless) Read(p []byte) (int, error) {
	for i := range p {
		p[i] = byte(e)
	}
	return len(p), nil
}

func TestAnEndlessLineIsOverALimit(t *testing.T) {
	s := NewScanner(endless('1'), "f", mdp.Limits{Numbers: rat.Limits{Digits: 100}})
	defer s.Close()
	require.False(t, s.Next())
	require.ErrorIs(t, s.Err(), rat.ErrLimit)
}

func TestCloseStopsReadingAhead(t *testing.T) {
	text := io.MultiReader(strings.NewReader(strings.Repeat("1\n", blockSize)), endless('\n'))
	s := NewScanner(text, "f", mdp.Limits{})
	for range blockSize {
		require.True(t, s.Next())
	}
	s.Close()
	_, err := text.Read(make([]byte, 1)) // the race detector sees a reader that is still in use
	require.NoError(t, err)
}

func TestNumbersAndIndices(t *testing.T) {
	s := NewScanner(strings.NewReader("\n a\u00a0 \u22121/2\t7 \n"), "f", mdp.Limits{})
	defer s.Close()
	require.True(t, s.Next())
	s.Back()
	require.True(t, s.Next())
	require.Len(t, s.Words(), 3)
	x, err := s.Number(s.Bytes(s.Words()[1]))
	require.NoError(t, err)
	require.Equal(t, "-1/2", x.String())
	_, err = s.Index(s.Words()[2], "state", 7)
	require.ErrorContains(t, err, "f: line 2: there is no state 7")
}
