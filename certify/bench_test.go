package certify_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	"dmdpcert/internal/family"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func BenchmarkCertificate(b *testing.B) {
	for proof, size := range map[solve.Proof]int{solve.ProofExact: 1000, solve.ProofMargin: 50_000} {
		m, err := family.Model(b.Context(), "garnet", size, family.Options{}, rat.New(99, 100))
		require.NoError(b, err)
		result, err := solve.Solve(b.Context(), m, solve.Options{Proof: proof})
		require.NoError(b, err)
		var text bytes.Buffer
		run := func(name string, step func() error) {
			require.NoError(b, step())
			b.Run(string(proof)+"/"+name, func(b *testing.B) {
				for b.Loop() {
					require.NoError(b, step())
				}
			})
		}
		run("write", func() error {
			text.Reset()
			return certify.Write(b.Context(), &text, result.Certificate, certify.WriteOptions{})
		})
		run("read", func() error {
			_, err := certify.Read(b.Context(), bytes.NewReader(text.Bytes()), certify.ReadOptions{})
			return err
		})
		run("verify", func() error {
			_, err := certify.Verify(b.Context(), result.Certificate)
			return err
		})
	}
}
