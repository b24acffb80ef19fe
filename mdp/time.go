package mdp

import (
	"errors"
	"fmt"
	"slices"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/rat"
)

// Time says how long the actions of a model take.
//
// Whatever it is, an action has probabilities, a reward for the whole step, and a mean
// duration. A model with time, which is any but a Discrete one, has the discount 1.
type Time string

// The kinds of time.
const (
	Discrete   Time = ""            // each action takes one step
	SemiMarkov Time = "semi-Markov" // only the mean of each duration is known
	Continuous Time = "continuous"  // the model was given as rates, so each duration is exponential
)

// Time returns the kind of time that the model has.
func (m *Model) Time() Time { return m.orZero().time }

// Duration returns the mean time that action a takes, which is positive. It is 1 in discrete time.
func (m *Model) Duration(a int) rat.Num { return m.table.Action(a).Duration() }

// SetRates makes time [Continuous]: Next and NextReward take rates in place of probabilities.
//
// An action whose rates have the sum Λ gets their shares as its probabilities, and the duration 1/Λ.
// Its Reward is earned with whichever transition happens, be it to the same state.
// If Λ is 0, it stays for ever and earns only its RewardRate.
func (b *Builder) SetRates() { b.setTime(Continuous) }

func (b *Builder) setTime(time Time) {
	if b.failed() {
		return
	}
	if b.time != Discrete && b.time != time {
		b.fail(errors.New("the model has both rates and durations, and the rates already say " +
			"how long an action takes: leave out the durations, or give probabilities"))
	}
	b.time = time
}

// Duration gives the mean time that the open action takes, and makes time [SemiMarkov].
// An action that is given none takes 1. A later call in the same action gives
// that of the transitions which follow it, and the action gets their expectation.
func (b *Builder) Duration(mean rat.Num) {
	if !b.ready() {
		return
	}
	if mean.Sign() <= 0 {
		b.fail(fmt.Errorf("%s has the duration %s: durations must be above 0", b.describeOpen(), mean.Brief()))
	}
	b.setTime(SemiMarkov)
	b.addTimePart(duration, mean)
}

// RewardRate gives what the open action earns for each unit of time, besides its rewards.
// It may be repeated, and must then be the same.
func (b *Builder) RewardRate(r rat.Num) {
	if b.ready() {
		b.addTimePart(rewardRate, r)
	}
}

func (b *Builder) addTimePart(r role, x rat.Num) {
	if b.open.role != r || b.openNumber != x {
		b.timeParts++
		b.beginRun(r, x)
		b.open.line = b.lineNow()
	}
}

// setDiscountAside serves a model with time, and one that is built for the average.
func (b *Builder) setDiscountAside() {
	isBelow1 := func(discount *rat.Num) bool { return discount != nil && discount.Cmp(one) != 0 }
	if b.mustEnd && b.options.Criterion == Average {
		b.Notice(`the file's "must_end" is set aside: in the long-run average no policy has to end`)
	}
	asked := b.options.Discount
	switch {
	case isBelow1(asked) && b.options.Criterion == Average:
		b.fail(errors.New("the long-run average has no discount: give --average or --discount, not both"))
	case isBelow1(asked):
		b.fail(stepDiscountError(*asked, b.time))
	case !isBelow1(b.discount):
	case b.options.Criterion == Average:
		b.Notice(fmt.Sprintf("the file's discount %s is set aside: the long-run average has none", b.discount.Brief()))
	case asked != nil:
		b.Notice(fmt.Sprintf("the file's discount %s is set aside: the model has time, not steps", b.discount.Brief()))
	default:
		b.fail(stepDiscountError(*b.discount, b.time))
	}
}

func stepDiscountError(discount rat.Num, time Time) error {
	return fmt.Errorf("the discount %s could be for each transition or for each unit of time, since the model has %s: "+
		"in its place, ask for %s", discount.Brief(), time.source(), time.questions())
}

// source names what gives a model this time.
func (t Time) source() string {
	if t == Continuous {
		return "rates"
	}
	return "durations"
}

