package jani_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
)

// explored returns each action as "state action reward: successor probability ...", with the reward of the
// first property, or the fault of exploring.
func explored(t *testing.T, text string) (actions []string, err error) {
	source := mustRead(t, text)
	var request explore.Request
	if len(source.Properties) > 0 {
		require.NoError(t, source.Properties[0].Fault)
		request.Reward = source.Properties[0].Reward
	}
	result, err := explore.Run(t.Context(), source.Network, request)
	if err != nil {
		return nil, err
	}
	for a := range result.Model.Actions() {
		actions = append(actions, spell(result.Model, a))
	}
	return actions, nil
}

func spell(m *mdp.Model, a int) string {
	var outcomes []string
	for i, next := range m.Successors(a) {
		outcomes = append(outcomes, m.StateName(int(next))+" "+m.Probability(a, i).Rat().RatString())
	}
	slices.Sort(outcomes)
	return fmt.Sprintf("%s %s %s: %s",
		m.StateName(m.StateOf(a)), m.ActionName(a), m.Reward(a).Rat().RatString(), strings.Join(outcomes, " "))
}

func mustExplore(t *testing.T, text string) []string {
	actions, err := explored(t, text)
	require.NoError(t, err)
	return actions
}

// twoCopies has two copies of an automaton, which each go from idle to busy on a, and set their own y.
var twoCopies = model("mdp", []string{transient("r", "'int'", "0")},
	`'automata':[{'name':'A','variables':`+list(stored("y", "'bool'", "false"))+`,'initial-locations':['idle'],
	'locations':[{'name':'idle'},{'name':'busy','transient-values':`+list(set("'r'", "1"))+`}],
	'edges':[{'location':'idle','action':'a',
	'destinations':[{'location':'busy','assignments':`+list(set("'y'", "true"))+`}]}]}],
	'system':{'elements':[{'automaton':'A'},{'automaton':'A','input-enable':['b']}],
	'syncs':[{'synchronise':['a','b'],'result':'a'},{'synchronise':[null,'a'],'result':'b'}]}`)

func TestEachCopyOfAnAutomatonHasItsOwnVariables(t *testing.T) {
	actions := mustExplore(t, twoCopies)
	const start = "x=0,A[1]=idle,A[1].y=false,A[2]=idle,A[2].y=false"
	assert.Len(t, actions, 5)
	assert.Contains(t, actions, start+" a 0: x=0,A[1]=busy,A[1].y=true,A[2]=idle,A[2].y=false 1")
	assert.Contains(t, actions, start+" b 0: x=0,A[1]=idle,A[1].y=false,A[2]=busy,A[2].y=true 1")
}

func TestTwoLocationsCannotSetOneTransient(t *testing.T) {
	_, err := explored(t, with(twoCopies, property(expected(`'accumulate':['exit']`))))
	assert.ErrorContains(t, err, `two automata set "r" at once`)
	assert.ErrorContains(t, err, "A[1]=busy,A[1].y=true,A[2]=busy")
}

func TestInputEnablingAddsALoopOnlyWhereThereIsNoEdge(t *testing.T) {
	counts := with(edge(binary("'x'", "<", "2"), set("'x'", binary("'x'", "+", "1"))), `'action':'a'`)
	listens := with(edge(binary("'x'", "=", "1"), set("'y'", "1")), `'action':'a'`)
	text := model("lts", []string{stored("y", upTo3, "0")},
		`'automata':`+list(automaton("A", counts), automaton("B", listens)),
		`'system':{'elements':[{'automaton':'A'},{'automaton':'B','input-enable':['a']}],
		'syncs':[{'synchronise':['a','a'],'result':'b'}]}`)
	assert.Equal(t, []string{"x=0,y=0 b 0: x=1,y=0 1", "x=1,y=0 b 0: x=2,y=1 1", "x=2,y=1 deadlock 0: x=2,y=1 1"},
		mustExplore(t, text))
}

func TestAnActionMovesOnlyInAVector(t *testing.T) {
	text := model("mdp", nil, alone(with(edge(atX0, set("'x'", "1")), `'action':'a'`)))
	assert.Contains(t, mustExplore(t, text), "x=0 a 0: x=1 1")
	text = strings.Replace(text, "'elements'", "'syncs':[],'elements'", 1)
	assert.Equal(t, []string{"x=0 deadlock 0: x=0 1"}, mustExplore(t, text))
	assert.Contains(t, mustRead(t, text).Network.Notices[0], "never moves")
}

