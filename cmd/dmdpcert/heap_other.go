//go:build !linux

package main

// useHugePages does nothing: only Linux has huge pages on request.
func useHugePages(int64) {}
