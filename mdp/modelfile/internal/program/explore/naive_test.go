package explore_test

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/rat"
)

// A naive explorer follows the definitions, one state at a time. It panics with errFault at a fault.
type naive struct {
	n       *network.Network
	r       explore.Request
	machine *expr.Machine
	initial []string
	states  map[string]valuation
	lines   []string // one for each state, as describe writes it
}

var errFault = errors.New("a fault")

// A valuation has a number for each slot, and then for any counter, where -1 stands for all above the limit.
type valuation []rat.Num

type naiveMove struct {
	label    string
	commands []network.Command
}

type naiveAction struct {
	next   map[string]rat.Num
	reward rat.Num
}

func exploreNaively(n *network.Network, r explore.Request) (x *naive, faulty bool) {
	defer func() {
		cause := recover()
		faulty = cause == errFault
		if cause != nil && !faulty {
			panic(cause)
		}
	}()
	x = &naive{n: n, r: r, machine: expr.NewMachine(len(n.Variables) + 1), states: map[string]valuation{}}
	x.addInitial(nil)
	demand(len(x.initial) > 0)
	done := map[string]bool{}
	for len(done) < len(x.states) {
		for _, name := range slices.Collect(maps.Keys(x.states)) {
			if !done[name] {
				done[name] = true
				x.expand(name)
			}
		}
	}
	slices.Sort(x.lines)
	return x, false
}

func demand(ok bool) {
	if !ok {
		panic(errFault)
	}
}

func (x *naive) value(e *expr.Expr, v valuation) rat.Num {
	if e == nil {
		return rat.Num{}
	}
	for slot, number := range v {
		x.machine.Reals[slot] = number
		x.machine.Ints[slot], _, _ = number.Words()
	}
	if e.Type == expr.Real {
		return x.machine.Real(e)()
	}
	return rat.Int(x.machine.Int(e)())
}

func (x *naive) holds(e *expr.Expr, v valuation) bool { return x.value(e, v).Sign() != 0 }

func (x *naive) addInitial(v valuation) {
	if len(v) == len(x.n.Variables) {
		if x.holds(x.n.Initial, v) {
			x.initial = append(x.initial, x.add(append(v, rat.Num{})))
		}
		return
	}
	variable := x.n.Variables[len(v)]
	if variable.Initial != nil || variable.Role != network.Stored {
		x.addInitial(append(slices.Clone(v), x.value(variable.Initial, nil)))
		return
	}
	for number := variable.Low; number <= variable.High; number++ {
		x.addInitial(append(slices.Clone(v), rat.Int(number)))
	}
}

// add returns the name of a state.
func (x *naive) add(v valuation) string {
	var parts []string
	for slot, variable := range x.n.Variables {
		switch {
		case variable.Role != network.Stored:
			v[slot] = x.value(variable.Initial, nil)
		case variable.Type == expr.Bool:
			parts = append(parts, fmt.Sprintf("%s=%t", variable.Name, v[slot].Sign() != 0))
		default:
			parts = append(parts, fmt.Sprintf("%s=%s", variable.Name, v[slot]))
		}
	}
	name := strings.Join(parts, ",") + " " + v[len(v)-1].String()
	x.states[name] = v
	return name
}

func (x *naive) moves(v valuation) (all []naiveMove) {
	enabled := func(part network.Part) []network.Command {
		return slices.DeleteFunc(slices.Clone(x.n.Automata[part.Automaton].Commands), func(c network.Command) bool {
			return c.Action != part.Action || !x.holds(c.Guard, v)
		})
	}
	syncs := slices.Clone(x.n.Syncs)
	for a := range x.n.Automata {
		syncs = append(syncs, network.Sync{Parts: []network.Part{{Automaton: a}}})
	}
	for _, sync := range syncs {
		var choices [][]network.Command
		for _, part := range sync.Parts {
			choices = append(choices, enabled(part))
		}
		for _, commands := range combinations(choices) {
			if m := (naiveMove{sync.Label, commands}); x.totalWeight(m, v).Sign() > 0 {
				all = append(all, m)
			}
		}
	}
	return all
}

