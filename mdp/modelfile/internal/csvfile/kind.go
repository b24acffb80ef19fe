package csvfile

import (
	"bytes"
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
)

// A Kind is what a table holds, by its header.
type Kind int

// The kinds of table.
const (
	Bare        Kind = iota // no header names a role: a matrix, or a table that needs --columns
	Transitions             // one on each line
	Complete                // the same with a column of rewards or costs
	Wide                    // a state and an action on each line, and a column for each successor
	Rewards
)

// Classify tells the kind of a table from the start of its text. Its delimiter is 0 if it is not known.
func Classify(head []byte, delimiter byte) Kind {
	if t, err := table.OpenWith(delimiter, bytes.NewReader(head), "", mdp.Limits{}, wideScore); err == nil && isWide(t) {
		return Wide
	}
	t, err := table.OpenWith(delimiter, bytes.NewReader(head), "", mdp.Limits{}, score)
	if err != nil || t.Header == nil {
		return Bare
	}
	has := func(r role) bool { return findRole(t.Header, r) >= 0 }
	switch {
	case namesMatrix(t.Header):
		return Bare
	case !has(probability):
		return Rewards
	case has(reward) || has(cost):
		return Complete
	}
	return Transitions
}

// HasColumn reports whether the header at the start of a text has this heading.
func HasColumn(head []byte, heading string) bool {
	t, err := table.Open(bytes.NewReader(head), "", mdp.Limits{}, score)
	return err == nil && slices.Contains(t.Header, heading)
}

// RewardNames returns the header of a table, and a test of whether --reward can name one of its columns.
func RewardNames(head []byte, delimiter byte, kind Kind) (header []string, has func(name string) bool) {
	points := score
	if kind == Wide {
		points = wideScore
	}
	if t, err := table.OpenWith(delimiter, bytes.NewReader(head), "", mdp.Limits{}, points); err == nil {
		header = t.Header
	}
	return header, func(name string) bool { return findTerm(header, name, true).exists() }
}

// shortHeaders are the tables whose headings may all be as short as the names of a matrix's
// columns. Each has a column of states, and these roles.
var shortHeaders = []struct {
	with, without []role
	shortState    bool // since "state,a,b,c" is a matrix
}{
	{with: []role{probability}},                                   // s,a,s',p
	{with: []role{reward}},                                        // state,a,r
	{with: []role{cost, action}, shortState: true},                // s,a,c
	{with: []role{cost}, without: []role{next}, shortState: true}, // s,c
}

// namesMatrix reports whether the headings that look like roles are names of states or actions, as in
// "state,a,b,c" or ",a,b,c". The model's other file must have the same names, so a wrong reading is refused.
func namesMatrix(header []string) bool {
	has := func(r role) bool { return findRole(header, r) >= 0 }
	lacks := func(r role) bool { return !has(r) }
	isWord := func(heading string) bool { return roleOf(heading) != ignored && len(table.Key(heading)) > 2 }
	s := findRole(header, state)
	if s < 0 {
		return !slices.ContainsFunc(header, isWord) || lacks(action) && lacks(next)
	}
	if slices.ContainsFunc(slices.Concat(header[:s], header[s+1:]), isWord) {
		return false
	}
	for _, h := range shortHeaders {
		hasRoles := !slices.ContainsFunc(h.with, lacks) && !slices.ContainsFunc(h.without, has)
		if hasRoles && !(h.shortState && isWord(header[s])) {
			return false
		}
	}
	return true
}

// Claims reports whether a text begins with the header of a table of transitions.
// A comment or a list of names in another format may hold the same words, so in
// doubt the row below must fit the header.
func Claims(head []byte) bool {
	t, err := table.Open(bytes.NewReader(head[:min(len(head), 4096)]), "", mdp.Limits{}, score)
	if err != nil || score(t.Header) < 3 || strings.ContainsAny(t.Header[0], ":/") {
		return false
	}
	if score(t.Header) >= 5 && t.Delimiter != table.Blanks && !strings.HasPrefix(t.Header[0], "#") {
		return true
	}
	cells, _, err := t.Next()
	if err != nil || len(cells) < len(t.Header) {
		return false
	}
	return t.Delimiter != table.Blanks || score(t.Header) >= 5 && !bytes.HasPrefix(cells[0], []byte("transition"))
}
