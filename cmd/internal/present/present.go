// Package present turns results into text, JSON, tables and HTML.
package present

import (
	"encoding/json"
	"fmt"
	"io"
	"strings"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// JSON writes v as one indented document.
func JSON(w io.Writer, v any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", " ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(v)
}

// modelFacts are the members of JSON output that describe the model.
type modelFacts struct {
	Criterion   mdp.Criterion `json:"criterion,omitempty"` // unless the discount tells it
	Time        mdp.Time      `json:"time,omitempty"`
	Objective   string        `json:"objective"`
	Discount    string        `json:"discount"`
	MustEnd     bool          `json:"must_end,omitempty"`
	States      int           `json:"states"`
	Actions     int           `json:"actions"`
	Transitions int           `json:"transitions"`
	stageFacts
}

func factsOf(p *mdp.Problem) *modelFacts {
	m := p.Model()
	facts := &modelFacts{
		Time:        m.Time(),
		Objective:   m.Objective(),
		Discount:    m.Discount().String(),
		MustEnd:     m.MustEnd(),
		States:      m.States(),
		Actions:     m.Actions(),
		Transitions: m.Transitions(),
		stageFacts:  stageFactsOf(p),
	}
	if c := p.Criterion(); c != mdp.Discounted && c != mdp.Total {
		facts.Criterion = c
	}
	return facts
}

// shorten cuts the middle out of text that is longer than most characters.
func shorten(text string, most int) string {
	if runes := []rune(text); len(runes) > most {
		return string(runes[:most/2]) + "…" + string(runes[len(runes)-(most-1)/2:])
	}
	return text
}

// name returns a name from a file as harmless, short text.
func name(text string) string { return shorten(cli.Safe(text), 48) }

// stateName returns the name of state s, with what its file says of it.
func stateName(m *mdp.Model, s int) string {
	const longestValuation = 100
	own, valuation := name(m.StateName(s)), m.Valuation(s)
	if valuation == m.StateName(s) { // as in a source model
		own = shorten(cli.Safe(valuation), longestValuation)
		valuation = ""
	}
	about := strings.TrimSpace(valuation + " " + strings.Join(m.Labels(s), " "))
	if about == "" {
		return own
	}
	return own + " (" + name(about) + ")"
}

// fraction returns x with a long numerator or denominator shortened.
func fraction(x rat.Num) string {
	if x.BitLen() > 14_000 {
		return fmt.Sprintf("…/… (%d digits)", x.BitLen()*30103/100000)
	}
	text := x.String()
	if len(text) <= 40 {
		return text
	}
	parts := strings.Split(text, "/")
	digits := 0
	for i, part := range parts {
		digits = max(digits, len(strings.TrimPrefix(part, "-")))
		parts[i] = shorten(part, 11)
	}
	return fmt.Sprintf("%s (%d digits)", strings.Join(parts, "/"), digits)
}
