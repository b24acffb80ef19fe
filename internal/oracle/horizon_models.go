package oracle

import (
	"context"
	"math/rand/v2"
	"strconv"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// HorizonProblem asks a horizon of a model that is known to allow it, with terminal values by state or none.
func HorizonProblem(m *mdp.Model, horizon int, terminal ...string) *mdp.Problem {
	q := mdp.Question{Criterion: mdp.Horizon, Horizon: horizon}
	if terminal != nil {
		q.Terminal = new(rat.Vector)
	}
	for _, value := range terminal {
		q.Terminal.Append(rat.MustParse(value))
	}
	return mustAsk(m, q)
}

// StagedProblem returns the problem that has these models at its stages.
func StagedProblem(models ...*mdp.Model) *mdp.Problem {
	q := mdp.Question{Criterion: mdp.Horizon}
	for _, m := range models {
		q.Stages = append(q.Stages, mdp.Stage{Model: m})
	}
	return mustAsk(models[0], q)
}

func mustAsk(m *mdp.Model, q mdp.Question) *mdp.Problem {
	p, err := mdp.NewProblem(context.Background(), m, q)
	if err != nil {
		panic(err)
	}
	return p
}

// RandomHorizon returns a problem of at most 6 states, 4 actions in each and 8 stages, aimed at the
// boundaries: ties, near ties, twin states, costs, stops, actions that come and go with the stage,
// rows that are rescaled, and probabilities below 1e-300.
func RandomHorizon(rng *rand.Rand) *mdp.Problem {
	d := horizonDraw{
		rng:         rng,
		options:     mdp.Options{Minimize: rng.IntN(3) == 0, Rows: mdp.Rescale},
		discount:    rat.MustParse([]string{"1", "1", "1", "1", "0.9", "2/3", "0.9999999999999999999999", "0"}[rng.IntN(8)]),
		kinds:       1 + rng.IntN(3),
		twins:       1 + rng.IntN(2),
		rewardStyle: rng.IntN(7),
		rowStyle:    rng.IntN(6),
	}
	models := []*mdp.Model{d.model()}
	q := mdp.Question{Criterion: mdp.Horizon, Horizon: rng.IntN(9)}
	if d.rowStyle == 2 { // each stage adds a thousand bits
		q.Horizon /= 2
	}
	if q.Horizon > 0 && rng.IntN(2) == 0 {
		models = append(models, d.model(), d.model())
		for range q.Horizon {
			q.Stages = append(q.Stages, mdp.Stage{Model: models[rng.IntN(3)]})
		}
		models[0] = q.Stages[0].Model
	}
	if rng.IntN(2) == 0 || d.rewardStyle == noRewards {
		q.Terminal = new(rat.Vector)
		for range d.kinds {
			value := randomReward(rng, d.rewardStyle%noRewards)
			for range d.twins {
				q.Terminal.Append(value)
			}
		}
	}
	return mustAsk(models[0], q)
}

// A horizonDraw is what the stages of a random problem share. The states of one kind are twins of equal value.
type horizonDraw struct {
	rng                   *rand.Rand
	options               mdp.Options
	discount              rat.Num
	kinds, twins          int
	rewardStyle, rowStyle int
}

const noRewards = 6

func (d horizonDraw) model() *mdp.Model {
	b := mdp.NewBuilder(d.options)
	b.SetDiscount(d.discount)
	for s := range d.kinds * d.twins {
		b.State(strconv.Itoa(s))
	}
	if d.rowStyle%2 == 0 {
		b.Initial(0, rat.Int(1))
	}
	for kind := range d.kinds {
		var reward rat.Num
		var row []mdp.Outcome
		for _, name := range d.rng.Perm(4)[:[]int{0, 1, 2, 2, 3, 3, 4, 4}[d.rng.IntN(8)]] {
			if row == nil || d.rng.IntN(3) > 0 { // or else a tie with the action before
				reward, row = d.reward(), d.row()
			}
			for twin := range d.twins {
				b.Action(kind*d.twins+twin, string(rune('a'+name)))
				b.Reward(reward)
				d.addRow(b, row)
			}
		}
	}
	m, err := b.Build(context.Background())
	if err != nil {
		panic(err)
	}
	return m
}

func (d horizonDraw) reward() rat.Num {
	if d.rewardStyle == noRewards {
		return rat.Num{}
	}
	return randomReward(d.rng, d.rewardStyle)
}

// row returns probabilities by kind, or of stopping.
func (d horizonDraw) row() (row []mdp.Outcome) {
	left := rat.Int(1)
	for last := false; !last; {
		last = len(row) == 2 || d.rng.IntN(3) == 0
		p := left
		if !last {
			p = left.Mul(d.share()).Reduce()
		}
		left = left.Sub(p)
		kind := d.rng.IntN(d.kinds)
		if d.rng.IntN(10) == 0 {
			kind = mdp.Stop
		}
		row = append(row, mdp.Outcome{State: kind, Probability: p})
	}
	if d.rowStyle == 5 { // so that it is rescaled
		row[0].Probability = row[0].Probability.Mul(rat.New(1e7+d.rng.Int64N(3), 1e7))
	}
	return row
}

func (d horizonDraw) share() rat.Num {
	switch d.rowStyle {
	case 0:
		return rat.New(1, 2)
	case 1, 5:
		return rat.New(1+d.rng.Int64N(2), 3)
	case 2:
		return rat.MustParse([]string{"1e-310", "3e-305", "0.5"}[d.rng.IntN(3)])
	case 3:
		return rat.New(1+d.rng.Int64N(1e17-1), 1e17)
	}
	return rat.New(1, 2+d.rng.Int64N(1<<40))
}

// addRow gives the probability of each kind to one of its states, or splits it between two.
func (d horizonDraw) addRow(b *mdp.Builder, row []mdp.Outcome) {
	for _, outcome := range row {
		if outcome.State == mdp.Stop {
			b.Next(mdp.Stop, outcome.Probability)
			continue
		}
		for range 2 {
			b.Next(outcome.State*d.twins+d.rng.IntN(d.twins), outcome.Probability.Mul(rat.New(1, 2)))
		}
	}
}
