package packed

import (
	"math/big"
	"math/bits"
	"sync"
)

const (
	// WordPlaces is the largest k with 10^k < WordLimit.
	WordPlaces = 18
	// MostPlaces is the most decimal places of a number that is kept as its digits.
	// The least float64, written with 19 digits, has 342.
	MostPlaces = 400
)

// WordTens holds 10^k for k up to WordPlaces. It must not be written.
var WordTens = [WordPlaces + 1]int64{
	1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9,
	1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18,
}

var tens = sync.OnceValue(func() *[MostPlaces + 1]big.Int {
	powers := new([MostPlaces + 1]big.Int)
	powers[0].SetInt64(1)
	ten := big.NewInt(10)
	for k := 1; k <= MostPlaces; k++ {
		powers[k].Mul(&powers[k-1], ten)
	}
	return powers
})

// Ten returns 10^k for k up to MostPlaces. The caller must not write it.
func Ten(k int) *big.Int { return &tens()[k] }

// LongPlaces undoes [Ten], for a positive integer d.
func LongPlaces(d *big.Int) (k int, ok bool) {
	k = int(d.TrailingZeroBits()) // 10^k = 2^k × 5^k
	return k, k <= MostPlaces && d.Cmp(Ten(k)) == 0
}

// StoredTen returns the integer that stands for 10^k in every Vector, for k up to MostPlaces.
func StoredTen(k int) int64 {
	if k <= WordPlaces {
		return WordTens[k]
	}
	return place(0, k, powerOfTen)
}

// Places undoes [StoredTen], for a positive integer d.
func Places(d int64) (k int, ok bool) {
	if d < WordLimit {
		k = bits.TrailingZeros64(uint64(d)) // 10^k = 2^k × 5^k
		return k, k <= WordPlaces && WordTens[k] == d
	}
	_, offset, length := locate(d)
	return offset, length == powerOfTen
}
