package present

import (
	"bufio"
	"fmt"
	"html/template"
	"io"
	"strings"
	"text/tabwriter"
)

// A summary is the verdict on a solution or an audit, in words. Every form of the result shows this one.
type summary struct {
	Outcome string   `json:"verdict"` // such as "optimal", or "PASSED at tolerance 1e-6"
	Details []string `json:"details"`
	Warning string   `json:"-"` // about the rows of the model, or ""
	scope   string   // what it is about, or ""
}

func say(outcome string, details ...string) summary {
	return summary{Outcome: outcome, Details: details}
}

// Headline returns the verdict line.
func (s summary) Headline() string {
	line := s.Outcome + ": " + strings.Join(s.Details, "; ")
	if s.scope == "" {
		return line
	}
	return line + " (" + s.scope + ")"
}

// opening returns the lines of the verdict and of its warning.
func (s summary) opening() string {
	if s.Warning == "" {
		return s.Headline() + "\n"
	}
	return s.Headline() + "\nwarning: " + s.Warning + "\n"
}

// text writes the summary, and the sections below it.
func (s summary) text(w io.Writer, sections []section) error {
	return writeSections(w, s.opening(), sections)
}

// A section is a table or a plot with a note, or a note alone. Only the HTML has titles and plots.
type section struct {
	Title, Note string
	Plot        template.HTML
	Rows        [][]string // in the HTML, the first is the heading

	Key          []swatch
	Scale        *scale
	Wide, Folded bool // a plot takes the whole width; a table is shown on a click
}

// writeSections writes each after an empty line, with its columns aligned.
func writeSections(w io.Writer, opening string, sections []section) error {
	out := bufio.NewWriter(w) // it keeps its first error
	out.WriteString(opening)
	for _, s := range sections {
		fmt.Fprintln(out)
		aligned := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
		for _, row := range s.Rows {
			fmt.Fprintln(aligned, strings.Join(row, "\t"))
		}
		aligned.Flush()
		if s.Note != "" {
			fmt.Fprintln(out, s.Note)
		}
	}
	return out.Flush()
}
