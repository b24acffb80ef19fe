package network

import (
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/rat"
)

// A Property is a question about a network. Its expressions read no transient variable, but for those of rewards.
type Property struct {
	Name string // "" if it has none
	Text string // in the PRISM language, on one line
	Pos  expr.Pos

	// Unsupported is the reason why the property has no answer here, such as a bound on real time.
	// Fault is a mistake in this property alone, such as an undefined constant. With either, the rest is not set.
	Unsupported string
	Fault       error

	Measure   Measure
	Direction Direction
	Through   *expr.Expr // for Until
	Goal      *expr.Expr // for Until, Always, Next, Share, RewardUntil and StateValue
	Reward    *Reward    // for the measures of rewards; T is RewardUntil with 1 for each step or unit of time
	Steps     *Interval  // for Until and Always, or nil. For Cumulative and Instant, both ends are k
	Budget    *Budget    // for Until and Always, or nil

	Threshold *Threshold // on the value of each state, or nil
	Filter    *Filter    // nil for the language's default, which is about the initial states
}

// A Measure is the number that a property gives each state.
type Measure uint8

// The measures.
const (
	Until       Measure = iota // P [Through U Goal]; F has a Through that is true
	Always                     // P [G Goal]
	Next                       // P [X Goal]
	Share                      // S [Goal], or LRA
	RewardUntil                // R [F Goal]
	Total                      // R [C]
	Cumulative                 // R [C<=k]
	Instant                    // R [I=k]
	Average                    // R [S]
	StateValue                 // Goal itself, which may be a number or a boolean
)

// A Direction says which policy a property is about.
type Direction uint8

// The directions.
const (
	Unstated Direction = iota // a Markov chain needs none, and a threshold is then about every policy
	Least
	Greatest
)

// An Interval holds the steps from Low to High, both included. It may be empty.
type Interval struct {
	Low  int64
	High *int64 // nil if there is no end
}

// A Budget bounds the reward that a path has earned when it is in the goal.
type Budget struct {
	Reward *Reward
	Threshold
}

// A Threshold compares a number with a bound: number Relation Bound.
type Threshold struct {
	Relation expr.Op // Lt, Le, Gt or Ge; JANI also has Eq and Ne
	Bound    rat.Num
}

// A Filter makes one answer of the values of some states.
type Filter struct {
	Op     string     // as PRISM spells it: min, max, sum, avg, range, first, state, forall, exists or count
	States *expr.Expr // those that count

	Threshold *Threshold // on the result, or nil

	// Among is nil, unless this is filter(forall, premise => …, Among) and States is Among & premise.
	// The property then holds where the premise leaves no state.
	Among *expr.Expr
}
