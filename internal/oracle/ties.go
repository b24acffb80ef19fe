package oracle

import (
	"context"
	"math/rand/v2"
	"strconv"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Tied returns a model of at most 10 states that is full of exact ties: moves that
// commute, a lottery that may be drawn early or late, symmetric copies, or different
// rows that happen to be worth the same. The discounts may include "1".
func Tied(rng *rand.Rand, discounts []string) *mdp.Model {
	d := newDraft(rng, discounts[rng.IntN(len(discounts))])
	d.addStates(2 + rng.IntN(2))
	for s := range d.states {
		for range 1 + rng.IntN(2) {
			d.add(s, d.randomAction())
		}
	}
	switch rng.IntN(4) {
	case 0:
		d.addCommutingMoves()
	case 1:
		d.addLateLottery()
	case 2:
		d.addCopy()
	default:
		d.addCoincidences()
	}
	return d.build()
}

// Undiscounted returns a model of discount 1 with at most 5 states and 3 actions in
// each. Loops of zero reward, rewards of one sign or both, doomed states and must_end
// are all common, and so are models that are not [Certifiable].
func Undiscounted(rng *rand.Rand) *mdp.Model {
	d := newDraft(rng, "1")
	d.addStates(1 + rng.IntN(5))
	for s := range d.states {
		for range []int{0, 1, 1, 2, 2, 2, 2, 3}[rng.IntN(8)] {
			d.add(s, d.randomAction())
		}
	}
	return d.build()
}

// A draft is a model in the making. Its rewards are gains, whatever the objective.
type draft struct {
	rng               *rand.Rand
	discount          rat.Num
	minimize, mustEnd bool
	endless           bool    // no action stops
	gains             []int64 // to draw from
	states            [][]draftAction
}

type draftAction struct {
	gain     rat.Num
	next     []mdp.Outcome // the state may be mdp.Stop
	duration rat.Num       // 0 for none
}

func newDraft(rng *rand.Rand, discount string) *draft {
	gains := [][]int64{{0, 0, 0, 1}, {0, 0, -1, -2}, {0, 0, 0, -1, -1, 1}, {-3, -2, -1, 0, 1, 2}}
	return &draft{
		rng:      rng,
		discount: rat.MustParse(discount),
		minimize: rng.IntN(3) == 0,
		mustEnd:  rng.IntN(3) == 0,
		gains:    gains[rng.IntN(len(gains))],
	}
}

// addStates adds n states without actions, and returns the first.
func (d *draft) addStates(n int) int {
	d.states = append(d.states, make([][]draftAction, n)...)
	return len(d.states) - n
}

func (d *draft) add(s int, a draftAction) { d.states[s] = append(d.states[s], a) }

func (d *draft) randomGain() rat.Num { return rat.Int(d.gains[d.rng.IntN(len(d.gains))]) }

func (d *draft) randomChance() rat.Num {
	return []rat.Num{rat.New(1, 2), rat.New(1, 3), rat.New(9, 10)}[d.rng.IntN(3)]
}

func (d *draft) randomAction() draftAction {
	target := func() int {
		if d.rng.IntN(4) == 0 && !d.endless {
			return mdp.Stop
		}
		return d.rng.IntN(len(d.states))
	}
	if d.rng.IntN(2) == 0 {
		return draftAction{gain: d.randomGain(), next: surely(target())}
	}
	return draftAction{gain: d.randomGain(), next: lottery(d.randomChance(), target(), target())}
}

func surely(t int) []mdp.Outcome { return []mdp.Outcome{{State: t, Probability: rat.Int(1)}} }

// lottery leads to win with probability p, and else to lose.
func lottery(p rat.Num, win, lose int) []mdp.Outcome {
	return []mdp.Outcome{{State: win, Probability: p}, {State: lose, Probability: rat.Int(1).Sub(p)}}
}

// addCommutingMoves adds a state that tosses two coins in either order. Their
// outcomes together pick one of the earlier states.
func (d *draft) addCommutingMoves() {
	var end [2][2]int
	for i := range 4 {
		end[i/2][i%2] = d.rng.IntN(len(d.states))
	}
	p, q := d.randomChance(), d.randomChance()
	firstGain, secondGain := d.randomGain(), d.randomGain()
	start := d.addStates(1)
	afterP := d.addStates(2)
	afterQ := d.addStates(2)
	d.add(start, draftAction{gain: firstGain, next: lottery(p, afterP, afterP+1)})
	d.add(start, draftAction{gain: firstGain, next: lottery(q, afterQ, afterQ+1)})
	for i := range 2 {
		d.add(afterP+i, draftAction{gain: secondGain, next: lottery(q, end[i][0], end[i][1])})
		d.add(afterQ+i, draftAction{gain: secondGain, next: lottery(p, end[0][i], end[1][i])})
	}
	d.add(0, draftAction{gain: d.randomGain(), next: surely(start)})
}

// addLateLottery adds a state that draws between states 0 and 1, before a walk of
// one or two steps or after it.
func (d *draft) addLateLottery() {
	p := d.randomChance()
	win, lose := 0, 1
	undrawn := lottery(p, win, lose)
	for range 1 + d.rng.IntN(2) {
		gain := d.randomGain()
		step := d.addStates(3)
		d.add(step, draftAction{gain: gain, next: surely(win)})
		d.add(step+1, draftAction{gain: gain, next: surely(lose)})
		d.add(step+2, draftAction{gain: gain, next: undrawn})
		win, lose = step, step+1
		undrawn = surely(step + 2)
	}
	start := d.addStates(1)
	gain := d.randomGain()
	d.add(start, draftAction{gain: gain, next: lottery(p, win, lose)})
	d.add(start, draftAction{gain: gain, next: undrawn})
}

// addCopy doubles the states. Each move of a copy leads to its target or to the
// target's copy, and one more state chooses between state 0 and its copy.
func (d *draft) addCopy() {
	n := len(d.states)
	d.addStates(n + 1)
	for s := range n {
		for _, a := range d.states[s] {
			twin := draftAction{gain: a.gain, duration: a.duration}
			for _, o := range a.next {
				if o.State != mdp.Stop {
					o.State += n * d.rng.IntN(2)
				}
				twin.next = append(twin.next, o)
			}
			d.add(n+s, twin)
		}
	}
	d.add(2*n, draftAction{next: surely(0)})
	d.add(2*n, draftAction{next: surely(n)})
}

// addCoincidences gives each state one more action, with the reward that makes it
// worth exactly as much as the best.
func (d *draft) addCoincidences() {
	m := d.build()
	optimum := Optimum(m)
	gainAt := func(s int) rat.Num { return rat.FromRat(optimum[s]).Mul(rat.Int(int64(better(m)))) }
	for s := range d.states {
		t := d.rng.IntN(len(d.states))
		if optimum[s] != nil && optimum[t] != nil {
			gain := gainAt(s).Sub(d.discount.Mul(gainAt(t)))
			d.add(s, draftAction{gain: gain.Reduce(), next: surely(t)})
		}
	}
}

func (d *draft) build() *mdp.Model {
	b := mdp.NewBuilder(mdp.Options{Minimize: d.minimize})
	b.SetDiscount(d.discount)
	b.SetMustEnd(d.mustEnd && d.discount.Cmp(rat.Int(1)) == 0)
	for s := range d.states {
		b.State(strconv.Itoa(s))
	}
	b.Initial(len(d.states)-1, rat.Int(1))
	for s, all := range d.states {
		for i, a := range all {
			b.Action(s, string(rune('a'+i)))
			if d.minimize {
				a.gain = a.gain.Neg()
			}
			b.Reward(a.gain)
			if a.duration.Sign() != 0 {
				b.Duration(a.duration)
			}
			for _, o := range a.next {
				b.Next(o.State, o.Probability)
			}
		}
	}
	m, err := b.Build(context.Background())
	if err != nil {
		panic(err) // every draft is valid
	}
	return m
}