func (x *naive) totalWeight(m naiveMove, v valuation) rat.Num {
	total := rat.Int(1)
	for _, c := range m.commands {
		var sum rat.Num
		for _, u := range c.Updates {
			sum = sum.Add(x.value(u.Weight, v))
		}
		demand(x.n.Kind == network.CTMC || sum.Cmp(rat.Int(1)) == 0)
		total = total.Mul(sum)
	}
	return total
}

func combinations[T any](choices [][]T) (all [][]T) {
	if len(choices) == 0 {
		return [][]T{nil}
	}
	for _, rest := range combinations(choices[1:]) {
		for _, first := range choices[0] {
			all = append(all, append([]T{first}, rest...))
		}
	}
	return all
}

func (x *naive) assign(updates []network.Update, before valuation) valuation {
	v := before
	for level := -1; level <= 2; level++ {
		after := slices.Clone(v)
		isSet := map[int]bool{}
		for _, u := range updates {
			for _, a := range u.Assignments {
				if a.Level != level {
					continue
				}
				index, _, _ := x.value(a.Index, v).Words()
				slot := a.Slot + int(index)
				after[slot] = x.value(a.Value, v)
				demand(!isSet[slot] && (slot > 2 || after[slot].Abs().Cmp(rat.Int(1)) <= 0))
				isSet[slot] = true
			}
		}
		v = after
	}
	return v
}

// follow adds the outcomes of a move to an action, times a share.
func (x *naive) follow(m naiveMove, v valuation, share rat.Num, into *naiveAction) {
	var choices [][]network.Update
	for _, c := range m.commands {
		choices = append(choices, c.Updates)
	}
	for _, updates := range combinations(choices) {
		weight := share
		for _, u := range updates {
			weight = weight.Mul(x.value(u.Weight, v))
		}
		if weight.Sign() == 0 {
			continue
		}
		after := x.assign(updates, v)
		earned := func(r *network.Reward) rat.Num {
			if m.commands == nil {
				return rat.Num{}
			}
			return x.value(r.Moves[m.label], v).Add(x.value(r.Outcome, after))
		}
		into.reward = into.reward.Add(weight.Mul(earned(x.r.Reward)))
		for _, c := range x.r.Counters {
			spent := &after[len(after)-1]
			*spent = spent.Add(earned(c.Reward)).Add(x.value(c.Reward.State, v))
			if v[len(v)-1].Sign() < 0 || spent.Cmp(c.Limit) > 0 {
				*spent = rat.Int(-1)
			}
		}
		name := x.add(after)
		into.next[name] = into.next[name].Add(weight)
	}
}

func (x *naive) expand(name string) {
	v := slices.Clone(x.states[name])
	deadlock := len(x.n.Variables) - 2
	if slices.Contains(x.initial, name) {
		v[deadlock+1] = rat.Int(1)
	}
	if slices.Contains(expr.Reads(x.r.Sets...), deadlock) && len(x.moves(v)) == 0 {
		v[deadlock] = rat.Int(1)
	}
	actions := []string{"end"}
	if !x.holds(x.r.Stop, v) {
		actions = x.actions(v)
	}
	marks := fmt.Sprint(x.holds(x.r.Sets[0], v), x.holds(x.r.Sets[1], v), x.value(x.r.Values[0], v))
	x.lines = append(x.lines, describe(name, marks, actions))
}

func (x *naive) actions(v valuation) (all []string) {
	moves := x.moves(v)
	if moves == nil {
		moves = []naiveMove{{}}
	}
	size := len(moves)
	share := rat.Int(1)
	switch x.n.Kind {
	case network.MDP:
		size = 1
	case network.DTMC:
		share = rat.New(1, int64(len(moves)))
	}
	for mixed := range slices.Chunk(moves, size) {
		a := naiveAction{map[string]rat.Num{}, x.value(x.r.Reward.State, v)}
		for _, m := range mixed {
			x.follow(m, v, share, &a)
		}
		all = append(all, a.String())
	}
	return all
}

func (a naiveAction) String() string {
	text := "reward " + a.reward.String()
	for _, name := range slices.SortedFunc(maps.Keys(a.next), cmp.Compare) {
		text += fmt.Sprintf("; %s to %s", a.next[name], name)
	}
	return text
}

func describe(state, marks string, actions []string) string {
	slices.Sort(actions)
	return fmt.Sprintf("%s: %s\n\t%s", state, marks, strings.Join(actions, "\n\t"))
}
