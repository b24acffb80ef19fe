package matfile

// The classes in a matrix's flags, and two of its bits.
const (
	classCell     = 1
	classStruct   = 2
	classText     = 4
	classSparse   = 5
	classDouble   = 6 // the first of the full ones
	classUint64   = 15
	classFunction = 16
	classOpaque   = 17 // a string, a table, a map or another object

	flagLogical = 0x200
	flagComplex = 0x800
)

// mostEntries keeps the product of a shape from overflowing.
const mostEntries = 1 << 62

// header reads the first elements within a matrix.
func (s *stream) header() (*Matrix, error) {
	m := &Matrix{file: s.file}
	if s.r.N == 0 { // a cell that was never set
		m.Header = Header{Class: Full, What: "a matrix", Shape: []int{0, 0}}
		return m, nil
	}
	flags, err := s.element()
	if err != nil {
		return nil, err
	}
	if len(flags.data) < 4 {
		return nil, errDamaged
	}
	m.flags = s.order.Uint32(flags.data)
	m.Shape = []int{1, 1}
	if m.flags&0xff != classOpaque {
		m.Shape, err = s.shape()
		if err != nil {
			return nil, err
		}
	}
	name, err := s.element()
	m.Name = string(name.data)
	m.Class, m.What = m.classify()
	return m, err
}

func (s *stream) shape() ([]int, error) {
	shape, err := s.nextWords()
	if err != nil {
		return nil, err
	}
	entries := 1.0
	for _, size := range shape {
		entries *= float64(max(size, 1))
	}
	if len(shape) < 2 || entries > mostEntries {
		return nil, errDamaged
	}
	return shape, nil
}

func (m *Matrix) classify() (_ Class, what string) {
	switch class := m.flags & 0xff; {
	case m.flags&flagComplex != 0:
		return Other, "a complex matrix"
	case classDouble <= class && class <= classUint64:
		return Full, "a matrix"
	case class == classSparse && len(m.Shape) == 2:
		return Sparse, "a sparse matrix"
	case class == classText && len(m.Shape) == 2:
		return Text, "a text"
	case class == classCell:
		return Cell, "a cell array"
	case class == classStruct && m.Len() == 1:
		return Struct, "a structure"
	case class == classStruct:
		return Other, "an array of structures"
	case class == classFunction:
		return Function, "a function"
	}
	return Other, "an object, such as a string or a table"
}
