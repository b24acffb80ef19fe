package solve

import (
	"context"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/solve/internal/lump"
	"dmdpcert/solve/internal/process"
)

// A stage says how the model in hand relates to the user's. The solver merges states that
// surely have the same optimal value, and goes on with the quotient, any number of times.
// Its slices are never changed, so a copy stays true of the model that it was made for.
type stage struct {
	user *mdp.Model

	// Both are nil until something is merged.
	classOf []int32 // by the user's state: the merged state, or process.None if it is doomed
	image   []int32 // by the user's action: the merged one, process.Idle, or process.None once discarded

	// Both are nil until the doomed states and the end components are gone, so always below discount 1.
	doom  []int32 // by the user's state: see episode.Prepared
	quits []bool  // by merged action: it earns nothing and ends, as resting does

	ties *tieProof // if not nil, the model in hand is its chain of classes, made of the merged model
}

func (st *stage) merged() bool { return st.classOf != nil }

// class returns the merged state of one of the user's.
func (st *stage) class(s int) int {
	if !st.merged() {
		return s
	}
	return int(st.classOf[s])
}

// classInHand returns the state of the model in hand for one of the user's, or process.None if that is doomed.
func (st *stage) classInHand(s int) int {
	class := st.class(s)
	if st.ties == nil || class == process.None {
		return class
	}
	return int(st.ties.classOf[class])
}

// imageOf returns the merged action of one of the user's.
func (st *stage) imageOf(a int) int {
	if !st.merged() {
		return a
	}
	return int(st.image[a])
}

// then returns the stage after one more merge, given by state and by action of the model in hand.
func (st *stage) then(classOf, image []int32) stage {
	next := *st
	next.classOf = compose(st.classOf, classOf)
	next.image = compose(st.image, image)
	return next
}

// compose returns second[first[i]] for each i. A negative mark stays, and nil maps i to i.
func compose(first, second []int32) []int32 {
	if first == nil {
		return second
	}
	both := slices.Clone(first)
	for i, middle := range first {
		if middle >= 0 {
			both[i] = second[middle]
		}
	}
	return both
}

// userActions returns the user's actions that live actions of the model in hand stand for.
func (st *stage) userActions(live *process.Actions) *process.Actions {
	if st.ties != nil {
		live = st.ties.live
	}
	if !st.merged() {
		return live
	}
	alive := make([]bool, live.Model.Actions())
	for _, a := range live.Action {
		alive[a] = true
	}
	return process.All(st.user).Filter(func(a int) bool {
		image := st.image[a]
		return image == process.Idle || image >= 0 && alive[image]
	})
}

// startingGroups returns groups for a bisimulation, in which the states that do not matter form group 0.
// The others keep theirs, or if groups is nil they all have one.
func startingGroups(matters []bool, groups []int32) []int32 {
	start := make([]int32, len(matters))
	for s := range start {
		switch {
		case !matters[s]:
		case groups == nil:
			start[s] = 1
		default:
			start[s] = groups[s]
		}
	}
	return start
}

// quickBisimulation searches the live actions before there are values to group the states by.
func (s *solver) quickBisimulation(ctx context.Context, matters func(*lump.Residues) []bool) (*lump.Equations, error) {
	s.progress("merging states that are alike")
	residues, err := lump.Reduce(ctx, s.live)
	if err != nil {
		return nil, err
	}
	return residues.QuickBisimulation(ctx, startingGroups(matters(residues), nil))
}

// mergeBy goes on with the quotient that has an action for each of the equations, which
// are those of set. It returns a state of the old model for each state of the new one.
func (s *solver) mergeBy(set *process.Actions, equations *lump.Equations) (q *process.Quotient, from []int32) {
	image := slices.Repeat([]int32{process.None}, set.Model.Actions())
	for slot, a := range set.Action {
		image[a] = equations.Of[slot]
	}
	q = equations.Quotient()
	s.stage = s.stage.then(equations.ClassOf, image)
	s.enter(q)
	from = make([]int32, q.States())
	for state, class := range equations.ClassOf {
		from[class] = int32(state)
	}
	return q, from
}

// enter makes a merged model the one in hand.
func (s *solver) enter(q *process.Quotient) {
	s.live = process.All(q)
	if s.stage.doom != nil {
		s.stage.quits = make([]bool, q.Actions())
		for a := range s.stage.quits {
			s.stage.quits[a] = process.Quits(q, a)
		}
	}
}

// shrinks reports whether the quotient of a set is enough smaller to pay for making it.
func shrinks(set *process.Actions, equations *lump.Equations) bool {
	return 8*equations.Len() <= 7*set.Len()
}
