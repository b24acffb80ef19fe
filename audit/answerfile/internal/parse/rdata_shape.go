package parse

import (
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
)

// text returns the first entry of a vector, or "".
func (o *rObject) text() string {
	if len(o.texts) == 0 {
		return ""
	}
	return o.texts[0]
}

func (o *rObject) setAttributes(pairs *rObject) {
	o.attributes = map[string]*rObject{}
	for i, tag := range pairs.tags {
		o.attributes[tag] = pairs.members[i]
	}
}

// attribute returns an attribute, which is empty if o lacks it.
func (o *rObject) attribute(name string) *rObject {
	if a := o.attributes[name]; a != nil {
		return a
	}
	return &rObject{}
}

// node gives an object the shape and the names that its attributes describe.
func (o *rObject) node() content.Node {
	n := content.NewList(o.entries(), 0)
	for _, member := range o.members {
		n.Items = append(n.Items, member.node())
	}
	if o.tags != nil {
		return withNames(n, o.tags)
	}
	if size := o.attribute("dim").texts; len(size) == 2 {
		return o.matrix(n.Items, size[0])
	}

	// A data frame's own row names label each column. Those that R makes up begin with NA.
	if rows := o.attribute("row.names").texts; len(rows) > 0 && rows[0] != "NA" {
		for i, column := range n.Items {
			n.Items[i] = withNames(column, rows)
		}
	}
	return withNames(n, o.attribute("names").texts)
}

// entries returns those of a vector. A factor has the names of its levels.
func (o *rObject) entries() []string {
	levels := o.attribute("levels").texts
	texts := slices.Clone(o.texts)
	for i, text := range texts {
		if level, ok := content.Integer(text); ok && 1 <= level && level <= len(levels) {
			texts[i] = levels[level-1]
		}
	}
	return texts
}

// matrix returns the rows of a matrix, whose cells come column by column.
func (o *rObject) matrix(cells []content.Node, height string) content.Node {
	rows, _ := content.Integer(height)
	if rows < 1 || len(cells) == 0 || len(cells)%rows != 0 {
		return content.Node{Kind: content.List}
	}
	var rowNames, columnNames []string
	if names := o.attribute("dimnames").members; len(names) == 2 {
		rowNames = names[0].texts
		columnNames = names[1].texts
	}
	columns := content.Node{Kind: content.List}
	for column := range slices.Chunk(cells, rows) {
		columns.Items = append(columns.Items, withNames(content.Node{Kind: content.List, Items: column}, rowNames))
	}
	columns = withNames(columns, columnNames)
	return *columns.Transposed()
}

// withNames makes a dictionary of a list, if there is a name for each item.
func withNames(n content.Node, names []string) content.Node {
	if len(names) != len(n.Items) || len(names) == 0 {
		return n
	}
	n.Kind = content.Dict
	for i, name := range names {
		n.Items[i].Key = name
	}
	return n
}
