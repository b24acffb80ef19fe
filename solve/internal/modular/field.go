package modular

import "math/bits"

// Product returns x × y modulo [Largest]. It is several times faster than
// [Prime.Mul], since 2^62 ≡ 57 takes the place of a division.
func Product(x, y uint64) uint64 {
	const (
		low    = 1<<62 - 1
		excess = 1<<62 - uint64(Largest)
	)
	// A fold replaces h·2^62 + l by h·excess + l.
	hi, lo := bits.Mul64(x, y)
	foldHi, foldLo := bits.Mul64(hi<<2|lo>>62, excess)
	// Below 2^63 + 57², and after one more fold below 2 × Largest.
	sum := lo&low + foldLo&low + (foldHi<<2|foldLo>>62)*excess
	sum = sum&low + (sum>>62)*excess
	return min(sum, sum-uint64(Largest))
}
