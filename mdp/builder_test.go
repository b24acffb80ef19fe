package mdp_test

import (
	"crypto/sha256"
	"fmt"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

func digest(t *testing.T, m *mdp.Model) string {
	d, err := m.Digest(t.Context())
	require.NoError(t, err)
	return d
}

func TestRowTreatments(t *testing.T) {
	const third = "0.3333333333333333"
	for _, c := range []struct {
		rows                mdp.Rows
		row, want, mentions string
	}{
		{mdp.Keep, "0:0.7 1:0.2 2:0.1", "[7/10 1/5 1/10]", ""},
		{mdp.Keep, "0:0.5 1:0.49999", "[1/2 49999/100000]", "1 row does not sum to 1 " +
			"(the worst, at line 1, state \"0\", action \"a\", sums to 1 - 0.00001): solved as written"},
		{mdp.Keep, "0:0.5 1:0.499989", "", "sum to 999989/1000000 (0.999989), not 1"},
		{mdp.Keep, "0:2/5 1:2/5", "", `line 1: state "0", action "a": the probabilities sum to 4/5`},
		{mdp.Keep, "0:1.5 1:-0.5", "", "negative probability -1/2"},
		{mdp.Keep, "0:0.9 stop:0.1 1:0", "[9/10]", ""},
		{mdp.Rescale, "0:2/5 1:2/5", "[1/2 1/2]", "rescaled"},
		{mdp.Rescale, "0:0", "", "sum to 0"},
		{mdp.Strict, "0:0.333333 1:0.666666", "", "strict"},
		{mdp.Snap, "0:" + third + " 0:" + third + " 1:" + third, "[2/3 1/3]", "1 snapped"},
		{mdp.Snap, "0:0.33333333333333337 1:" + third + " 2:0.33333333333333337", "[1/3 1/3 1/3]", "1 snapped"},
		{mdp.Snap, "0:0.333333 1:0.666666", "[1/3 2/3]", "1 snapped"},
		{mdp.Snap, "0:0.3333333333 1:0.03333333333 2:0.6333333333", "[1/3 1/30 19/30]", "1 snapped"},
		{mdp.Snap, "0:0.5 1:0.166667 2:1/3", "[1/2 1/6 1/3]", "1 snapped"},
		{mdp.Snap, "0:1.0 1:1e-20", "[100000000000000000000/100000000000000000001 1/100000000000000000001]", "1 rescaled"},
		{mdp.Snap, "0:0.20 1:0.60", "[1/4 3/4]", "1 rescaled"},
		{mdp.Snap, "0:0.33 1:0.67", "[33/100 67/100]", ""},
	} {
		m, err := oracle.Parse("1/2", "0 a 1 -> "+c.row+"; 1 a 0 -> 1:1; 2 a 0 -> 2:1", mdp.Options{Rows: c.rows})
		if c.want == "" {
			assert.ErrorContains(t, err, c.mentions, c.row)
			continue
		}
		require.NoError(t, err, c.row)
		var got []rat.Num
		for k := range m.Successors(0) {
			got = append(got, m.Probability(0, k))
		}
		assert.Equal(t, c.want, fmt.Sprint(got), c.row)
		assert.Zero(t, rat.Sum(got).Cmp(m.Mass(0)), c.row)
		if c.mentions == "" {
			assert.Empty(t, m.Notices(), c.row)
		} else {
			assert.Contains(t, m.Notices()[0], c.mentions)
		}
	}
}

func TestInvalidModelsAreRefused(t *testing.T) {
	for _, c := range [][3]string{
		{"1.01", "0 a -1 -> 0:1", "is above 1"},
		{"-1/2", "0 a -1 -> 0:1", "negative"},
		{"0.9999999", "0 a -1 -> 0:1.000001", "not below 1"},
		{"1/2", "0 a 1 -> 0:1; 0 b 1 -> 0:1; 0 a 2 -> 0:1",
			`line 3: state "0", action "a": the action is defined twice`},
		{"1/2", "\xff a 1 -> 0:1", "not UTF-8"},
	} {
		_, err := oracle.Parse(c[0], c[1], mdp.Options{})
		assert.ErrorContains(t, err, c[2])
	}
	for _, limits := range []mdp.Limits{{States: 1}, {Transitions: 1}} {
		_, err := oracle.Parse("1/2", "0 a 1 -> 0:1/2 1:1/2", mdp.Options{Limits: limits})
		assert.ErrorIs(t, err, rat.ErrLimit)
	}
}

func TestMisuseGivesErrorsNotPanics(t *testing.T) {
	for want, use := range map[string]func(*mdp.Builder){
		"no states":         func(*mdp.Builder) {},
		"before any action": func(b *mdp.Builder) { b.Next(b.State("s"), rat.Int(1)) },
		"7 is not a state":  func(b *mdp.Builder) { b.Action(7, "a"); b.Extend(7, "a"); b.Initial(7, rat.Int(-1)) },
		`"typo" is not`: func(b *mdp.Builder) {
			b.Action(b.State("s"), "a")
			b.Next(b.Successor("typo"), rat.Int(1))
		},
		"initial": func(b *mdp.Builder) { b.Initial(b.State("s"), rat.New(1, 2)) },
	} {
		b := mdp.NewBuilder(mdp.Options{Discount: &rat.Num{}})
		use(b)
		_, err := b.Build(t.Context())
		assert.ErrorContains(t, err, want)
	}
}

func TestTransitionRewardsFollowTheTreatedRow(t *testing.T) {
	for rows, want := range map[mdp.Rows]string{mdp.Keep: "12999997/1000000", mdp.Rescale: "13", mdp.Snap: "13"} {
		b := mdp.NewBuilder(mdp.Options{Discount: &rat.Num{}, Rows: rows})
		s := b.State("s")
		b.Action(s, "a")
		b.NextReward(s, rat.MustParse("0.333333"), rat.Int(3))
		b.Reward(rat.Int(10))
		b.Next(s, rat.MustParse("0.333333"))
		b.NextReward(mdp.Stop, rat.MustParse("0.333333"), rat.Int(6))
		m, err := b.Build(t.Context())
		require.NoError(t, err)
		assert.Equal(t, want, m.Reward(0).String(), rows)
	}
}

func TestOrderOfPiecesDoesNotMatter(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 500 {
		m := oracle.Random(rng, oracle.AllDiscounts)
		b := mdp.NewBuilder(mdp.Options{Discount: new(m.Discount()), Minimize: m.Minimize()})
		b.SortActions()
		var pieces []func()
		for s := range m.States() {
			pieces = append(pieces, func() { b.State(strconv.Itoa(s)) })
			for a, end := m.ActionRange(s); a < end; a++ {
				open := func() { b.Extend(b.Numbered(s), m.ActionName(a)) }
				pieces = append(pieces, func() { open(); b.Reward(m.Reward(a)) })
				pieces = append(pieces, func() { open(); b.Next(mdp.Stop, m.Stop(a)) })
				for k, to := range m.Successors(a) {
					half := func() { open(); b.Next(b.Numbered(int(to)), m.Probability(a, k).Mul(rat.New(1, 2))) }
					pieces = append(pieces, half, half)
				}
			}
		}
		for _, i := range rng.Perm(len(pieces)) {
			pieces[i]()
		}
		shuffled, err := b.Build(t.Context())
		require.NoError(t, err)
		require.Equal(t, digest(t, m), digest(t, shuffled))
	}
}

func TestStatesAreOrderedByNumberOrByDeclaration(t *testing.T) {
	for text, want := range map[string][]string{
		"10 a 0 -> 2:1; -1 a 0 -> 99999999999:1":           {"-1", "2", "10", "99999999999"},
		"x a 0 -> z:1/2 1:1/2; y a 0 -> x:1; 1 a 0 -> x:1": {"x", "y", "1", "z"},
	} {
		m := oracle.Must("0", text)
		for s, name := range want {
			found, ok := m.FindState(name)
			assert.Equal(t, []any{name, s, true}, []any{m.StateName(s), found, ok})
		}
		assert.Contains(t, m.Notices()[0], "taken as terminal")
	}
}

func TestDigestIsTheHashOfTheDocumentedForm(t *testing.T) {
	m := oracle.Must("0.90", "high wait -2.5 -> high:0.9 stop:0.1; low wait 0 -> high:2/3 low:1/3; low go 31 -> done:1")
	form := "dmdpcert-model 1 max 9/a\ns 3:low\na 2:go 1f/1 1 1/1\na 4:wait 0/1 0 1/3 2 2/3\n" +
		"s 4:done\ns 4:high\na 4:wait -5/2 2 9/a\n"
	assert.Equal(t, fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(form))), digest(t, m))
}

func TestTheDigestHasEachNumberInLowestTerms(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	for range 2000 {
		digits := (rng.Uint64() >> rng.IntN(64)) / 1000 * []uint64{1, 8, 125, 1000}[rng.IntN(4)]
		reward := fmt.Sprintf("-%de%d", digits, 20-rng.IntN(100))
		if rng.IntN(4) == 0 {
			reward = fmt.Sprintf("%d/%d", digits, 6*(1+rng.Uint64N(1<<rng.IntN(62))))
		}
		if rng.IntN(4) == 0 { // longer than a word, with more or fewer twos and fives than places
			factor := new(big.Int).Exp(big.NewInt(2+3*rng.Int64N(2)), big.NewInt(rng.Int64N(60)), nil)
			reward = fmt.Sprintf("%de-%d", factor.Mul(factor, new(big.Int).SetUint64(digits)), rng.IntN(60))
		}
		want, _ := new(big.Rat).SetString(reward)
		form := fmt.Sprintf("dmdpcert-model 1 max 0/1\ns 1:s\na 1:a %x/%x\n", want.Num(), want.Denom())
		m := oracle.Must("0", "s a "+reward+" -> stop:1")
		require.Equal(t, fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(form))), digest(t, m), reward)
	}
}
