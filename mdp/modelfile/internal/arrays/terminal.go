package arrays

import (
	"context"
	"fmt"
	"slices"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/layout"
	"dmdpcert/mdp/modelfile/internal/source"
)

// ReadTerminal reads the terminal values in a NumPy file or a MAT-file: its only array, or the one that is called so.
func ReadTerminal(ctx context.Context, file source.File, options source.Options) (*source.Terminal, error) {
	r := &reader{ctx: ctx, b: mdp.NewBuilder(options.Options), file: file, options: options}
	if err := r.open([]source.File{file}); err != nil {
		return nil, err
	}
	found := r.members
	if len(found) != 1 {
		names := slices.Concat(layout.TerminalNames, []string{"terminal"})
		found = r.matching(func(m *member) bool { return m.called(names, false) })
	}
	if len(found) != 1 {
		return nil, file.Errorf("the names do not tell which array holds the terminal values: " +
			"call it terminal_values, or save it alone")
	}
	return r.readTerminal(found[0])
}

func (r *reader) readTerminal(m *member) (*source.Terminal, error) {
	if m.dense == nil || len(layout.Squeezed(m.shape)) > 1 {
		return nil, m.errorf("the shape is %v, and terminal values are a vector with one number for each state", m.shape)
	}
	if err := r.b.CheckSize(m.dense.Len(), 0); err != nil {
		return nil, m.blame(err)
	}
	t := source.NewTerminal(m.file, m.name)
	err := m.dense.Chunks(r.ctx, func(_ int, chunk *npy.List) error {
		for i := range chunk.Len() {
			x, err := chunk.At(i).Num(r.options.Floats == "binary")
			if err != nil {
				return fmt.Errorf("the terminal value at index %d: %w", len(t.Values), err)
			}
			t.Values = append(t.Values, x)
		}
		return nil
	})
	return t, m.blame(err)
}
