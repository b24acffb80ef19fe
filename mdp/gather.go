package mdp

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// A gatherer groups a builder's parts into actions, in the model's order.
type gatherer struct {
	b      *Builder
	states int
	chosen []int32 // the parts of one stage, those that hold at every stage first; nil for all parts

	order     []int32 // the parts, action by action
	firstPart []int32 // by action, and one more: a place in order

	actionKey []int64 // by action name: what orders it within the state at hand
	seenIn    []int32 // by action name: 1 + the last state that had it; nil if the keys are fixed
}

// newGatherer needs the parts to have the model's numbers for the states.
func newGatherer(b *Builder, states int, chosen []int32) *gatherer {
	g := &gatherer{b: b, states: states, chosen: chosen}
	if b.sortActions {
		g.actionKey = b.actionNames.integers()
	}
	if g.actionKey == nil {
		g.actionKey = make([]int64, b.actionNames.Len())
		g.seenIn = make([]int32, b.actionNames.Len())
	}
	return g
}

// source returns the builder's actions.
func (g *gatherer) source(ctx context.Context) (*compact.Source, error) {
	start := g.sortByState()
	most := min(len(g.order), g.states*g.b.actionNames.Len()) // actions
	g.firstPart = make([]int32, 0, most+1)
	source := &compact.Source{
		FirstAction: make([]int32, 1, g.states+1),
		ActionName:  make([]int32, 0, most),
		ActionNames: g.b.actionNames.list(),
		FirstNext:   make([]int32, 1, most+1),
		NewReader:   func() compact.Reader { return g.read },
		Line:        g.line,
	}
	for s := range g.states {
		if err := checkNowAndThen(ctx, s); err != nil {
			return nil, err
		}
		g.sortByAction(s, g.order[start[s]:start[s+1]])
		g.listActions(source, start[s], start[s+1])
	}
	g.firstPart = append(g.firstPart, int32(len(g.order)))
	source.Next = make([]int32, source.FirstNext[len(source.ActionName)])
	return source, nil
}

// listActions adds a state whose parts, sorted by action, are those from one place in the order up to another.
func (g *gatherer) listActions(source *compact.Source, firstPlace, endPlace int32) {
	name := int32(-1)
	edges := source.FirstNext[len(source.ActionName)] // so far
	for place := firstPlace; place < endPlace; place++ {
		if p := g.part(place); p.name != name {
			name = p.name
			g.firstPart = append(g.firstPart, place)
			source.ActionName = append(source.ActionName, name)
			source.FirstNext = append(source.FirstNext, 0)
		}
		first, end := g.b.edgeRange(int(g.order[place]))
		edges += int32(end - first)
		source.FirstNext[len(source.ActionName)] = edges
	}
	source.FirstAction = append(source.FirstAction, int32(len(source.ActionName)))
}

// renumber gives the states of the parts and the successors the model's numbers. In loops
// of their own, many cache misses can overlap.
func (b *Builder) renumber(ctx context.Context, number []int32) error {
	if slices.IsSorted(number) { // the numbers are the same
		return nil
	}
	err := par.For(ctx, len(b.parts.pages), 1, func(page, _ int) error {
		parts := b.parts.pages[page].items
		for i := range parts {
			parts[i].state = number[parts[i].state]
		}
		return nil
	})
	if err != nil {
		return err
	}
	return par.For(ctx, len(b.edges.pages), 1, func(page, _ int) error {
		successors := b.edges.pages[page].items
		for e, t := range successors {
			if t != Stop {
				successors[e] = number[t]
			}
		}
		return nil
	})
}

// part returns the part at a place in the order.
func (g *gatherer) part(place int32) *part { return g.b.parts.item(int(g.order[place])) }

// sortByState sorts by counting: state s then has g.order[start[s]:start[s+1]].
func (g *gatherer) sortByState() (start []int32) {
	parts := &g.b.parts
	// next[s+1] is first the number of parts of state s-1, then where the next part of s goes,
	// and at last where those of s end.
	next := make([]int32, g.states+2)
	count := parts.len
	if g.chosen != nil {
		count = len(g.chosen)
	}
	for k := range count {
		next[parts.item(g.chosenPart(k)).state+2]++
	}
	for s := 1; s < len(next); s++ {
		next[s] += next[s-1]
	}
	g.order = make([]int32, count)
	for k := range count {
		i := g.chosenPart(k)
		place := &next[parts.item(i).state+1]
		g.order[*place] = int32(i)
		*place++
	}
	return next
}

func (g *gatherer) chosenPart(k int) int {
	if g.chosen == nil {
		return k
	}
	return int(g.chosen[k])
}