// questions lists what can be asked of a model with this time.
func (t Time) questions() string {
	list := "the reward per unit of time with --average, "
	if t == Continuous {
		list += "the discounted reward with --discount-rate A, "
	}
	return list + "a probability with --reach GOAL, or a total with --until GOAL"
}

// setRewardRate gives w a reward rate, which must be the one that it has if it is a repeat.
func setRewardRate(w *compact.Written, r rat.Num, isRepeat bool) error {
	if isRepeat && r.Cmp(w.RewardRate) != 0 {
		return fmt.Errorf("the reward rate is %s here and %s before: an action has one, "+
			"so repeat it on each of its lines", r.Brief(), w.RewardRate.Brief())
	}
	w.RewardRate = r
	return nil
}

// changeDuration gives a duration to the transitions of w from a place on.
func changeDuration(w *compact.Written, place int, mean rat.Num) {
	if w.Duration.Sign() != 0 && w.Duration.Cmp(mean) != 0 {
		padDurations(w, place)
	}
	w.Duration = mean
}

func padDurations(w *compact.Written, length int) {
	for w.Durations.Len() < length {
		w.Durations.Append(w.Duration)
	}
}

func (b *Builder) noteIdleRows() {
	if rows := b.options.Rows; rows != "" && rows != Strict {
		b.Notice(fmt.Sprintf("--rows %s changes no rate: it is for probabilities", rows))
	}
}

// withRoomToStay returns the source with room for a transition in each action.
func withRoomToStay(source *compact.Source) *compact.Source {
	wider := *source
	wider.FirstNext = make([]int32, len(source.FirstNext))
	for a := range source.ActionName {
		wider.FirstNext[a+1] = wider.FirstNext[a] + max(source.FirstNext[a+1]-source.FirstNext[a], 1)
	}
	room := int(wider.FirstNext[len(source.ActionName)])
	if room == len(source.Next) {
		return source
	}
	wider.Next = make([]int32, room)
	return &wider
}

// stayIfStill makes action a, just read, a loop of rate 1 if it has no positive rate.
func (b *blockMaker) stayIfStill(a int) {
	w := &b.written
	if slices.ContainsFunc(w.Probabilities.Cells, func(c compact.Cell) bool { return !c.Zero() }) {
		return
	}
	earned := w.RewardRate
	w.Reset()
	w.RewardRate = earned
	w.Next = append(w.Next, int32(b.m.StateOf(a)))
	w.Probabilities.Append(one)
}

// addTimed adds the action just read, with its row and with what [treatment.reward] returned.
func (b *blockMaker) addTimed(row int, reward rat.Num, weighted bool) error {
	t, w := &b.rows[row].treatment, &b.written
	if weighted {
		reward = reward.Mul(t.miss.Add(one))
	}
	reward, mean := t.timed(w, reward)
	if mean.Sign() <= 0 {
		return errors.New("it has durations only on transitions that never happen: give it a successor")
	}
	b.writer.AddAction(row, shortened(reward), false)
	b.writer.SetDuration(shortened(mean))
	return nil
}

// timed returns the reward of a whole step and its mean duration, given the reward that takes no time.
//
// A row with the sum S whose gap falls on staying put is tried again until it moves, 1/S times
// on average. That is a row divided by S, which takes 1/S as long and earns 1/S as much.
func (t *treatment) timed(w *compact.Written, instant rat.Num) (reward, mean rat.Num) {
	switch {
	case w.Durations.Len() > 0:
		mean = t.expect(w, &w.Durations)
	case w.Duration.Sign() != 0:
		mean = w.Duration
	default:
		mean = one
	}
	if t.done == jumped || t.done == stayed {
		mean = mean.Quo(t.miss.Add(one))
	}
	if t.done == stayed {
		instant = instant.Sub(w.Reward).Add(w.Reward.Quo(t.miss.Add(one)))
	}
	return instant.Add(w.RewardRate.Mul(mean)), mean
}

// shortened returns x in lowest terms if that is cheap.
func shortened(x rat.Num) rat.Num {
	if _, _, ok := x.Words(); ok {
		return x.Reduce()
	}
	return x
}
