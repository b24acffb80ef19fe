package parse

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/trusted/inflate"
)

// A MAT-file of version 5 to 7 is a header of 128 bytes and then elements, each a
// type, a length and data. A variable is a matrix element, perhaps within a
// compressed one. It holds four more: flags, dimensions, its name and its numbers.
const (
	matHeader = 128

	matSingle     = 7
	matDouble     = 9
	matMatrix     = 14
	matCompressed = 15

	matFirstNumeric = 6 // the classes from double to uint64
	matLastNumeric  = 15
	matComplex      = 0x800
)

// matWidths gives the bytes in a number, by the type of its element. Odd types below 7, and 12, are signed.
var matWidths = map[uint32]int{1: 1, 2: 1, 3: 2, 4: 2, 5: 4, 6: 4, matSingle: 4, matDouble: 8, 12: 8, 13: 8}

var errDamaged = errors.New("the file is damaged or cut short")

// readMat reads the real, full matrices of what MATLAB's save writes. It passes over other variables.
func (p *parser) readMat(r io.Reader) error {
	p.Form = "MAT-file"
	p.FromOne = true
	data, err := io.ReadAll(r)
	if err != nil {
		return p.Errorf(nil, "%w", err)
	}
	if len(data) < matHeader || string(data[matHeader-2:matHeader]) != "IM" {
		return p.Errorf(nil, "the MAT-file is damaged, or big-endian: save the answer with writematrix")
	}
	var matrices []matVariable
	for rest := data[matHeader:]; len(rest) > 0; {
		var variable *matVariable
		variable, rest, err = p.nextMatVariable(rest)
		if err != nil {
			return p.Errorf(nil, "%w", err)
		}
		if variable != nil {
			matrices = append(matrices, *variable)
		}
	}

	variables := make([]content.Node, len(matrices))
	for i, m := range matrices {
		if len(matrices) == 1 || p.mayWant(m.name) {
			variables[i], err = p.matNumbers(m)
			if err != nil {
				return err
			}
		}
		variables[i].Key = m.name
	}
	return p.setVariables(variables)
}

type matElement struct {
	kind uint32
	data []byte
}

// nextMatElement returns the first element of data, and what follows it.
func nextMatElement(data []byte) (matElement, []byte, error) {
	if len(data) < 8 {
		return matElement{}, nil, errDamaged
	}
	kind := binary.LittleEndian.Uint32(data)
	if size := kind >> 16; 0 < size && size <= 4 { // the short form fits in 8 bytes
		return matElement{kind & 0xffff, data[4 : 4+size]}, data[8:], nil
	}
	size := binary.LittleEndian.Uint32(data[4:])
	if uint64(size) > uint64(len(data)-8) {
		return matElement{}, nil, errDamaged
	}
	end := 8 + int(size)
	element := matElement{kind, data[8:end]}
	if kind != matCompressed { // the others are padded to 8 bytes
		end = min((end+7)&^7, len(data))
	}
	return element, data[end:], nil
}

type matVariable struct {
	name          string
	rows, columns int
	numbers       matElement
}

// nextMatVariable returns the first variable of data, or nil if that is of no use, and what follows it.
func (p *parser) nextMatVariable(data []byte) (*matVariable, []byte, error) {
	element, rest, err := nextMatElement(data)
	if err == nil && element.kind == matCompressed {
		element, err = p.inflateMat(element.data)
	}
	if err != nil || element.kind != matMatrix {
		return nil, rest, err
	}

	var parts []matElement
	for inner := element.data; len(inner) > 0 && len(parts) < 4; {
		var part matElement
		part, inner, err = nextMatElement(inner)
		if err != nil {
			return nil, nil, err
		}
		parts = append(parts, part)
	}
	if len(parts) < 4 || len(parts[0].data) < 4 || len(parts[1].data) != 8 {
		return nil, rest, nil
	}
	flags := binary.LittleEndian.Uint32(parts[0].data)
	variable := &matVariable{
		name:    string(parts[2].data),
		rows:    int(int32(binary.LittleEndian.Uint32(parts[1].data))),
		columns: int(int32(binary.LittleEndian.Uint32(parts[1].data[4:]))),
		numbers: parts[3],
	}
	isReal := matFirstNumeric <= flags&0xff && flags&0xff <= matLastNumeric && flags&matComplex == 0
	if !isReal || variable.rows < 1 || variable.columns < 1 || variable.name == "" {
		return nil, rest, nil
	}
	return variable, rest, nil
}

func (p *parser) inflateMat(compressed []byte) (matElement, error) {
	r, err := zlib.NewReader(bytes.NewReader(compressed))
	if err != nil {
		return matElement{}, errDamaged
	}
	data, err := io.ReadAll(inflate.Limit(p.ctx, r, p.Limits.Bytes-p.inflated))
	if err != nil {
		return matElement{}, err
	}
	p.inflated += int64(len(data))
	element, _, err := nextMatElement(data)
	return element, err
}

func (p *parser) matNumbers(v matVariable) (content.Node, error) {
	width := matWidths[v.numbers.kind]
	if width == 0 || len(v.numbers.data)%width != 0 || len(v.numbers.data)/width != v.rows*v.columns {
		return content.Node{}, p.Errorf(nil, "%w", errDamaged)
	}
	if err := p.keep(v.rows * v.columns); err != nil {
		return content.Node{}, err
	}
	cells := make([]content.Node, v.rows*v.columns)
	for i := range cells {
		var word [8]byte
		copy(word[:], v.numbers.data[i*width:][:width])
		cells[i].Text = p.spellMat(v.numbers.kind, binary.LittleEndian.Uint64(word[:]))
	}
	return byColumns(cells, v.rows), nil
}

func (p *parser) spellMat(kind uint32, bits uint64) string {
	switch kind {
	case matDouble:
		return p.spell(npy.Float(math.Float64frombits(bits)))
	case matSingle:
		x := float64(math.Float32frombits(uint32(bits)))
		if p.BinaryFloats {
			return p.spell(npy.Float(x))
		}
		return strconv.FormatFloat(x, 'g', -1, 32)
	case 1, 3, 5, 12:
		unused := 64 - 8*matWidths[kind]
		return strconv.FormatInt(int64(bits<<unused)>>unused, 10)
	}
	return strconv.FormatUint(bits, 10)
}
