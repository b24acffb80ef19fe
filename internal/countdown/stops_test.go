package countdown_test

// These tests stop reading, verifying and auditing at every point. Package solve has its own.

import (
	"bytes"
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile"
	"dmdpcert/certify"
	"dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

const testdata = "../../testdata/"

// requireSameOrStopped runs work once to its end, and then stops it at each point. A stop must
// never change the outcome, nor be blamed on the input. It returns the number of stops.
func requireSameOrStopped(t *testing.T, name string, work func(context.Context) (string, error)) (stops int) {
	want, wantErr := work(t.Context())
	for ctx := range countdown.Contexts(t.Context()) {
		got, err := work(ctx)
		if err != nil && fmt.Sprint(err) != fmt.Sprint(wantErr) {
			require.ErrorIs(t, err, context.Canceled, "%s, stop %d", name, stops)
			stops++
			continue
		}
		require.Equal(t, wantErr == nil, err == nil, "%s, stop %d", name, stops)
		require.Equal(t, want, got, "%s, stop %d", name, stops)
	}
	return stops
}

func TestContextsEndAtEachCallInTurn(t *testing.T) {
	var ended []string
	for ctx := range countdown.Contexts(t.Context()) {
		ended = append(ended, fmt.Sprint(ctx.Err() != nil, ctx.Err() != nil))
	}
	assert.Equal(t, []string{"true true", "false true", "false false"}, ended)
}

// spelled returns a model as JSON.
func spelled(t *testing.T, m *mdp.Model) string {
	var text strings.Builder
	require.NoError(t, modelfile.Write(t.Context(), &text, m, "json"))
	return text.String()
}

func TestAStoppedReadNeverGivesPartOfAModel(t *testing.T) {
	discounted := modelfile.Options{}
	discounted.Discount = new(rat.New(9, 10))
	goal := modelfile.Options{}
	goal.Reach = "delivered"
	for files, options := range map[string]modelfile.Options{
		"formats/pump.csv": discounted, "formats/pump.json": discounted, "formats/pump.drn": discounted,
		"formats/pump.umb": discounted, "formats/pump.mdp": {}, "formats/planner.txt": {},
		"formats/gym.txt": discounted, "formats/gym.json": discounted, "formats/quantecon.npz": discounted,
		"formats/toolbox.npz": discounted, "formats/pump_p.npy formats/pump_r.npy": discounted,
		"formats/pump.tra formats/pump.srew formats/pump.trew formats/pump.lab formats/pump.sta": discounted,
		"examples/pump-sheet.csv": discounted, "goals/relay.tra goals/relay.lab": goal,
	} {
		var paths []string
		for file := range strings.FieldsSeq(files) {
			paths = append(paths, testdata+file)
		}
		_, err := modelfile.Load(t.Context(), paths, options)
		require.NoError(t, err)
		stops := requireSameOrStopped(t, files, func(ctx context.Context) (string, error) {
			m, err := modelfile.Load(ctx, paths, options)
			if err != nil {
				return "", err
			}
			return spelled(t, m), nil
		})
		assert.Positive(t, stops, files)
	}
}

func TestAStoppedWriteOfAModelSaysSo(t *testing.T) {
	m, err := modelfile.Load(t.Context(), []string{testdata + "machine.json"}, modelfile.Options{})
	require.NoError(t, err)
	for _, format := range []string{"json", "csv", "lp"} {
		assert.Positive(t, requireSameOrStopped(t, format, func(ctx context.Context) (string, error) {
			var text strings.Builder
			err := modelfile.Write(ctx, &text, m, format)
			return text.String(), err
		}))
	}
}

func TestAStoppedReadNeverGivesPartOfAnAnswer(t *testing.T) {
	m := oracle.Must("1/2", "a x 0 -> b:1; b x 0 -> c:1; c x 0 -> a:1")
	for _, text := range []string{"state,value\na,1\nb,2\nc,3\n", "[1, 2, 3]", "1\n2\n3\n"} {
		assert.Positive(t, requireSameOrStopped(t, text, func(ctx context.Context) (string, error) {
			file, err := answerfile.Read(ctx, strings.NewReader(text), answerfile.Options{})
			if err != nil {
				return "", err
			}
			values, err := file.Values(m)
			require.NoError(t, err)
			return fmt.Sprint(values.At(0), values.At(1), values.At(2)), nil
		}))
	}
}

func TestAStoppedCheckNeitherAcceptsNorRejectsWrongly(t *testing.T) {
	stops := 0
	for _, folder := range []string{"accept", "reject"} {
		paths, err := filepath.Glob(testdata + "certificates/" + folder + "/*")
		require.NoError(t, err)
		for _, path := range paths {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			stops += requireSameOrStopped(t, path, func(ctx context.Context) (string, error) {
				return check(ctx, text)
			})
		}
	}
	assert.Greater(t, stops, 1000)
}

// check returns the summary of a certificate's verdict, and the certificate written again.
func check(ctx context.Context, text []byte) (string, error) {
	c, err := certify.Read(ctx, bytes.NewReader(text), certify.ReadOptions{})
	if err != nil {
		return "", err
	}
	verdict, err := certify.Verify(ctx, c)
	if err != nil {
		return "", err
	}
	summary, err := verdict.Summary(ctx, c)
	if err != nil {
		return "", err
	}
	var written strings.Builder
	err = certify.Write(ctx, &written, c, certify.WriteOptions{})
	return summary + written.String(), err
}

func TestAStoppedAuditGivesTrueFindingsOrNone(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	stops := 0
	for trial := range 60 {
		m := oracle.Random(rng, oracle.OrdinaryDiscounts)
		if trial%2 == 0 {
			m = oracle.Undiscounted(rng)
		}
		given := oracle.RandomAnswer(rng, m)
		answer := audit.Answer{
			Policy: given.Policy, Values: given.Values, Q: given.Q, Result: given.Result, Infinite: given.Infinite,
		}
		options := audit.Options{Tolerance: &given.Tolerance, ExpectGreedy: trial%3 == 0, Partial: true}
		stops += requireSameOrStopped(t, fmt.Sprint("trial ", trial), func(ctx context.Context) (string, error) {
			r, err := audit.Judge(ctx, m, answer, options)
			if err != nil {
				return "", err
			}
			require.NoError(t, oracle.Judge(m, given).Confirm(r.Findings()))
			_, err = certify.Verify(t.Context(), r.Certificate)
			require.NoError(t, err)
			_, _, err = r.Greedy(ctx)
			if err != nil {
				return "", err
			}
			r.Diagnose(ctx)
			return fmt.Sprint(r.Findings().Passed, len(r.Mistakes)), nil
		})
	}
	assert.Greater(t, stops, 1000)
}
