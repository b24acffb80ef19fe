package pattern_test

import (
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/cmd/internal/pattern"
)

func arrange(list string) (pattern.Line, *pattern.Grid) {
	names := strings.Split(list, "|")
	return pattern.Arrange(len(names), func(s int) string { return names[s] })
}

func TestPairsMakeAGrid(t *testing.T) {
	for list, want := range map[string]string{ // the names and the labels of both axes
		"0/0|0/1|1/0|1/1":                                  ":0,1 :0,1",
		"(10, -1)|(10, 0.5)|(9, -1)|(9, 0.5)":              ":9,10 :-1,0.5",
		"r1c1|r1c2|r2c1|goal":                              "r:1,2 c:1,2",
		"low-1|low-2|high-1|high-2":                        ":low,high :1,2",
		"k=7,s1=0,b=true|k=7,s1=0,b=false|k=7,s1=1,b=true": "s1:0,1 b:true,false",
	} {
		_, g := arrange(list)
		require.NotNil(t, g, list)
		spell := func(a pattern.Axis) string { return a.Name + ":" + strings.Join(a.Labels, ",") }
		assert.Equal(t, want, spell(g.Rows)+" "+spell(g.Columns), list)
	}
	_, g := arrange("1/1|0/1|1/0|end")
	assert.Equal(t, []int{-1, 1, 2, 0}, []int{g.At(0, 0), g.At(0, 1), g.At(1, 0), g.At(1, 1)})
	assert.Equal(t, []int{3}, g.Outside)
	for _, list := range []string{"0/0|1/1|2/2", "0/0/0|0/1/1|1/0/0|1/1/1", "0/0|0-0|0/1|1/0", "a", "", "|-|."} {
		_, g := arrange(list)
		assert.Nil(t, g, list)
	}
}

func TestRunsFollowTheNumberInTheNames(t *testing.T) {
	for list, want := range map[string]string{
		"s10|s2|s1|s3":      "s1 to s10",
		"s2|gone|s1|s0|s3":  "s0 to s3, gone",
		"new|worn|old":      "new, worn, old",
		"e|d|c|b|a":         "e to a",
		"-1|0.5|-2|10|1.25": "-2 to 10",
	} {
		line, _ := arrange(list)
		groups := pattern.Groups(line, func(int) string { return "stay" })
		assert.Equal(t, want, groups[0].Spell(80, strings.TrimSpace), list)
	}
}

func TestRunsCoverExactlyTheStatesOfTheirAction(t *testing.T) {
	rng := rand.New(rand.NewPCG(26, 3))
	for range 200 {
		policy := make([]string, 1+rng.IntN(30))
		for s := range policy {
			policy[s] = strconv.Itoa(rng.IntN(3))
		}
		line, _ := pattern.Arrange(len(policy), strconv.Itoa)
		told := make([]string, len(policy))
		for _, g := range pattern.Groups(line, func(s int) string { return policy[s] }) {
			for _, r := range g.Runs {
				first, _ := strconv.Atoi(r.From)
				last, _ := strconv.Atoi(r.To)
				for s := first; s <= last; s++ {
					told[s] += g.Action
				}
			}
		}
		require.Equal(t, policy, told)
	}
}

func TestManyActionsArePickedFromFirstToLast(t *testing.T) {
	line, _ := pattern.Arrange(101, strconv.Itoa)
	picked, rest := pattern.Pick(pattern.Groups(line, strconv.Itoa), 3)
	assert.Equal(t, "0 50 100", picked[0].Action+" "+picked[1].Action+" "+picked[2].Action)
	assert.Equal(t, pattern.Group{States: 98, Count: 98}, rest)
}
