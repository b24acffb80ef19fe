package oracle

import (
	"cmp"
	"context"
	"math/big"
	"math/rand/v2"
	"slices"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// An Extended is a number, or with the number 0 an infinity of some sign.
type Extended struct {
	Infinity int
	Number   *big.Rat
}

func (x Extended) compare(y Extended) int {
	return cmp.Or(cmp.Compare(x.Infinity, y.Infinity), x.Number.Cmp(y.Number))
}

func (x Extended) meets(t *mdp.Threshold) bool {
	order := x.compare(Extended{Number: t.Bound.Rat()})
	return map[mdp.Relation]bool{"<": order < 0, "<=": order <= 0, ">": order > 0, ">=": order >= 0}[t.Relation]
}

// Optima returns the optimal values that the query of p is about, under any criterion.
func Optima(p *mdp.Problem) []Extended {
	m := p.Model()
	var numbers []*big.Rat
	switch p.Criterion() {
	case mdp.Horizon:
		numbers = Induce(p)[0]
	case mdp.Average:
		numbers = BestGains(m)
	default:
		numbers = Optimum(m)
	}
	values := make([]Extended, len(numbers))
	for s, x := range numbers {
		values[s] = Extended{Number: x}
		if x == nil {
			values[s] = Extended{-better(m), new(big.Rat)}
		}
	}
	if p.Query() == nil || !p.Query().EndlessIsInfinite {
		return values
	}
	for policy := range Policies(m) {
		for s, x := range Values(m, policy) {
			if x == nil {
				values[s] = Extended{1, new(big.Rat)}
			}
		}
	}
	return values
}

// A TrueAnswer has the fields of certify.Answer.
type TrueAnswer struct {
	Holds       *bool
	Value, High *Extended
}

// Answer returns the answer to the query of p.
func Answer(p *mdp.Problem) TrueAnswer {
	q, optima := p.Query(), Optima(p)
	var values []Extended
	meeting := 0
	for _, s := range q.States {
		x := optima[s]
		if q.Complement && x.Infinity == 0 {
			x.Number = new(big.Rat).Sub(big.NewRat(1, 1), x.Number)
		} else if q.Complement {
			x.Infinity = -x.Infinity
		}
		values = append(values, x)
		if q.Threshold != nil && x.meets(q.Threshold) {
			meeting++
		}
	}
	switch q.Filter {
	case mdp.ForAll:
		return TrueAnswer{Holds: new(meeting == len(values))}
	case mdp.Exists:
		return TrueAnswer{Holds: new(meeting > 0)}
	case mdp.Count:
		return TrueAnswer{Value: &Extended{Number: big.NewRat(int64(meeting), 1)}}
	case mdp.Range:
		return TrueAnswer{Value: new(filtered(mdp.Min, values)), High: new(filtered(mdp.Max, values))}
	}
	result := filtered(q.Filter, values)
	if q.Threshold != nil {
		return TrueAnswer{Holds: new(result.meets(q.Threshold))}
	}
	return TrueAnswer{Value: &result}
}

func filtered(f mdp.Filter, values []Extended) Extended {
	switch f {
	case mdp.Single, mdp.Min:
		return slices.MinFunc(values, Extended.compare)
	case mdp.Max:
		return slices.MaxFunc(values, Extended.compare)
	}
	sum := new(big.Rat)
	for _, x := range values {
		if x.Infinity != 0 {
			return x
		}
		sum.Add(sum, x.Number)
	}
	if f == mdp.Mean {
		sum.Quo(sum, big.NewRat(int64(len(values)), 1))
	}
	return Extended{Number: sum}
}

// RandomQuery returns a small problem of any criterion that has an answer. Probabilities, infinite values,
// and thresholds that equal a value are all common.
func RandomQuery(rng *rand.Rand) *mdp.Problem {
	p, endless := randomQuestion(rng)
	n := p.Model().States()
	filters := []mdp.Filter{mdp.Single, mdp.Min, mdp.Max, mdp.Range, mdp.Sum, mdp.Mean, mdp.ForAll, mdp.Exists, mdp.Count}
	q := &mdp.Query{Filter: filters[rng.IntN(len(filters))], Complement: rng.IntN(4) == 0, EndlessIsInfinite: endless}
	q.States = rng.Perm(n)[:1+rng.IntN(n)]
	if q.Filter == mdp.Single {
		q.States = q.States[:1]
	}
	slices.Sort(q.States)
	if q.Filter.TestsEach() || q.Filter != mdp.Range && rng.IntN(2) == 0 {
		relations := []mdp.Relation{mdp.Below, mdp.AtMost, mdp.Above, mdp.AtLeast}
		bounds := []rat.Num{{}, rat.Int(1), rat.New(1, 2), rat.FromRat(Optima(p)[q.States[0]].Number)}
		q.Threshold = &mdp.Threshold{Relation: relations[rng.IntN(4)], Bound: bounds[rng.IntN(4)]}
	}
	return must(p.WithQuery(q))
}

func randomQuestion(rng *rand.Rand) (p *mdp.Problem, endless bool) {
	switch rng.IntN(9) {
	case 0:
		return Random(rng, []string{"1/2", "9/10"}).Problem(), false
	case 1:
		return RandomHorizon(rng), false
	case 2:
		return AverageProblem(AverageModel(rng)), false
	case 3:
		return ChancesInStages(rng), false
	case 4, 5:
		return Chances(rng).Problem(), false
	case 6, 7:
		return Gainful(rng).Problem(), true
	}
	for {
		if m := Undiscounted(rng); Certifiable(m) {
			return m.Problem(), false
		}
	}
}

// Chances returns a small model of discount 1 whose values are probabilities.
func Chances(rng *rand.Rand) *mdp.Model {
	return withChances(rng, Undiscounted(rng), rng.IntN(2) == 0)
}

// ChancesInStages is [Chances] for a horizon, whose rewards may change with the stage.
func ChancesInStages(rng *rand.Rand) *mdp.Problem {
	m := Chances(rng)
	q := mdp.Question{Horizon: rng.IntN(6), Terminal: rat.NewVector(m.States())}
	for s := range m.States() {
		q.Terminal.Set(s, randomShare(rng))
	}
	if q.Horizon > 0 && rng.IntN(2) == 0 {
		q.Stages = []mdp.Stage{{Model: m}}
		for range q.Horizon - 1 {
			q.Stages = append(q.Stages, mdp.Stage{Model: withChances(rng, m, m.Minimize())})
		}
	}
	return must(mdp.NewProblem(context.Background(), m, q))
}

func withChances(rng *rand.Rand, m *mdp.Model, minimize bool) *mdp.Model {
	return withRewards(m, mdp.Rewrite{Minimize: minimize}, func(a int) rat.Num {
		return rat.Int(1).Sub(m.Mass(a)).Mul(randomShare(rng))
	})
}

// randomShare returns 0, 1/2 or most often 1.
func randomShare(rng *rand.Rand) rat.Num { return rat.New(min(rng.Int64N(5), 2), 2) }

// Gainful returns a small model that allows [mdp.Query.EndlessIsInfinite].
func Gainful(rng *rand.Rand) *mdp.Model {
	m := Undiscounted(rng)
	return withRewards(m, mdp.Rewrite{MustEnd: m.MustEnd()}, func(a int) rat.Num {
		if m.MustEnd() {
			return m.Reward(a)
		}
		return m.Reward(a).Abs()
	})
}

func withRewards(m *mdp.Model, r mdp.Rewrite, reward func(a int) rat.Num) *mdp.Model {
	r.Action = func(_, a int) (rat.Num, int) {
		if a < 0 {
			return rat.Num{}, mdp.Unchanged
		}
		return reward(a), mdp.Unchanged
	}
	return must(m.Rewrite(context.Background(), r))
}

func must[T any](x T, err error) T {
	if err != nil {
		panic(err)
	}
	return x
}
