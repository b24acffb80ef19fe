//go:build !linux

package cli

// Supervised returns the exit code of run. Only on Linux are caps on memory known.
func Supervised(_ string, run func() int) int { return run() }
