package csvfile

import (
	"bytes"
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/rat"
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

// namesMatrix reports whether the headings that look like roles are more likely names
// of states or actions, as in "state,a,b,c" or ",a,b,c".
func namesMatrix(header []string) bool {
	s := findRole(header, state)
	words := 0
	for i, heading := range header {
		if i != s && roleOf(heading) != ignored && len(table.Key(heading)) > 2 {
			words++
		}
	}
	if words > 0 {
		return s < 0 && findRole(header, action) < 0 && findRole(header, next) < 0
	}
	has := func(r role) bool { return findRole(header, r) >= 0 }
	return s < 0 || !has(reward) && !has(probability) && (!has(cost) || len(table.Key(header[s])) > 2) ||
		has(next) && !has(action) && !has(probability) && !has(reward)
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

// describeBare says what a table without a header looks like, and how to give it.
func describeBare(rows table.Splitter) string {
	const files = "give one matrix for each action and the rewards, each in a file of its own, " +
		"as in P0.txt P1.txt R.txt"
	var widths []int
	numeric, stochastic := true, true
	for len(rows.Text) > 0 && len(widths) < 1000 {
		cells, err := rows.Next()
		if err != nil {
			break
		}
		if table.Empty(cells) || bytes.HasPrefix(cells[0], []byte("#")) {
			continue
		}
		sum, count := sumNumbers(cells)
		numeric = numeric && count == len(slices.DeleteFunc(cells, blank))
		stochastic = stochastic && (count == 0 || sum.Sub(rat.Int(1)).Abs().Cmp(rat.New(1, 50)) <= 0)
		widths = append(widths, count)
	}
	even := len(widths) > 0 && slices.Min(widths) == slices.Max(widths)
	switch {
	case len(widths) > 1 && stochastic && slices.Max(widths) > 1:
		return "this looks like a matrix of probabilities, and a model needs rewards too: " + files
	case numeric && even && widths[0] == 3:
		return "this looks like triplets of a state, a successor and a probability. If so, give " +
			"--columns state,next,probability, with one such file for each action and then a file of rewards"
	case numeric && len(widths) > 3 && (!even || widths[0] < 3):
		return "this looks like several matrices of bare numbers, and nothing says which is which: " + files
	}
	return "no header names the columns: " +
		"add a first line such as state,action,next_state,probability,reward, " + orColumns
}

func sumNumbers(cells [][]byte) (sum rat.Num, count int) {
	numbers := table.Numbers{Limits: rat.Limits{Digits: 40, Exponent: 40}}
	for _, cell := range cells {
		if x, err := numbers.Parse(cell, true, 0); err == nil {
			sum = sum.Add(x)
			count++
		}
	}
	return sum, count
}
