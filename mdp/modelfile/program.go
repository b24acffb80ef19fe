package modelfile

import (
	"context"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program"
	"dmdpcert/mdp/modelfile/internal/source"
)

// The formats of source models.
const (
	prismLanguage = "prism-language"
	jani          = "jani"
)

var propertyExtensions = []string{".props", ".prop", ".pctl", ".csl"}

func (f *file) holdsProperties() bool { return slices.Contains(propertyExtensions, f.extension()) }

// language returns the format of a source model, or "" for any other file.
func (f *file) language() string {
	format, _ := f.detect(true)
	if f.holdsProperties() || format != prismLanguage && format != jani {
		return ""
	}
	return format
}

// findProgram returns the file of a source model and its format, or nil if the model is an explicit one.
// --format prism leaves it to the content whether that is the language or an export.
func (o Options) findProgram(files []*file) (*file, string) {
	given := formatAliases[strings.ToLower(o.Format)]
	isGiven := given == prismLanguage || given == jani
	if !isGiven && given != "" && given != "prism" {
		return nil, ""
	}
	for _, f := range files {
		if found := f.language(); found != "" && (!isGiven || found == given) {
			return f, found
		}
	}
	i := slices.IndexFunc(files, func(f *file) bool { return !f.holdsProperties() })
	if !isGiven || i < 0 {
		return nil, ""
	}
	return files[i], given
}

// readProgram parses a source model, whose other files hold properties. It returns nil for an explicit model.
func readProgram(ctx context.Context, files []*file, options source.Options) (*program.Program, error) {
	reading := Options(options.Reading)
	model, format := reading.findProgram(files)
	if model == nil {
		return nil, refuseProperties(files, options)
	}
	notices, err := checkOptions(format, options)
	if err != nil {
		return nil, model.Errorf("%w", err)
	}
	texts := program.Files{Model: model.File, IsJANI: format == jani}
	for _, f := range files {
		if f.text == nil || f != model && f.language() != "" {
			return nil, f.Errorf("a source model is one text, and any other file holds properties: " +
				"give one model at a time")
		}
		if f != model {
			texts.Properties = append(texts.Properties, f.File)
		}
	}
	p, err := program.Read(ctx, texts, options, notices...)
	for i := 0; err == nil && i < len(files); i++ {
		err = files[i].close()
	}
	return p, err
}

// refuseProperties returns an error if properties are asked of an explicit model.
func refuseProperties(files []*file, options source.Options) error {
	const remedy = `give its source, in the PRISM language or JANI, or ask with flags: Pmin=? [!"bad" U "goal"] is ` +
		`--reach goal --avoid bad --minimize, R{"time"}max=? [F "goal"] is --until goal --reward time, ` +
		"a bound on the steps is --horizon, and R=? [S] is --average"
	i := slices.IndexFunc(files, (*file).holdsProperties)
	switch {
	case i >= 0 && len(files) == 1:
		return files[i].Errorf("this file holds properties: give the model with it")
	case i >= 0:
		return files[i].Errorf("this file holds properties, and no other is recognised as a source model. "+
			"If one is, name its language with --format; for an explicit model, %s", remedy)
	case options.Question.Property != "":
		return files[0].Errorf("--property is for a source model, and this is an explicit one: %s", remedy)
	}
	return nil
}

// stateProgram returns the problem of the one property that is asked, or else the model for the flags to ask about.
func stateProgram(ctx context.Context, p *program.Program, options source.Options) (*mdp.Problem, error) {
	if p.NeedsProperty() {
		property, err := p.Only()
		if err != nil {
			return nil, err
		}
		return p.Problem(ctx, property)
	}
	stated, err := p.Whole(ctx)
	if err != nil {
		return nil, err
	}
	return complete(ctx, stated, source.Review{}, options)
}
