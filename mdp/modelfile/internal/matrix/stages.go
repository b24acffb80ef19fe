package matrix

import "slices"

// MayLeadWithStage reports whether the array is lists within lists, or a bare matrix, whose first axis is free.
func (a *Array) MayLeadWithStage() bool {
	hasMeaning := a.Keyed || a.ByAction || a.Order != ""
	mayHaveNames := a.Labels[0] != nil || a.countingTop
	return !hasMeaning && !mayHaveNames && len(a.Shape) > 1
}

// Layers returns an array for each index of the first axis.
func (a *Array) Layers() []*Array {
	a.fillGaps()
	layers := make([]*Array, a.Shape[0])
	for t := range layers {
		layers[t] = a.withCells(nil)
		layers[t].Shape = layers[t].Shape[1:]
		layers[t].Labels = [MostAxes][]string{a.Labels[1], a.Labels[2]}
	}
	for _, c := range a.Cells {
		layer := layers[c.At[0]]
		c.At = [MostAxes]int32{c.At[1], c.At[2]}
		layer.Cells = append(layer.Cells, c)
	}
	return layers
}

// ByStage returns a function that gives a new array with the cells of a stage, and those that hold at every stage.
func (a *Array) ByStage() func(stage int32) *Array {
	cells := map[int32][]Cell{0: a.Cells}
	if a.Stages != nil {
		clear(cells)
		for i, stage := range a.Stages {
			cells[stage] = append(cells[stage], a.Cells[i])
		}
	}
	return func(stage int32) *Array { return a.withCells(slices.Concat(cells[0], cells[stage])) }
}

func (a *Array) withCells(cells []Cell) *Array {
	other := *a
	other.Shape = slices.Clone(a.Shape)
	other.gaps = slices.Clone(a.gaps)
	other.Cells = cells
	other.Stages = nil
	return &other
}
