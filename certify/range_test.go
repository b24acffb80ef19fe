package certify_test

import (
	"cmp"
	"context"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/certify"
	stops "dmdpcert/internal/countdown"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
	"dmdpcert/solve"
)

func requireTrueRanges(t testing.TB, c *certify.Certificate, verdict *certify.Verdict) {
	isOptimal := func(theta rat.Num, policy certify.Schedule) bool {
		p, err := c.Line().At(t.Context(), theta)
		require.NoError(t, err)
		return oracle.IsOptimal(p, policy)
	}
	for i, span := range c.Evidence.(*certify.Ranges).Spans {
		for k := range int64(5) {
			require.True(t, isOptimal(span.Low.Inner.Add(span.High.Inner.Sub(span.Low.Inner).Mul(rat.New(k, 4))), span.Policy))
		}
		low, high := verdict.Switches(i)
		require.Equal(t, [2]bool{span.Low.Outer != nil, span.High.Outer != nil}, [2]bool{low != nil, high != nil})
		require.False(t, low != nil && isOptimal(*span.Low.Outer, span.Policy))
		require.False(t, high != nil && isOptimal(*span.High.Outer, span.Policy))
	}
}

func ranged(line *mdp.Line, spans ...certify.Span) *certify.Certificate {
	p := line.Problem()
	return &certify.Certificate{
		Claim: certify.Ranged, Model: p.Model(), Problem: p, Evidence: &certify.Ranges{Line: line, Spans: spans},
	}
}

func ruleOfRange(t *testing.T, c *certify.Certificate) string {
	_, err := certify.Verify(t.Context(), c)
	_, rule := outcome(err)
	require.Equal(t, rule == "-", err == nil, "%v", err)
	return rule
}

// needs is the rule of a piece as the docs have it, for a maximum with no ties: the least residual, and the largest
// advantage of a rival, both over the denominator.
func needs(line oracle.Line, policy []int, piece certify.Piece) (residual, advantage rat.Num) {
	ends := [2]*mdp.Model{line.Build(piece.From).Model(), line.Build(piece.To).Model()}
	m := ends[0]
	advantage = rat.Int(-1000)
	for k := range len(piece.Values) + 1 {
		var scale rat.Num
		q, own := make([]rat.Num, m.Actions()), make([]rat.Num, m.States())
		for end, at := range ends {
			if k-end < 0 || k-end == len(piece.Values) {
				continue
			}
			d, values := piece.Denominators[k-end], make([]*big.Rat, m.States())
			for s := range values {
				values[s] = piece.Values[k-end].At(s).Quo(d).Rat()
				own[s] = own[s].Add(piece.Values[k-end].At(s))
			}
			for a := range q {
				q[a] = q[a].Add(rat.FromRat(oracle.Q(at, a, values)).Mul(d))
			}
			scale = scale.Add(d)
		}
		for a := range q {
			s := m.StateOf(a)
			lead := q[a].Sub(q[policy[s]]).Quo(scale)
			if m.Minimize() {
				lead = lead.Neg()
			}
			if a != policy[s] && lead.Cmp(advantage) > 0 {
				advantage = lead
			}
			residual = slices.MaxFunc([]rat.Num{residual, q[policy[s]].Sub(own[s]).Quo(scale).Abs()}, rat.Num.Cmp)
		}
	}
	return residual, advantage
}

// roughPiece takes the policy's values at evenly spaced points for its coefficients.
func roughPiece(rng *rand.Rand, line oracle.Line, policy []int, from, to rat.Num) certify.Piece {
	piece := certify.Piece{From: from, To: to}
	degree := rng.Int64N(3)
	for k := range degree + 1 {
		d := rat.New(2+rng.Int64N(3), 3)
		values := rat.NewVector(len(policy))
		for s, v := range oracle.Values(line.Build(from.Add(to.Sub(from).Mul(rat.New(k, max(degree, 1))))).Model(), policy) {
			values.Set(s, rat.FromRat(v).Mul(d))
		}
		piece.Values, piece.Denominators = append(piece.Values, values), append(piece.Denominators, d)
	}
	return piece
}

func hasTwinRows(m *mdp.Model) bool {
	for s := range m.States() {
		if a, _ := m.ActionRange(s); slices.Equal(m.Successors(a), m.Successors(a+1)) {
			return true
		}
	}
	return false
}

