package certify

import (
	"math/big"

	"dmdpcert/internal/trusted/jsonstream"
)

var offsetsEncoding = encoding{
	versions: []int{3},
	kind:     "offsets",
	members: jsonstream.Schema{
		Required: []string{"kind", "policy", "values", "leaders", "offsets"},
		Optional: []string{"classes", "audit", "depth", "ranks", "rest_ranks"},
	},
	read:   (*document).readWithOffsets,
	ask:    askForTheSum,
	finish: (*document).finishStationary,
}

func (d *document) readWithOffsets(r *jsonstream.Reader, name string) error {
	if name != "offsets" {
		return d.readStationary(r, name)
	}
	d.c.Offsets = make([]Offset, d.c.Model.States())
	_, err := d.entries(r, name, func(s int) error {
		offset, err := readOffset(r)
		if s != noPlace {
			d.c.Offsets[s] = offset
		}
		return err
	})
	return err
}

func readOffset(r *jsonstream.Reader) (Offset, error) {
	const form = "an offset is a list of three integers: its center, its radius and its exponent"
	var parts []*big.Int
	err := r.Array(func() error {
		x, err := r.Number()
		if err != nil {
			return err
		}
		n, isInteger := longInteger(x)
		if !isInteger || len(parts) == 3 {
			return r.Errorf(form)
		}
		parts = append(parts, n)
		return nil
	})
	switch {
	case err != nil:
		return Offset{}, err
	case len(parts) < 3 || parts[2].BitLen() > 62:
		return Offset{}, r.Errorf(form)
	}
	return Offset{parts[0], parts[1], int(parts[2].Int64())}, nil
}
