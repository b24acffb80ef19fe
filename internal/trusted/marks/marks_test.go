package marks

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestMarksGiveBackWhatTheyGot(t *testing.T) {
	const states = 300
	random := rand.New(rand.NewPCG(1, 2))
	odd := []string{"", "x", "=", "x=", "x=true", "b=false", "x=-0", "x=+1", "x=007", "x=1/3", "y=0.5", "x=a=b",
		"x=-9223372036854775808", "x=9223372036854775808", "y=-1"}
	var m Marks
	labels := make([][]string, states)
	valuations := make([]string, states)
	for range 3 * states {
		s := random.IntN(states)
		name := string(rune('a' + random.IntN(5)))
		labels[s] = append(labels[s], name)
		m.Labels.Add(s, m.Labels.Declare(name))

		s = random.IntN(states)
		parts := []string{odd[random.IntN(len(odd))], fmt.Sprint("n=", random.Int64()>>random.IntN(64))}
		valuations[s] = strings.Join(parts[:random.IntN(3)], ",")
		m.Variables.SetSpelled(s, valuations[s])
	}
	var order []int32
	for _, s := range random.Perm(states)[:states/2] {
		order = append(order, int32(s))
	}
	picked := m.Pick(order)
	for i, s := range order {
		require.Equal(t, labels[s], picked.Labels.At(i))
		require.Equal(t, valuations[s], picked.Variables.Spell(i))
	}
	for s, holds := range m.Labels.Holds("c", states) {
		require.Equal(t, slices.Contains(labels[s], "c"), holds)
		require.Equal(t, valuations[s], m.Variables.Spell(s))
	}
	for _, s := range []int{-1, states} {
		assert.Nil(t, m.Labels.At(s))
		assert.Empty(t, m.Variables.Spell(s))
	}
}

func TestALabelMayHoldNowhere(t *testing.T) {
	var l Labels
	l.Declare("never")
	assert.Equal(t, []bool{false, false}, l.Holds("never", 2))
	assert.Nil(t, l.Holds("unknown", 2))
	assert.Equal(t, []string{"never"}, l.Names())
}

func TestABooleanTakesOneBit(t *testing.T) {
	var c column
	for row := range 640 {
		c.set(row, Value{Kind: Boolean, Number: int64(1 - row%2)})
	}
	assert.Len(t, c.numbers.words, 10)
	assert.Empty(t, c.kinds.words)
}
