package present

import (
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"strings"

	"dmdpcert/audit"
	"dmdpcert/cmd/internal/cli"
	"dmdpcert/internal/plot"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

//go:embed page.html
var pageTemplate string

// A Heading is what a page is called: the user's title, or else one that is made from the model's files.
type Heading struct{ Title, Files string }

// title takes the words that lead up to the files.
func (h Heading) title(opening string) string {
	return cli.Safe(cmp.Or(h.Title, opening+" "+cmp.Or(h.Files, "a model")))
}

// A tone colours the verdict.
type tone string

const (
	passed  tone = "passed"
	failed  tone = "failed"
	partial tone = "partial"
)

// A page is one HTML file that needs nothing else, runs no script, and does not grow with the model.
type page struct {
	Title     string
	Tone      tone
	Summary   summary
	Diagnoses []audit.Diagnosis
	Facts     []fact
	Plots     []section
	Tables    []section
	Footer    string
	Digest    string
}

const provenFooter = "The verdict is proven in exact arithmetic. The plots are drawn from rounded numbers."

func (p *page) write(w io.Writer) error {
	version := func() string { return cli.Version }
	t, err := template.New("page").Funcs(template.FuncMap{"version": version}).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}

// modelFact describes a problem for a reader who has never run the program.
func modelFact(p *mdp.Problem) fact {
	m := p.Model()
	_, text, _ := strings.Cut(criteria[p.Criterion()].describe(p), ", ")
	if discount := m.Discount(); discount.Round(floatDigits, rat.Nearest).Cmp(discount) == 0 {
		text = strings.Replace(text, "discount "+discount.String(), "discount "+discount.Decimal(floatDigits, rat.Nearest), 1)
	}
	if m.Minimize() {
		return fact{"model", "minimise, " + text}
	}
	return fact{"model", "maximise, " + text}
}

// A swatch is an entry of the key of a plot.
type swatch struct {
	Colour plot.Colour
	Text   string
}

// picture returns a section with a chart. Package plot escapes the text in it.
func picture(title, svg, note string) section {
	return section{Title: title, Plot: template.HTML(svg), Note: note}
}

// tickName returns a name that is short enough for an axis.
func tickName(text string) string { return shorten(name(text), 12) }
