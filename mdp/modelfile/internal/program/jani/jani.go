// Package jani reads a model in the JANI format (jani-spec.org) as a network and its properties.
//
// Constants and functions are substituted, and an array becomes a variable for each element.
// docs/jani.md says what is read and what is refused.
package jani

import (
	"context"
	"io"
	"slices"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/program/network"
	"dmdpcert/mdp/modelfile/internal/program/prism"
	"dmdpcert/rat"
)

// A Model is what a JANI file says.
type Model struct {
	Network    *network.Network
	Properties []network.Property
	Scope      *prism.Scope // has the model's names, for properties and formulas in the PRISM language
}

// extraWork is how many expressions a model may have beyond one for each byte of its file.
const extraWork = 1 << 22

// Read reads a model. given has the values of constants, as text. Those that the model does not
// declare are left to [prism.Scope.CheckGiven].
func Read(ctx context.Context, f prism.File, given map[string]string, limits mdp.Limits) (*Model, error) {
	text, err := io.ReadAll(textin.Decode(f.Text))
	if err != nil {
		return nil, &mdp.InputError{File: f.Name, Err: err}
	}
	root, err := parse(f.Name, text)
	if err != nil {
		return nil, err
	}
	r := &reader{
		ctx: ctx, file: f.Name, given: given, limits: limits.WithDefaults(),
		net: &network.Network{}, globals: newNames(nil), work: len(text) + extraWork,
	}
	instances := r.model(root)
	properties := r.properties(root.get("properties"), instances)
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if r.failed() {
		return nil, r.failure.err
	}
	r.notePrivate()
	names := r.publish(instances)
	return &Model{r.net, properties, prism.NewScope(r.net, names, given, limits)}, nil
}

// model reads all but the properties.
func (r *reader) model(root *node) []*instance {
	r.header(root)
	r.object(root, "jani-version", "name", "metadata", "type", "features", "actions", "constants", "variables",
		"functions", "restrict-initial", "properties", "automata", "system")
	r.declareActions(root.get("actions"))
	global := scope{reader: r, names: r.globals}
	global.declareFunctions(root.get("functions"))
	global.declareConstants(root.get("constants"))
	for _, n := range r.list(root.get("variables")) {
		global.declareVariable(n, "")
	}
	instances := r.instantiate(root)
	if r.failed() {
		return nil
	}
	r.net.Initial = global.initialStates(root, instances)
	for _, a := range instances {
		a.setTransients()
	}
	r.compose(root.get("system"), instances)
	r.noteTransientsOnEdges()
	return instances
}

var kinds = map[string]network.Kind{"mdp": network.MDP, "lts": network.MDP, "dtmc": network.DTMC, "ctmc": network.CTMC}

// features are those of the specification. One that is not supported is refused where it is used,
// so that a property with it stops no other.
var features = []string{
	"arrays", "cvar-properties", "datatypes", "derived-operators", "edge-priorities", "functions",
	"hyperbolic-functions", "named-expressions", "nondet-selection", "quantile-properties", "state-exit-rewards",
	"tradeoff-properties", "trigonometric-functions",
}

func (r *reader) header(root *node) {
	version := r.need(root, "jani-version")
	if r.expect(version, '0') && r.number(version).Value.Cmp(rat.Int(1)) != 0 {
		r.refuse(version, "only version 1 of JANI is read, and this is version %s", version.text)
	}
	kind := r.need(root, "type")
	r.net.Kind = kinds[r.name(kind)]
	if r.net.Kind == "" {
		r.refuse(kind, "a model of the type %s is not supported: those that are read are mdp, dtmc, ctmc and lts",
			phrase.Quote(kind.word()))
	}
	for _, feature := range r.list(root.get("features")) {
		if !slices.Contains(features, r.name(feature)) {
			r.refuse(feature, "the feature %s is not known: export the model without it", phrase.Quote(feature.text))
		}
	}
}

func (r *reader) notePrivate() {
	if len(r.private) > 0 {
		slices.Sort(r.private)
		r.notice("the members that are private to a tool were not read: %s", phrase.List(slices.Compact(r.private)))
	}
}
