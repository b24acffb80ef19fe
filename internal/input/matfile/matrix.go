package matfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf16"

	"dmdpcert/internal/input/npy"
	"dmdpcert/rat"
)

// A Matrix is the content of a variable, a cell or a field.
type Matrix struct {
	Header
	Members []*Matrix // the cells of a Cell, column by column, or the fields of a Struct
	Lines   []string  // the rows of a Text, without the spaces that pad them

	// Column j of a Sparse has the numbers from Starts[j] up to Starts[j+1], and number k
	// is in row Rows[k], counted from 0. These are SciPy's indptr and indices.
	Starts, Rows []int

	file    *file
	flags   uint32
	numbers element
}

// Numbers returns an array that can be read once. For a Full it has the matrix's shape, and for
// a Sparse it lists the stored numbers. MATLAB may store whole doubles as integers.
func (m *Matrix) Numbers() (*npy.Array, error) {
	shape := m.Shape
	switch m.Class {
	case Full:
	case Sparse:
		shape = []int{len(m.Rows)}
	default:
		return nil, fmt.Errorf("it is %s, and no matrix of numbers", m.What)
	}
	order := "<"
	if m.file.order == binary.BigEndian {
		order = ">"
	}
	// The data is already that of a .npy file in Fortran's order, and lacks only the header.
	header := fmt.Sprintf("{'descr': '%s%s', 'fortran_order': True, 'shape': %s}",
		order, numberTypes[m.numbers.kind], strings.ReplaceAll(fmt.Sprint(shape), " ", ","))
	start := binary.LittleEndian.AppendUint32([]byte(npy.Magic+"\x02\x00"), uint32(len(header)))
	start = append(start, header...)
	array, err := npy.Open(io.MultiReader(bytes.NewReader(start), bytes.NewReader(m.numbers.data)), m.file.limits)
	if err != nil {
		return nil, err
	}
	array.Name = m.Name
	return array, nil
}

func (s *stream) matrix() (*Matrix, error) {
	if s.depth > s.limits.Nesting {
		return nil, fmt.Errorf("the depth of cells and structures is %w: save the matrices by themselves", rat.ErrLimit)
	}
	inside, err := s.enter()
	if err != nil {
		return nil, err
	}
	m, err := inside.header()
	if err != nil {
		return nil, err
	}
	switch m.Class {
	case Full:
		err = inside.full(m)
	case Sparse:
		err = inside.sparse(m)
	case Text:
		err = inside.text(m)
	case Cell:
		err = inside.members(m, m.Len())
	case Struct:
		err = inside.fields(m)
	}
	if err != nil {
		return nil, err
	}
	_, err = io.Copy(io.Discard, inside.r)
	return m, err
}

func (s *stream) full(m *Matrix) (err error) {
	if m.Len() == 0 {
		m.numbers.kind = typeByte
		return nil
	}
	m.numbers, err = s.element()
	if err != nil {
		return err
	}
	width := m.numbers.width()
	if width == 0 || len(m.numbers.data)%width != 0 || len(m.numbers.data)/width != m.Len() {
		return errDamaged
	}
	return nil
}

func (s *stream) sparse(m *Matrix) (err error) {
	m.Rows, err = s.nextWords()
	if err != nil {
		return err
	}
	m.Starts, err = s.nextWords()
	if err != nil {
		return err
	}
	m.numbers, err = s.element()
	if err != nil {
		return err
	}
	if len(m.Starts) != m.Shape[1]+1 || m.Starts[0] != 0 || !slices.IsSorted(m.Starts) {
		return errDamaged
	}
	count := m.Starts[m.Shape[1]]
	if m.flags&flagLogical != 0 && len(m.numbers.data) < count*m.numbers.width() {
		m.numbers.kind = typeByte // MATLAB calls these bytes doubles
	}
	size := count * m.numbers.width()
	if m.numbers.width() == 0 || count > len(m.Rows) || size > len(m.numbers.data) {
		return errDamaged
	}

	// Both lists may have spare room at their ends.
	m.Rows = m.Rows[:count]
	m.numbers.data = m.numbers.data[:size]
	if slices.ContainsFunc(m.Rows, func(row int) bool { return row >= m.Shape[0] }) {
		return errDamaged
	}
	return nil
}

// text reads characters, which come column by column.
func (s *stream) text(m *Matrix) error {
	if m.Len() == 0 {
		return nil
	}
	characters, err := s.characters()
	if err != nil {
		return err
	}
	height := m.Shape[0]
	if height > 1 && len(characters) != m.Len() {
		return errDamaged
	}
	for row := range height {
		var line []uint16
		for i := row; i < len(characters); i += height {
			line = utf16.AppendRune(line, characters[i])
		}
		m.Lines = append(m.Lines, strings.TrimRight(string(utf16.Decode(line)), " "))
	}
	return nil
}

func (s *stream) characters() ([]rune, error) {
	e, err := s.element()
	if err != nil || e.kind == typeUTF8 {
		return bytes.Runes(e.data), err
	}
	words, err := s.words(e)
	var characters []rune
	for _, word := range words {
		last := len(characters) - 1
		if last >= 0 && utf16.IsSurrogate(characters[last]) {
			characters[last] = utf16.DecodeRune(characters[last], rune(word))
		} else {
			characters = append(characters, rune(word))
		}
	}
	return characters, err
}

func (s *stream) members(m *Matrix, count int) error {
	if count > s.limits.States {
		return fmt.Errorf("%s with %d members is %w: raise --max-states if it is meant", m.What, count, rat.ErrLimit)
	}
	for range count {
		member, err := s.matrix()
		if err != nil {
			return err
		}
		m.Members = append(m.Members, member)
	}
	return nil
}

// fields reads the length to which the names are padded, the names, and a matrix for each.
func (s *stream) fields(m *Matrix) error {
	length, err := s.nextWords()
	if err != nil {
		return err
	}
	names, err := s.element()
	if err != nil || len(names.data) == 0 {
		return err
	}
	if len(length) != 1 || length[0] == 0 {
		return errDamaged
	}
	err = s.members(m, len(names.data)/length[0])
	for i, field := range m.Members {
		name, _, _ := bytes.Cut(names.data[i*length[0]:][:length[0]], []byte{0})
		field.Name = string(name)
	}
	return err
}
