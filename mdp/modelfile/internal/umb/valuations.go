package umb

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"math/big"
	"strconv"

	"dmdpcert/mdp/modelfile/internal/source"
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

// A class is the variables that some states have.
type class struct {
	Variables []variable `json:"variables"`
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
	all, err := r.spellValuations(ctx, described.States.Classes)
	for s, valuation := range all {
		r.b.Valuation(r.b.Numbered(s), valuation)
	}
	return err
}

// spellValuations returns the valuation of each state, or of the first ones if they are too long.
func (r *reader) spellValuations(ctx context.Context, classes []class) ([]string, error) {
	texts, err := r.strings(valuations)
	if err != nil {
		return nil, err
	}
	data := r.members[valuations+valuationData]
	classOf := r.members[valuations+valuationClass]
	var all []string
	var text []byte
	spelled := 0
	for s := 0; s < r.states && ctx.Err() == nil; s++ {
		c := uint32At(classOf, s)
		if uint64(c) >= uint64(len(classes)) {
			return nil, errValuations
		}
		size := classBytes(classes[c].Variables)
		if size > len(data) {
			return nil, errValuations
		}
		text, err = appendValuation(text[:0], classes[c].Variables, &bitString{data: data}, texts)
		if err != nil {
			return nil, err
		}
		spelled += len(text)
		if spelled > source.MostValuations {
			r.b.Notice(source.ValuationsCut)
			return all, nil
		}
		all = append(all, string(text))
		data = data[size:]
	}
	if len(data) >= 8 { // more than padding
		return nil, errValuations
	}
	return all, nil
}

func appendValuation(text []byte, variables []variable, bits *bitString, texts [][]byte) ([]byte, error) {
	const longest = 4096 // bits; a longer number is left out
	for _, v := range variables {
		present := true
		if v.Optional {
			present = bits.word(1) != 0
		}
		isTooLong := v.size() > longest || len(text) > source.MostValuations
		if !present || v.Padding > 0 || isTooLong {
			bits.at += v.size()
			continue
		}
		if len(text) > 0 {
			text = append(text, ',')
		}
		text = append(text, v.Name...)
		text = append(text, '=')
		var err error
		text, err = appendValue(text, v, bits, texts)
		if err != nil {
			return nil, err
		}
	}
	return text, nil
}

func appendValue(text []byte, v variable, bits *bitString, texts [][]byte) ([]byte, error) {
	n := v.size()
	switch v.Type.Type {
	case "bool":
		return strconv.AppendBool(text, bits.word(n) != 0), nil
	case "int", "uint":
		return appendInteger(text, v, bits), nil
	case "double":
		return strconv.AppendFloat(text, math.Float64frombits(bits.word(n)), 'g', -1, 64), nil
	case "rational":
		text = bits.take(n/2, true).Append(text, 10)
		text = append(text, '/')
		return bits.take(n-n/2, false).Append(text, 10), nil
	case "string":
		if i := bits.word(n); i < uint64(len(texts)) {
			return append(text, texts[i]...), nil
		}
	}
	return nil, errValuations
}

func appendInteger(text []byte, v variable, bits *bitString) []byte {
	const short = 32 // bits; the sum of two such numbers fits a word
	n := v.size()
	signed := v.Type.Type == "int"
	if n > short || v.Offset != int64(int32(v.Offset)) {
		x := bits.take(n, signed)
		return x.Add(x, big.NewInt(v.Offset)).Append(text, 10)
	}
	x := int64(bits.word(n))
	if signed && x>>(n-1) != 0 {
		x -= 1 << n
	}
	return strconv.AppendInt(text, x+v.Offset, 10)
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
