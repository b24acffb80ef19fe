package mdp

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// An assembler turns a builder's parts into a model's rows, state by state.
type assembler struct {
	b      *Builder
	m      *Model
	rule   rowRule
	number []int32 // the model's number for each of the builder's states

	actionKey []int64 // by action name: its place in the state at hand
	seenIn    []int32 // by action name: 1 + the last state that had it; nil if keys are fixed
	row       row
	rewards   []rat.Num

	largestMass rat.Num
	largest     *part
	snapped     int
	worstMiss   rat.Num
	worstSum    rat.Num
	worst       *part
}

func newAssembler(b *Builder, m *Model, rule rowRule, number []int32) *assembler {
	a := &assembler{b: b, m: m, rule: rule, number: number}
	if b.sortActions {
		a.actionKey = b.actionNames.integers()
	}
	if a.actionKey == nil {
		a.actionKey = make([]int64, len(b.actionNames.list))
		a.seenIn = make([]int32, len(b.actionNames.list))
	}
	return a
}

func (a *assembler) run(ctx context.Context) error {
	b, m := a.b, a.m
	if err := a.renumberEdges(ctx); err != nil {
		return err
	}
	start, parts := a.partsByState()
	actions := min(b.parts.len, len(a.number)*len(b.actionNames.list))
	m.firstAction = make([]int32, 1, len(a.number)+1)
	m.actionName = make([]int32, 0, actions)
	m.firstNext = make([]int32, 1, actions+1)
	m.reward.Grow(actions)
	m.target = make([]int32, 0, b.edges.len)
	m.probability.Grow(b.edges.len)
	for s := range a.number {
		own := parts[start[s]:start[s+1]]
		a.groupByAction(s, own)
		for len(own) > 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			n, name := 1, b.parts.item(int(own[0])).name
			for n < len(own) && b.parts.item(int(own[n])).name == name {
				n++
			}
			if a.addAction(own[:n]); b.err != nil {
				return b.err
			}
			own = own[n:]
		}
		m.firstAction = append(m.firstAction, int32(len(m.actionName)))
	}
	a.setBeta()
	a.report()
	return b.err
}

// setBeta sets β, and refuses a model whose heaviest row could make values infinite.
func (a *assembler) setBeta() {
	m := a.m
	if m.Undiscounted() {
		m.beta = one
		if a.largestMass.Cmp(one) > 0 {
			a.failAt(a.largest, fmt.Errorf("the probabilities sum to %s, and at discount 1 no row may exceed 1: "+
				"correct them, or use --rows snap or rescale", describeSum(a.largestMass)))
		}
		return
	}
	m.beta = m.discount.Mul(a.largestMass)
	if m.beta.Cmp(one) >= 0 {
		a.failAt(a.largest, fmt.Errorf("the probabilities sum to %s, and the discount %s times that is not below 1, "+
			"so values need not be finite: use --rows rescale or a smaller discount",
			describeSum(a.largestMass), m.discount.Brief()))
	}
}

// renumberEdges has a loop of its own, in which many cache misses can overlap.
func (a *assembler) renumberEdges(ctx context.Context) error {
	return par.For(ctx, len(a.b.edges.pages), 1, func(page, _ int) error {
		targets := a.b.edges.pages[page].items
		for e, t := range targets {
			if t != Stop {
				targets[e] = a.number[t]
			}
		}
		return nil
	})
}

// partsByState sorts by counting: state s has parts[start[s]:start[s+1]].
func (a *assembler) partsByState() (start, parts []int32) {
	all := &a.b.parts
	start = make([]int32, len(a.number)+2)
	for i := range all.len {
		start[a.number[all.item(i).state]+2]++
	}
	for s := 1; s < len(start); s++ {
		start[s] += start[s-1]
	}
	parts = make([]int32, all.len)
	for i := range all.len {
		next := &start[a.number[all.item(i).state]+1]
		parts[*next] = int32(i)
		*next++
	}
	return start, parts
}

// groupByAction puts the parts of state s in the order of its actions.
func (a *assembler) groupByAction(s int, parts []int32) {
	all := &a.b.parts
	if a.seenIn != nil {
		for place, i := range parts {
			if name := all.item(int(i)).name; a.seenIn[name] != int32(s+1) {
				a.seenIn[name], a.actionKey[name] = int32(s+1), int64(place)
			}
		}
	}
	slices.SortFunc(parts, func(i, j int32) int {
		x, y := all.item(int(i)).name, all.item(int(j)).name
		return cmp.Or(cmp.Compare(a.actionKey[x], a.actionKey[y]), cmp.Compare(x, y), cmp.Compare(i, j))
	})
}

