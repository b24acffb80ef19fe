// Package program reads a source model, in the PRISM language or in JANI, and turns each of its
// properties into a problem with a query. docs/properties.md says what each property becomes.
//
// Like any reader it is trusted: a certificate is about the problem that it returns.
package program

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/explore"
	"dmdpcert/mdp/modelfile/internal/program/jani"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/prism"
	"dmdpcert/mdp/modelfile/internal/source"
)

// Files are those of one source model.
type Files struct {
	Model      source.File
	IsJANI     bool
	Properties []source.File
}

// A Program is a source model with the properties of its files.
type Program struct {
	file       source.File
	options    source.Options
	network    *network.Network
	scope      *prism.Scope
	properties []network.Property
}

// Read parses the files. It explores no state. The notices join those of the model.
func Read(ctx context.Context, files Files, options source.Options, notices ...string) (*Program, error) {
	given, err := parseConstants(options.Constants)
	if err != nil {
		return nil, &mdp.InputError{Err: err}
	}
	p := &Program{file: files.Model, options: options}
	if err := p.readModel(ctx, files, given); err != nil {
		return nil, err
	}
	p.network.Notices = append(p.network.Notices, notices...)
	for _, file := range files.Properties {
		more, err := p.scope.Properties(prism.File{Name: file.Name, Text: file})
		if err != nil {
			return nil, err
		}
		p.properties = append(p.properties, more...)
	}
	return p, p.scope.CheckGiven()
}

func (p *Program) readModel(ctx context.Context, files Files, given map[string]string) (err error) {
	text := prism.File{Name: files.Model.Name, Text: files.Model}
	limits := p.options.Limits.WithDefaults()
	if !files.IsJANI {
		p.network, p.scope, err = prism.Read(text, given, limits)
		return err
	}
	m, err := jani.Read(ctx, text, given, limits)
	if err != nil {
		return err
	}
	p.network, p.scope, p.properties = m.Network, m.Scope, m.Properties
	return nil
}

// parseConstants returns the values in a text such as "K=2,p=1/3", by name.
func parseConstants(text string) (map[string]string, error) {
	given := map[string]string{}
	for definition := range strings.SplitSeq(text, ",") {
		name, value, _ := strings.Cut(definition, "=")
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		switch {
		case strings.TrimSpace(definition) == "":
			continue
		case name == "" || value == "":
			return nil, fmt.Errorf("--const %q is not NAME=VALUE: give, say, --const K=2,p=0.5", definition)
		case strings.Contains(value, ":"):
			return nil, fmt.Errorf("--const %q is a range: give one value, and run once for each", definition)
		case given[name] != "":
			return nil, fmt.Errorf("--const gives %s twice: leave one out", name)
		}
		given[name] = value
	}
	return given, nil
}

type progressKey struct{}

// WithProgress returns a context under which exploring tells show how far it is.
func WithProgress(ctx context.Context, show func(text string)) context.Context {
	return context.WithValue(ctx, progressKey{}, show)
}

// explore builds a model, whose notices end with these.
func (p *Program) explore(ctx context.Context, r explore.Request, notices ...string) (*explore.Result, error) {
	n := *p.network
	n.Notices = slices.Concat(n.Notices, notices)
	r.Progress, _ = ctx.Value(progressKey{}).(func(string))
	result, err := explore.Run(ctx, &n, r)
	if fault, ok := errors.AsType[*mdp.InputError](err); ok && fault.File == "" {
		fault.File = p.file.Name
	}
	return result, err
}
