package audit_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A world is a model as a solver in floats sees it, with outcomes that may be marked as terminated.
type world [][]action // by state

type action struct {
	reward     float64
	next       []int // all equally likely
	terminated bool
}

func randomWorld(rng *rand.Rand, states, actions int) world {
	w := make(world, states)
	for s := range w {
		for range actions {
			next := []int{rng.IntN(states), rng.IntN(states)}
			w[s] = append(w[s], action{float64(1 + rng.IntN(999)), next, rng.IntN(6) == 0})
		}
	}
	return w
}

// unmarked returns the world of a solver that ignores the mark.
func (w world) unmarked() world {
	other := make(world, len(w))
	for s := range w {
		for _, a := range w[s] {
			other[s] = append(other[s], action{a.reward, a.next, false})
		}
	}
	return other
}

func (w world) model(discount float64) *mdp.Model {
	var lines []string
	for s := range w {
		for k, a := range w[s] {
			outcomes := "stop:1"
			if !a.terminated {
				outcomes = ""
				for _, t := range a.next {
					outcomes += fmt.Sprintf(" %d:1/%d", t, len(a.next))
				}
			}
			lines = append(lines, fmt.Sprintf("%d a%d %v -> %s", s, k, a.reward, outcomes))
		}
	}
	return oracle.Must(fmt.Sprint(discount), strings.Join(lines, ";"))
}

// A solver is textbook value iteration.
type solver struct {
	discount          float64
	sweeps            int
	minimize, inPlace bool
}

func (v solver) solve(w world) (values []float64, policy []int) {
	values, policy = make([]float64, len(w)), make([]int, len(w))
	for range v.sweeps {
		before := values
		if !v.inPlace {
			before = slices.Clone(values)
		}
		for s := range w {
			q := make([]float64, len(w[s]))
			for k, a := range w[s] {
				q[k] = a.worth(before, v.discount)
			}
			values[s] = slices.Max(q)
			if v.minimize {
				values[s] = slices.Min(q)
			}
			policy[s] = slices.Index(q, values[s])
		}
	}
	return values, policy
}

func (a action) worth(values []float64, discount float64) float64 {
	q := a.reward
	for _, t := range a.next {
		if !a.terminated {
			q += discount * values[t] / float64(len(a.next))
		}
	}
	return q
}

func valuesAnswer(values []float64) audit.Answer {
	v := new(rat.Vector)
	for _, x := range values {
		v.Append(rat.MustParse(strconv.FormatFloat(x, 'e', 9, 64)))
	}
	return audit.Answer{Values: v}
}

func (w world) policyAnswer(policy []int) audit.Answer {
	shares := new(rat.Vector)
	for s := range w {
		for k := range w[s] {
			if k == policy[s] {
				shares.Append(rat.Int(1))
			} else {
				shares.Append(rat.Num{})
			}
		}
	}
	return audit.Answer{Policy: shares}
}

// diagnose returns the causes that an audit finds, and whether it failed.
func (w world) diagnose(t *testing.T, discount float64, answer audit.Answer) (causes []audit.Cause, failed bool) {
	suppose := func(_ context.Context, cause audit.Cause) (*mdp.Model, audit.Answer, error) {
		if cause != audit.Terminated {
			return nil, audit.Answer{}, nil
		}
		return w.unmarked().model(discount), answer, nil
	}
	options := audit.Options{Tolerance: new(rat.New(1, 1000)), Suppose: suppose}
	r, err := audit.Judge(t.Context(), w.model(discount), answer, options)
	require.NoError(t, err)
	for _, d := range r.Diagnose(t.Context()) {
		causes = append(causes, d.Cause)
	}
	return causes, !r.Findings().Passed
}

// wrongAnswers returns answers that have no cause, by how they were made.
func wrongAnswers(rng *rand.Rand, w world, discount float64) map[string]audit.Answer {
	values, policy := solver{discount: discount, sweeps: 3000}.solve(w)
	changed := func(change func(s int, x float64) float64) audit.Answer {
		wrong := make([]float64, len(values))
		for s, x := range values {
			wrong[s] = change(s, x)
		}
		return valuesAnswer(wrong)
	}
	size, victim := math.Pow(10, 4*rng.Float64()), rng.IntN(len(w))
	guessed, slipped := slices.Clone(policy), slices.Clone(policy)
	for s := range guessed {
		guessed[s] = rng.IntN(len(w[s]))
	}
	slipped[victim] = guessed[victim]
	return map[string]audit.Answer{
		"garbage": changed(func(int, float64) float64 { return size * rng.Float64() }),
		"noise":   changed(func(_ int, x float64) float64 { return x + size*rng.NormFloat64() }),
		"shrunk":  changed(func(_ int, x float64) float64 { return x * rng.Float64() }),
		"zeros":   changed(func(int, float64) float64 { return 0 }),
		"one value": changed(func(s int, x float64) float64 {
			if s == victim {
				return x * rng.Float64()
			}
			return x
		}),
		"guessed policy": w.policyAnswer(guessed),
		"one action":     w.policyAnswer(slipped),
	}
}

