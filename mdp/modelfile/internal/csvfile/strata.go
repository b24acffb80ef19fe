package csvfile

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
)

// strata finds a column that is not read and yet is part of the state, as an age or a period is:
// an action then has a whole distribution for each of its values, and rescaling would average them.
// Floats are enough here, since they can only lead to a refusal.
type strata struct {
	layout    *layout
	linesLeft int

	above  [3]string // the state, the action and the stage of the last line
	values []string  // its cells in layout.unread
	pairs  map[[3]string]*stratified
	order  []*stratified
	cells  int // in all pairs
}

// stratified holds the lines of one state and action.
type stratified struct {
	names    [3]string
	line     int
	isCounts bool                 // some number is above 1, so they are weights and no distribution
	sums     []map[string]float64 // of the probabilities, by the column that is not read and its value
}

// mostStrata bounds the sums that are kept.
const mostStrata = 200_000

func newStrata(l *layout, rows mdp.Rows) *strata {
	s := &strata{layout: l, values: make([]string, len(l.unread)), pairs: map[[3]string]*stratified{}}
	switch {
	case len(l.unread) == 0 || !l.has(probability) || l.rates:
	case rows == mdp.Rescale:
		s.linesLeft = math.MaxInt
	default:
		s.linesLeft = 20_000 // such sums are refused in any case, so this only gives the cause
	}
	return s
}

// see takes in a line. An empty cell is that of the line above.
func (s *strata) see(cells [][]byte, line int) {
	s.linesLeft--
	for i, r := range []role{state, action} {
		keepName(&s.above[i], s.layout.cell(cells, r))
	}
	stage, _ := s.layout.stageOf(cells) // whose error the line has given
	s.above[2] = string(stage)
	for i, column := range s.layout.unread {
		if column < len(cells) {
			keepName(&s.values[i], cells[column])
		}
	}
	pair := s.pairs[s.above]
	if pair == nil && s.cells < mostStrata/2 {
		pair = s.addPair(line)
	}
	if pair == nil {
		return
	}
	if p := s.probability(cells); p > 0 {
		s.add(pair, p)
	}
}

func keepName(last *string, cell []byte) {
	if name := table.Name(cell); len(name) > 0 && string(name) != *last {
		*last = string(name)
	}
}

func (s *strata) addPair(line int) *stratified {
	pair := &stratified{names: s.above, line: line}
	for range s.values {
		pair.sums = append(pair.sums, map[string]float64{})
	}
	s.cells += len(s.values)
	s.pairs[s.above] = pair
	s.order = append(s.order, pair)
	return pair
}

func (s *strata) probability(cells [][]byte) float64 {
	cell := s.layout.cell(cells, probability)
	p, _ := smallNumber(cell) // 0 if the line has none
	if s.layout.percent && !hasPercentSign(cell) {
		return p.Float64() / 100
	}
	return p.Float64()
}

func (s *strata) add(pair *stratified, p float64) {
	pair.isCounts = pair.isCounts || p > 1
	for i, value := range s.values {
		if _, known := pair.sums[i][value]; !known {
			if s.cells >= mostStrata {
				continue
			}
			s.cells++
		}
		pair.sums[i][value] += p
	}
}

// check returns an error, and its line, if some column has split an action.
func (s *strata) check() (line int, err error) {
	if slices.ContainsFunc(s.order, func(pair *stratified) bool { return pair.isCounts }) {
		return 0, nil
	}
	for _, pair := range s.order {
		if i := slices.IndexFunc(pair.sums, areWhole); i >= 0 {
			return pair.line, fmt.Errorf("state %q has several distributions for one action, whose lines differ in "+
				"the column %s, which is not read: %smake it a part of each state's name, as in \"%s 60\", or keep "+
				"the lines of one value. To average them, give --rows rescale and skip it with a - in --columns",
				pair.names[0], textin.Quote(s.layout.unused[i]), s.stageAdvice(i), pair.names[0])
		}
	}
	return 0, nil
}

// stageAdvice offers a column that is not read as that of the stages, unless there is one.
func (s *strata) stageAdvice(i int) string {
	heading := s.layout.unused[i]
	switch {
	case s.layout.stage >= 0:
		return ""
	case strings.ContainsFunc(heading, func(c rune) bool { return !unicode.IsLetter(c) && c != '_' }):
		heading = strconv.Quote(heading)
	}
	return "if it counts the steps, as an age or a week does, give --stage " + heading + "; otherwise "
}

// areWhole reports whether there are several sums, each of one distribution or, if another column splits it too, more.
func areWhole(sums map[string]float64) bool {
	const rounding = 0.02
	for _, sum := range sums {
		if math.Abs(sum-max(1, math.Round(sum))) > rounding {
			return false
		}
	}
	return len(sums) > 1
}
