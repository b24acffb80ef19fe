package parse

import (
	"io"
	"strings"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/rat"
)

// Octave's save writes text by default: each variable under lines such as "# name: V" and
// "# type: matrix". The fields of a structure and the cells of a cell array follow it in the same way.
const octaveName = "# name: "

var (
	isOctaveText = begins(`^(?:# Created by Octave.*\n)?# name: .*\n# type: `)

	octaveFull   = lazy(`^(?:float |bool |u?int\d+ )?matrix$`)
	octaveScalar = lazy(`^(?:(?:\w+ )?scalar|bool)$`)
	octaveString = lazy(`^(?:null_)?(?:sq_)?string$`)
)

func (p *parser) readOctaveText(text io.Reader) error {
	sections, err := p.readSections(text, func(text string) bool { return strings.HasPrefix(text, octaveName) })
	if err != nil {
		return err
	}
	p.Form = "Octave's text file"
	p.FromOne = true
	if !strings.HasPrefix(sections[0].lines[0].text, octaveName) {
		sections = sections[1:]
	}
	r := &octaveReader{parser: p, sections: sections}
	var variables []variable
	for len(r.sections) > 0 {
		n, err := r.next(0)
		if err != nil {
			return err
		}
		variables = append(variables, variable{Node: n})
	}
	return p.setVariables(variables)
}

type octaveReader struct {
	*parser
	sections []section // still to be read
}

// An octaveValue is the facts under a name, and the lines of data.
type octaveValue struct {
	facts map[string]string
	shape []int
	lines []line
}

// next reads a variable, a field or a cell, with all that it holds.
func (r *octaveReader) next(depth int) (content.Node, error) {
	s := r.sections[0]
	r.sections = r.sections[1:]
	name, number := strings.TrimPrefix(s.lines[0].text, octaveName), s.lines[0].number
	if depth > r.Limits.Nesting {
		return content.Node{}, r.ErrorAt(number, "the input is %w: cells and structures nest too deep", rat.ErrLimit)
	}
	if s.tooLong {
		return content.Keyed(name, content.NewUnread(overlong, number)), nil
	}
	v := newOctaveValue(s.lines[1:])
	var members []content.Node
	for len(members) < v.members() && len(r.sections) > 0 {
		member, err := r.next(depth + 1)
		if err != nil {
			return member, err
		}
		members = append(members, member)
	}
	n := v.node(members)
	n.Line = int32(number)
	return content.Keyed(name, n), nil
}

func newOctaveValue(lines []line) *octaveValue {
	v := &octaveValue{facts: map[string]string{}}
	for _, l := range lines {
		if fact, ok := strings.CutPrefix(l.text, "# "); ok {
			name, value, _ := strings.Cut(fact, ": ")
			v.facts[name] = strings.TrimPrefix(value, "global ")
		} else {
			v.lines = append(v.lines, l)
		}
	}
	sizes := []string{v.facts["rows"], v.facts["columns"]}
	if v.facts["ndims"] != "" && len(v.lines) > 0 {
		sizes = strings.Fields(v.lines[0].text)
		v.lines = v.lines[1:]
	}
	for _, text := range sizes {
		size, _ := content.Integer(text)
		v.shape = append(v.shape, max(size, 0))
	}
	return v
}

// entries returns the product of the sizes, or a bound that no file reaches.
func (v *octaveValue) entries() int {
	const most = 1 << 31
	entries := 1
	for _, size := range v.shape {
		entries = min(entries*min(size, most), most)
	}
	return entries
}

// members returns how many fields or cells follow.
func (v *octaveValue) members() int {
	switch kind := v.facts["type"]; {
	case kind == "cell":
		return v.entries()
	case octaveString().MatchString(kind): // its length is that of a line
		return 0
	}
	fields, _ := content.Integer(v.facts["length"])
	return fields
}

func (v *octaveValue) node(members []content.Node) content.Node {
	kind := v.facts["type"]
	var texts []string
	for _, l := range v.lines {
		texts = append(texts, strings.TrimSpace(l.text))
	}
	switch {
	case kind == "scalar struct":
		return content.Node{Kind: content.Dict, Items: members}
	case kind == "function handle":
		return content.NewAtom(aFunction, 0)
	case len(texts)+len(members) == 0:
		return content.NewAtom("", 0)
	case octaveScalar().MatchString(kind), octaveString().MatchString(kind):
		return asEntry(content.NewList(texts, 0))
	case kind == "cell":
		for i := range members {
			members[i].Key = ""
		}
		return v.array(members)
	case octaveFull().MatchString(kind):
		return v.matrix()
	}
	return content.NewUnread("is of the type "+kind+": save it as a full matrix", 0)
}

// matrix reads numbers. A matrix of doubles comes row by row, and any other column by column.
func (v *octaveValue) matrix() content.Node {
	var rows, cells []content.Node
	for _, l := range v.lines {
		rows = append(rows, content.NewList(strings.Fields(l.text), l.number))
		cells = append(cells, rows[len(rows)-1].Items...)
	}
	if v.facts["ndims"] == "" {
		return matrix(rows)
	}
	return v.array(cells)
}

func (v *octaveValue) array(cells []content.Node) content.Node {
	if len(v.shape) < 2 || len(cells) != v.entries() {
		return content.NewUnread("has another number of entries than its size says: the file is cut short", 0)
	}
	return byColumns(cells, squeezed(axesOf(v.shape), 1))
}
