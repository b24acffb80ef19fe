package mdp

import (
	"context"
	"encoding/binary"
	"math/big"
	"math/bits"
	"sync/atomic"

	"dmdpcert/internal/trusted/gcd"
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// canonicalNumbers writes numbers as the canonical form has them, on one goroutine.
type canonicalNumbers struct {
	ctx     context.Context
	stopped *atomic.Pointer[error]

	x                            rat.Frac // scratch
	divisor, quotient, remainder big.Int
}

// append appends a space and n/d, in lowest terms and hexadecimal. If the context
// ends first, it appends nothing and sets c.stopped.
func (c *canonicalNumbers) append(buf []byte, x rat.Num) []byte {
	if err := c.reduce(x); err != nil {
		c.stopped.Store(new(err))
		return buf
	}
	buf = append(buf, ' ')
	if x.Sign() < 0 {
		buf = append(buf, '-')
	}
	buf = appendMagnitude(buf, &c.x.N)
	buf = append(buf, '/')
	return appendMagnitude(buf, &c.x.D)
}

// reduce sets c.x to |x| in lowest terms.
func (c *canonicalNumbers) reduce(x rat.Num) error {
	if digits, places, ok := x.Digits(); ok && digits != 0 {
		g := gcdWithPowerOfTen(digits, places)
		c.x.N.SetUint64(digits / g)
		c.x.D.QuoRem(packed.Ten(places), c.divisor.SetUint64(g), &c.remainder)
		return nil
	}
	if _, _, ok := x.Words(); ok {
		c.x.SetNum(x.Reduce()).Abs()
		return nil
	}
	if err := c.ctx.Err(); err != nil {
		return err
	}
	c.x.SetNum(x).Abs()
	if places, ok := packed.LongPlaces(&c.x.D); ok && x.Sign() != 0 {
		c.reduceDecimal(places)
		return nil
	}
	return gcd.Reduce(c.ctx, &c.x.N, &c.x.D)
}

var five = big.NewInt(5) // only read

// reduceDecimal puts c.x = n / 10^k in lowest terms, for n > 0. It cancels up to k twos and up to k fives.
func (c *canonicalNumbers) reduceDecimal(k int) {
	n, d := &c.x.N, &c.x.D
	twos := min(n.TrailingZeroBits(), uint(k))
	n.Rsh(n, twos)
	d.Rsh(d, twos)
	for range k {
		c.quotient.QuoRem(n, five, &c.remainder)
		if c.remainder.Sign() != 0 {
			return
		}
		n.Set(&c.quotient)
		d.QuoRem(d, five, &c.remainder)
	}
}

// gcdWithPowerOfTen returns gcd(n, 10^k) for n > 0: up to k twos and up to k fives of n.
func gcdWithPowerOfTen(n uint64, k int) uint64 {
	g := uint64(1) << min(bits.TrailingZeros64(n), k)
	for fives := 0; fives < k && n%5 == 0; fives++ {
		n /= 5
		g *= 5
	}
	return g
}

// appendMagnitude appends |n| in hexadecimal.
func appendMagnitude(buf []byte, n *big.Int) []byte {
	words := n.Bits()
	if len(words) == 0 {
		return append(buf, '0')
	}
	buf = appendHex(buf, uint64(words[len(words)-1]))
	for i := len(words) - 2; i >= 0; i-- {
		buf = appendHexDigits(buf, uint64(words[i]), 16)
	}
	return buf
}

// appendHex appends n in hexadecimal, with no leading zero.
func appendHex(buf []byte, n uint64) []byte { return appendHexDigits(buf, n, (bits.Len64(n|1)+3)/4) }

// appendHexDigits appends the last count hexadecimal digits of n, for a count from 1 to 16.
func appendHexDigits(buf []byte, n uint64, count int) []byte {
	end := len(buf) + count
	n <<= 4 * (16 - count) // the digits that count come first
	buf = binary.BigEndian.AppendUint64(buf, hexText(n>>32))
	if count > 8 {
		buf = binary.BigEndian.AppendUint64(buf, hexText(n&(1<<32-1)))
	}
	return buf[:end]
}

// hexText returns the eight hexadecimal digits of n < 2^32, one in each byte.
func hexText(n uint64) uint64 {
	const ones = 0x0101010101010101
	n = (n<<16 | n) & 0x0000ffff0000ffff
	n = (n<<8 | n) & 0x00ff00ff00ff00ff
	n = (n<<4 | n) & 0x0f0f0f0f0f0f0f0f
	letters := (n + 6*ones) >> 4 & ones // 1 in each byte that is 10 or more
	return n + '0'*ones + ('a'-10-'0')*letters
}
