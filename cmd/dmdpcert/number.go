package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"dmdpcert/rat"
)

// parseNumber reads a number as people type it: as in a file, or as 90%, 0,9 or 1/1.05.
func parseNumber(text string) (rat.Num, error) {
	if x, err := rat.Parse(text); err == nil {
		return x, nil
	}
	above, below, isQuotient := strings.Cut(text, "/")
	x, err := parseDecimal(above)
	if err != nil || !isQuotient {
		return x, err
	}
	if strings.Contains(below, "/") {
		return x, errors.New("write at most one /, as in 1/1.05")
	}
	y, err := parseDecimal(below)
	if err != nil {
		return x, err
	}
	if y.Sign() == 0 {
		return x, errors.New("the number is divided by 0")
	}
	return x.Quo(y).Reduce(), nil
}

func parseDecimal(text string) (rat.Num, error) {
	const twoReadings = `^[+-]?[1-9]\d{0,2},\d{3}$`
	number, isPercentage := strings.CutSuffix(strings.TrimSpace(text), "%")
	number = strings.TrimSpace(number)
	withPoint := strings.Replace(number, ",", ".", 1)
	if regexp.MustCompile(twoReadings).MatchString(number) {
		return rat.Num{}, fmt.Errorf("%s may be a decimal or a number of thousands: write %s or %s",
			number, withPoint, strings.Replace(number, ",", "", 1))
	}
	x, err := rat.Parse(withPoint)
	if err != nil {
		return rat.Parse(text) // for an error that quotes what was typed
	}
	if isPercentage {
		x = x.Mul(rat.New(1, 100))
	}
	return x, nil
}
