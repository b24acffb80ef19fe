// Package larger is weakened by the tests of weaken.
package larger

// Larger returns the larger of two integers.
func Larger(x, y int) int {
	if y > x {
		x = y
	}
	return x
}
