package answerfile_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/audit"
	"dmdpcert/audit/answerfile"
	"dmdpcert/certify"
	"dmdpcert/internal/oracle"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

var (
	namedStage    = oracle.Must("1", "low wait 1 -> low:1; low sell 2 -> high:1; high wait 3 -> low:1; high sell 5 -> high:1")
	numberedStage = oracle.Must("1", "0 0 1 -> 0:1; 0 1 2 -> 1:1; 1 0 3 -> 0:1; 1 1 5 -> 1:1")
)

// byAge has the stages 60, 61 and 62, the last of which lists the actions in another order.
func byAge(t *testing.T) *mdp.Problem {
	last := oracle.Must("1", "low sell 2 -> high:1; low wait 1 -> low:1; high sell 5 -> high:1; high wait 3 -> low:1")
	stages := []mdp.Stage{{Name: "60", Model: namedStage}, {Name: "61", Model: namedStage}, {Name: "62", Model: last}}
	p, err := mdp.NewProblem(t.Context(), nil, mdp.Question{Criterion: mdp.Horizon, Stages: stages})
	require.NoError(t, err)
	return p
}

func readStages(t *testing.T, p *mdp.Problem, text string, options answerfile.Options, values bool) (string, error) {
	options.Model, options.Horizon = p.Model(), p.Horizon()
	file, err := answerfile.Read(t.Context(), strings.NewReader(text), options)
	if err != nil {
		return "", err
	}
	var answer audit.Answer
	if values {
		if err := file.AddValuesByStage(t.Context(), p, &answer); err != nil {
			return "", err
		}
		return spellValues(append([]*rat.Vector{answer.Values}, answer.Later.Values...)), nil
	}
	if err := file.AddPolicyByStage(t.Context(), p, &answer); err != nil {
		return "", err
	}
	return spellRules(p, append([]certify.Rule{certify.NewRule(0, p.Model(), answer.Policy)}, answer.Later.Rules...)), nil
}

func spellValues(rows []*rat.Vector) string {
	var words []string
	for _, row := range rows {
		words = append(words, row.At(0).String()+","+row.At(1).String())
	}
	return strings.Join(words, " ")
}

