package explore

import (
	"cmp"
	"math/bits"
	"slices"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/states"
)

// A guardIndex finds the commands that may be enabled in a state, 64 at a time.
//
// A window is a few adjacent bits of a state. The conjuncts of guards that
// read just one window are evaluated in advance, for all its values. So a table gives, for each
// value, the commands that it allows, and the candidates are those that all tables allow.
type guardIndex []guardBlock

// A guardBlock covers 64 consecutive commands.
type guardBlock struct {
	all    uint64       // those whose guard is not false
	tables []guardTable // the strictest first
}

type guardTable struct {
	word    int
	shift   uint
	allowed []uint64 // by the value of the window
}

// A window has one variable of up to widestVariable bits, or several of up to widestWindow bits in all.
const (
	widestWindow   = 6
	widestVariable = 10
)

// candidates appends the commands that the tables allow in a state, in order.
func (x guardIndex) candidates(commands []int, state []uint64) []int {
	for i := range x {
		block := &x[i]
		allowed := block.all
		for k := 0; k < len(block.tables) && allowed != 0; k++ {
			t := &block.tables[k]
			allowed &= t.allowed[state[t.word]>>(t.shift&63)&uint64(len(t.allowed)-1)]
		}
		for ; allowed != 0; allowed &= allowed - 1 {
			commands = append(commands, 64*i+bits.TrailingZeros64(allowed))
		}
	}
	return commands
}

// An indexer makes a guardIndex.
type indexer struct {
	*plan
	machine  *expr.Machine
	windowOf []*states.Window // by slot; nil if the variable is in none
	state    []uint64         // scratch
}

// newGuardIndex also gives each command the rest of its guard.
func newGuardIndex(p *plan) (index guardIndex) {
	x := indexer{plan: p, machine: p.newMachine(), state: make([]uint64, p.Words)}
	x.findWindows()
	for commands := range slices.Chunk(p.commands, 64) {
		var block guardBlock
		for i := range commands {
			x.addGuard(&block, &commands[i], 1<<i)
		}
		slices.SortStableFunc(block.tables, func(s, t guardTable) int { return cmp.Compare(s.leniency(), t.leniency()) })
		index = append(index, block)
	}
	return index
}

func (x *indexer) findWindows() {
	x.windowOf = make([]*states.Window, len(x.Variables))
	for _, w := range x.Windows(widestWindow) {
		for _, slot := range w.Slots {
			if w.Width <= widestVariable {
				x.windowOf[slot] = &w
			}
		}
	}
}

func (x *indexer) addGuard(block *guardBlock, c *command, bit uint64) {
	if !c.Guard.IsFalse() {
		block.all |= bit
	}
	var rest []*expr.Expr
	for _, conjunct := range expr.Conjuncts(c.Guard) {
		if x.isWideEquation(conjunct) {
			block.addEquation(&x.Fields[conjunct.Args[0].Slot], conjunct.Args[1].Int64(), bit)
			continue
		}
		w, holds := x.tabulate(conjunct)
		if holds == nil {
			rest = append(rest, conjunct)
			continue
		}
		block.restrict(w.Field, bit, func(value int) bool { return holds[value] })
	}
	c.rest = expr.All(rest...)
}

// isWideEquation reports whether e says that a variable which is too wide for a window has one of its values.
func (x *indexer) isWideEquation(e *expr.Expr) bool {
	if e.Op != expr.Eq || e.Args[0].Op != expr.Variable || e.Args[1].Op != expr.Constant {
		return false
	}
	f := &x.Fields[e.Args[0].Slot]
	return f.Width > widestVariable && e.Args[1].Type == expr.Int && f.Holds(e.Args[1].Int64())
}

// addEquation allows a command only where a field holds x, with a window on each part of its bits.
func (b *guardBlock) addEquation(f *states.Field, x int64, bit uint64) {
	for low := uint(0); low < f.Width; low += widestWindow {
		part := states.Field{Word: f.Word, Shift: f.Shift + low, Width: min(widestWindow, f.Width-low)}
		wanted := int(f.Bits(x) >> part.Shift & (1<<part.Width - 1))
		b.restrict(part, bit, func(value int) bool { return value == wanted })
	}
}

// tabulate returns whether a conjunct holds, by the value of its window. It returns nil if the conjunct
// has no one window, or if a worker has to evaluate it: to report a fault, or a difference from floats.
func (x *indexer) tabulate(conjunct *expr.Expr) (w *states.Window, holds []bool) {
	slots := expr.Reads(conjunct)
	isElsewhere := func(slot int) bool { return x.windowOf[slot] == nil || x.windowOf[slot] != x.windowOf[slots[0]] }
	if len(slots) == 0 || slices.ContainsFunc(slots, isElsewhere) || hasRealPart(conjunct) {
		return nil, nil
	}
	w = x.windowOf[slots[0]]
	read := int(x.bitsOf(slots)[w.Word] >> w.Shift)
	evaluate := x.machine.Bool(conjunct)
	holds = make([]bool, 1<<w.Width)
	for value := range holds {
		if value&read != value {
			holds[value] = holds[value&read]
			continue
		}
		x.state[w.Word] = uint64(value) << w.Shift
		holds[value] = x.load(slots) && evaluate()
	}
	if x.machine.Fault() != nil {
		return nil, nil
	}
	return w, holds
}

// load gives the machine some variables of x.state, and reports whether all are in their ranges.
func (x *indexer) load(slots []int) (inRange bool) {
	for _, slot := range slots {
		f := &x.Fields[slot]
		if f.Offset(x.state) > f.Span {
			return false
		}
		x.machine.Ints[slot] = f.Get(x.state)
	}
	return true
}

// restrict allows a command only at some values of a window.
func (b *guardBlock) restrict(w states.Field, bit uint64, allows func(value int) bool) {
	i := slices.IndexFunc(b.tables, func(t guardTable) bool { return t.word == w.Word && t.shift == w.Shift })
	if i < 0 {
		i = len(b.tables)
		b.tables = append(b.tables, guardTable{w.Word, w.Shift, slices.Repeat([]uint64{^uint64(0)}, 1<<w.Width)})
	}
	for value := range b.tables[i].allowed {
		if !allows(value) {
			b.tables[i].allowed[value] &^= bit
		}
	}
}

// leniency returns a multiple of the mean number of commands that the table allows.
func (t guardTable) leniency() (count int) {
	for _, allowed := range t.allowed {
		count += bits.OnesCount64(allowed)
	}
	return count << widestVariable / len(t.allowed)
}
