package csvfile

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// mostCompared bounds the names that are compared; people do not type larger tables.
const mostCompared = 10_000

// lookalikes finds names that differ only in case, width, blanks or a last period.
// A table declares no names, so such a slip makes a new state or action unnoticed.
type lookalikes struct {
	byShape map[string]string
	added   int
	pairs   []string
	told    map[string]bool
}

func (l *lookalikes) add(name string) {
	if l.added++; l.added > mostCompared || len(l.pairs) == 5 || len(name) > 200 {
		return
	}
	if l.byShape == nil {
		l.byShape, l.told = map[string]string{}, map[string]bool{}
	}
	shape := strings.Map(func(c rune) rune {
		if !unicode.IsGraphic(c) || unicode.IsSpace(c) {
			return -1
		}
		return unicode.ToLower(c)
	}, strings.TrimSuffix(width.Fold.String(name), "."))
	if first, ok := l.byShape[shape]; !ok {
		l.byShape[strings.Clone(shape)] = strings.Clone(name) // a name is part of its block
	} else if first != name && !l.told[name] {
		l.told[name], l.pairs = true, append(l.pairs, fmt.Sprintf("%q and %q", first, name))
	}
}
