// This file decides nothing: it puts a query and its answer into words.

package certify

import (
	"fmt"
	"strconv"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// String returns "true" or "false", a [Quantity], or two of them in brackets.
func (a *Answer) String() string {
	switch {
	case a == nil:
		return "none"
	case a.Holds != nil:
		return strconv.FormatBool(*a.Holds)
	case a.High != nil:
		return "[" + a.Value.String() + ", " + a.High.String() + "]"
	}
	return a.Value.String()
}

// String returns "inf" or "-inf", an exact fraction if it is short, or a decimal and a bound that covers its rounding.
func (x *Quantity) String() string {
	const mostBits, digits = 1000, 15
	switch {
	case x == nil:
		return "none"
	case x.Infinity > 0:
		return "inf"
	case x.Infinity < 0:
		return "-inf"
	case x.ErrorBound.Sign() == 0 && x.Number.BitLen() <= mostBits:
		return x.Number.String()
	}
	shown := x.Number.Round(digits, rat.Nearest)
	bound := shown.Sub(x.Number).Abs().Add(x.ErrorBound)
	if bound.Sign() == 0 {
		return shown.Decimal(digits, rat.Nearest)
	}
	return shown.Decimal(digits, rat.Nearest) + " ± " + bound.Decimal(2, rat.Up)
}

// describeQuery returns that of p in a few words, after a comma. It is "" if there is none.
func describeQuery(p *mdp.Problem) string {
	q := p.Query()
	if q == nil {
		return ""
	}
	asked := "v"
	if q.Complement {
		asked = "1 - v"
	}
	test := ""
	if q.Threshold != nil {
		test = " " + string(q.Threshold.Relation) + " " + q.Threshold.Bound.Brief()
	}
	where := " at " + phrase.Count(len(q.States), "state")
	if len(q.States) == 1 {
		where = " at state " + strconv.Quote(p.Model().StateName(q.States[0]))
	}
	if q.EndlessIsInfinite {
		where += " with an endless policy as infinite"
	}
	switch {
	case q.Filter.TestsEach():
		return fmt.Sprintf(", query %s(%s%s)%s", q.Filter, asked, test, where)
	case q.Filter != mdp.Single:
		asked = fmt.Sprintf("%s(%s)", q.Filter, asked)
	}
	return ", query " + asked + test + where
}