func TestAPieceIsAcceptedJustWhenItsCoefficientsAllow(t *testing.T) {
	counts := map[string]int{}
	for seed := range uint64(160) {
		rng := rand.New(rand.NewPCG(seed, 1))
		m := oracle.Small(rng)
		line := oracle.DiscountLine(m)
		if seed%2 == 1 {
			line = oracle.TowardsLine(m, oracle.Shaken(rng, m))
		}
		if line.RewardsOnly() || hasTwinRows(m) {
			continue
		}
		from := rat.New(rng.Int64N(8), 10)
		to := from.Add(rat.New(1, []int64{5, 50, 500}[rng.IntN(3)]))
		upwards := rng.IntN(2) == 0
		point := map[bool]rat.Num{true: from, false: to}[upwards]
		solved, err := solve.Problem(t.Context(), line.Build(point), solve.Options{Proof: solve.ProofExact})
		require.NoError(t, err)
		policy := solved.Certificate.Schedule()
		piece := roughPiece(rng, line, policy.First, from, to)
		residual, advantage := needs(line, policy.First, piece)
		beta := line.Beta(to)
		slack := rat.Int(1).Sub(beta)
		loss := advantage.Add(rat.Int(2).Mul(beta).Mul(residual).Quo(slack)).Quo(slack)

		claim := func(residual rat.Num, loss *rat.Num) string {
			piece.Residual = residual
			span := certify.Span{Policy: policy, Pieces: []certify.Piece{piece}}
			span.Low.Inner, span.High.Inner = from, to
			if loss != nil {
				span.Low, span.High = certify.End{Inner: point, Optimum: solved.Certificate}, certify.End{Inner: point}
				span.High.Near, span.Low.Near = &certify.Near{To: to, Loss: *loss}, &certify.Near{To: from, Loss: *loss}
				*map[bool]**certify.Near{true: &span.Low.Near, false: &span.High.Near}[upwards] = nil
			}
			rule := ruleOfRange(t, ranged(line.Line, span))
			counts[rule]++
			return rule
		}
		hair := rat.New(1, 1e9)
		require.Equal(t, "residual", claim(residual.Sub(hair), new(rat.Int(1e6))), "seed %d", seed)
		if loss.Sign() <= 0 {
			require.Equal(t, "-", claim(residual, nil), "seed %d", seed)
			require.Equal(t, "-", claim(residual, new(rat.Num)), "seed %d", seed)
			continue
		}
		require.Equal(t, "advantage", claim(residual, nil), "seed %d", seed)
		require.Equal(t, "-", claim(residual, &loss), "seed %d", seed)
		require.Equal(t, "advantage", claim(residual, new(loss.Sub(hair))), "seed %d", seed)
	}
	assert.Greater(t, counts["-"], 40)
	assert.Greater(t, counts["advantage"], 40)
}

func randomSchedule(rng *rand.Rand, optimum *certify.Certificate) certify.Schedule {
	z, m := optimum.Schedule(), optimum.Model
	z.First = slices.Clone(z.First)
	for s, a := range z.First {
		if first, end := m.ActionRange(s); a >= 0 && rng.IntN(3) == 0 {
			z.First[s] = first + rng.IntN(end-first)
		}
	}
	return z
}

// ownValues returns exact evidence for the values of a policy, or nil if it takes an action where it has none.
func ownValues(m *mdp.Model, policy []int) *certify.Certificate {
	c := &certify.Certificate{Values: rat.NewVector(m.States()), Leaders: []int{}, Errors: rat.NewVector(0)}
	c.Classes = make([]int, m.States())
	total := m.Problem().Criterion() == mdp.Total
	if total {
		c.Doomed, c.Ranks = make([]bool, m.States()), make([]int, m.States())
	}
	for s, v := range oracle.Values(m, policy) {
		switch {
		case v == nil && policy[s] >= 0:
			return nil
		case v == nil:
			c.Doomed[s] = true
		case earnsLater(m, policy, s, m.States()):
			c.Values.Set(s, rat.FromRat(v))
			c.Classes[s], c.Leaders = s+1, append(c.Leaders, s)
			c.Errors.Append(rat.Num{})
		}
	}
	for round := 0; total && round < m.States(); round++ {
		for _, s := range c.Leaders {
			nearest := m.States()
			for _, next := range m.Successors(policy[s]) {
				nearest = min(nearest, c.Ranks[next])
			}
			if !m.MayEnd(policy[s]) {
				c.Ranks[s] = nearest + 1
			}
		}
	}
	return c
}

func earnsLater(m *mdp.Model, policy []int, s, steps int) bool {
	if policy[s] < 0 || steps == 0 {
		return false
	}
	later := func(next int32) bool { return earnsLater(m, policy, int(next), steps-1) }
	return m.Reward(policy[s]).Sign() != 0 || slices.ContainsFunc(m.Successors(policy[s]), later)
}