// sortByAction puts the parts of state s in the order of its actions.
func (g *gatherer) sortByAction(s int, own []int32) {
	parts := &g.b.parts
	sorted := true
	previous := int32(-1)
	for place, i := range own {
		name := parts.item(int(i)).name
		if g.seenIn != nil && g.seenIn[name] != int32(s+1) {
			g.seenIn[name] = int32(s + 1)
			g.actionKey[name] = int64(place)
		}
		if place > 0 && name != previous && g.actionKey[name] <= g.actionKey[previous] {
			sorted = false
		}
		previous = name
	}
	if sorted {
		return
	}
	slices.SortFunc(own, func(i, j int32) int {
		x, y := parts.item(int(i)).name, parts.item(int(j)).name
		byStage := cmp.Compare(g.b.timeline.stageOf(i), g.b.timeline.stageOf(j))
		return cmp.Or(cmp.Compare(g.actionKey[x], g.actionKey[y]), cmp.Compare(x, y), byStage, cmp.Compare(i, j))
	})
}

// edgeRange returns the edges of part i.
func (b *Builder) edgeRange(i int) (first, end int) {
	parts := &b.parts
	end = b.edges.len
	if i+1 < parts.len {
		end = int(parts.item(i + 1).firstEdge)
	}
	return int(parts.item(i).firstEdge), end
}

// line returns the line on which action a begins.
func (g *gatherer) line(a int) int { return int(g.part(g.firstPart[a]).line) }

var errTwice = errors.New("the action is defined twice: remove or rename one")

// read is the [compact.Reader] of the builder's actions.
func (g *gatherer) read(a int, into *compact.Written) error {
	var rewards []rat.Num // on the action itself, besides into.Reward
	hasRewardRate := false
	common := 0 // the transitions that hold at every stage, if those of one stage follow
	for place := g.firstPart[a]; place < g.firstPart[a+1]; place++ {
		i := int(g.order[place])
		p := g.b.parts.item(i)
		switch {
		case place == g.firstPart[a]:
		case g.b.timeline.stageOf(int32(i)) != g.b.timeline.stageOf(g.order[place-1]):
			common = len(into.Next)
		case p.opens:
			return &actionError{action: a, line: int(p.line), err: errTwice}
		}
		before := len(into.Next)
		g.readEdges(i, into)
		list, number := g.b.parts.cell(i)
		switch {
		case p.role == edgeReward:
			padWith(&into.Paid, before, nil, compact.Cell{})
			padWith(&into.Paid, len(into.Next), list, number)
		case p.role == duration:
			changeDuration(into, before, list.Num(number))
		case p.role == rewardRate:
			if err := setRewardRate(into, list.Num(number), hasRewardRate); err != nil {
				return &actionError{action: a, line: int(p.line), err: err}
			}
			hasRewardRate = true
		case number.Zero():
		case into.Reward.Sign() == 0:
			into.Reward = list.Num(number)
		default:
			rewards = append(rewards, list.Num(number))
		}
	}
	if into.Durations.Len() > 0 {
		padDurations(into, len(into.Next))
	}
	if into.Paid.Len() > 0 {
		padWith(&into.Paid, len(into.Next), nil, compact.Cell{})
	}
	if rewards != nil {
		into.Reward = into.Reward.Add(rat.Sum(rewards))
	}
	if common > 0 && areBothWhole(&into.Probabilities, common) {
		return &actionError{action: a, line: int(g.part(g.firstPart[a+1] - 1).line), err: errReplaces}
	}
	return nil
}

var errReplaces = errors.New("it has one distribution for every stage and another for this one, and they would " +
	"add up, since a stage replaces nothing: give the action at each stage, or only once")

// areBothWhole reports whether the probabilities before a place sum to about 1, and so do the others.
func areBothWhole(p *compact.List, place int) bool {
	isWhole := func(l compact.List) bool { return l.Len() > 0 && l.Miss().Abs().Cmp(roundingTolerance) <= 0 }
	return isWhole(p.Slice(0, place)) && isWhole(p.Slice(place, p.Len()))
}

// readEdges appends the transitions of part i.
func (g *gatherer) readEdges(i int, into *compact.Written) {
	first, end := g.b.edgeRange(i)
	for e := first; e < end; e++ {
		into.Next = append(into.Next, *g.b.edges.item(e))
		into.Probabilities.AppendFrom(g.b.edges.cell(e))
	}
}

// padWith brings l to a length, with copies of a cell of another list.
func padWith(l *compact.List, length int, from *compact.List, c compact.Cell) {
	for l.Len() < length {
		l.AppendFrom(from, c)
	}
}
