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

// first returns the first member of a list, which is empty if there is none.
func (o *rObject) first() *rObject {
	if len(o.members) == 0 {
		return &rObject{}
	}
	return o.members[0]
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
	switch {
	case o.isFunction:
		return content.NewAtom(aFunction, 0)
	case o.unread != "":
		return content.NewUnread(o.unread, 0)
	}
	n := content.NewList(o.entries(), 0)
	for _, member := range o.members {
		n.Items = append(n.Items, member.node())
	}
	if o.tags != nil {
		return content.Named(n, o.tags)
	}
	if o.attribute("dim").texts != nil {
		return o.array(n.Items)
	}

	// A data frame's own row names label each column. Those that R makes up begin with NA.
	if rows := o.attribute("row.names").texts; len(rows) > 0 {
		n.Frame = true
		for i := 0; i < len(n.Items) && rows[0] != "NA"; i++ {
			n.Items[i] = content.Named(n.Items[i], rows)
		}
	}
	return content.Named(n, o.attribute("names").texts)
}

// entries returns those of a vector. A factor has the names of its levels.
func (o *rObject) entries() []string {
	levels := o.attribute("levels").texts
	texts := slices.Clone(o.texts)
	for i, text := range texts {
		level, _ := content.Integer(text)
		if 1 <= level && level <= len(levels) {
			texts[i] = levels[level-1]
		}
	}
	return texts
}

// array returns an array of any rank, with its dimnames. tapply and table give one of rank 1.
func (o *rObject) array(cells []content.Node) content.Node {
	names := o.attribute("dimnames").members
	var axes []axis
	left := len(cells)
	for i, text := range o.attribute("dim").texts {
		size, _ := content.Integer(text)
		if size < 1 || left == 0 || left%size != 0 {
			return content.Node{Kind: content.List}
		}
		left /= size
		axes = append(axes, axis{size: size})
		if i < len(names) {
			axes[i].names = names[i].texts
		}
	}
	if left != 1 {
		return content.Node{Kind: content.List}
	}
	return byColumns(cells, squeezed(axes, 2))
}