func TestAPolicyIsConfirmedOrRefutedAsEnumerationSays(t *testing.T) {
	for name, draw := range map[string]func(*rand.Rand) *mdp.Problem{
		"discounted": func(rng *rand.Rand) *mdp.Problem { return oracle.Small(rng).Problem() },
		"total":      func(rng *rand.Rand) *mdp.Problem { return oracle.Undiscounted(rng).Problem() },
		"horizon":    func(rng *rand.Rand) *mdp.Problem { return oracle.HorizonProblem(oracle.Small(rng), 2) },
		"average":    func(rng *rand.Rand) *mdp.Problem { return oracle.AverageProblem(oracle.AverageModel(rng)) },
	} {
		counts := map[bool]int{}
		for seed := range uint64(map[string]int{"discounted": 30, "total": 200, "horizon": 30, "average": 80}[name]) {
			rng := rand.New(rand.NewPCG(seed, 2))
			p := draw(rng)
			solved, err := solve.Problem(t.Context(), p, solve.Options{Proof: solve.ProofExact})
			if err != nil {
				continue
			}
			policy := randomSchedule(rng, solved.Certificate)
			optimal := oracle.IsOptimal(p, policy)
			counts[optimal]++
			require.Equal(t, optimal, policy.Confirm(t.Context(), p, solved.Certificate) == nil, "%s %d", name, seed)

			proof := solved.Certificate
			if name == "discounted" || name == "total" {
				proof = ownValues(p.Model(), policy.First)
			}
			found, err := policy.Refute(t.Context(), p, proof)
			require.Equal(t, found == nil, err != nil)
			if mayBeLost := name == "total" && proof == nil; optimal || !mayBeLost {
				require.Equal(t, optimal, found == nil, "%s %d: %v", name, seed, err)
			}
			if found != nil {
				require.True(t, found.Action < 0 || p.Model().StateOf(found.Action) == found.State)
				require.GreaterOrEqual(t, found.Gain.Sign(), 0)
			}
		}
		assert.Greater(t, min(counts[true], counts[false]), 4, name)
	}
}

// doubled returns exact evidence over twice its denominator.
func doubled(c *certify.Certificate) *certify.Certificate {
	vectors := []*rat.Vector{c.Values}
	if average, is := c.Evidence.(*certify.Average); is {
		vectors = append(vectors, average.Bias)
	}
	for _, v := range vectors {
		for s := range v.Len() {
			v.Set(s, v.At(s).Mul(rat.Int(2)))
		}
	}
	c.Denominator = new(cmp.Or(c.Denominator, new(rat.Int(1))).Mul(rat.Int(2)))
	return c
}

func TestARefutationNamesTheLargestGain(t *testing.T) {
	const twoMistakes = "s a 1 -> s:1; s b 2 -> s:1; t a 1 -> t:1; t c 3 -> t:1; t b 4 -> t:1; t d 2 -> t:1; u a 1 -> u:1; u b 3 -> u:1"
	policy := certify.Schedule{First: []int{0, 2, 6}}
	discounted, average := oracle.Must("1/2", twoMistakes), oracle.AverageProblem(oracle.Must("1", twoMistakes))
	optimum, err := solve.Problem(t.Context(), average, solve.Options{Proof: solve.ProofExact})
	require.NoError(t, err)
	costs := oracle.Must("1", "s pay -1 -> stop:1; s wait 0 -> s:1; u wait 0 -> t:1; t pay -3 -> stop:1; t wait 0 -> u:1")
	for _, test := range []struct {
		p      *mdp.Problem
		policy certify.Schedule
		proof  *certify.Certificate
	}{
		{discounted.Problem(), policy, doubled(ownValues(discounted, policy.First))},
		{oracle.HorizonProblem(discounted, 1), policy, nil},
		{average, policy, doubled(optimum.Certificate)},
		{costs.Problem(), certify.Schedule{First: []int{0, 2, 3}}, doubled(ownValues(costs, []int{0, 2, 3}))},
	} {
		found, err := test.policy.Refute(t.Context(), test.p, test.proof)
		require.NoError(t, err)
		assert.Equal(t, []any{"t", 4, "3"}, []any{test.p.Model().StateName(found.State), found.Action, found.Gain.Decimal(6, rat.Nearest)})
	}
}

