package mdp

import (
	"errors"
	"fmt"

	"dmdpcert/rat"
)

// A part is a run of one action's transitions, as they arrived. Rows are put
// together only in Build, because a table may list its lines in any order.
// A part has one number, so an action with several rewards has several parts.
type part struct {
	state     int32
	name      int32
	firstEdge int32
	line      uint32
	opens     bool // made by Action, so it must be its action's first part
	role      role
}

// A role is what the number of a part stands for.
type role uint8

const (
	actionReward role = iota
	edgeReward        // a reward on each of the part's transitions
	rewardRate
	duration
)

// Action opens a new action of state s. Reward, Next and NextReward then add to
// it. Opening the same action twice is an error.
func (b *Builder) Action(s int, name string) { b.openAction(s, name, true) }

// Extend opens an action of state s that may have been opened before.
func (b *Builder) Extend(s int, name string) {
	if b.failed() {
		return
	}
	isOpen := b.isOpen && int(b.open.state) == s && b.actionNames.Name(int(b.open.name)) == name
	if !isOpen {
		b.openAction(s, name, false)
	}
}

func (b *Builder) openAction(s int, name string, opens bool) {
	if b.failed() {
		return
	}
	id, ok := b.actionNames.Find(name)
	if !ok && b.validName(name) {
		id = b.actionNames.add(name)
	}
	b.declare(s)
	if !b.failed() {
		b.openPart(part{state: int32(s), name: int32(id), opens: opens})
	}
}

func (b *Builder) openPart(p part) {
	b.closePart()
	p.firstEdge = int32(b.edges.len)
	p.line = b.lineNow()
	b.open = p
	b.isOpen = true
	// An action with a reward may take two parts. The builder keeps the error.
	_ = b.CheckSize(0, (b.parts.len+1)/2-b.timeParts)
}

func (b *Builder) closePart() {
	if b.isOpen {
		b.timeline.notePart(b.parts.len)
		b.parts.append(b.open, b.openNumber)
	}
	b.isOpen = false
	b.openNumber = rat.Num{}
}

// continuePart opens another part of the open action.
func (b *Builder) continuePart() { b.openPart(part{state: b.open.state, name: b.open.name}) }

// ready reports whether the builder has not failed, and fails it unless an action is open.
func (b *Builder) ready() bool {
	if b != nil && !b.isOpen {
		b.fail(errors.New("a reward or a transition comes before any action"))
	}
	return !b.failed()
}

// Reward adds r to the reward of the open action.
func (b *Builder) Reward(r rat.Num) {
	if !b.ready() || r.Sign() == 0 {
		return
	}
	if !b.numberIsFree() {
		b.continuePart()
	}
	b.openNumber = r
}

// numberIsFree reports whether the open part has no number yet.
func (b *Builder) numberIsFree() bool { return b.open.role == actionReward && b.openNumber.Sign() == 0 }

// beginRun makes the open part one with this number, and no transitions yet.
func (b *Builder) beginRun(r role, x rat.Num) {
	if !b.numberIsFree() || int(b.open.firstEdge) != b.edges.len {
		b.continuePart()
	}
	b.open.role = r
	b.openNumber = x
}

// Next adds probability p of moving to state t, or of stopping if t is [Stop].
func (b *Builder) Next(t int, p rat.Num) { b.NextReward(t, p, rat.Num{}) }

// NextReward is Next with a reward r on the transition, which counts as p × r.
func (b *Builder) NextReward(t int, p, r rat.Num) {
	if !b.ready() || t != Stop && !b.known(t) {
		return
	}
	switch p.Sign() {
	case -1:
		b.fail(fmt.Errorf("%s %w", b.describeOpen(), negativeWeight(p, b.time)))
		return
	case 0:
		return
	}
	b.payEachEdge(r)
	b.edges.append(int32(t), p)
	if b.edges.len > b.options.Limits.Transitions {
		_ = b.CheckSize(0, b.edges.len) // the builder keeps the error
	}
}

// payEachEdge makes the open part one whose transitions have the reward r.
func (b *Builder) payEachEdge(r rat.Num) {
	if r.Sign() == 0 {
		if b.open.role == edgeReward {
			b.continuePart()
		}
		return
	}
	if b.open.role == edgeReward && (b.openNumber == r || b.openNumber.Cmp(r) == 0) {
		return
	}
	b.beginRun(edgeReward, r)
}

func (b *Builder) describeOpen() string {
	return describeAction(b.states.Name(int(b.open.state)), b.actionNames.Name(int(b.open.name)))
}

func describeAction(state, action string) string {
	return fmt.Sprintf("state %q, action %q", state, action)
}

func negativeWeight(p rat.Num, time Time) error {
	if time == Continuous {
		return fmt.Errorf("has the negative rate %s: rates must be at least 0", p.Brief())
	}
	return fmt.Errorf("has the negative probability %s: probabilities must be at least 0", p.Brief())
}
