package program

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/trusted/phrase"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// Asked returns the property that the options name, or else all those of the files. There is at least one.
func (p *Program) Asked() ([]network.Property, error) {
	wanted := strings.TrimSpace(p.options.Question.Property)
	switch {
	case wanted == "" && len(p.properties) == 0:
		return nil, p.file.Errorf("nothing is asked. %s", p.choices())
	case wanted == "":
		return p.properties, nil
	}
	property, err := p.find(wanted)
	if err != nil {
		return nil, err
	}
	return []network.Property{property}, nil
}

// Only returns the one property that is asked.
func (p *Program) Only() (network.Property, error) {
	asked, err := p.Asked()
	switch {
	case err != nil:
		return network.Property{}, err
	case len(asked) > 1:
		return network.Property{}, p.file.Errorf("the files have %d properties, and one is needed. %s",
			len(asked), p.choices())
	}
	return asked[0], nil
}

// word matches what is meant as a name or a position, unless it is a formula of the model.
var word = regexp.MustCompile(`^"?[\pL\pN_.-]+"?$`)

// find takes a name, a position from 1, or the text of a property.
func (p *Program) find(wanted string) (network.Property, error) {
	named := func(q network.Property) bool { return q.Name != "" && (q.Name == wanted || `"`+q.Name+`"` == wanted) }
	if i := slices.IndexFunc(p.properties, named); i >= 0 {
		if slices.ContainsFunc(p.properties[i+1:], named) {
			return network.Property{}, p.file.Errorf("several properties are called %s: "+
				"give --property the position of one, from 1", wanted)
		}
		return p.properties[i], nil
	}
	position, err := strconv.Atoi(wanted)
	isPosition := err == nil
	if isPosition && 1 <= position && position <= len(p.properties) {
		return p.properties[position-1], nil
	}
	property := p.scope.Property("--property", wanted)
	if isPosition || property.Fault != nil && word.MatchString(wanted) {
		return network.Property{}, p.file.Errorf("there is no property %s. %s", wanted, p.choices())
	}
	return property, nil
}

// choices says what can be asked.
func (p *Program) choices() string {
	if len(p.properties) == 0 {
		return `The files have no property: add a file of them, give one as in --property 'Pmax=? [F "goal"]', ` +
			"or ask with --reach, --until, --horizon, --average or --discount"
	}
	const shown = 20
	names := make([]string, len(p.properties))
	for i, q := range p.properties {
		names[i] = cmp.Or(q.Name, strconv.Itoa(i+1))
	}
	return "Give --property one of " + phrase.First(shown, names, func(name string) string { return name }) +
		", or the text of a property"
}
