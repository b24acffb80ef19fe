package csvfile

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/join"
	"dmdpcert/mdp/modelfile/internal/source"
)

// mostCompared bounds the names that are compared; people do not type more.
const mostCompared = 10_000

// lookalikes finds names that differ only in case, width, blanks or a last period.
// A table declares no names, so such a slip makes a new state or action unnoticed.
type lookalikes struct {
	byShape map[string]string
	added   int
	pairs   [][2]string
	recent  [256]string
}

// addOften is add for names that come again and again, as those of actions do.
func (l *lookalikes) addOften(name string) {
	isDigit := len(name) == 1 && name[0] <= '9'
	if l.added > mostCompared || name == "" || isDigit {
		return
	}
	slot := &l.recent[uint8(len(name))*31+name[0]*17+name[len(name)/2]*7+name[len(name)-1]]
	if *slot != name {
		*slot = strings.Clone(name)
		l.add(name)
	}
}

func (l *lookalikes) add(name string) {
	const mostPairs, longest = 5, 200
	l.added++
	if l.added > mostCompared || len(l.pairs) == mostPairs || len(name) > longest {
		return
	}
	if l.byShape == nil {
		l.byShape = map[string]string{}
	}
	name = strings.Clone(name) // it is part of its block
	shape := strings.Map(func(c rune) rune {
		if !unicode.IsGraphic(c) || unicode.IsSpace(c) {
			return -1
		}
		return unicode.ToLower(c)
	}, strings.TrimSuffix(width.Fold.String(name), "."))
	first, ok := l.byShape[shape]
	if !ok {
		l.byShape[shape] = name
	} else if pair := [2]string{first, name}; first != name && !slices.Contains(l.pairs, pair) {
		l.pairs = append(l.pairs, pair)
	}
}

// ReviewNames gives a notice of the names in a list that are nearly the same.
func ReviewNames(b *mdp.Builder, list *join.List) source.Review {
	var states, actions lookalikes
	for _, name := range list.States.List {
		states.add(name)
	}
	for _, name := range list.Actions.List {
		actions.add(name)
	}
	return reviewNames(b, list.Review, &states, &actions)
}

func reviewNames(b *mdp.Builder, review source.Review, states, actions *lookalikes) source.Review {
	var spellings, suspects []string
	for _, pair := range slices.Concat(states.pairs, actions.pairs) {
		spellings = append(spellings, fmt.Sprintf("%q and %q", pair[0], pair[1]))
		suspects = append(suspects, pair[:]...)
	}
	if len(spellings) > 0 {
		notice := "names that are nearly the same were taken as different: " + strings.Join(spellings, "; ")
		b.Notice(notice)
		review.Cause, review.Suspects = notice+". Use one spelling", suspects
	}
	return review
}