// spellRules returns a word for each stage, with the first letter of each state's action, or "mixed".
func spellRules(p *mdp.Problem, rules []certify.Rule) string {
	var words []string
	for t := range p.Horizon() {
		if len(rules) > 1 && rules[1].Stage == t {
			rules = rules[1:]
		}
		word := ""
		for _, a := range rules[0].Actions {
			word += (p.Stage(rules[0].Stage).ActionName(max(a, 0)) + "?")[:1]
		}
		if rules[0].Shares != nil {
			word = "mixed"
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

type stagedForm struct {
	text    string
	options answerfile.Options
	want    string // the reading, or "!" and a part of the error
}

func checkStagedForms(t *testing.T, p *mdp.Problem, values bool, forms []stagedForm) {
	for _, form := range forms {
		got, err := readStages(t, p, strings.ReplaceAll(form.text, "|", "\n"), form.options, values)
		if complaint, isRefused := strings.CutPrefix(form.want, "!"); isRefused {
			assert.ErrorContains(t, err, complaint, "%s gave %s", form.text, got)
		} else if assert.NoError(t, err, form.text) {
			assert.Equal(t, form.want, got, form.text)
		}
	}
}

func TestAPolicyByStageIsReadFromTables(t *testing.T) {
	const want = "ww ws ss"
	long := func(header, first, second, third string) string {
		return header + "|" + third + ",low,sell|" + first + ",low,wait|" + first + ",high,wait|" +
			second + ",high,sell|" + second + ",low,wait|" + third + ",high,sell"
	}
	checkStagedForms(t, byAge(t), false, []stagedForm{
		{text: long("stage,state,action", "60", "61", "62"), want: want},
		{text: long("Age,State,Decision", "60.0", "61.0", "62.0"), want: want},
		{text: long("t,state,action", "0", "1", "2"), want: want},
		{text: long("week,condition,action", "1", "2", "3"), want: want},
		{text: long("season,state,action", "0", "1", "2"), options: answerfile.Options{StageColumn: "Season"}, want: want},
		{text: long("stage,state,action", "0", "1", "2") + "|3,low,|3,high,", want: want},
		{text: "age,low,high|60,wait,wait|61,wait,sell|62,sell,sell", want: want},
		{text: "My plan|low,age,high|wait,60,wait|wait,61,sell|sell,62,sell", want: want},
		{text: "age,low,high,note|60,wait,wait,a|61,wait,sell,b|62,sell,sell,c", want: "!are not the stage and the states"},
		{text: ",high,low|62,sell,sell|61,sell,wait|60,wait,wait", want: want},
		{text: "low,high|wait,wait|wait,sell|sell,sell", want: want},
		{text: "state,60,61,62|high,wait,sell,sell|low,wait,wait,sell", want: want},
		{text: "wait,wait|wait,sell|sell,sell", want: want},
		{text: "wait wait sell|wait sell sell", want: want},
		{text: `{"policy": [["wait", "wait"], ["wait", "sell"], ["sell", "sell"]]}`, want: want},
		{text: `{"states": ["high", "low"], "policy": [["wait", "wait"], ["sell", "wait"], ["sell", "sell"]]}`, want: want},
		{text: `{"high": ["wait", "sell", "sell"], "low": ["wait", "wait", "sell"]}`, want: want},
		{text: `[{"stage": 0, "state": "low", "action": "wait"}, {"stage": 1, "state": "low", "action": "wait"},
			{"stage": 2, "state": "low", "action": "sell"}, {"stage": 0, "state": "high", "action": "wait"},
			{"stage": 1, "state": "high", "action": "sell"}, {"stage": 2, "state": "high", "action": "sell"}]`, want: want},
		{text: "state,action|high,sell|low,wait", want: "ws ws ws"},
		{text: "state,wait,sell|low,0.5,0.5|high,1,0", want: "mixed mixed mixed"},
		{text: "stage,state,action,probability|0,low,wait,0.5|0,low,sell,0.5|1,low,wait,1|1,high,sell,1|" +
			"2,low,sell,1|2,high,sell,1", want: "mixed ws ss"},

		{text: long("season,state,action", "0", "1", "2"), want: "!the column stage"},
		{text: long("stage,state,action", "60", "62", "63"), want: "!stage 61 is missing"},
		{text: long("stage,state,action", "0", "1", "3"), want: "!stage 62 is missing"},
		{text: long("stage,state,action", "0", "1", "late"), want: `!no stage "late"`},
		{text: long("stage,state,action", "0", "", "2"), want: "!the stage is empty"},
		{text: long("stage,state,action", "0", "1", "1"), want: "!off by one"},
		{text: long("stage,state,action", "0", "1", "2") + "|3,low,sell|3,high,sell", want: "!off by one"},
		{text: long("stage,state,action", "0", "1", "2") + "|2,low,wait", want: `!at stage 62, state "low" is given twice`},
		{text: long("stage,state,action", "0", "1", "2") + "|1,mid,wait", want: `!at stage 61, the model has no state "mid"`},
		{text: "week,day,state,action|0,0,low,wait", want: "!may hold the stage"},
		{text: "[[0, 0], [0, 1], [1, 1]]", want: "!--actions-by"},
		{text: `{"stages": [62, 61, 60], "policy": [[1, 1], [0, 1], [0, 0]]}`, want: "!not in increasing order"},
	})
}

func TestArraysByStageHaveOneReadingOrNone(t *testing.T) {
	checkStagedForms(t, oracle.HorizonProblem(numberedStage, 3), false, []stagedForm{
		{text: "[[0, 0], [0, 1], [1, 1]]", want: "00 01 11"},
		{text: "[[0, 0, 1], [0, 1, 1]]", want: "00 01 11"},
		{text: ",0,1|0,0,0|1,0,1|2,1,1", want: "00 01 11"},
		{text: "[[0, 0], [0, 1], [1, 1], [-1, -1]]", want: "00 01 11"},
		{text: "[[1, 1], [1, 2], [2, 2]]", want: "00 01 11"}, // the count from 1 shows only at later stages
		{text: "t,s,action|1,1,0|1,2,0|2,1,0|2,2,1|3,1,1|3,2,1", want: "00 01 11"},
		{text: "{0: {0: 0, 1: 0}, 1: {0: 0, 1: 1}, 2: {0: 1, 1: 1}}", want: "00 01 11"},
		{text: "[[[1, 0], [1, 0]], [[1, 0], [0.5, 0.5]], [[0, 1], [0, 1]]]", want: "00 mixed 11"},
		{text: "{(0, 0): 0, (0, 1): 0, (1, 0): 0, (1, 1): 1, (2, 0): 1, (2, 1): 1}", want: "00 01 11"},
		{text: "{(0, 0): 0, (1, 0): 0, (0, 1): 0, (1, 1): 1, (0, 2): 1, (1, 2): 1}", want: "00 01 11"},
		{text: "[0, 1]", want: "01 01 01"},
		{text: "[[0.5, 0.5], [0, 1]]", want: "mixed mixed mixed"},
		{text: "[[0, 0], [0, 0]]", want: "!off by one"},
		{text: "[[0, 0], [0, 1], [1, 1], [0, 0]]", want: "!leave it out"},
		{text: "[[0, 0, 0], [0, 1, 0], [1, 1, 0]]", want: "!the shape of the policy is 3 × 3"},
	})
	checkStagedForms(t, oracle.HorizonProblem(numberedStage, 2), false, []stagedForm{
		{text: "[[0, 1], [0, 0]]", want: "!--answer-axes ns"},
		{text: "[[0, 1], [0, 0]]", options: answerfile.Options{Axes: "ns"}, want: "01 00"},
		{text: "[[0, 1], [0, 0]]", options: answerfile.Options{Axes: "sn"}, want: "00 10"},
		{text: "stage,0,1|0,0,1|1,0,0", want: "01 00"},
		{text: "state,0,1|0,0,1|1,0,0", want: "00 10"},
		{text: "[[0, 0], [0, 1]]", want: "00 01"}, // the same either way
		{text: "[[0, 1], [1, 0]]", want: "!--policy-as"},
		{text: "[[0, 1], [1, 0]]", options: answerfile.Options{PolicyAs: "actions"}, want: "01 10"},
		{text: "[[0, 1], [1, 0]]", options: answerfile.Options{PolicyAs: "probabilities"}, want: "10 10"},
		{text: "[[0.3, 0.7], [0.5, 0.5]]", want: "mixed mixed"},
	})
}

func TestValuesAreOfStage0OrOfEveryStage(t *testing.T) {
	checkStagedForms(t, byAge(t), true, []stagedForm{
		{text: "[1, 2]", want: "1,2"},
		{text: "state,value|high,2|low,1", want: "1,2"},
		{text: "stage,state,value|60,high,2|60,low,1", want: "1,2"},
		{text: "[[1, 2], [3, 4], [5, 6]]", want: "1,2 3,4 5,6"},
		{text: "[[1, 3, 5, 7], [2, 4, 6, 8]]", want: "1,2 3,4 5,6 7,8"},
		{text: "age;low;high|60;1,5;2|61;3;4|62;5;6|63;7;8", want: "3/2,2 3,4 5,6 7,8"},
		{text: "state,terminal,0,1,2|low,7,1,3,5|high,8,2,4,6", want: "1,2 3,4 5,6 7,8"},
		{text: "stage,state,value|61,high,2|61,low,1", want: "!stage 60 is missing"},
		{text: "[[1, 2], [3, 4]]", want: "!off by one"},
		{text: "[[1, 2], [3, NaN], [5, 6]]", want: `!at stage 61, the values have "NaN" at state "high"`},
		{text: "[[1, 2], [3, 4], [5, 6], [7, -inf]]", want: "!in the terminal row"},
	})
	checkStagedForms(t, oracle.HorizonProblem(numberedStage, 1), true, []stagedForm{
		{text: "[[1, 2], [3, 4]]", want: "!--answer-axes"},
		{text: "[[1], [2]]", want: "1,2"},
		{text: "[[1, 2]]", want: "1,2"},
	})
}
