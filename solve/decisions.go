package solve

import (
	"context"
	"errors"
	"math"

	"dmdpcert/certify"
	"dmdpcert/internal/floats"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Decisions tell how clear the choices of an optimal policy are.
type Decisions struct {
	// Ties is the number of states with more than one optimal action. With a horizon, a state counts once for each stage.
	Ties int
	// TiesProven is false if the proof shows of some action only that it is no better. Ties then counts in floats.
	TiesProven bool
	// Closest is nil if no action loses by a finite amount.
	Closest *Decision
	// Margins has, by state, about how much the best rival loses at stage 0: 0 for a tie, and +Inf if there is none.
	Margins []float64
	// Stages is the number of a horizon's stages, from the first, that were looked at. A large problem has more.
	Stages int
}

// A Decision is that between the policy's action at a state and a rival that is worse.
type Decision struct {
	Stage, State  int
	Action, Rival int // of the model of that stage

	// Margin is the difference of the two Q-values, to within ErrorBound.
	Margin, ErrorBound rat.Num
	// Approximate says that the bound is not proven, or that floats could not rule out a clearly closer decision.
	Approximate bool
}

// Decisions counts the ties of the optimum r and finds its closest decision. It costs about one
// more check, and never solves again as [Result.QValues] may.
func (r *Result) Decisions(ctx context.Context) (*Decisions, error) {
	isProven := r != nil && r.Certificate != nil && r.Verdict != nil
	if !isProven || r.Verdict.Claim != certify.Optimal {
		return nil, errors.New("solve: only a proven optimum has ties and margins")
	}
	row, err := treatmentOf(r.problem())
	if err != nil {
		return nil, err
	}
	t := &tally{Decisions: Decisions{TiesProven: true}, closest: noRival}
	if err := row.decisions(ctx, r, t); err != nil {
		return nil, err
	}
	if t.Closest != nil {
		const slack = 0.99
		t.Closest.Approximate = !t.TiesProven || t.isUnproven || !(t.closest.others >= slack*t.Closest.Margin.Float64())
	}
	return &t.Decisions, nil
}

// A choosing is one decision at every state, with q(a) = r(a) - τ(a) gain(s) + γ Σ p(t) ahead(t).
type choosing struct {
	stage   int
	m       *mdp.Model
	chosen  func(s int) int
	optimal func(a int) bool // nil if that is not known of every action
	q       qSource

	ahead, gain []float64 // by state; no gain but for an average
	doubt       float64   // bounds the error of a Q-value that comes from theirs
}

// A rivalry is the closest of some decisions, as floats see it.
type rivalry struct {
	state, rival int
	gap, least   float64 // by which the rival loses, and a lower bound on that
	others       float64 // a lower bound on all the other gaps
}

var noRival = rivalry{rival: -1, gap: math.Inf(1), least: math.Inf(1), others: math.Inf(1)}

func closer(x, y rivalry) rivalry {
	if y.gap < x.gap {
		x, y = y, x
	}
	x.others = min(x.others, y.least, y.others)
	return x
}

// A tally adds up the decisions of some stages.
type tally struct {
	Decisions
	closest    rivalry
	isUnproven bool // the Q-values have no proven errors
}

func (t *tally) add(ctx context.Context, c *choosing) error {
	states := c.m.States()
	grain := par.Grain(states, states+c.m.Transitions())
	pieces := make([]rivalry, par.Pieces(states, grain))
	ties := make([]int, len(pieces))
	t.Margins = make([]float64, states)
	err := par.For(ctx, states, grain, func(lo, hi int) error {
		w := &weigher{choosing: c, reader: floats.NewReader(c.m, c.m.Discount().Float64())}
		piece := lo / grain
		pieces[piece] = noRival
		for s := lo; s < hi; s++ {
			own, isTied := w.rivalry(s)
			pieces[piece] = closer(pieces[piece], own)
			t.Margins[s] = max(own.gap, 0)
			if isTied {
				t.Margins[s] = 0
				ties[piece]++
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	best := noRival
	for piece := range pieces {
		best = closer(best, pieces[piece])
		t.Ties += ties[piece]
	}
	if best.rival >= 0 && best.gap <= t.closest.gap {
		t.Closest = c.decision(best)
	}
	t.closest = closer(best, t.closest)
	return nil
}

// decision takes the margin exactly.
func (c *choosing) decision(r rivalry) *Decision {
	d := &Decision{Stage: c.stage, State: r.state, Action: c.chosen(r.state), Rival: r.rival}
	own, ownError := c.q.at(d.Action)
	rival, rivalError := c.q.at(d.Rival)
	d.Margin = own.Sub(rival).Abs()
	d.ErrorBound = ownError.Add(rivalError)
	return d
}

// A weigher computes Q-values in floats, for one goroutine.
type weigher struct {
	*choosing
	reader  *floats.Reader
	weights []float64
}

func (w *weigher) rivalry(s int) (closest rivalry, isTied bool) {
	closest = noRival
	chosen := w.chosen(s)
	first, end := w.m.ActionRange(s)
	if chosen < 0 || end-first < 2 || !w.q.finite(chosen) {
		return closest, false
	}
	own, ownDoubt := w.weigh(s, chosen)
	for a := first; a < end; a++ {
		if a == chosen || !w.q.finite(a) {
			continue
		}
		q, doubt := w.weigh(s, a)
		gap := math.Abs(own - q)
		least := gap - ownDoubt - doubt
		ties := least <= 0
		if !(gap < math.MaxFloat64) { // the numbers are beyond floats
			gap, least = math.MaxFloat64, 0
		}
		if w.optimal != nil {
			ties = w.optimal(a)
		}
		isTied = isTied || ties
		if !ties {
			closest = closer(closest, rivalry{s, a, gap, least, math.Inf(1)})
		}
	}
	return closest, isTied
}

// weigh returns q(a), and a generous bound on its error.
func (w *weigher) weigh(s, a int) (q, doubt float64) {
	next := w.m.Successors(a)
	if len(next) > cap(w.weights) {
		w.weights = make([]float64, len(next))
	}
	weights := w.weights[:len(next)]
	w.reader.Weights(a, weights)
	q = w.reader.Reward(a)
	size := math.Abs(q)
	if w.gain != nil {
		spent := w.m.Duration(a).Float64() * w.gain[s]
		q -= spent
		size += math.Abs(spent)
	}
	for k, t := range next {
		q += weights[k] * w.ahead[t]
		size += weights[k] * math.Abs(w.ahead[t])
	}
	const rounding, underflow = 0x1p-52, 0x1p-1000
	return q, w.doubt + size*rounding*float64(len(next)+16) + underflow
}
