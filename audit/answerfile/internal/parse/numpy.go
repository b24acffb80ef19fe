package parse

import (
	"bufio"
	"io"
	"slices"
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/workbook"
)

func (p *parser) readArray(r io.Reader) error {
	array, err := npy.Open(r, p.Limits)
	if err != nil {
		return p.Errorf(nil, "%w", err)
	}
	n, err := p.array(array)
	p.Form = "NumPy array"
	p.Tree = &n
	return err
}

func (p *parser) readArchive(r io.Reader) error {
	buffered := bufio.NewReader(r)
	head, _ := buffered.Peek(64) // a fault shows again at the next read
	if workbook.Claims(head) {
		return p.readWorkbook(buffered)
	}
	arrays, err := npy.OpenArchive(buffered, p.Limits)
	if err != nil {
		return p.Errorf(nil, "%w", err)
	}
	p.Form = "NumPy archive"
	variables := make([]variable, len(arrays))
	for i, array := range arrays {
		variables[i] = deferred(array.Name, func() (content.Node, error) { return p.array(array) })
		variables[i].always = array.Numeric() != nil // names may give the order of the others
		if array.Name == "policy_names" && len(array.Shape) == 2 && p.Member != array.Name {
			variables[i].load = nil // solve writes it beside the policy of a horizon, which it would double
		}
	}
	if len(arrays) == 1 && content.RoleOf(arrays[0].Name) == "" {
		return p.setVariables(variables)
	}
	root, err := p.members(variables)
	p.Tree = &root
	return err
}

// array returns an array as nested lists.
func (p *parser) array(array *npy.Array) (content.Node, error) {
	switch {
	case !p.fitsShape(array.Shape):
		return content.NewUnread(overlong, 0), nil
	case array.Len() == 0:
		return content.NewUnread("is an empty array of shape "+array.Dimensions(), 0), nil
	}
	if err := p.keep(array.Len()); err != nil {
		return content.Node{}, err
	}
	texts, err := p.elements(array)
	if err != nil && array.Numeric() != nil {
		return unreadable(err, 0), nil
	}
	if err != nil {
		return content.Node{}, p.Errorf(nil, "%w", err)
	}
	items := content.NewList(texts, 0).Items
	for axis := len(array.Shape) - 1; axis > 0; axis-- {
		if array.Shape[axis] == 1 && len(array.Shape) > 2 {
			continue
		}
		var rows []content.Node
		for row := range slices.Chunk(items, array.Shape[axis]) {
			rows = append(rows, content.Node{Kind: content.List, Items: row})
		}
		items = rows
	}
	return content.Node{Kind: content.List, Items: items}, nil
}

func (p *parser) elements(array *npy.Array) ([]string, error) {
	if notNumeric := array.Numeric(); notNumeric != nil {
		names, err := array.Strings(p.ctx)
		if err != nil {
			return nil, notNumeric
		}
		return names, nil
	}
	values, err := array.Values(p.ctx)
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = p.spell(value)
	}
	return texts, err
}

// spell returns a binary number as exact text.
func (p *parser) spell(value npy.Value) string {
	x, err := value.Num(p.BinaryFloats)
	if err != nil { // NaN or infinite
		return strconv.FormatFloat(value.Float64(), 'g', 1, 64)
	}
	return string(x.Append(nil))
}