func TestARangeThatIsPutTogetherWronglyIsRejected(t *testing.T) {
	span := func(c *certify.Certificate) *certify.Span { return &c.Evidence.(*certify.Ranges).Spans[0] }
	other := oracle.DiscountLine(oracle.Must("1/2", "s a 0 -> s:1")).Line
	for name, damage := range map[string]func(c *certify.Certificate){
		"no evidence":    func(c *certify.Certificate) { c.Evidence = (*certify.Ranges)(nil) },
		"no line":        func(c *certify.Certificate) { c.Evidence.(*certify.Ranges).Line = nil },
		"another line":   func(c *certify.Certificate) { c.Problem = c.Model.Problem() },
		"a foreign line": func(c *certify.Certificate) { c.Evidence.(*certify.Ranges).Line = other },
		"plain evidence": func(c *certify.Certificate) { c.Evidence = nil },
		"own policy":     func(c *certify.Certificate) { c.Policy = []int{0, 2} },
		"own values":     func(c *certify.Certificate) { c.Values = rat.NewVector(2) },
		"own audit":      func(c *certify.Certificate) { c.Audit = new(certify.Audit) },
		"own depth":      func(c *certify.Certificate) { c.Depth = 1 },
		"short policy":   func(c *certify.Certificate) { span(c).Policy.First = []int{0} },
		"long policy":    func(c *certify.Certificate) { span(c).Policy.First = []int{0, 2, 2} },
		"foreign action": func(c *certify.Certificate) { span(c).Policy.First = []int{2, 2} },
		"changes":        func(c *certify.Certificate) { span(c).Policy.Changes = make([]certify.Change, 1) },
		"short classes":  func(c *certify.Certificate) { span(c).Classes = []int{1} },
		"negative class": func(c *certify.Certificate) { span(c).Classes = []int{-1, 1} },
		"short values":   func(c *certify.Certificate) { span(c).Pieces[0].Values[0] = rat.NewVector(1) },
		"long values":    func(c *certify.Certificate) { span(c).Pieces[0].Values[0] = rat.NewVector(3) },
		"no denominator": func(c *certify.Certificate) { span(c).Pieces[0].Denominators = nil },
		"two of them":    func(c *certify.Certificate) { span(c).Pieces[0].Denominators = []rat.Num{rat.Int(1), rat.Int(1)} },
		"nested range":   func(c *certify.Certificate) { span(c).High.Refutation.Evidence = c.Evidence },
		"offsets": func(c *certify.Certificate) {
			proof := span(c).High.Refutation
			proof.Leaders, proof.Errors, proof.Offsets = []int{0, 1}, rat.NewVector(2), make([]certify.Offset, 2)
		},
		"empty proof": func(c *certify.Certificate) { span(c).High.Refutation = new(certify.Certificate) },
	} {
		c, _, err := check(t, vector(t, "accept/range-discount.json"), certify.ReadOptions{})
		require.NoError(t, err)
		damage(c)
		assert.Equal(t, "shape", ruleOfRange(t, c), name)
		_, rule := outcome(certify.Write(t.Context(), new(strings.Builder), c, certify.WriteOptions{}))
		assert.Equal(t, "shape", rule, name)
	}
}

func TestARangeHasNoValues(t *testing.T) {
	c, verdict, err := check(t, vector(t, "accept/range-discount.json"), certify.ReadOptions{})
	require.NoError(t, err)
	_, err = certify.Bound(t.Context(), c)
	assert.Error(t, err)
	_, err = certify.OptimalActions(t.Context(), c)
	assert.Error(t, err)
	_, proven := verdict.ErrorAt(0)
	assert.False(t, proven)
	assert.Equal(t, "values not checked", verdict.Accuracy())

	_, high := verdict.Switches(0)
	high.State = 1
	_, high = verdict.Switches(0)
	assert.Zero(t, high.State)
	for _, v := range []*certify.Verdict{nil, {}, verdict} {
		_, high = v.Switches(1)
		assert.Nil(t, high)
	}
	assert.Nil(t, (*certify.Certificate)(nil).Line())

	p, short := c.Problem, certify.Schedule{First: []int{0}}
	assert.ErrorContains(t, short.Confirm(t.Context(), p, c), "one entry for each state")
	_, err = short.Refute(t.Context(), p, c)
	assert.ErrorContains(t, err, "one entry for each state")
}

