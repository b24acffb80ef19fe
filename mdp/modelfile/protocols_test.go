package modelfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile"
	"dmdpcert/rat"
)

// BenchmarkLoadProtocol reads PRISM's exports of benchmark models. DMDPCERT_PROTOCOLS
// names a folder with a subfolder of unpacked files for each.
func BenchmarkLoadProtocol(b *testing.B) {
	root := os.Getenv("DMDPCERT_PROTOCOLS")
	if root == "" {
		b.Skip("DMDPCERT_PROTOCOLS is not set")
	}
	for _, reward := range strings.Fields(`zeroconf-4/fresh.srew rabin-4/goal.srew consensus-6-2/finished.srew
		wlan-5/cost.trew csma-3-4/time.trew`) {
		name := filepath.Dir(reward)
		paths := []string{filepath.Join(root, name, "m.tra"), filepath.Join(root, name, "m.lab"),
			filepath.Join(root, reward)}
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				_, err := modelfile.Load(b.Context(), paths,
					options{Options: mdp.Options{Discount: new(rat.New(99, 100))}})
				require.NoError(b, err)
			}
		})
	}
}
