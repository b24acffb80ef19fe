package packed

import (
	"math/big"
	"math/bits"
	"strconv"
)

// AppendDecimal is x.Append(buf, 10), without allocation where x is short.
func AppendDecimal(buf []byte, x *big.Int) []byte {
	if len(x.Bits()) > shortWords || x.Sign() == 0 {
		return x.Append(buf, 10)
	}
	if x.Sign() < 0 {
		buf = append(buf, '-')
	}
	var words [shortWords]big.Word
	return appendWords(buf, words[:copy(words[:], x.Bits())])
}

// appendWords appends an integer above 0, and overwrites its words.
func appendWords(buf []byte, words []big.Word) []byte {
	const group = 1e18 // the digits that one division yields
	var last uint64
	for k := len(words) - 1; k >= 0; k-- {
		var quotient uint64
		quotient, last = bits.Div64(last, uint64(words[k]), group)
		words[k] = big.Word(quotient)
	}
	if words[len(words)-1] == 0 {
		words = words[:len(words)-1]
	}
	if len(words) == 0 {
		return strconv.AppendUint(buf, last, 10)
	}
	buf = appendWords(buf, words)

	// The leading 1 keeps the zeros of the group.
	var digits [20]byte
	return append(buf, strconv.AppendUint(digits[:0], group+last, 10)[1:]...)
}
