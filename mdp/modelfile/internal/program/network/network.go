// Package network is what a source model says, in either language: automata that share variables, and move
// alone or together. Its constants have their values, and all its expressions have been checked for their types.
package network

import "dmdpcert/mdp/modelfile/internal/program/expr"

// A Kind says what the weights of a network mean, and who picks among the moves that are enabled in a state.
type Kind string

// The kinds.
const (
	MDP  Kind = "mdp"  // probabilities; each move is an action
	DTMC Kind = "dtmc" // probabilities; each move is equally likely
	CTMC Kind = "ctmc" // rates; the moves race
)

// A Network is a source model.
type Network struct {
	Kind      Kind
	Variables []Variable // by slot
	Automata  []Automaton
	Syncs     []Sync

	// Initial holds in the initial states. Each variable with an initial value has that value too. It is never nil.
	Initial *expr.Expr

	Labels  []Label
	Rewards []*Reward
	Notices []string // what a user should know about the reading
}

// A Role says where a variable gets its value.
type Role uint8

// The roles.
const (
	Stored     Role = iota // it is part of the state, and a boolean or an integer
	Transient              // it has its initial value at the start of each move, and an update may set it for the rest
	IsInitial              // the label "init", which only labels and properties read
	IsDeadlock             // the label "deadlock", likewise: no move is enabled
)

// A Variable is one scalar. An array is a run of them, and the location of an automaton is one too.
type Variable struct {
	Name string // as a state shows it; no two stored variables have the same
	Pos  expr.Pos
	Type expr.Type
	Role Role

	// Low and High bound an integer. A boolean has 0 and 1, and a missing bound is that of int64.
	Low, High int64
	Initial   *expr.Expr // a constant, or nil if Network.Initial decides
	Words     []string   // if not nil, the names to show for the values from 0, such as those of locations
}

// An Automaton is a module of the PRISM language, or an element of a system in JANI.
type Automaton struct {
	Name     string
	Commands []Command
}

// A Command is a guarded command, or an edge.
type Command struct {
	Pos     expr.Pos
	Action  string // "" if it moves alone; otherwise it moves only as part of a Sync
	Guard   *expr.Expr
	Updates []Update
}

// An Update is one outcome of a command. One of weight 0 is never applied.
type Update struct {
	// Weight is a probability, and those of a command sum to 1. In a CTMC it is a rate.
	// The weights of commands that move together multiply.
	Weight      *expr.Expr
	Assignments []Assignment // by increasing Level
}

// An Assignment sets a variable. Those of one level, in all the commands of a move, read the values that the
// lower levels left, and take effect together. They must not set one variable twice.
type Assignment struct {
	Pos   expr.Pos
	Level int
	Value *expr.Expr

	// The variable is that in Slot. If Index is not nil, it is that in Slot + Index, where 0 ≤ Index < Length.
	Slot   int
	Index  *expr.Expr
	Length int
}

// A Sync lets automata move together: each of its parts takes one enabled command with the action of that part.
type Sync struct {
	Label string // of the move; it may be "", and several may have the same
	Parts []Part // at least one, and at most one for each automaton
}

// A Part is that of one automaton in a [Sync].
type Part struct {
	Automaton int
	Action    string
}

// A Label names a set of states.
type Label struct {
	Name  string
	Holds *expr.Expr
}

// A Reward is a reward structure. All that apply add up.
type Reward struct {
	Name string // may be ""

	// State, unless it is nil, is earned for each step from a state, or in a CTMC for each unit of time in it.
	State *expr.Expr
	// Moves is by the label of a move, which is "" for a command that moves alone. It reads the state before the move.
	Moves map[string]*expr.Expr
	// Outcome, unless it is nil, is earned on each outcome of a move. It reads all variables as the
	// assignments left them.
	Outcome *expr.Expr
}
