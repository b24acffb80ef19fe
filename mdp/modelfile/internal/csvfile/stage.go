package csvfile

import (
	"errors"
	"fmt"

	"dmdpcert/internal/input/table"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/join"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// This file reads the column of stages, which only the user can name.

// findStage returns the column of a header that the user named as that of the stages, or -1.
func findStage(header []string, options source.Options) int {
	if options.Question.Stage == "" {
		return -1
	}
	return findHeading(header, options.Question.Stage)
}

var errFilledStage = errors.New("the stage and the state are both empty, so the line may hold at every stage or " +
	"continue the one above: write the state on it, and also the stage if it has one")

// stageOf returns the stage of a row, which is empty if the row holds at every stage.
func (l *layout) stageOf(cells [][]byte) ([]byte, error) {
	if l.stage < 0 {
		return nil, nil
	}
	var name []byte
	if l.stage < len(cells) {
		name = table.Name(cells[l.stage])
	}
	switch {
	case table.IsErrorValue(name):
		return nil, fmt.Errorf("the stage is a spreadsheet's error, %s: correct its formula", name)
	case len(name) > 0 && matrix.Special(name) != matrix.Missing:
		return name, nil
	case l.has(state) && blank(l.cell(cells, state)):
		return nil, errFilledStage
	}
	return nil, nil
}

// readStage sets the stage of the records that follow.
func (k *block) readStage(cells [][]byte) error {
	name, err := k.layout.stageOf(cells)
	if string(name) != string(k.lastStage()) {
		start := len(k.names)
		k.names = append(k.names, name...)
		k.stages = append(k.stages, stageRun{len(k.records), span{int32(start), int32(len(k.names))}})
	}
	k.irregular = true
	return err
}

// A stageRun gives the stage of the records from one on. Before the first, they hold at every stage.
type stageRun struct {
	record int
	name   span
}

// lastStage returns the stage of the last line.
func (k *block) lastStage() []byte {
	if len(k.stages) == 0 {
		return nil
	}
	last := k.stages[len(k.stages)-1].name
	return k.names[last.start:last.end]
}

// enterStage has what follows belong to the stage of record i, in a table that has stages.
func (r *reader) enterStage(k *block, i int, names string) {
	if i == 0 {
		r.stage = 0
	}
	for len(k.stages) > 0 && k.stages[0].record == i {
		name := k.stages[0].name
		r.stage = r.options.Stages.Number(names[name.start:name.end])
		k.stages = k.stages[1:]
	}
	if r.list == nil {
		r.b.SetStage(int(r.stage) - 1)
	}
}

// noAction takes a line that has only a state, which then needs no action at the line's stage.
func (r *reader) noAction(s int32) {
	switch {
	case r.stage == 0:
	case r.list != nil:
		r.list.Idle = append(r.list.Idle, join.Line{State: s, Stage: r.stage})
	default:
		r.b.NoAction(int(s))
	}
}

// noteStages records whether the table has the column of stages.
func (r *input) noteStages() {
	if r.layout.stage >= 0 {
		r.options.Stages.Found = true
	}
}

// requireStages refuses a model's only table if it lacks the column of stages.
func (r *reader) requireStages() error {
	if want := r.options.Question.Stage; want != "" && r.list == nil && r.layout.stage < 0 {
		return r.at(r.table.HeaderLine, fmt.Errorf("there is no column %q: give --stage one of %s",
			want, phrase.List(r.layout.names)))
	}
	return nil
}

func (r *rowReader) readStage(cells [][]byte) error {
	name, err := r.layout.stageOf(cells)
	r.stage = r.options.Stages.Number(string(name))
	return err
}
