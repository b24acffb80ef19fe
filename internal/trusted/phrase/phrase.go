// Package phrase puts counts and names into messages.
package phrase

import (
	"fmt"
	"strconv"
	"strings"

	"dmdpcert/rat"
)

// Count returns "1 state" or "2 states".
func Count(n int, noun string) string { return CountAs(n, noun, noun+"s") }

// CountAs returns "1 row does" or "2 rows do".
func CountAs(n int, singular, plural string) string {
	if n == 1 {
		return "1 " + singular
	}
	return fmt.Sprintf("%d %s", n, plural)
}

// Quote returns text in quotes, and cut if it is long.
func Quote(text string) string {
	const longest = 60
	if len(text) > longest {
		return strconv.Quote(strings.ToValidUTF8(text[:longest], "")) + "…"
	}
	return strconv.Quote(text)
}

// List quotes the first few names, and counts the rest.
func List(names []string) string {
	const shown = 12
	return First(shown, names, Quote)
}

// First spells at most n items, and counts the rest.
func First[T any](n int, items []T, spell func(T) string) string {
	var parts []string
	for _, item := range items[:min(len(items), n)] {
		parts = append(parts, spell(item))
	}
	if len(items) > n {
		parts = append(parts, fmt.Sprintf("and %d more", len(items)-n))
	}
	return strings.Join(parts, ", ")
}

// Exactly spells a number with no rounding: as a decimal if it is a short one, and else as a fraction.
func Exactly(x rat.Num) string {
	const digits = 60
	if x.Round(digits, rat.Nearest).Cmp(x) == 0 {
		return x.Decimal(digits, rat.Nearest)
	}
	return x.String()
}
