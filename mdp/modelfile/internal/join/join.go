// Package join makes a model from a list of transitions and rewards that are given
// apart from it, by the names of their states and actions.
package join

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/matrix"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type pair struct{ state, action int32 }

type joiner struct {
	b       *mdp.Builder
	list    *List
	rewards *matrix.Rewards
	marks   matrix.Marks
	rates   bool // so a reward that is not by transition is for each unit of time

	states, actions []int32       // for each name of the list, its place on the rewards' axis
	available       map[pair]bool // by those places, for every pair that has transitions

	stage     int32                   // that is being joined, or 0 if there are none
	once      bool                    // a line for every stage is given at the first only
	mayBeIdle func(*matrix.Cell) bool // this reward needs no transitions
}

// Build gives b the model.
func (l *List) Build(ctx context.Context, b *mdp.Builder, array *matrix.Array, options source.Options) error {
	if options.Stages.Found {
		return l.buildStages(ctx, b, array, options)
	}
	j := &joiner{b: b, list: l, mayBeIdle: func(*matrix.Cell) bool { return false }}
	if err := j.build(ctx, array, options); err != nil {
		return err
	}
	j.rewards.Report(b, options)
	return nil
}

func (j *joiner) build(ctx context.Context, array *matrix.Array, options source.Options) error {
	b := j.b
	j.rates = options.Rates
	j.available = map[pair]bool{}
	j.marks = matrix.MarksOf(array.Costs, options)
	if err := j.match(array, options.RewardAxes); err != nil {
		return err
	}
	if err := j.list.dropDiagonal(options); err != nil {
		return err
	}
	if err := j.treatEmpty(options.EmptyRows); err != nil {
		return err
	}
	if err := j.findAvailable(ctx); err != nil {
		return err
	}
	if err := j.checkUnused(); err != nil {
		return err
	}
	b.SetFile(j.list.File)
	b.SetMinimize(options.Minimize || array.Costs)
	b.AllowImplicitTerminals()
	b.SortActions()
	if j.rates {
		source.SetRates(b, j.rewards.ByTransition(), options)
	}
	return j.emit(ctx)
}

// newAxis returns names as an axis, and the place of each on it. Whole numbers go by their size.
func newAxis(what string, names []string, ordered bool) (matrix.Axis, []int32) {
	numbers := make([]int, len(names))
	order := make([]int32, len(names))
	numbered := true
	for i, name := range names {
		var err error
		numbers[i], err = strconv.Atoi(name)
		numbered = numbered && err == nil
		order[i] = int32(i)
	}
	if numbered {
		slices.SortFunc(order, func(i, k int32) int { return cmp.Compare(numbers[i], numbers[k]) })
	}
	x := matrix.Axis{What: what, Size: len(names), Ordered: ordered || numbered}
	places := make([]int32, len(names))
	for place, i := range order {
		x.Names = append(x.Names, names[i])
		places[i] = int32(place)
	}
	return x, places
}

func (j *joiner) match(array *matrix.Array, given string) (err error) {
	var states, actions matrix.Axis
	states, j.states = newAxis("state", j.list.States.List, j.list.StatesOrdered)
	actions, j.actions = newAxis("action", j.list.Actions.List, j.list.ActionsOrdered)
	states.Idle = slices.Repeat([]bool{true}, states.Size)
	for _, line := range j.list.Lines {
		states.Idle[j.states[line.State]] = false
	}
	j.rewards, err = array.AsRewards(&states, &actions, given, "sat")
	return err
}

func (j *joiner) pair(line *Line) pair { return pair{j.states[line.State], j.actions[line.Action]} }

// continues reports whether line i has the state and the action of the line before.
func (j *joiner) continues(i int) bool {
	return i > 0 && j.pair(&j.list.Lines[i]) == j.pair(&j.list.Lines[i-1])
}

// reward returns the cell that pays for a line, or nil if that is 0.
func (j *joiner) reward(line *Line) *matrix.Cell {
	arrival := int32(-1)
	if line.Arrival >= 0 {
		arrival = j.states[line.Arrival]
	} else if j.rewards.ByTransition() {
		return nil
	}
	p := j.pair(line)
	if i := j.rewards.At(int(p.state), int(p.action), int(arrival)); i >= 0 {
		return &j.rewards.Cells[i]
	}
	return nil
}

// treatEmpty deals with the actions that have no probabilities. Their reward may show
// that they are not available, and otherwise the user must say what they mean.
func (j *joiner) treatEmpty(how string) error {
	isShared := j.rewards.Order == "s" || j.rewards.Order == "a" // a reward is that of several pairs
	for _, line := range j.list.Empty {
		line.Next = mdp.Stop
		line.Arrival = -1
		line.Probability = rat.Int(1)
		c := j.reward(&line)
		switch {
		case c != nil && (c.Kind == matrix.Missing || c.Forbids(j.marks)):
		case how == "" && j.rates: // it stays for ever
			line.Next, line.Probability = line.State, rat.Num{}
			j.list.Lines = append(j.list.Lines, line)
		case how == "stop":
			j.list.Lines = append(j.list.Lines, line)
		case how == "drop" && c != nil && !isShared:
			c.Value = rat.Num{} // nothing can earn it
		case how != "drop":
			return &mdp.InputError{File: j.list.File, Line: int(line.Number), Err: fmt.Errorf("state %q, action %q %s",
				j.list.States.List[line.State], j.list.Actions.List[line.Action], source.EmptyRow)}
		}
	}
	return nil
}

