package compact

import "dmdpcert/rat"

// Stop, in place of a successor, is the end of the episode. It is mdp.Stop.
const Stop = -1

// A Source gives all actions of a model, as the input has them, to be read in any
// order and on several cores. The model takes over its slices.
type Source struct {
	// States, unless it is nil, gives a builder its states. It must have no others.
	States Names

	FirstAction []int32 // by state, and one more
	ActionName  []int32 // by action: a place in ActionNames
	ActionNames []string

	// Action a has room for its transitions in Next[FirstNext[a]:FirstNext[a+1]]. Its
	// successors are written there once it has been read, so they may be read from there.
	FirstNext []int32
	Next      []int32

	// RowGap is how far the rows already are from those of an earlier input.
	RowGap rat.Num

	// Timed says that its actions may have durations.
	Timed bool

	// NewReader returns a reader for the use of one goroutine at a time.
	NewReader func() Reader

	// Line, unless it is nil, returns the line on which action a begins, for messages.
	Line func(a int) int
}

// A Reader fills in action a. What it is given is empty.
type Reader func(a int, into *Written) error

// A Written is an action as the input has it. Its successors may be in any order
// and may repeat, and its probabilities may be 0.
type Written struct {
	Reward        rat.Num // on the action itself
	Next          []int32 // by transition: a state, or Stop
	Probabilities List    // by transition
	Paid          List    // by transition: a reward that counts times the probability. Empty if there are none

	RewardRate rat.Num // for each unit of time
	Duration   rat.Num // of the action; 0 stands for 1
	Durations  List    // by transition, in place of Duration, which is then their mean. Empty if there are none
}

// Reset empties the action, and keeps its memory.
func (w *Written) Reset() {
	w.Reward = rat.Num{}
	w.Next = w.Next[:0]
	w.Probabilities.Reset()
	w.Paid.Reset()
	w.RewardRate = rat.Num{}
	w.Duration = rat.Num{}
	w.Durations.Reset()
}

// An Inbox, embedded in mdp.Builder, takes a source without a public method.
type Inbox struct{ source *Source }

func (i *Inbox) inbox() *Inbox { return i }

// Deliver gives an mdp.Builder all its actions at once, to be read during Build.
// The builder must have no other action. Its states must be in the model's order,
// and are those of the source. Within a state, no ActionName may repeat.
func Deliver(builder interface{ inbox() *Inbox }, source *Source) { builder.inbox().source = source }

// Delivered returns the source in an inbox, or nil.
func Delivered(i *Inbox) *Source { return i.source }
