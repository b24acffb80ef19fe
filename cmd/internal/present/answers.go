package present

import (
	"errors"
	"fmt"
	"io"

	"dmdpcert/cmd/internal/cli"
	"dmdpcert/mdp/modelfile"
)

// Answers presents several properties: as text one by one, or as one JSON document at the end.
type Answers struct {
	w      io.Writer
	asJSON bool
	count  int
	heads  []any
}

// NewAnswers returns a list that is written to w.
func NewAnswers(w io.Writer, asJSON bool) *Answers { return &Answers{w: w, asJSON: asJSON} }

// An unanswered property has one of the two reasons.
type unanswered struct {
	answerFacts
	Unsupported string `json:"unsupported,omitempty"`
	Error       string `json:"error,omitempty"`
}

// Add takes a property with its solution, or else with the error that it met.
func (a *Answers) Add(property *modelfile.Property, s *Solution, failure error) error {
	var head any
	var text string
	if reason, is := errors.AsType[modelfile.Unsupported](failure); is {
		head = unanswered{answerFacts: answerFactsOf(property, nil), Unsupported: string(reason)}
		text = "not supported: " + cli.Safe(string(reason))
	} else if s == nil {
		head = unanswered{answerFacts: answerFactsOf(property, nil), Error: cli.Message(failure)}
		text = "error: " + cli.Message(failure)
	} else {
		head = s.criterion.head(s, s.head())
		text = s.opening() + s.answerLines()
	}
	if a.asJSON {
		a.heads = append(a.heads, head)
		return nil
	}
	text = describeProperty(property) + "\n" + text
	if a.count > 0 {
		text = "\n" + text
	}
	a.count++
	_, err := fmt.Fprintln(a.w, text)
	return err
}

// Close ends the list.
func (a *Answers) Close() error {
	if !a.asJSON {
		return nil
	}
	return JSON(a.w, map[string]any{"properties": a.heads})
}
