package explore

import (
	"slices"
	"strconv"
	"strings"
)

// A nameTable numbers the names of moves, from 1.
type nameTable struct {
	texts   []string
	numbers map[string]int32
}

// The actions that no command makes.
const (
	endName int32 = 1 + iota
	deadlockName
)

func newNameTable() nameTable {
	t := nameTable{texts: []string{""}, numbers: map[string]int32{}}
	t.add("end")
	t.add("deadlock")
	return t
}

func (t *nameTable) add(text string) int32 {
	number, ok := t.numbers[text]
	if !ok {
		number = int32(len(t.texts))
		t.numbers[text] = number
		t.texts = append(t.texts, text)
	}
	return number
}

// An actionName is that of a move, or those of the first few moves that a chain mixes.
type actionName struct {
	moves    [3]int32 // 0 for none
	more     bool     // other names are left out
	position int32    // 1 + the place of the action in its state, if another there has the same move name
}

func named(move int32) actionName { return actionName{moves: [3]int32{move}} }

// join adds the name of a move.
func (n *actionName) join(move int32) {
	if slices.Contains(n.moves[:], move) {
		return
	}
	free := slices.Index(n.moves[:], 0)
	if free < 0 {
		n.more = true
		return
	}
	n.moves[free] = move
}

func (t *nameTable) spell(n actionName) string {
	var parts []string
	for _, move := range n.moves {
		if move != 0 {
			parts = append(parts, t.texts[move])
		}
	}
	if n.more {
		parts = append(parts, "...")
	}
	text := strings.Join(parts, "+")
	for n.position > 0 && t.numbers[text] != 0 { // again, if a label looks like the result
		text += "#" + strconv.Itoa(int(n.position-1))
	}
	return text
}

// A namer numbers the names of the model's actions, in order of first use.
type namer struct {
	moves   *nameTable
	actions nameTable // one ahead of the model's numbers

	ofMove []int32 // by move name: the number in actions, or 0
	others map[actionName]int32
}

func newNamer(moves *nameTable) namer {
	return namer{
		moves:   moves,
		actions: nameTable{texts: []string{""}, numbers: map[string]int32{}},
		ofMove:  make([]int32, len(moves.texts)),
		others:  map[actionName]int32{},
	}
}

// number returns the place of a name in the list.
func (n *namer) number(name actionName) int32 {
	if move := name.moves[0]; name == named(move) {
		if n.ofMove[move] == 0 {
			n.ofMove[move] = n.actions.add(n.moves.texts[move])
		}
		return n.ofMove[move] - 1
	}
	number, ok := n.others[name]
	if !ok {
		number = n.actions.add(n.moves.spell(name))
		n.others[name] = number
	}
	return number - 1
}

func (n *namer) list() []string { return n.actions.texts[1:] }
