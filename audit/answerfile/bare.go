package answerfile

import (
	"slices"
	"strings"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/table"
)

const headerMend = "add a header such as state,action,value"

// barePart reads a sheet without a header: one item a line, one line of items,
// "value action" lines, "state item" lines, or a matrix.
func (b *binding) barePart(r role) (*node, error) {
	rows := b.sheet.rows
	all := func(test func(cells []node) bool) bool {
		return len(rows) > 0 && !slices.ContainsFunc(rows, func(row node) bool { return !test(row.items) })
	}
	switch {
	case all(func(cells []node) bool { return len(cells) == 1 }):
		return b.gather(-1, []int{0}, r != policyRole, nil)
	case r == valuesRole && b.sheet.delimiter == ',' && b.options.DecimalMark != '.' && all(mayBeDecimalComma):
		return b.decimalCommas()
	case r != qRole && all(func(cells []node) bool { return len(cells) == 2 }) && (len(rows) > 1 || b.m.States() != 2):
		if n, err := b.pairs(r); n != nil || err != nil {
			return n, err
		}
	}
	matrix := &node{kind: pylit.List, items: make([]node, len(rows))}
	for i, row := range rows {
		matrix.items[i] = row
		matrix.items[i].items = slices.Clone(row.items)
	}
	if r == policyRole && b.flatten(matrix) != matrix {
		return matrix, nil
	}
	return matrix, b.respell(leaves(matrix, nil), r == policyRole)
}

func spelledWhole(text string) bool {
	digits := strings.TrimPrefix(text, "-")
	return digits != "" && strings.Trim(digits, "0123456789") == ""
}

func mayBeDecimalComma(cells []node) bool {
	return len(cells) == 1 || len(cells) == 2 && spelledWhole(cells[0].text) && spelledWhole(cells[1].text) && cells[1].text[0] != '-'
}

// decimalCommas reads lines such as 5,93 as one number each, if the user says so.
func (b *binding) decimalCommas() (*node, error) {
	if b.options.DecimalMark != ',' {
		return nil, b.errorf(&b.sheet.rows[0], "the commas may be decimal marks or part two columns: give --decimal comma or point, or %s", headerMend)
	}
	list := &node{kind: pylit.List}
	for _, row := range b.sheet.rows {
		if list.items = append(list.items, row.items[0]); len(row.items) == 2 {
			list.items[len(list.items)-1].text += "." + row.items[1].text
		}
	}
	return list, nil
}

// pairs reads two columns as "value action" or as "state item". It returns nothing if they are neither.
func (b *binding) pairs(r role) (*node, error) {
	rows := b.sheet.rows
	named, valueAction, oneHot, seen := true, b.sheet.delimiter == table.Blanks || b.sheet.delimiter == '\t', true, map[string]bool{}
	for _, row := range rows {
		left, right := row.items[0].text, row.items[1].text
		_, isState := b.m.FindState(left)
		_, leftErr := b.number(&row.items[0])
		_, rightErr := b.number(&row.items[1])
		named, seen[left] = named && (isState || spelledWhole(left) && b.isState(node{key: left})) && !seen[left], true
		valueAction = valueAction && leftErr == nil && (rightErr != nil || spelledWhole(right))
		oneHot = oneHot && (left+right == "01" || left+right == "10")
	}
	whole := len(rows) == b.m.States()
	switch {
	case named && valueAction && whole, r == policyRole && oneHot && whole && (named || valueAction):
		return nil, b.errorf(&rows[0], "two columns of whole numbers can be read in several ways: %s", headerMend)
	case named && (whole || !valueAction):
		return b.gather(0, []int{1}, r == valuesRole, nil)
	case valueAction && r == valuesRole:
		return b.gather(-1, []int{0}, true, nil)
	case valueAction:
		return b.gather(-1, []int{1}, false, nil)
	}
	return nil, nil
}
