package csvfile

import (
	"bytes"
	"fmt"
	"slices"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// A survey is what the first rows of a table without a known header look like.
type survey struct {
	header     []string // the last row of words above the numbers, if it is as wide as the next
	widths     []int    // the numbers in each row
	numeric    bool     // no row has a word
	stochastic bool     // the numbers of each row sum to about 1
}

func newSurvey(rows table.Splitter) survey {
	s := survey{numeric: true, stochastic: true}
	metNumber := false
	for len(rows.Text) > 0 && len(s.widths) < 1000 {
		cells, err := rows.NextTitle()
		if err != nil || table.Empty(cells) || bytes.HasPrefix(cells[0], []byte("#")) {
			continue
		}
		sum, count := sumNumbers(cells)
		if !metNumber {
			s.seeAbove(cells, count)
		}
		metNumber = metNumber || count > 0
		s.numeric = s.numeric && count == len(slices.DeleteFunc(cells, blank))
		s.stochastic = s.stochastic && (count == 0 || source.MayBeRounded(sum))
		s.widths = append(s.widths, count)
	}
	return s
}

// seeAbove takes in the rows down to the first that has numbers.
func (s *survey) seeAbove(cells [][]byte, numbers int) {
	switch {
	case numbers == 0:
		s.header = nil
		for _, cell := range cells {
			s.header = append(s.header, string(cell))
		}
	case len(cells) != len(s.header) || slices.Contains(s.header[1:], ""):
		s.header = nil
	}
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

// describeBare says what a table without a known header looks like, and how to give it.
func describeBare(rows table.Splitter) string {
	const files = "give one matrix for each action and the rewards, each in a file of its own, " +
		"as in P0.txt P1.txt R.txt"
	const example = "state,action,next_state,probability,reward, " + orColumns
	s := newSurvey(rows)
	widest := slices.Max(append(s.widths, 0))
	even := !slices.ContainsFunc(s.widths, func(width int) bool { return width != widest })
	isNoList := !even || widest < 3
	switch {
	case s.stochastic && len(s.widths) > 1 && widest > 1:
		return "this looks like a matrix of probabilities, and a model needs rewards too: " + files
	case len(s.header) > 1:
		unknown := slices.DeleteFunc(s.header, func(heading string) bool { return roleOf(heading) != ignored })
		return fmt.Sprintf("the headings %s are not known: give each transition a line, under a header such as %s",
			phrase.List(unknown), example)
	case s.numeric && even && widest == 3:
		return "this looks like triplets of a state, a successor and a probability. If so, give " +
			"--columns state,next,probability, with one such file for each action and then a file of rewards"
	case s.numeric && len(s.widths) > 3 && isNoList:
		return "this looks like several matrices of bare numbers, and nothing says which is which: " + files
	}
	return "no header names the columns: add a first line such as " + example
}
