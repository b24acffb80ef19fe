package parse

import (
	"bufio"
	"io"
	"slices"
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/npy"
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

// spreadsheetMember matches the name of the first member in an .xlsx or .ods file, which are zip archives too.
var spreadsheetMember = lazy(`\[Content_Types\]|_rels/|docProps/|xl/|mimetype`)

func (p *parser) readArchive(r io.Reader) error {
	buffered := bufio.NewReader(r)
	if head, _ := buffered.Peek(64); spreadsheetMember().Match(head) { // a fault shows again at the next read
		return p.Errorf(nil, "this is a spreadsheet: save the answer's table as CSV")
	}
	arrays, err := npy.OpenArchive(buffered, p.Limits)
	if err != nil {
		return p.Errorf(nil, "%w", err)
	}
	p.Form = "NumPy archive"
	p.Tree = &content.Node{Kind: content.Dict}
	for _, array := range arrays {
		var n content.Node // of an array that is not wanted, only the name is of use
		if len(arrays) == 1 || p.mayWant(array.Name) {
			n, err = p.array(array)
			if err != nil {
				return err
			}
		}
		p.Tree.Items = append(p.Tree.Items, content.Keyed(array.Name, n))
	}
	if len(arrays) == 1 && content.RoleOf(arrays[0].Name) == "" && p.Member == "" {
		p.Tree = &p.Tree.Items[0]
	}
	return nil
}

// mayWant reports whether a member of this name may be a part of the answer, or give its order.
func (p *parser) mayWant(name string) bool {
	suggested := func(r content.Role) bool { return content.Suggests(name, r, false) }
	r := content.RoleOf(name)
	return name == p.Member || r != "" && r != content.Probability ||
		suggested(content.Policy) || suggested(content.Values) || suggested(content.Q)
}

// array returns an array as nested lists.
func (p *parser) array(array *npy.Array) (content.Node, error) {
	if err := p.keep(array.Len()); err != nil {
		return content.Node{}, err
	}
	if array.Len() == 0 {
		return content.Node{}, p.Errorf(nil, "the array of shape %s is empty", array.Dimensions())
	}
	texts, err := p.elements(array)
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
