package bind

import (
	"cmp"
	"slices"
	"strconv"
)

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

func countDistinct[T cmp.Ordered](items []T) int {
	return len(slices.Compact(slices.Sorted(slices.Values(items))))
}

func hasRepeats(texts []string) bool { return countDistinct(texts) < len(texts) }

// countsFromZero reports whether texts are 0, 1, 2, ….
func countsFromZero(texts []string) bool {
	for k, text := range texts {
		if text != strconv.Itoa(k) {
			return false
		}
	}
	return true
}
