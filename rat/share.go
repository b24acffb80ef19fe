package rat

// Share sets element i to element j. A long number is not copied, so any number
// of elements may hold it at 16 bytes each.
func (v *Vector) Share(i, j int) { v.storage().Cells()[i] = v.storage().Cells()[j] }

// Equal reports whether elements i and j are the same number. It takes constant
// time after [Vector.Share], however long they are.
func (v *Vector) Equal(i, j int) bool {
	return v.storage().Cells()[i] == v.storage().Cells()[j] || v.At(i).Cmp(v.At(j)) == 0
}