func TestTheVerdictOnARangeSaysAllThatIsClaimed(t *testing.T) {
	for name, want := range map[string]string{
		"discount":       `range: the policy is exactly optimal for every discount from 0 to 0.5; at 0.500001 "rival" beats it at state "s" (max, discount 1/4, 2 states, 3 actions, 1 transition, sha256:4ce090fb067d6f2cb87b53b79247048f51739e5e6439f3dccdc194fa2814b249)`,
		"within":         "from 0 to 0.5; from there to 0.75 it loses at most 2 (",
		"horizon":        `every weight of the rewards that vary from -50 to 6; at 6.001 "grow" beats it at state "young", stage 1 (`,
		"map":            "\n" + `policy 2 is exactly optimal for every amount added to "rival" from 0.5 to 2; at 0.4 "safe" beats it`,
		"total-no-value": `at 0.001 it has no value at state "s" (`,
	} {
		c, verdict, err := check(t, vector(t, "accept/range-"+name+".json"), certify.ReadOptions{})
		require.NoError(t, err)
		line, err := verdict.Summary(t.Context(), c)
		require.NoError(t, err)
		assert.Contains(t, line, want)
	}
	_, _, err := check(t, vector(t, "reject/range-window.json"), certify.ReadOptions{})
	assert.ErrorContains(t, err, `state "s", action "rival": on the piece from 0.7 to 0.9, it may beat the chosen "safe"`)
}

func TestARangeThatIsStoppedHasNoVerdict(t *testing.T) {
	for _, name := range []string{"discount", "tie", "action-other-optimum", "horizon", "total-rest", "average"} {
		text := string(vector(t, "accept/range-"+name+".json"))
		var errs []error
		for ctx := range stops.Contexts(t.Context()) {
			c, err := certify.Read(ctx, strings.NewReader(text), certify.ReadOptions{})
			if err == nil {
				_, err = certify.Verify(ctx, c)
			}
			errs = append(errs, err)
		}
		last := len(errs) - 1
		require.NoError(t, errs[last])
		for _, err := range errs[:last] {
			require.ErrorIs(t, err, context.Canceled, name)
		}
	}
}

func TestThePolicyAndTheEvidenceOfAnEndFitTheCriterion(t *testing.T) {
	total := oracle.Must("1", "s go 1 -> t:1; t stay 1 -> t:1").Problem()
	_, err := certify.Schedule{First: []int{1, 1}}.Refute(t.Context(), total, nil)
	assert.ErrorContains(t, err, "the policy has no action of this state")

	c, _, err := check(t, vector(t, "accept/range-horizon.json"), certify.ReadOptions{})
	require.NoError(t, err)
	c.Evidence.(*certify.Ranges).Spans[0].Low.Optimum, _, err = certify.Induce(t.Context(), c.Problem, certify.InduceOptions{})
	require.NoError(t, err)
	assert.Equal(t, "shape", ruleOfRange(t, c))
}

func TestARangeKeepsToItsBudget(t *testing.T) {
	long := oracle.HorizonProblem(oracle.Must("1", "s a 0 -> s:1; s b 1 -> s:1"), 1<<30)
	c := ranged(oracle.ActionLine(long, "a").Line, certify.Span{Policy: certify.Schedule{First: []int{0}}})
	_, err := certify.Verify(t.Context(), c)
	assert.ErrorIs(t, err, rat.ErrLimit)
	c.Budget = 100
	assert.Equal(t, "advantage", ruleOfRange(t, c))

	// Each range is short, and holds a policy for all the states.
	states := `"0": {}`
	for s := 1; s < 5000; s++ {
		states += fmt.Sprintf(`, "%d": {}`, s)
	}
	const span = `{"policy": {}, "low": {"inner": 0}, "high": {"inner": 0}}`
	text := `{"format": "dmdpcert-certificate", "version": 3, "kind": "range", "claim": "range", "vary": "discount", ` +
		`"model": {"discount": 0, "states": {` + states + `}}, "ranges": [` + strings.Repeat(span+",", 1000) + span + `]}`
	_, _, err = check(t, []byte(text), certify.ReadOptions{})
	assert.ErrorIs(t, err, rat.ErrLimit)
}

func TestWhatIsWrongWithALineIsNamed(t *testing.T) {
	for name, want := range map[string]string{
		"unreadable/range-other-member":   `"colour"`,
		"unreadable/range-other-row":      "sum to 1/2",
		"unreadable/range-other-horizon":  "the other model does not fit the certificate",
		"unreadable/range-audit-in-proof": `unknown member "audit"`,
		"reject/range-other-discount":     "there is no such line: the two models differ in the discount",
	} {
		_, _, err := check(t, vector(t, name+".json"), certify.ReadOptions{})
		assert.ErrorContains(t, err, want)
	}
}
