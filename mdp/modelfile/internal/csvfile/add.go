package csvfile

import (
	"cmp"
	"strconv"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/join"
)

// A pair is a state, by the number that the builder or the list gave it, and an action.
type pair struct {
	state  int32
	action string
}

// add gives the records of a block to the builder, or to the list.
func (r *reader) add(k *block) error {
	names := string(k.names)
	if r.list != nil {
		r.resolveInList(k, names)
		return cmp.Or(r.addIrregular(k, names), r.b.CheckSize(len(r.list.States.List), len(r.list.Lines)))
	}
	r.b.SetLine(k.firstLine + 1)
	if k.irregular {
		r.keepNames(k, names)
		r.states.resolve(r.b, k, names)
		return r.addIrregular(k, names)
	}
	r.states.resolve(r.b, k, names)
	r.addRegular(k, names)
	return nil
}

// addRegular is a faster addIrregular, for a block whose lines are all complete and available.
func (r *reader) addRegular(k *block, names string) {
	b := r.b
	states := k.states
	last := r.last
	for i := range k.records {
		t := &k.records[i]
		b.SetLine(k.firstLine + int(t.line))
		switch t.kind {
		case stateOnly:
			last = pair{state: states[0]}
			states = states[1:]
			continue
		case opening:
			last = pair{states[0], names[t.action.start:t.action.end]}
			states = states[1:]
			b.Extend(int(last.state), last.action)
			r.actionNames.addOften(last.action)
		}
		if len(k.timings) > 0 {
			r.addTiming(k, i)
		}
		if t.stops {
			b.NextReward(mdp.Stop, k.values[t.p], k.values[t.r])
			r.stops++
			continue
		}
		b.NextReward(int(states[0]), k.values[t.p], k.values[t.r])
		states = states[1:]
	}
	r.last = last
}

// addIrregular adds the records of any block.
func (r *reader) addIrregular(k *block, names string) error {
	states := k.states
	take := func() int32 {
		s := states[0]
		states = states[1:]
		return s
	}
	for i := range k.records {
		t := &k.records[i]
		line := k.firstLine + int(t.line)
		if r.layout.stage >= 0 {
			r.enterStage(k, i, names)
		}
		switch t.kind {
		case stateOnly:
			r.last = pair{state: take()}
			r.noAction(r.last.state)
			continue
		case opening:
			r.last = pair{take(), names[t.action.start:t.action.end]}
		case newAction:
			r.last.action = names[t.action.start:t.action.end]
		case newState:
			r.last.state = take()
		}
		if t.kind != opening && t.kind != continuing {
			r.filledLine = cmp.Or(r.filledLine, line)
			if r.last.state < 0 {
				return r.at(line, errBlank(state))
			}
			if r.last.action == "" {
				return r.at(line, errBlank(action))
			}
		}
		arrival := int32(-1)
		if t.arrives {
			arrival = take()
		}
		r.addTransition(k, i, arrival, line)
	}
	return nil
}

// addTransition adds record i of block k to the action r.last.
func (r *reader) addTransition(k *block, i int, arrival int32, line int) {
	t := &k.records[i]
	successor := arrival
	if t.stops {
		successor = mdp.Stop
		r.stops++
	}
	switch {
	case r.list != nil:
		r.list.Add(join.Line{
			State:       r.last.state,
			Action:      r.list.Actions.Add(r.last.action),
			Next:        successor,
			Arrival:     arrival,
			Number:      int32(line),
			Stage:       r.stage,
			Probability: k.values[t.p],
		})
	case t.forbids:
		r.forbid(line)
	default:
		r.b.SetLine(line)
		r.b.Extend(int(r.last.state), r.last.action)
		r.addTiming(k, i)
		r.b.NextReward(int(successor), k.values[t.p], k.values[t.r])
		r.actionNames.addOften(r.last.action)
	}
}

// resolveInList replaces the states of a block by their numbers in the list.
func (r *reader) resolveInList(k *block, names string) {
	for i, s := range k.states {
		k.states[i] = r.list.States.Add(k.stateName(s, names))
	}
}

// stateName returns the name of an element of k.states that is not resolved yet.
func (k *block) stateName(s int32, names string) string {
	if s >= 0 {
		return strconv.Itoa(int(s))
	}
	return names[k.named[^s].start:k.named[^s].end]
}
