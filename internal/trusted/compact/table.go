package compact

import (
	"math/bits"

	"dmdpcert/rat"
)

// A Table holds the names, rewards and transitions of a model's actions. It is immutable.
type Table struct {
	FirstAction []int32 // by state, and one more
	ActionName  []int32 // by action: a place in ActionNames
	ActionNames []string
	FirstNext   []int32 // by action, and one more
	Next        []int32 // by transition: the successor, increasing within an action

	// The numbers are in blocks of 2^BlockBits actions, which are made in parallel.
	BlockBits uint
	Blocks    []Block
}

// mostBlockBits leaves room in a uint16 for the number of a row and one flag.
const mostBlockBits = 14

// BlockBits returns a size for the blocks of a model: many rows to share among,
// yet few enough transitions to stay in the processor's cache.
func BlockBits(actions, transitions int) uint {
	const wanted = 1 << 16 // transitions
	perBlock := wanted * actions / max(transitions, 1)
	return uint(min(bits.Len(uint(perBlock/2)), mostBlockBits))
}

// A Block holds the numbers of consecutive actions.
type Block struct {
	rowOf         []uint16 // by action: 2 × its row, plus 1 if its reward is weighted
	rewards       Column   // by action
	durations     Column   // by action; it ends early when the rest are 1
	rows          []Row
	probabilities List       // those of each row in turn
	misses        rat.Vector // for each row that has one
}

// A Row is the probabilities of one or more actions of a block, all positive.
// Their sum, with that of stopping, is 1 + the row's miss.
type Row struct {
	first    int32 // in probabilities
	miss     int32 // 1 + its place in misses, or 0 if the sum is 1
	stops    bool  // the probability of stopping is at first-1
	rescaled bool  // each probability is still to be divided by the sum
}

// An Action is a view of one action's numbers.
type Action struct {
	*Block
	*Row
	place    int32 // in the block
	weighted bool  // the reward is on each transition, so it counts times the sum of the row
}

// Action returns a view of action a.
func (t *Table) Action(a int) Action {
	block := &t.Blocks[a>>(t.BlockBits&63)]
	place := a & (1<<(t.BlockBits&63) - 1)
	row := block.rowOf[place]
	return Action{block, &block.rows[row/2], int32(place), row%2 == 1}
}

// Prefetch reads the entries of some actions, as package prefetch does. No result depends on it.
//
//go:noinline
func (t *Table) Prefetch(actions []int32) (ignored int32) {
	for _, a := range actions {
		block, place := &t.Blocks[a>>(t.BlockBits&63)], a&(1<<(t.BlockBits&63)-1)
		ignored += t.ActionName[a] + t.FirstNext[a] + int32(block.rowOf[place]+block.rewards.Place[place])
	}
	return ignored
}

// RowInBlock returns the number of the action's row within its block, which is below that of the block's actions.
func (a Action) RowInBlock() int { return int(a.rowOf[a.place] / 2) }

// Successors returns the states that action a reaches.
func (t *Table) Successors(a int) []int32 {
	end := t.FirstNext[a+1]
	return t.Next[t.FirstNext[a]:end:end]
}

// SuccessorsOfStates returns those of all actions of the states from first up to end.
func (t *Table) SuccessorsOfStates(first, end int) []int32 {
	return t.Next[t.FirstNext[t.FirstAction[first]]:t.FirstNext[t.FirstAction[end]]]
}

// Written returns the probabilities of the action's n successors, before any rescaling.
func (a Action) Written(n int) List { return a.probabilities.Slice(int(a.first), int(a.first)+n) }

// WrittenReward returns the reward before any weighting: a cell, and the list it belongs to.
func (a Action) WrittenReward() (Cell, *List) {
	return a.rewards.Cell(int(a.place)), &a.rewards.Distinct
}

// Rescaled reports whether a probability is the written one divided by [Action.Sum].
func (r *Row) Rescaled() bool { return r.rescaled }

// Weighted reports whether the reward is the written one times [Action.Sum].
func (a Action) Weighted() bool { return a.weighted }

// Whole reports that the probabilities of the successors surely sum to 1.
func (r *Row) Whole() bool { return !r.stops && (r.miss == 0 || r.rescaled) }

// Sum sets z to the sum of the written probabilities, with that of stopping.
func (a Action) Sum(z *rat.Frac) *rat.Frac {
	a.Miss(z)
	z.N.Add(&z.N, &z.D)
	return z
}

// Miss sets z to that sum minus 1.
func (a Action) Miss(z *rat.Frac) *rat.Frac {
	if a.miss == 0 {
		return z.SetNum(rat.Num{})
	}
	return z.SetAt(&a.misses, int(a.miss-1))
}

func (a Action) sum() rat.Num {
	if a.miss == 0 {
		return one
	}
	return a.misses.At(int(a.miss - 1)).Add(one)
}

// Reward returns the expected reward.
func (a Action) Reward() rat.Num {
	reward := a.rewards.At(int(a.place))
	if a.weighted {
		return reward.Mul(a.sum())
	}
	return reward
}

// Duration returns the mean time that the action takes.
func (a Action) Duration() rat.Num {
	if int(a.place) >= len(a.durations.Place) {
		return one
	}
	return a.durations.At(int(a.place))
}

// Probability returns the probability of successor k.
func (a Action) Probability(k int) rat.Num {
	p := a.probabilities.At(int(a.first) + k)
	if !a.rescaled {
		return p
	}
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	return w.share(p, a.Sum(&w.y))
}

// Rate returns the probability of successor k over the duration. If the action may stop, k = -1 is that.
func (a Action) Rate(k int) rat.Num {
	mean := a.Duration()
	if a.rescaled && a.sum().Mul(mean).Cmp(one) == 0 { // so that a decimal stays one
		return a.probabilities.At(int(a.first) + k)
	}
	return a.Probability(k).Quo(mean)
}

// Stop returns the probability that the episode ends.
func (a Action) Stop() rat.Num {
	if !a.stops {
		return rat.Num{}
	}
	return a.Probability(-1)
}

// Mass returns the sum of the probabilities of the successors.
func (a Action) Mass() rat.Num {
	switch {
	case a.Whole():
		return one
	case a.rescaled:
		return one.Sub(a.Stop())
	case a.stops:
		return a.sum().Sub(a.Stop())
	}
	return a.sum()
}

// Share returns p / sum. Where the denominator of p divides that of sum, as it does
// for a term of it, the shares of all terms get one denominator: sum's numerator.
func Share(p, sum rat.Num) rat.Num {
	w := workspaces.Get().(*workspace)
	defer workspaces.Put(w)
	return w.share(p, w.y.SetNum(sum))
}

func (w *workspace) share(p rat.Num, sum *rat.Frac) rat.Num {
	term := w.x.SetNum(p)
	factor, remainder := &w.t, &w.u
	factor.QuoRem(&sum.D, &term.D, remainder)
	if remainder.Sign() != 0 {
		return p.Quo(sum.Num())
	}
	// (n/d) / (N/D) = (n × D/d) / N
	return rat.FromInts(w.u.Mul(&term.N, factor), &sum.N)
}

// A Handle, embedded in mdp.Model, lets [Of] reach the table without a public method.
type Handle struct{ t *Table }

// NewHandle returns a handle on t.
func NewHandle(t *Table) Handle { return Handle{t} }

func (h *Handle) table() *Table { return h.t }

// Of returns the table of an mdp.Model that was built.
func Of(model interface{ table() *Table }) *Table { return model.table() }

var one = rat.Int(1)