// findAvailable notes the pairs that have transitions, and which of them an infinite reward forbids.
func (j *joiner) findAvailable(ctx context.Context) error {
	for i := range j.list.Lines {
		if i%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		line := &j.list.Lines[i]
		if j.continues(i) && !j.rewards.ByTransition() {
			continue
		}
		if _, seen := j.available[j.pair(line)]; !seen {
			j.available[j.pair(line)] = true
		}
		if line.Probability.Sign() == 0 && j.rewards.ByTransition() {
			continue
		}
		if c := j.reward(line); c != nil && c.Forbids(j.marks) {
			j.available[j.pair(line)] = false
		}
	}
	acts := make([]bool, len(j.states))
	for p, available := range j.available {
		acts[p.state] = acts[p.state] || available
	}
	for _, line := range j.list.Lines {
		if !acts[j.states[line.State]] {
			return j.rewards.Errorf(0, "state %q %s", j.list.States.List[line.State], source.NoAction)
		}
	}
	return nil
}

// checkUnused refuses a reward that nothing can earn, since its transitions may have
// been forgotten. A reward on one transition that cannot happen is common and harmless.
func (j *joiner) checkUnused() error {
	order := j.rewards.Order
	if order != "s" && order != "sa" && order != "as" {
		return nil
	}
	used := make([]bool, len(j.rewards.Cells))
	for p := range j.available {
		if i := j.rewards.At(int(p.state), int(p.action), 0); i >= 0 {
			used[i] = true
		}
	}
	for i := range j.rewards.Cells {
		c := &j.rewards.Cells[i]
		if c.Value.Sign() == 0 || used[j.rewards.Place(c)] || j.mayBeIdle(c) {
			continue
		}
		remedy := "add them, or leave the reward out if the action is not available"
		if order == "s" {
			remedy = `if a reward is earned on arrival, head the column of states "next state"; ` +
				`if it is earned on leaving, give this state a line that is true in a column "terminated"`
		}
		if order == "s" && j.rewards.InBrackets {
			remedy = `if rewards are earned on arrival, give --reward-axes t; if this one is earned once in the state, ` +
				`give the state an action that leads to a new one, as in {"stop": {"over": 1}}`
		}
		return j.rewards.Errorf(c.Line, "%s has the reward %s and no transitions: %s",
			j.rewards.Describe(c), c.Value.Brief(), remedy)
	}
	return nil
}

func (j *joiner) emit(ctx context.Context) error {
	b := j.b
	states := make([]int, len(j.states))
	for i, name := range j.list.States.List {
		states[i] = b.Successor(name)
	}
	paid := make(map[pair]bool, len(j.available))
	available := false
	for i := range j.list.Lines {
		if i%4096 == 0 && (ctx.Err() != nil || b.Err() != nil) {
			return cmp.Or(ctx.Err(), b.Err())
		}
		line := &j.list.Lines[i]
		opens := !j.continues(i)
		if opens {
			available = j.available[j.pair(line)]
		}
		if !available {
			continue
		}
		b.SetLine(int(line.Number))
		if opens && !j.rewards.ByTransition() && !paid[j.pair(line)] {
			paid[j.pair(line)] = true
			reward, err := j.finiteReward(line)
			if err != nil {
				return err
			}
			j.open(line, states, j.stage)
			j.pay(reward)
		}
		if err := j.addTransition(line, states); err != nil {
			return err
		}
	}
	return b.Err()
}

// open opens the action of a line, at a stage or else at every stage.
func (j *joiner) open(line *Line, states []int, stage int32) {
	j.b.SetStage(int(stage) - 1)
	j.b.Extend(states[line.State], j.list.Actions.List[line.Action])
}

// pay gives the open action a reward that is not by transition.
func (j *joiner) pay(reward rat.Num) {
	if j.rates {
		j.b.RewardRate(reward)
	} else {
		j.b.Reward(reward)
	}
}

// addTransition adds a line to its action. states has the builder's numbers.
func (j *joiner) addTransition(line *Line, states []int) (err error) {
	switch isShared := j.once && line.Stage == 0; {
	case !isShared:
		j.open(line, states, j.stage)
	case j.stage == 1:
		j.open(line, states, 0)
	default:
		return nil
	}
	next := mdp.Stop
	if line.Next != mdp.Stop {
		next = states[line.Next]
	}
	var reward rat.Num
	if j.rewards.ByTransition() && line.Probability.Sign() != 0 {
		reward, err = j.finiteReward(line)
	}
	j.b.NextReward(next, line.Probability, reward)
	return err
}

func (j *joiner) finiteReward(line *Line) (rat.Num, error) {
	c := j.reward(line)
	if c == nil {
		return rat.Num{}, nil
	}
	if c.Kind != matrix.Finite {
		return rat.Num{}, j.rewards.NotFinite(c)
	}
	return c.Value, nil
}