func TestAnswersThatAreWrongAtRandomGetNoDiagnosis(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 5))
	failures := 0
	for trial := range 300 {
		w := randomWorld(rng, []int{2, 2, 3, 4, 12}[trial%5], 2+rng.IntN(2))
		discount := []float64{0.5, 0.9, 0.99}[trial%3]
		for kind, answer := range wrongAnswers(rng, w, discount) {
			causes, failed := w.diagnose(t, discount, answer)
			assert.Empty(t, causes, "trial %d, %s", trial, kind)
			if failed {
				failures++
			}
		}
	}
	assert.Greater(t, failures, 1500)
}

func TestAnswersWithAKnownCauseKeepTheirDiagnosis(t *testing.T) {
	const discount, converged = 0.95, 1000
	rng := rand.New(rand.NewPCG(21, 6))
	for trial := range 40 {
		w := randomWorld(rng, 12, 3)
		values := func(v solver, w world) audit.Answer {
			values, _ := v.solve(w)
			return valuesAnswer(values)
		}
		_, worst := solver{discount: discount, sweeps: converged, minimize: true}.solve(w)
		for i, c := range []struct {
			want   audit.Cause
			answer audit.Answer
		}{
			{audit.EarlyStop, values(solver{discount: discount, sweeps: 2 + trial%4}, w)},
			{audit.EarlyStop, values(solver{discount: discount, sweeps: 2 + trial%4, inPlace: true}, w)},
			{audit.OtherDiscount, values(solver{discount: 0.9, sweeps: converged}, w)},
			{audit.OtherDiscount, values(solver{discount: 0.9, sweeps: 90}, w)}, // to four digits
			{audit.OtherDiscount, values(solver{discount: 0.975, sweeps: converged}, w)},
			{audit.OppositeDirection, values(solver{discount: discount, sweeps: converged, minimize: true}, w)},
			{audit.OppositeDirection, w.policyAnswer(worst)},
			{audit.Terminated, values(solver{discount: discount, sweeps: converged}, w.unmarked())},
		} {
			if causes, failed := w.diagnose(t, discount, c.answer); failed {
				assert.Equal(t, []audit.Cause{c.want}, causes, "trial %d, answer %d", trial, i)
			}
		}
	}
}

// cliffWalking is Gymnasium's: 4 rows of 12, and the actions up, right, down and left.
func cliffWalking() world {
	const start, goal = 36, 47
	w := make(world, 48)
	for s := range w {
		for _, step := range [][2]int{{-1, 0}, {0, 1}, {1, 0}, {0, -1}} {
			t := 12*min(max(s/12+step[0], 0), 3) + min(max(s%12+step[1], 0), 11)
			a := action{-1, []int{t}, t == goal}
			if start < t && t < goal {
				a = action{-100, []int{start}, false}
			}
			w[s] = append(w[s], a)
		}
	}
	return w
}

func TestTheSafePathOnCliffWalkingIsNotBlamedOnTheMark(t *testing.T) {
	const up, right, down = 0, 1, 2
	safe := make([]int, 48)
	for s := range safe {
		switch {
		case s%12 == 11:
			safe[s] = down
		case s < 12:
			safe[s] = right
		default:
			safe[s] = up
		}
	}
	w := cliffWalking()
	causes, failed := w.diagnose(t, 0.99, w.policyAnswer(safe))
	assert.True(t, failed)
	assert.Empty(t, causes)
}

func TestAPolicyThatIgnoresTheMarkAtManyStatesIsDiagnosed(t *testing.T) {
	w := make(world, 8)
	for s := range w {
		w[s] = []action{{1, []int{s}, false}, {2, []int{s}, true}}
	}
	_, policy := solver{discount: 0.9, sweeps: 200}.solve(w.unmarked())
	causes, _ := w.diagnose(t, 0.9, w.policyAnswer(policy))
	assert.Equal(t, []audit.Cause{audit.Terminated}, causes)
}
