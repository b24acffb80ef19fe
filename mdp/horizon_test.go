package mdp_test

import (
	"crypto/sha256"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// priced returns a problem whose one row stays, and whose reward at each stage is given.
func priced(t *testing.T, terminal int64, rewards ...int64) *mdp.Problem {
	b := mdp.NewBuilder(mdp.Options{})
	s, end := b.State("start"), b.State("end")
	b.Action(s, "go")
	b.Next(s, rat.New(1, 3))
	b.Next(end, rat.New(2, 3))
	b.Terminal(s, rat.Int(terminal))
	b.Terminal(end, rat.Num{})
	var names []string
	for stage, reward := range rewards {
		b.SetStage(stage)
		b.Action(s, "go")
		b.Reward(rat.Int(reward))
		names = append(names, fmt.Sprint(60+stage))
	}
	b.SetStages(names, nil)
	p, err := b.BuildProblem(t.Context())
	require.NoError(t, err)
	return p
}

func TestStagesShareWhatIsAlike(t *testing.T) {
	p := priced(t, 0, 1, 1, 2)
	assert.Same(t, p.Stage(0), p.Stage(1))
	assert.Zero(t, p.Stage(2).Reward(0).Cmp(rat.Int(2)))
	first, last := compact.Of(p.Stage(0)), compact.Of(p.Stage(2))
	assert.Same(t, &first.Next[0], &last.Next[0])
	assert.Same(t, &first.Action(0).Written(2).Cells[0], &last.Action(0).Written(2).Cells[0])
}

func TestTheDigestOfAHorizonIsAsDocumented(t *testing.T) {
	p := priced(t, -10, 1, 1, 2)
	form := fmt.Sprintf("dmdpcert-problem 1 horizon\nm 2 %s\nm 1 %s\nt 0/1\nt -a/1\n", digest(t, p.Stage(0)), digest(t, p.Stage(2)))
	got, err := p.Digest(t.Context())
	require.NoError(t, err)
	assert.Equal(t, fmt.Sprintf("sha256:%x", sha256.Sum256([]byte(form))), got)
}

func TestEqualStagesHaveTheDigestOfOneModel(t *testing.T) {
	staged := priced(t, 0, 1, 1)
	plain, err := mdp.NewProblem(t.Context(), staged.Model(), mdp.Question{Horizon: 2})
	require.NoError(t, err)
	want, err := plain.Digest(t.Context())
	require.NoError(t, err)
	got, err := staged.Digest(t.Context())
	require.NoError(t, err)
	assert.Equal(t, want, got)
}

func TestAQuestionThatDoesNotFitIsRefused(t *testing.T) {
	m := priced(t, 0, 1).Model()
	b := mdp.NewBuilder(mdp.Options{Criterion: mdp.Horizon})
	b.State("end")
	b.State("start")
	reordered, err := b.Build(t.Context())
	require.NoError(t, err)
	for refusal, q := range map[string]mdp.Question{
		"is negative":             {Horizon: -1},
		"3 terminal values for 2": {Horizon: 1, Terminal: rat.NewVector(3)},
		"has no horizon":          {Criterion: mdp.Total, Horizon: 1},
		"the model has 1 stage":   {Horizon: 2, Stages: []mdp.Stage{{Model: m}}},
		"states or their order":   {Stages: []mdp.Stage{{Model: m}, {Model: reordered}}},
		"stage 0 and stage 1":     {Stages: []mdp.Stage{{Model: m}, {}}},
		"that of the first stage": {Stages: []mdp.Stage{{Model: reordered}}},
	} {
		_, err := mdp.NewProblem(t.Context(), m, q)
		assert.ErrorContains(t, err, refusal)
	}
}

func TestBuildDropsNoHorizon(t *testing.T) {
	b := mdp.NewBuilder(mdp.Options{})
	b.State("s")
	b.SetHorizon(3)
	_, err := b.Build(t.Context())
	assert.ErrorContains(t, err, "BuildProblem")
}

func TestAStageAddsToARewardOnTransitions(t *testing.T) {
	b := mdp.NewBuilder(mdp.Options{Rows: mdp.Keep})
	s := b.State("s")
	b.Action(s, "go")
	b.NextReward(s, rat.New(999_999, 1_000_000), rat.Int(1_000_000))
	b.SetStage(1)
	b.Action(s, "go")
	b.Reward(rat.Int(2))
	b.Reward(rat.Int(3))
	b.SetStages([]string{"a", "b"}, nil)
	p, err := b.BuildProblem(t.Context())
	require.NoError(t, err)
	assert.Zero(t, p.Stage(0).Reward(0).Cmp(rat.Int(999_999)))
	assert.Zero(t, p.Stage(1).Reward(0).Cmp(rat.Int(1_000_004)))
}

func TestAPartKeepsItsStagesAndTerminalValues(t *testing.T) {
	p := priced(t, 7, 1, 1, 2)
	part, states, err := p.Derive(t.Context(), func(m *mdp.Model) (*mdp.Model, error) {
		b := mdp.NewBuilder(mdp.Options{Criterion: mdp.Horizon})
		b.State("end")
		s := b.State("start")
		b.Action(s, "go")
		b.Reward(m.Reward(0))
		b.Next(s, rat.Int(1))
		return b.Build(t.Context())
	})
	require.NoError(t, err)
	assert.Equal(t, []int{1, 0}, states)
	assert.Zero(t, part.TerminalValue(1).Cmp(rat.Int(7)))
	assert.Same(t, part.Stage(0), part.Stage(1))
	assert.Equal(t, "62", part.StageName(2))
	assert.Zero(t, part.Stage(2).Reward(0).Cmp(rat.Int(2)))
}