// edgeRange returns the edges of part i.
func (a *assembler) edgeRange(i int32) (first, end int) {
	if int(i)+1 == a.b.parts.len {
		return int(a.b.parts.item(int(i)).firstEdge), a.b.edges.len
	}
	return int(a.b.parts.item(int(i)).firstEdge), int(a.b.parts.item(int(i) + 1).firstEdge)
}

func (a *assembler) addAction(parts []int32) {
	b, r, head := a.b, &a.row, a.b.parts.item(int(parts[0]))
	r.to, r.p = r.to[:0], r.p[:0]
	for k, i := range parts {
		if p := b.parts.item(int(i)); p.opens && k > 0 {
			a.failAt(p, errTwice)
			return
		}
		for e, end := a.edgeRange(i); e < end; e++ {
			r.add(*b.edges.item(e), b.edges.number(e))
		}
	}
	if a.rule.rows != Snap { // which needs the digits as written
		rat.Align(r.p)
	}
	sum := rat.Sum(r.p)
	if sum.Cmp(one) == 0 {
		sum = one
	} else if sum = a.treat(head, sum); b.err != nil {
		return
	}
	a.m.reward.Append(a.reward(parts, sum))
	a.store(head, sum)
}

// treat deals with a row that misses 1, and returns its new sum.
func (a *assembler) treat(head *part, sum rat.Num) rat.Num {
	a.m.missed++
	if miss := sum.Sub(one).Abs(); miss.Cmp(a.worstMiss) > 0 {
		a.worstMiss, a.worstSum, a.worst = miss, sum, head
	}
	done, err := a.row.treat(a.rule, sum)
	if err != nil {
		a.failAt(head, fmt.Errorf("the %w", err))
	}
	if done == Keep {
		return sum
	}
	if done == Snap {
		a.snapped++
	}
	return one
}

// reward returns the action's own rewards plus Σ p × r over its transitions.
func (a *assembler) reward(parts []int32, sum rat.Num) rat.Num {
	a.rewards = a.rewards[:0]
	rest := a.row.p
	for _, i := range parts {
		first, end := a.edgeRange(i)
		r, p := a.b.parts.number(int(i)), rest[:end-first]
		rest = rest[len(p):]
		switch {
		case !a.b.parts.item(int(i)).perEdge:
		case len(p) == len(a.row.p):
			r = r.Mul(sum)
		default:
			r = r.Mul(rat.Sum(p))
		}
		a.rewards = append(a.rewards, r)
	}
	return rat.Sum(a.rewards)
}

func (a *assembler) store(head *part, mass rat.Num) {
	m, r, action := a.m, &a.row, len(a.m.actionName)
	r.merge()
	if a.rule.rows == Snap {
		rat.Align(r.p)
	}
	to, p := r.to, r.p
	if len(to) > 0 && to[0] == Stop {
		setPadded(&m.stop, action, p[0], rat.Num{})
		mass, to, p = mass.Sub(p[0]), to[1:], p[1:]
	}
	if mass != one {
		setPadded(&m.mass, action, mass, one)
	}
	if mass.Cmp(a.largestMass) > 0 {
		a.largestMass, a.largest = mass, head
	}
	m.target = append(m.target, to...)
	for _, x := range p {
		m.probability.Append(x)
	}
	m.actionName = append(m.actionName, head.name)
	m.firstNext = append(m.firstNext, int32(len(m.target)))
}

// setPadded makes x element i of a vector that is no longer than i.
func setPadded(v *rat.Vector, i int, x, padding rat.Num) {
	for v.Len() < i {
		v.Append(padding)
	}
	v.Append(x)
}

func (a *assembler) failAt(p *part, err error) {
	a.b.line = int(p.line)
	a.b.fail(fmt.Errorf("%s: %w", a.b.describe(p), err))
}

// report says once what was done with the rows that missed 1.
func (a *assembler) report() {
	if a.m.missed == 0 {
		return
	}
	where := a.b.describe(a.worst)
	if a.worst.line > 0 {
		where = fmt.Sprintf("line %d, %s", a.worst.line, where)
	}
	done := "solved as written; see --rows rescale, snap or strict"
	switch a.rule.rows {
	case Rescale:
		done = "rescaled"
	case StopShort:
		done = "what a row lacks ends the episode"
	case Snap:
		done = fmt.Sprintf("%d snapped to simple fractions, %d rescaled", a.snapped, a.m.missed-a.snapped)
	}
	a.b.Notice(fmt.Sprintf("%s not sum to 1 (the worst, at %s, sums to %s): %s",
		counted(a.m.missed, "row does", "rows do"), where, describeSum(a.worstSum), done))
}