func TestAssignmentsGoByTheirIndex(t *testing.T) {
	variables := []string{stored("v", ints, array("1", "2")), transient("r", "'int'", "0")}
	step := edge(atX0,
		with(set(at("'v'", "'x'"), binary("'r'", "*", at("'v'", "0"))), `'index':1`),
		set("'v'", array(at("'v'", "1"), at("'v'", "0"))),
		set("'x'", "1"),
		with(set("'r'", "5"), `'index':-1`))
	reward := property(with(unary("Emin", binary("'r'", "+", "'x'")), `'accumulate':['steps']`))
	assert.Equal(t, "x=0,v[0]=1,v[1]=2 A.1 6: x=1,v[0]=2,v[1]=10 1",
		mustExplore(t, model("mdp", variables, alone(step), reward))[0])
}

func TestEachIndexOfANestedArrayHasItsOwnBound(t *testing.T) {
	grid := []string{stored("g", `{'kind':'array','base':`+ints+"}", array(array("0"), array("0", "0")))}
	write := func(row string) string {
		return model("mdp", grid, alone(edge(atX0, set("'x'", "1"), set(at(at("'g'", row), binary("'x'", "+", "1")), "7"))))
	}
	assert.Contains(t, mustExplore(t, write(binary("1", "-", "'x'")))[0], ": x=1,g[0][0]=0,g[1][0]=0,g[1][1]=7 1")
	_, err := explored(t, write("'x'"))
	assert.ErrorContains(t, err, "the index 1 is outside an array of length 1")
}

func TestInitialStatesMeetEveryRestriction(t *testing.T) {
	text := `{'jani-version':1,'type':'dtmc','variables':[{'name':'x','type':` + upTo3 + `}],
		'restrict-initial':{'exp':` + binary("'x'", ">", "2") + `},'system':{'elements':[{'automaton':'A'}]},
		'automata':[{'name':'A','variables':[{'name':'b','type':'bool'}],'restrict-initial':{'exp':'b'},'edges':[],
		'locations':[{'name':'p'},{'name':'q'},{'name':'r'}],'initial-locations':['r','p']}]}`
	assert.Equal(t, []string{
		"x=3,A=p,b=true deadlock 0: x=3,A=p,b=true 1", "x=3,A=r,b=true deadlock 0: x=3,A=r,b=true 1",
	}, mustExplore(t, text))
}

func TestAGuardReadsTheTransientsOfTheState(t *testing.T) {
	text := model("mdp", []string{transient("r", "'int'", "1")}, alone(edge(binary("'r'", "=", "2"), set("'x'", "'r'"))))
	text = strings.Replace(text, "{'name':'l'}", "{'name':'l','transient-values':"+list(set("'r'", "2"))+"}", 1)
	assert.Equal(t, "x=0 A.1 0: x=1 1", mustExplore(t, text)[0])
	assert.Contains(t, mustRead(t, text).Network.Notices[0], "Storm reads its initial value")
}

func TestRatesAndRewardsInContinuousTime(t *testing.T) {
	chain := func(stay, accumulate string) string {
		step := `{'location':'l','rate':{'exp':4},'guard':{'exp':` + atX0 + `},'assignments':` + list(set("'r'", "10")) + `,
			'destinations':[{'location':'l','probability':{'exp':` + stay + `}},
			{'location':'l','probability':{'exp':0.25},'assignments':` + list(set("'x'", "1")) + "}]}"
		return model("ctmc", []string{transient("r", "'real'", "3")}, alone(step),
			property(expected(`'accumulate':`+accumulate)))
	}
	// An action's reward is that until the next jump.
	for accumulate, reward := range map[string]string{"['time']": "3/4", "['exit']": "3", "['steps','time']": "43/4"} {
		assert.Equal(t, "x=0 A.1 "+reward+": x=0 3/4 x=1 1/4", mustExplore(t, chain("0.75", accumulate))[0])
	}
	_, err := explored(t, chain("0.5", "['time']"))
	assert.ErrorContains(t, err, "do not sum to 1")
}
