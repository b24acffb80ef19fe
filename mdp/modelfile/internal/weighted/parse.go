// Package weighted reads a weighted sum of named rewards, such as "50000*QALY - Cost", and adds up its terms.
package weighted

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/rat"
)

// A Term is one named reward with its weight.
type Term struct {
	Weight rat.Num
	Name   string
}

// A Sum has one term or more, whose names differ.
type Sum []Term

const (
	operators = `+-*/"`
	// mostSigns bounds the search for readings, which tries every pair of signs.
	mostSigns = 100
)

// MayBeSum reports whether a text could be more than one name.
func MayBeSum(text string) bool { return strings.ContainsAny(text, operators) }

// Parse reads text as a sum of the rewards that has knows:
//
//	sum  = [sign] term {sign term}
//	term = name | number "*" name | name "*" number | name "/" number
//
// A name may hold signs, stars and blanks, so every way to cut the text is tried, and two that fit are
// an error. A name in double quotes is never cut, and one that is a number needs them. A text
// that is a name as a whole is that name.
func Parse(text string, has func(name string) bool) (Sum, error) {
	if has(text) {
		return Sum{{rat.Int(1), text}}, nil
	}
	p := parser{text: strings.TrimSpace(text), has: has}
	cuts := p.cuts()
	if len(cuts) > mostSigns {
		return nil, fmt.Errorf("--reward has more than %d signs: add up some terms in the file", mostSigns)
	}
	switch readings := p.readings(cuts); len(readings) {
	case 0:
		return nil, p.errUnknown(cuts)
	case 1:
		return readings[0], readings[0].checkNames()
	default:
		return nil, fmt.Errorf("--reward may be %s or %s: write the one that is meant, with the double quotes",
			readings[0], readings[1])
	}
}

type parser struct {
	text string
	has  func(string) bool
}

// cuts returns where a term may begin or end: at both ends, and before each sign outside quotes.
func (p parser) cuts() []int {
	cuts := []int{0}
	isQuoted := false
	for i, c := range p.text {
		isQuoted = isQuoted != (c == '"')
		if isSign := c == '+' || c == '-'; isSign && !isQuoted && i > 0 {
			cuts = append(cuts, i)
		}
	}
	return append(cuts, len(p.text))
}

// readings returns the ways to read the whole text, or two of them if there are more.
func (p parser) readings(cuts []int) []Sum {
	upTo := make([][]Sum, len(cuts)) // the readings of the text before each cut
	upTo[0] = []Sum{nil}
	for end := range cuts {
		for start := range end {
			for _, before := range upTo[start] {
				for _, term := range p.signed(cuts[start], cuts[end]) {
					upTo[end] = append(upTo[end], append(slices.Clone(before), term))
				}
			}
		}
		upTo[end] = upTo[end][:min(len(upTo[end]), 2)]
	}
	return upTo[len(cuts)-1]
}

// signed returns the readings of a part of the text as one term. Only the first may lack a sign.
func (p parser) signed(start, end int) []Term {
	part := p.text[start:end]
	rest, isNegative := strings.CutPrefix(part, "-")
	if !isNegative {
		return p.terms(strings.TrimPrefix(part, "+"))
	}
	terms := p.terms(rest)
	for i := range terms {
		terms[i].Weight = terms[i].Weight.Neg()
	}
	return terms
}

// terms returns the readings of a text as a name with at most one factor.
func (p parser) terms(text string) (terms []Term) {
	try := func(weight rat.Num, written string) {
		if name, ok := nameOf(written); ok && p.has(name) {
			terms = append(terms, Term{weight, name})
		}
	}
	try(rat.Int(1), text)
	for i, c := range text {
		if c != '*' && c != '/' {
			continue
		}
		if weight, ok := number(text[:i]); ok && c == '*' {
			try(weight, text[i+1:])
		}
		switch weight, ok := number(text[i+1:]); {
		case ok && c == '*':
			try(weight, text[:i])
		case ok && weight.Sign() != 0:
			try(rat.Int(1).Quo(weight), text[:i])
		}
	}
	return terms
}

func number(text string) (x rat.Num, ok bool) {
	x, err := rat.Parse(strings.TrimSpace(text))
	return x, err == nil
}

// nameOf takes the blanks and the quotes off a name.
func nameOf(text string) (name string, ok bool) {
	text = strings.TrimSpace(text)
	if name, err := strconv.Unquote(text); err == nil && text[0] == '"' {
		return name, name != ""
	}
	_, isNumber := number(text)
	return text, text != "" && !isNumber
}

// errUnknown blames the first part between two signs that is in no term.
func (p parser) errUnknown(cuts []int) error {
	isRead := make([]bool, len(cuts))
	for end := range cuts {
		for start := range end {
			if p.signed(cuts[start], cuts[end]) == nil {
				continue
			}
			for i := start; i < end; i++ {
				isRead[i] = true
			}
		}
	}
	part := p.text
	if i := slices.Index(isRead[:len(cuts)-1], false); i >= 0 {
		part = strings.TrimSpace(strings.TrimLeft(p.text[cuts[i]:cuts[i+1]], "+-"))
	}
	return &UnknownError{Part: part}
}

// An UnknownError says that a part of a sum is no term. The caller adds the names that there are.
type UnknownError struct{ Part string }

func (e *UnknownError) Error() string {
	return fmt.Sprintf("in --reward, %q is neither the name of a reward, nor a number times one as in 0.5*NAME", e.Part)
}

func (s Sum) checkNames() error {
	for i, term := range s {
		if s.Index(term.Name) < i {
			return fmt.Errorf("--reward has %q twice: give it once, with the sum of its weights", term.Name)
		}
	}
	return nil
}

// Index returns the place of the term with this name, or -1.
func (s Sum) Index(name string) int {
	return slices.IndexFunc(s, func(t Term) bool { return t.Name == name })
}

// String writes the sum with its names in quotes, so that it has one reading.
func (s Sum) String() string {
	var text strings.Builder
	for _, term := range s {
		sign := " + "
		if term.Weight.Sign() < 0 {
			sign = " - "
		}
		text.WriteString(sign)
		if size := term.Weight.Abs(); size.Cmp(rat.Int(1)) != 0 {
			text.WriteString(size.String() + "*")
		}
		text.WriteString(strconv.Quote(term.Name))
	}
	return strings.TrimSpace(strings.TrimPrefix(text.String(), " + "))
}
