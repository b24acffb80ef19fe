package mdp_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// ordinary builds a large model as most are: numeric names, short decimals, and rows in order.
func ordinary(b *testing.B) *mdp.Model {
	const states = 1_500_000
	builder := mdp.NewBuilder(mdp.Options{Discount: new(rat.New(99, 100))})
	for s := range states {
		own := builder.Numbered(s)
		for a, name := range []string{"stay", "move"} {
			builder.Action(own, name)
			builder.Reward(rat.Int(int64(s % 3)))
			p := int64(1 + (s+a)%9)
			builder.Next(builder.Numbered(s/2), rat.New(p, 10))
			builder.Next(builder.Numbered((s+1+a)%states), rat.New(10-p, 10))
		}
	}
	m, err := builder.Build(b.Context())
	require.NoError(b, err)
	return m
}

func BenchmarkBuild(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		ordinary(b)
	}
}

func BenchmarkDigest(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		b.StopTimer()
		m := ordinary(b) // a model remembers its digest
		b.StartTimer()
		_, err := m.Digest(b.Context())
		require.NoError(b, err)
	}
}
