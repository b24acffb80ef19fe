package compact

import (
	"dmdpcert/internal/trusted/packed"
	"dmdpcert/rat"
)

// Storage returns what lies under a vector.
func Storage(v *rat.Vector) *packed.Vector { return (*packed.Vector)(v) }

// Equal reports whether elements i and j of v are the same number. It takes constant
// time after [packed.Vector.Share], however long they are.
func Equal(v *rat.Vector, i, j int) bool {
	cells := Storage(v).Cells()
	return cells[i] == cells[j] || v.At(i).Cmp(v.At(j)) == 0
}
