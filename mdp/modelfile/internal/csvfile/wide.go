package csvfile

import (
	"fmt"
	"slices"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/join"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A wideReader reads a table with a state and an action on each line, and a column for each successor.
type wideReader struct {
	*rowReader
	list       *join.List
	columns    []int    // of the successors
	successors []string // by those columns
	pairs      map[[3]int32]int
	rewards    *keyedArray
	terminals  []terminalLine
}

// ReadWide reads such a table into an empty list. It returns the rewards too, if it has a column of them.
func ReadWide(b *mdp.Builder, file source.File, options source.Options, list *join.List) (*matrix.Array, error) {
	r := &wideReader{rowReader: &rowReader{input: newInput(b, file, options)}, list: list, pairs: map[[3]int32]int{}}
	var err error
	r.table, err = file.OpenTable(b.Limits(), wideScore)
	if err != nil {
		return nil, err
	}
	list.Delimiter = r.table.Delimiter
	if err := r.findColumns(); err != nil {
		return nil, r.at(r.table.HeaderLine, err)
	}
	if err := r.layout.settleKeyedTime(options); err != nil {
		return nil, r.at(r.table.HeaderLine, err)
	}
	r.learn(!options.Rates, r.columns...)
	r.learn(false, append([]int{r.layout.column[reward]}, r.layout.others...)...)
	list.StatesOrdered = true
	list.IsMatrix = true
	for i, name := range r.successors {
		if int(list.States.Add(name)) != i {
			return nil, r.at(r.table.HeaderLine, fmt.Errorf("two columns are for the state %q: remove one", name))
		}
	}
	r.rewards = newKeyedArray(file, r.layout)
	if err := r.each(r.readLine); err != nil {
		return nil, err
	}
	r.wildcards.review(b, &list.Review)
	checkTerminals(&list.Review, file.Name, r.terminals)
	if !r.layout.has(reward) {
		return nil, nil
	}
	return r.rewards.finish(), nil
}

func (r *wideReader) readLine(cells [][]byte, line int) error {
	if r.layout.lacksAction(cells) && r.goesNowhere(cells) {
		if !r.layout.earnsNothing(cells) {
			return errTerminalReward
		}
		r.keepOnlyState(cells)
		r.list.Idle = append(r.list.Idle, join.Line{State: r.list.States.Add(r.above[state]), Stage: r.stage})
		r.terminals = append(r.terminals, terminalLine{r.above[state], r.options.Stages.Name(r.stage), line})
		return nil
	}
	if err := r.readNames(cells, r.rewards.keys); err != nil {
		return err
	}
	if r.layout.has(reward) {
		if err := r.rewards.add(r.rowReader, cells, line); err != nil {
			return err
		}
	}
	return r.readRow(cells, line)
}

// goesNowhere reports whether a row surely stays in its state, or has no probabilities.
func (r *wideReader) goesNowhere(cells [][]byte) bool {
	own := string(table.Name(r.layout.cell(cells, state)))
	for t, column := range r.columns {
		stays := r.successors[t] == own && isBlankOr(cells[column], 1)
		if !stays && !isBlankOr(cells[column], 0) {
			return false
		}
	}
	return true
}

func (r *wideReader) findColumns() (err error) {
	s := newSample(r.table)
	header := slices.Clone(s.header)
	named := []int{s.state, s.action, findStage(header, r.options)}
	for i, heading := range s.header {
		name, known := s.successor(heading)
		isAside := !known && (s.isAside(i) || r.options.NamesReward(heading))
		if isAside || slices.Contains(named, i) {
			continue
		}
		r.columns = append(r.columns, i)
		r.successors = append(r.successors, name)
		header[i] = ""
	}
	r.layout, err = fromHeader(header, r.options)
	if err == nil {
		r.layout.unpaid = r.options.DropsRewards()
		r.layout.needed = max(r.layout.needed, r.columns[len(r.columns)-1]+1)
	}
	return err
}

func (r *wideReader) readRow(cells [][]byte, line int) error {
	l := join.Line{
		State:  r.list.States.Add(r.above[state]),
		Action: r.list.Actions.Add(r.above[action]),
		Number: int32(line),
		Stage:  r.stage,
	}
	key := [3]int32{l.State, l.Action, l.Stage}
	if earlier, ok := r.pairs[key]; ok {
		return fmt.Errorf("state %q, action %q is on line %d too: remove one or, if another column such as an age "+
			"tells them apart, name it with --stage, or make it a part of each state's name",
			r.above[state], r.above[action], earlier)
	}
	r.pairs[key] = line
	for t, column := range r.columns {
		if blank(cells[column]) || matrix.Special(cells[column]) == matrix.Missing {
			continue
		}
		p, err := r.numbers.Parse(cells[column], true, line)
		if err != nil {
			return fmt.Errorf("column %q: %w", r.successors[t], err)
		}
		if p.Sign() != 0 {
			l.Next = int32(t)
			l.Arrival = l.Next
			l.Probability = p
			r.list.Add(l)
		}
	}
	if l.Probability.Sign() == 0 {
		r.list.Empty = append(r.list.Empty, l)
	}
	return r.b.CheckSize(len(r.list.States.List), len(r.list.Lines))
}
