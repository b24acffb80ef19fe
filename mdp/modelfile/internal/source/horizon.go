package source

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Stages are those of a reader that gives each to a builder of its own, the first to the one that it was called with.
type Stages struct {
	Names []string
	// Read gives b the next stage, from the second on. If that differs from the first
	// only in its rewards, it may leave b alone and return those, by action.
	Read func(b *mdp.Builder) (_ Review, rewards *rat.Vector, _ error)
}

// AtStage adds the name of a stage to a fault in the input.
func AtStage(name string, err error) error {
	if fault, ok := errors.AsType[*mdp.InputError](err); ok {
		fault.Err = fmt.Errorf("stage %s, %w", name, fault.Err)
	}
	return err
}

// Counts returns the names 0, 1, 2, … of n stages.
func Counts(n int) []string {
	names := make([]string, n)
	for t := range names {
		names[t] = strconv.Itoa(t)
	}
	return names
}

// Terminal holds the values after the last stage, as a file lists them.
type Terminal struct {
	File   string
	Values []rat.Num
	States []string // by value; nil if they are in the order of the model
	Lines  []int    // by value, or nil

	costs, rewards bool // their heading calls them so
}

// NewTerminal returns no values yet, under a heading or a name that may be "".
func NewTerminal(file, heading string) *Terminal {
	words := Words(heading)
	has := func(word string) bool { return slices.Contains(words, word) || slices.Contains(words, word+"s") }
	return &Terminal{File: file, costs: has("cost"), rewards: has("reward")}
}

// DescribeNext names the state of the value that is to be added next.
func (t *Terminal) DescribeNext() string {
	if len(t.States) > len(t.Values) {
		return fmt.Sprintf("state %q", t.States[len(t.Values)])
	}
	return fmt.Sprintf("index %d", len(t.Values))
}

// AllZero reports whether the values are those that a problem has without them.
func (t *Terminal) AllZero() bool {
	return !slices.ContainsFunc(t.Values, func(x rat.Num) bool { return x.Sign() != 0 })
}

func (t *Terminal) errorf(i int, format string, args ...any) error {
	fault := &mdp.InputError{File: t.File, Err: fmt.Errorf(format, args...)}
	if 0 <= i && i < len(t.Lines) {
		fault.Line = t.Lines[i]
	}
	return fault
}

// Over returns the values by the states of m, and what a user should be told of them.
func (t *Terminal) Over(m *mdp.Model) (values *rat.Vector, notices []string, err error) {
	switch {
	case t.costs && !m.Minimize():
		return nil, nil, t.errorf(-1, "the terminal values are called costs, and the model has rewards: "+
			"negate them, and call them values")
	case t.rewards && m.Minimize():
		return nil, nil, t.errorf(-1, "the terminal values are called rewards, and the model has costs: "+
			"give them as costs, and call them values")
	case t.States != nil:
		values, err = t.byName(m)
		return values, nil, err
	}
	return t.byPlace(m)
}

const noTerminalValue = "state %q has no terminal value: give one for every state, also if it is 0"

func (t *Terminal) byName(m *mdp.Model) (*rat.Vector, error) {
	values := rat.NewVector(m.States())
	given := make([]bool, m.States())
	for i, name := range t.States {
		s, ok := m.FindState(name)
		switch {
		case !ok:
			return nil, t.errorf(i, "%q has a terminal value, and is not a state of the model: "+
				"name its states, such as %q", name, m.StateName(0))
		case given[s]:
			return nil, t.errorf(i, "state %q has two terminal values: remove one", name)
		}
		given[s] = true
		values.Set(s, t.Values[i])
	}
	if s := slices.Index(given, false); s >= 0 {
		return nil, t.errorf(-1, noTerminalValue, m.StateName(s))
	}
	return values, nil
}

func (t *Terminal) byPlace(m *mdp.Model) (*rat.Vector, []string, error) {
	counts := fmt.Sprintf("the file has %s for %s", phrase.Count(len(t.Values), "terminal value"),
		phrase.Count(m.States(), "state"))
	switch {
	case len(t.Values) < m.States():
		return nil, nil, t.errorf(-1, "%s, so "+noTerminalValue, counts, m.StateName(len(t.Values)))
	case len(t.Values) > m.States():
		return nil, nil, t.errorf(-1, "%s: give one for each", counts)
	}
	values := rat.NewVector(m.States())
	states := make([]int, m.States())
	isNumbered := true
	for s, x := range t.Values {
		values.Set(s, x)
		states[s] = s
		isNumbered = isNumbered && m.StateName(s) == strconv.Itoa(s)
	}
	if isNumbered {
		return values, nil, nil
	}
	const shown = 10
	order := phrase.First(shown, states, func(s int) string { return strconv.Quote(m.StateName(s)) })
	return values, []string{t.File + " names no states, so its terminal values were taken in the order " + order}, nil
}

// NoteHorizon gives b the horizon that a file states.
func (o *Options) NoteHorizon(b *mdp.Builder, x rat.Num) error {
	horizon, err := mdp.HorizonOf(x)
	if err != nil {
		return err
	}
	b.SetHorizon(horizon)
	o.Criterion = mdp.Horizon
	if o.Question.Horizon == nil {
		o.Question.Horizon = &horizon
	}
	return nil
}

// KnownHorizon returns the user's, or else the one of [Options.NoteHorizon], or else -1.
func (o Options) KnownHorizon() int {
	if o.Question.Horizon == nil {
		return -1
	}
	return *o.Question.Horizon
}

// checkStages refuses a number of stages that is not the horizon, if that is known.
func (o Options) checkStages(stages int) error {
	switch horizon := o.KnownHorizon(); {
	case stages == 0:
		return errors.New("the axis of the stages is empty")
	case horizon > stages:
		return fmt.Errorf("it has %s, and the horizon is %d, so stage %d is missing: add it, or correct the horizon",
			phrase.Count(stages, "stage"), horizon, stages)
	case horizon >= 0 && horizon < stages:
		return fmt.Errorf("it has %s, and the horizon is %d: give one stage for each decision, or correct the horizon",
			phrase.Count(stages, "stage"), horizon)
	}
	return nil
}

// NoteStages gives b the horizon that an array with so many stages implies.
func (o *Options) NoteStages(b *mdp.Builder, stages int) error {
	if err := o.checkStages(stages); err != nil {
		return err
	}
	if err := b.CheckSize(stages, 0); err != nil {
		return err
	}
	return o.NoteHorizon(b, rat.Int(int64(stages)))
}
