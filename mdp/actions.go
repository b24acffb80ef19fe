package mdp

import (
	"errors"
	"fmt"

	"dmdpcert/rat"
)

// A part is a run of one action's transitions, as they arrived. Rows are put
// together only in Build, because a table may list its lines in any order.
type part struct {
	state, name int32
	firstEdge   int32
	line        uint32
	opens       bool // made by Action, so it must be its action's first part
	perEdge     bool // its reward is on each of its transitions, not on the action
}

// Action opens a new action of state s. Reward, Next and NextReward then add to
// it. Opening the same action twice is an error.
func (b *Builder) Action(s int, name string) { b.openAction(s, name, true) }

// Extend opens an action of state s that may have been opened before.
func (b *Builder) Extend(s int, name string) {
	if p := b.open; p == nil || int(p.state) != s || b.actionNames.list[p.name] != name {
		b.openAction(s, name, false)
	}
}

func (b *Builder) openAction(s int, name string, opens bool) {
	id, ok := b.actionNames.find(name)
	if !ok && b.validName(name) {
		id = b.actionNames.add(name)
	}
	if b.declare(s); b.err == nil {
		b.openPart(part{state: int32(s), name: int32(id), opens: opens})
	}
}

func (b *Builder) openPart(p part) {
	b.closePart()
	p.firstEdge, p.line = int32(b.edges.len), b.place()
	b.open = b.parts.append(p, rat.Num{})
	b.CheckSize(0, b.parts.len/2) // the error is kept; an action with a reward may take two parts
}

func (b *Builder) closePart() {
	if b.paid.Sign() != 0 {
		b.parts.set(b.parts.len-1, b.paid)
		b.paid = rat.Num{}
	}
}

func (b *Builder) continuePart() { b.openPart(part{state: b.open.state, name: b.open.name}) }

func (b *Builder) ready() bool {
	if b.open == nil {
		b.fail(errors.New("a reward or a transition comes before any action"))
	}
	return b.err == nil
}

// Reward adds r to the reward of the open action.
func (b *Builder) Reward(r rat.Num) {
	if !b.ready() || r.Sign() == 0 {
		return
	}
	if b.paid.Sign() != 0 {
		b.continuePart()
	}
	b.paid = r
}

// Next adds probability p of moving to state t, or of stopping if t is [Stop].
func (b *Builder) Next(t int, p rat.Num) { b.NextReward(t, p, rat.Num{}) }

// NextReward is Next with a reward r on the transition, which counts as p × r.
func (b *Builder) NextReward(t int, p, r rat.Num) {
	if !b.ready() || t != Stop && !b.known(t) {
		return
	}
	if p.Sign() <= 0 {
		if p.Sign() < 0 {
			b.fail(fmt.Errorf("%s has the negative probability %s: probabilities must be at least 0", b.describe(b.open), p.Brief()))
		}
		return
	}
	switch {
	case b.open.perEdge && (b.paid == r || b.paid.Cmp(r) == 0), !b.open.perEdge && r.Sign() == 0:
	case r.Sign() == 0:
		b.continuePart()
	default:
		if b.paid.Sign() != 0 || int(b.open.firstEdge) < b.edges.len {
			b.continuePart()
		}
		b.open.perEdge, b.paid = true, r
	}
	if b.edges.append(int32(t), p); b.edges.len > b.options.Limits.Transitions {
		b.CheckSize(0, b.edges.len)
	}
}

func (b *Builder) describe(p *part) string {
	return fmt.Sprintf("state %q, action %q", b.states.list[p.state], b.actionNames.list[p.name])
}

// A table is a list of items with a number each. It grows by pages, so a large
// one is never copied.
type table[T any] struct {
	pages []*page[T]
	len   int
}

type page[T any] struct {
	items   []T
	numbers rat.Vector
}

const pageSize = 1 << 14

// append returns the place of the item, valid until the next append.
func (t *table[T]) append(item T, x rat.Num) *T {
	if t.len%pageSize == 0 {
		next := new(page[T])
		if t.len > 0 {
			next.items = make([]T, 0, pageSize)
			next.numbers.Grow(pageSize)
		}
		t.pages = append(t.pages, next)
	}
	t.len++
	last := t.pages[len(t.pages)-1]
	last.items = append(last.items, item)
	last.numbers.Append(x)
	return &last.items[len(last.items)-1]
}

func (t *table[T]) item(i int) *T        { return &t.pages[i/pageSize].items[i%pageSize] }
func (t *table[T]) number(i int) rat.Num { return t.pages[i/pageSize].numbers.At(i % pageSize) }
func (t *table[T]) set(i int, x rat.Num) { t.pages[i/pageSize].numbers.Set(i%pageSize, x) }
