package csvfile

import (
	"errors"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A keyedArray collects rewards by the names in some columns.
type keyedArray struct {
	matrix.Array
	keys  []role
	names [matrix.MostAxes]matrix.Names
}

func newKeyedArray(file source.File, l *layout) *keyedArray {
	a := &keyedArray{Array: matrix.Array{File: file.Name, Keyed: true, Costs: l.minimize}}
	for key := range probability {
		if l.column[key] >= 0 {
			a.keys = append(a.keys, key)
			a.Order += string("sat"[key])
		}
	}
	return a
}

// add adds the reward of the row whose names r has just read.
func (a *keyedArray) add(r *rowReader, cells [][]byte, line int) error {
	x, err := r.reward(cells, line)
	c := matrix.Cell{Number: x, Line: int32(line)}
	for axis, key := range a.keys {
		c.At[axis] = a.names[axis].Add(r.above[key])
	}
	a.Cells = append(a.Cells, c)
	if r.layout.stage >= 0 {
		a.Stages = append(a.Stages, r.stage)
	}
	return err
}

func (a *keyedArray) finish() *matrix.Array {
	for axis := range a.keys {
		a.Labels[axis] = a.names[axis].List
		a.Shape = append(a.Shape, len(a.Labels[axis]))
	}
	return &a.Array
}

// ReadRewards reads a table with a column of rewards, and columns for whichever of the state, the
// action and the successor they depend on. usual is the delimiter of the table of transitions, or 0.
func ReadRewards(b *mdp.Builder, file source.File, options source.Options, usual byte) (*matrix.Array, error) {
	r := &rowReader{input: newInput(b, file, options)}
	if err := r.openRewards(usual); err != nil {
		return nil, err
	}
	if err := r.layout.checkSheet(file, r.table); err != nil {
		return nil, err
	}
	r.learn(false, append([]int{r.layout.column[reward]}, r.layout.others...)...)
	a := newKeyedArray(file, r.layout)
	err := r.each(func(cells [][]byte, line int) error {
		if r.layout.lacksAction(cells) && r.layout.earnsNothing(cells) { // as for a terminal state
			r.keepOnlyState(cells)
			return nil
		}
		if err := r.readNames(cells, a.keys); err != nil {
			return err
		}
		return a.add(r, cells, line)
	})
	if err == nil && len(a.Cells) == 0 {
		return nil, file.Errorf("the table has no rewards: add one line for each below the header")
	}
	return a.finish(), err
}

func (r *rowReader) openRewards(usual byte) (err error) {
	if r.options.RewardColumns != "" {
		return r.openListed(r.options.RewardColumns, "--reward-columns", usual, r.checkColumns)
	}
	r.table, err = r.file.OpenTable(r.b.Limits(), score)
	if err != nil {
		return err
	}
	return r.readHeader(r.checkColumns)
}

// checkColumns returns an error unless these are the columns of a table of rewards.
func (r *rowReader) checkColumns() error {
	if err := r.layout.settleKeyedTime(r.options); err != nil {
		return err
	}
	switch l := r.layout; {
	case !l.has(reward) && len(l.unused) > 0:
		return l.require([]role{reward})
	case !l.has(reward) || !slices.ContainsFunc([]role{state, action, next}, l.has):
		return errors.New("a table of rewards needs a column reward or cost, and one of state, action and next")
	case l.has(probability) || l.hasExtras():
		return errors.New("a table of rewards has only the columns state, action, next and reward: " +
			"move the others to the table of transitions")
	}
	return nil
}
