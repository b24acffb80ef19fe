package content

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"dmdpcert/internal/input/table"
	"dmdpcert/rat"
)

// Infinity returns the sign of the infinite number that text spells, or 0 for any other text.
func Infinity(text string) int {
	sign := 1
	size, negative := strings.CutPrefix(text, "-")
	if negative {
		sign = -1
	} else {
		size = strings.TrimPrefix(size, "+")
	}
	if size == "" || '0' <= size[0] && size[0] <= '9' { // most text is a finite number
		return 0
	}
	switch strings.ToLower(size) {
	case "inf", "infinity", "infty", "∞", ".inf", "inf32", "np.inf", "numpy.inf", "math.inf":
		return sign
	}
	return 0
}

// IsMissing reports whether text is what some tool writes for a missing number or name.
func IsMissing(text string) bool {
	if text != "" && '0' <= text[0] && text[0] <= '9' { // most text is a number
		return false
	}
	switch strings.ToLower(strings.TrimLeft(text, "+-")) {
	case "", "nan", "np.nan", "null", "none", "na", "<na>", "missing", "nothing":
		return true
	}
	return false
}

// IsUnavailable reports whether text is what a table has where there is no action.
func IsUnavailable(text string) bool { return IsMissing(text) || Infinity(text) != 0 }

// IsUndecided reports whether text is what some tool writes where it chose nothing.
func IsUndecided(text string) bool {
	return IsMissing(text) || slices.Contains([]string{"?", "*", "undefined", "(terminal)"}, strings.ToLower(text))
}

// Truth returns 1 or 0 for a truth value.
func Truth(text string) (bit int64, ok bool) {
	if strings.EqualFold(text, "true") {
		return 1, true
	}
	return 0, strings.EqualFold(text, "false")
}

// IsName reports whether text is neither a number, a truth value, nor a mark for none.
func IsName(text string) bool {
	_, isTruth := Truth(text)
	_, err := table.ProbeLimits.Parse([]byte(text))
	isNumber := err == nil || errors.Is(err, rat.ErrLimit)
	return !isNumber && !isTruth && !IsUnavailable(text)
}

// IsWord reports whether text is a name that no way of writing numbers, such as 1,5 or 50%, accounts for.
func IsWord(text string) bool {
	if strings.EqualFold(text, "e") {
		return true
	}
	return IsName(text) && strings.Trim(text, "0123456789.,%+-() 'eE/") != ""
}

// IsLabel reports whether text is one word, as "epsilon-greedy" is.
func IsLabel(text string) bool {
	isOther := func(c rune) bool { return !unicode.IsLetter(c) && c != '-' && c != '_' }
	return !IsUndecided(text) && !strings.ContainsFunc(text, isOther)
}

// Integer reads 3, and also 3.0 and 3e+00, as arrays of floats have it.
func Integer(text string) (int, bool) {
	mayBeNumber := text != "" && text[0] <= '9' && len(text) <= 40
	if !mayBeNumber || strings.Contains(text, "/") {
		return 0, false
	}
	if n, err := strconv.Atoi(text); err == nil {
		return n, true
	}
	x, err := rat.Limits{Exponent: 30}.Parse([]byte(text))
	n, d, ok := x.Reduce().Words()
	return int(n), err == nil && ok && d == 1
}

// IsInteger reports whether [Integer] reads text.
func IsInteger(text string) bool {
	_, ok := Integer(text)
	return ok
}

// SpelledWhole reports whether text is digits alone, perhaps after a minus.
func SpelledWhole(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	for i := range len(digits) {
		if digits[i] < '0' || digits[i] > '9' {
			return false
		}
	}
	return digits != ""
}
