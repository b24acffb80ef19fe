package umb

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"strconv"

	"dmdpcert/internal/trusted/marks"
)

// A variable is a field of a state's packed bits, or padding between fields.
type variable struct {
	Name     string   `json:"name"`
	Padding  uint32   `json:"padding"`
	Optional bool     `json:"is-optional"`
	Type     typeSpec `json:"type"`
	Offset   int64    `json:"offset"`
}

func (v variable) size() int {
	switch {
	case v.Padding > 0:
		return int(v.Padding)
	case v.Type.Type == "bool":
		return int(cmp.Or(v.Type.Size, 1))
	case v.Type.Type == "rational":
		return int(cmp.Or(v.Type.Size, 128))
	}
	return int(cmp.Or(v.Type.Size, 64))
}

func classBytes(variables []variable) int {
	bits := 0
	for _, v := range variables {
		bits += v.size()
		if v.Optional {
			bits++
		}
	}
	return (bits + 7) / 8
}

var errValuations = errors.New("the valuations do not fit the index")

// mostText bounds the bytes of the values that are kept as text. A few bits can
// stand for a long string, so a short file could otherwise fill the memory.
const mostText = 1 << 29

const valuationsCut = "the variables of some states were not kept, for their size: refer to those states by number"

// A class is the variables that some states have.
type class struct {
	Variables []variable `json:"variables"`
}

func (c class) names() (names [][]byte) {
	for _, v := range c.Variables {
		names = append(names, []byte(v.Name))
	}
	return names
}

// readValuations gives the states their variables. No value depends on them, so
// its error is no reason to refuse the model.
func (r *reader) readValuations(ctx context.Context) error {
	if len(r.members[valuations+valuationData]) == 0 {
		return nil
	}
	var described struct {
		States struct {
			Classes []class `json:"classes"`
		} `json:"states"`
	}
	if err := json.Unmarshal(r.index.Valuations, &described); err != nil {
		return err
	}
	variables, err := r.unpackValuations(ctx, described.States.Classes)
	marks.Of(r.b).Variables = variables
	return err
}

// unpackValuations returns the variables of all states, or of the first ones if they are too long.
// The builder has the states in the order of the file.
func (r *reader) unpackValuations(ctx context.Context, classes []class) (all marks.Variables, err error) {
	texts, err := r.strings(valuations)
	if err != nil {
		return all, err
	}
	numbers := make([]int, len(classes))
	for c := range classes {
		numbers[c] = all.Class(classes[c].names())
	}
	data := r.members[valuations+valuationData]
	classOf := r.members[valuations+valuationClass]
	u := unpacker{texts: texts}
	for s := 0; s < r.states && ctx.Err() == nil; s++ {
		c := uint32At(classOf, s)
		if uint64(c) >= uint64(len(classes)) {
			return marks.Variables{}, errValuations
		}
		data, err = u.unpack(classes[c].Variables, data)
		if err != nil {
			return marks.Variables{}, err
		}
		if u.textBytes > mostText {
			r.b.Notice(valuationsCut)
			return all, nil
		}
		all.Set(s, numbers[c], u.values)
	}
	if len(data) >= 8 { // more than padding
		return marks.Variables{}, errValuations
	}
	return all, nil
}

// An unpacker reads the values of one state after another.
type unpacker struct {
	texts     [][]byte
	values    []marks.Value // of the last state
	textBytes int           // so far
}

// unpack reads the values that data begins with, and returns what follows them.
func (u *unpacker) unpack(variables []variable, data []byte) (rest []byte, err error) {
	const longest = 4096  // bits; a longer number is left out
	const textHeader = 16 // bytes
	size := classBytes(variables)
	if size > len(data) {
		return nil, errValuations
	}
	bits := &bitString{data: data}
	u.values = u.values[:0]
	for _, v := range variables {
		present := true
		if v.Optional {
			present = bits.word(1) != 0
		}
		isTooLong := v.size() > longest || u.textBytes > mostText
		if !present || v.Padding > 0 || isTooLong {
			bits.at += v.size()
			u.values = append(u.values, marks.Value{Kind: marks.Absent})
			continue
		}
		value, err := u.value(v, bits)
		if err != nil {
			return nil, err
		}
		if value.Kind == marks.Text {
			u.textBytes += textHeader + len(value.Text)
		}
		u.values = append(u.values, value)
	}
	return data[size:], nil
}

func (u *unpacker) value(v variable, bits *bitString) (marks.Value, error) {
	n := v.size()
	switch v.Type.Type {
	case "bool":
		return marks.Value{Kind: marks.Boolean, Number: int64(min(bits.word(n), 1))}, nil
	case "int", "uint":
		return integer(v, bits), nil
	case "double":
		return marks.Parse(strconv.AppendFloat(nil, math.Float64frombits(bits.word(n)), 'g', -1, 64)), nil
	case "rational":
		numerator := bits.take(n/2, true)
		return marks.Value{Kind: marks.Text, Text: numerator.String() + "/" + bits.take(n-n/2, false).String()}, nil
	case "string":
		if i := bits.word(n); i < uint64(len(u.texts)) {
			return marks.Value{Kind: marks.Text, Text: string(u.texts[i])}, nil
		}
	}
	return marks.Value{}, errValuations
}

func integer(v variable, bits *bitString) marks.Value {
	const short = 32 // bits; the sum of two such numbers fits a word
	n := v.size()
	signed := v.Type.Type == "int"
	if n > short || v.Offset != int64(int32(v.Offset)) {
		x := bits.take(n, signed)
		return marks.Parse(x.Add(x, big.NewInt(v.Offset)).Append(nil, 10))
	}
	x := int64(bits.word(n))
	if signed && x>>(n-1) != 0 {
		x -= 1 << n
	}
	return marks.Value{Kind: marks.Integer, Number: x + v.Offset}
}

// A bitString gives its bits from the lowest of the first byte.
type bitString struct {
	data []byte
	at   int
}

func (b *bitString) next() uint {
	bit := b.data[b.at/8] >> (b.at % 8) & 1
	b.at++
	return uint(bit)
}

// word reads n bits, and returns the lowest 64.
func (b *bitString) word(n int) uint64 {
	var x uint64
	for i := range n {
		x |= uint64(b.next()) << i
	}
	return x
}

// take reads an integer of n bits, in two's complement if it is signed.
func (b *bitString) take(n int, signed bool) *big.Int {
	x := new(big.Int)
	for i := range n {
		x.SetBit(x, i, b.next())
	}
	if signed && n > 0 && x.Bit(n-1) != 0 {
		x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(n)))
	}
	return x
}
