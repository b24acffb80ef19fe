package jani_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

var (
	eventually = unary("F", atX0)
	reach      = unary("Pmax", eventually)
)

func propertyOf(t *testing.T, kind, expression string) network.Property {
	variables := []string{transient("r", "'real'", "0")}
	constants := `'constants':[{'name':'T','type':'int'}]`
	return mustRead(t, model(kind, variables, alone(), constants, property(expression))).Properties[0]
}

func filter(fun, values string) string {
	return `{'op':'filter','fun':'` + fun + `','states':{'op':'initial'},'values':` + values + "}"
}

func expected(members string) string { return with(unary("Emin", "'r'"), members) }

func bounded(members string) string { return unary("Pmax", with(eventually, members)) }

func TestPropertiesHaveTheirMeasureAndText(t *testing.T) {
	for _, c := range []struct {
		expression, text string
		measure          network.Measure
	}{
		{filter("values", reach), "Pmax=? [F x=0]", network.Until},
		{unary("Pmin", binary(unary("¬", atX0), "U", "{'op':'deadlock'}")), `Pmin=? [!(x=0) U "deadlock"]`, network.Until},
		{unary("Pmin", unary("G", atX0)), "Pmin=? [G x=0]", network.Always},
		{unary("Pmin", binary(atX0, "W", "false")), "Pmin=? [x=0 W false]", network.Always},
		{unary("Smax", atX0), "Smax=? [x=0]", network.Share},
		{with(unary("Smax", "'r'"), `'accumulate':['steps']`), `R{"r"}max=? [S]`, network.Average},
		{expected(`'accumulate':['steps'],'reach':true`), `R{"r"}min=? [F true]`, network.RewardUntil},
		{expected(`'accumulate':['exit']`), `R{"r"}min=? [C]`, network.Total},
		{expected(`'accumulate':['exit'],'step-instant':4`), `R{"r"}min=? [C<=4]`, network.Cumulative},
		{expected(`'step-instant':4`), `R{"r"}min=? [I=4]`, network.Instant},
		{filter("max", binary("2", "*", binary("'x'", "+", "1"))), `filter(max, 2*(x+1), "init")`, network.StateValue},
	} {
		p := propertyOf(t, "mdp", c.expression)
		require.NoError(t, p.Fault)
		assert.Empty(t, p.Unsupported)
		assert.Equal(t, c.text, p.Text)
		assert.Equal(t, c.measure, p.Measure, c.text)
	}
}

func TestThresholdsKeepTheirSide(t *testing.T) {
	for expression, want := range map[string]expr.Op{
		binary(reach, "≥", "0.5"):                   expr.Ge,
		binary("0.5", "≤", reach):                   expr.Ge,
		unary("¬", binary("0.5", "<", reach)):       expr.Le,
		filter("∀", binary(reach, "≠", "0.5")):      expr.Ne,
		filter("values", binary(reach, "<", "0.5")): expr.Lt,
	} {
		p := propertyOf(t, "mdp", expression)
		require.NotNil(t, p.Threshold, expression)
		assert.Equal(t, want, p.Threshold.Relation, expression)
		assert.Equal(t, "1/2", p.Threshold.Bound.String())
		assert.Equal(t, network.Greatest, p.Direction)
	}
	p := propertyOf(t, "dtmc", binary(filter("avg", reach), ">", "0"))
	assert.Nil(t, p.Threshold)
	assert.Equal(t, expr.Gt, p.Filter.Threshold.Relation)
	assert.Equal(t, network.Unstated, p.Direction)
}

func TestExclusiveBounds(t *testing.T) {
	p := propertyOf(t, "mdp", bounded(`'step-bounds':{'lower':1,'lower-exclusive':true,'upper':5,'upper-exclusive':true}`))
	assert.Equal(t, &network.Interval{Low: 2, High: new(int64(4))}, p.Steps)
	p = propertyOf(t, "mdp",
		bounded(`'reward-bounds':[{'exp':'r','accumulate':['steps'],'bounds':{'upper':3,'upper-exclusive':true}}]`))
	assert.Equal(t, expr.Lt, p.Budget.Relation)
	assert.Equal(t, `Pmax=? [F^{rew{"r"}<3} x=0]`, p.Text)
}

func TestUnsupportedPropertiesHaveTheirReason(t *testing.T) {
	for expression, want := range map[string]string{
		bounded(`'time-bounds':{'upper':'T'}`):              "real time",
		expected(`'time-instant':'T'`):                      "real time",
		bounded(`'step-bounds':{'upper':1}`):                "steps of a CTMC",
		expected(`'reach':true`):                            `without "accumulate"`,
		expected(`'reward-instants':[]`):                    "another reaches an amount",
		unary("Pmax", unary("G", eventually)):               "LTL",
		unary("Pmax", unary("F", binary(reach, ">", "0"))):  "Pmax inside another formula",
		binary("1", "-", reach):                             "Pmax inside another formula",
		unary("∃", eventually):                              "CTL",
		unary("Pmax", binary(atX0, "W", atX0)):              "weak until",
		filter("argmax", reach):                             `the filter "argmax"`,
		`{'op':'Multi','properties':[],'type':'numerical'}`: `the operator "Multi"`,
	} {
		p := propertyOf(t, "ctmc", expression)
		assert.Contains(t, p.Unsupported, want, expression)
		assert.NoError(t, p.Fault)
	}
}

func TestAFaultStaysWithItsProperty(t *testing.T) {
	for expression, want := range map[string]string{
		bounded(`'step-bounds':{'upper':'T'}`): "give --const T=VALUE",
		bounded(`'step-bounds':{'upper':'x'}`): "must be a constant",
		bounded(`'step-bound':{'upper':1}`):    `the member "step-bound" is not known`,
		filter("∀", reach):                     "does not fit its values",
		expected(`'accumulate':['step']`):      `not on "step"`,
	} {
		assert.ErrorContains(t, propertyOf(t, "mdp", expression).Fault, want)
	}
}
