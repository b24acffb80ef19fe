// Package lpfile writes the linear program of a model in LP format, with exact fractions.
//
// With rewards it is: minimise Σ v(s) subject to v(s) − γ Σ p(t) v(t) ≥ r for each
// action. With costs it maximises, subject to ≤. The optimal values are its only solution.
package lpfile

import (
	"context"
	"errors"
	"io"
	"strconv"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// termsPerLine keeps lines short, as LP readers demand.
const termsPerLine = 4

// Write writes the program. State s is the variable v<s> and action a the
// constraint a<a>. The model's names appear only in comments, quoted.
func Write(ctx context.Context, w io.Writer, m *mdp.Model) error {
	if m.Undiscounted() {
		return errors.New("at discount 1 the linear program may have no solution, or another than the optimal " +
			"values, since a policy can loop for ever: write JSON")
	}
	sense := "Minimize"
	if m.Minimize() {
		sense = "Maximize"
	}
	sections := []struct {
		title  string
		append func(buf []byte, m *mdp.Model, s int) []byte
	}{
		{"\\ The optimal values of a discounted MDP: one variable for each state.\n", appendLegend},
		{sense + "\n total:", appendObjective},
		{"\nSubject To\n", appendConstraints},
		{"Bounds\n", appendBound},
	}
	grain := par.Grain(m.States(), 32*(m.States()+m.Transitions()))
	for _, section := range sections {
		if _, err := io.WriteString(w, section.title); err != nil {
			return err
		}
		err := par.Write(ctx, w, m.States(), grain, func(buf []byte, lo, hi int) []byte {
			for s := lo; s < hi; s++ {
				buf = section.append(buf, m, s)
			}
			return buf
		})
		if err != nil {
			return err
		}
	}
	_, err := io.WriteString(w, "End\n")
	return err
}

func appendLegend(buf []byte, m *mdp.Model, s int) []byte {
	return appendComment(appendID(buf, `\ v`, s), m.StateName(s))
}

// appendComment ends a comment with a name, in ASCII, on one short line.
func appendComment(buf []byte, name string) []byte {
	const longest = 60
	buf = append(buf, " is "...)
	if len(name) > longest {
		return append(strconv.AppendQuoteToASCII(buf, name[:longest]), "...\n"...)
	}
	return append(strconv.AppendQuoteToASCII(buf, name), '\n')
}

func appendObjective(buf []byte, _ *mdp.Model, s int) []byte {
	return appendTerm(buf, s, rat.Int(1), s)
}

func appendBound(buf []byte, _ *mdp.Model, s int) []byte {
	return append(appendID(buf, " v", s), " free\n"...)
}

func appendConstraints(buf []byte, m *mdp.Model, s int) []byte {
	if m.Terminal(s) {
		buf = appendID(buf, " t", s)
		buf = appendID(buf, ": v", s)
		return append(buf, " = 0\n"...)
	}
	relation := " >= "
	if m.Minimize() {
		relation = " <= "
	}
	for a, end := m.ActionRange(s); a < end; a++ {
		own := rat.Int(1) // 1 − γ p(s) ≥ 1 − β > 0
		for k, t := range m.Successors(a) {
			if int(t) == s {
				own = own.Sub(m.Discount().Mul(m.Probability(a, k)))
			}
		}
		buf = appendComment(appendID(buf, `\ a`, a), m.ActionName(a))
		buf = append(appendID(buf, " a", a), ':')
		buf = appendTerm(buf, 0, own, s)
		terms := 1
		for k, t := range m.Successors(a) {
			if int(t) != s && m.Discount().Sign() != 0 {
				buf = appendTerm(buf, terms, m.Discount().Mul(m.Probability(a, k)).Neg(), int(t))
				terms++
			}
		}
		buf = append(buf, relation...)
		buf = appendFraction(buf, m.Reward(a))
		buf = append(buf, '\n')
	}
	return buf
}

// appendTerm appends x v<s> as term k of a sum.
func appendTerm(buf []byte, k int, x rat.Num, s int) []byte {
	if k > 0 && k%termsPerLine == 0 {
		buf = append(buf, "\n  "...)
	}
	if x.Sign() < 0 {
		buf = append(buf, " -"...)
	} else if k > 0 {
		buf = append(buf, " +"...)
	}
	x = x.Abs()
	if x.Cmp(rat.Int(1)) != 0 {
		buf = appendFraction(append(buf, ' '), x)
	}
	return appendID(buf, " v", s)
}

// appendFraction writes decimal digits at any length, since LP has no hexadecimal.
func appendFraction(buf []byte, x rat.Num) []byte {
	if _, _, ok := x.Words(); ok {
		return append(buf, x.String()...)
	}
	return append(buf, x.Rat().RatString()...)
}

func appendID(buf []byte, prefix string, n int) []byte {
	return strconv.AppendInt(append(buf, prefix...), int64(n), 10)
}
