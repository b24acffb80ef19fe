package certify

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/rat"
)

// cutKey undoes appendKey, and returns what follows.
func cutKey(t *testing.T, key []byte) (share, []byte) {
	r := bytes.NewBuffer(key)
	class, err := binary.ReadUvarint(r)
	require.NoError(t, err)
	d, err := binary.ReadUvarint(r)
	require.NoError(t, err)
	if d == 0 {
		text, rest, ended := bytes.Cut(r.Bytes(), []byte{0})
		require.True(t, ended)
		return share{int(class), rat.MustParse(string(text))}, rest
	}
	n, err := binary.ReadVarint(r)
	require.NoError(t, err)
	return share{int(class), rat.New(n, int64(d))}, r.Bytes()
}

// What can be read back is spelled like nothing else.
func TestAKeyCanBeReadBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		var key []byte
		parts := make([]share, 1+rng.IntN(4))
		for i := range parts {
			parts[i] = share{rng.IntN(1 << rng.IntN(31)), randomWeight(rng)}
			key = appendKey(key, parts[i].class, parts[i].amount)
		}
		for _, want := range parts {
			var got share
			got, key = cutKey(t, key)
			require.Equal(t, want.class, got.class)
			require.Equal(t, want.amount.String(), got.amount.String())
		}
		require.Empty(t, key)
	}
}
