package parse

import (
	"io"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/matfile"
)

// readMat reads what MATLAB's save writes.
func (p *parser) readMat(r io.Reader) error {
	p.Form = "MAT-file"
	p.FromOne = true
	saved, err := matfile.Open(p.ctx, r, p.Limits)
	if err != nil {
		return p.Errorf(nil, "%w", err)
	}
	variables := make([]variable, len(saved))
	for i, v := range saved {
		variables[i] = deferred(v.Name, func() (content.Node, error) { return p.loadMat(v) })
		if v.IsNumeric() && v.Len() > 1 {
			continue
		}
		// Only its content tells whether it is a setting, a list of names, or holds the answer.
		n, err := p.loadMat(v)
		if err != nil {
			return err
		}
		variables[i] = known(v.Name, n)
	}
	return p.setVariables(variables)
}

func (p *parser) loadMat(v *matfile.Variable) (content.Node, error) {
	if !p.fitsShape(v.Shape) {
		return content.NewUnread(overlong, 0), nil
	}
	m, err := v.Load(p.ctx)
	if err != nil {
		return content.Node{}, p.Errorf(nil, "%w", err)
	}
	return p.matValue(m)
}

func (p *parser) matValue(m *matfile.Matrix) (content.Node, error) {
	switch {
	case m.Class == matfile.Function:
		return content.NewAtom(aFunction, 0), nil
	case m.Class == matfile.Other:
		return content.NewUnread("is "+m.What+": save it as a matrix or with cellstr, or use writetable", 0), nil
	case !p.fitsShape(m.Shape):
		return content.NewUnread(overlong, 0), nil
	case m.Len() == 0:
		return content.NewAtom("", 0), nil
	case m.Class == matfile.Struct:
		return p.matFields(m)
	}
	if err := p.keep(m.Len()); err != nil {
		return content.Node{}, err
	}
	if m.Class == matfile.Text {
		return asEntry(content.NewList(m.Lines, 0)), nil
	}
	cells, err := p.matCells(m)
	if err != nil {
		return content.Node{}, err
	}
	return byColumns(cells, squeezed(axesOf(m.Shape), 1)), nil
}

func (p *parser) matFields(m *matfile.Matrix) (content.Node, error) {
	fields := make([]variable, len(m.Members))
	for i, field := range m.Members {
		fields[i] = deferred(field.Name, func() (content.Node, error) { return p.matValue(field) })
		fields[i].always = !isTable(field)
	}
	return p.members(fields)
}

// matCells returns the entries of an array, column by column.
func (p *parser) matCells(m *matfile.Matrix) ([]content.Node, error) {
	if m.Class == matfile.Cell {
		return p.matMembers(m)
	}
	array, err := m.Numbers()
	if err != nil {
		return nil, p.Errorf(nil, "%w", err)
	}
	array.Shape = []int{array.Len()} // to have them in the order of the file
	texts, err := p.elements(array)
	if err != nil {
		return nil, p.Errorf(nil, "%w", err)
	}
	if m.Class == matfile.Sparse {
		stored := texts
		texts = slices.Repeat([]string{"0"}, m.Len())
		for column := range m.Shape[1] {
			for k := m.Starts[column]; k < m.Starts[column+1]; k++ {
				texts[column*m.Shape[0]+m.Rows[k]] = stored[k]
			}
		}
	}
	return content.NewList(texts, 0).Items, nil
}

func (p *parser) matMembers(m *matfile.Matrix) ([]content.Node, error) {
	cells := make([]content.Node, len(m.Members))
	for i, member := range m.Members {
		if isTable(member) { // as a model's P{a} is
			cells[i] = content.NewUnread("is a cell array of matrices: save the answer as one matrix", 0)
			continue
		}
		n, err := p.matValue(member)
		if err != nil {
			return nil, err
		}
		cells[i] = asEntry(n)
	}
	return cells, nil
}

// isTable reports whether m has numbers along more than one axis.
func isTable(m *matfile.Matrix) bool { return m.IsNumeric() && m.Len() > slices.Max(m.Shape) }
