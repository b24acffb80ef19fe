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
		if bits += v.size(); v.Optional {
			bits++
		}
	}
	return (bits + 7) / 8
}

var errValuations = errors.New("the valuations do not fit the index")

// readValuations gives the states their variables. No value depends on them, so
// its error is no reason to refuse the model.
func (r *reader) readValuations(ctx context.Context) error {
	var described struct {
		States struct {
			Classes []struct {
				Variables []variable `json:"variables"`
			} `json:"classes"`
		} `json:"states"`
	}
	data := r.members[valuations+valuationData]
	if len(data) == 0 {
		return nil
	}
	if err := json.Unmarshal(r.index.Valuations, &described); err != nil {
		return err
	}
	classes := described.States.Classes
	texts, err := r.strings(valuations)
	if err != nil {
		return err
	}
	var text []byte
	var all []string
	for s, spelled := 0, 0; s < r.states && ctx.Err() == nil; s++ {
		class := element(r.members[valuations+valuationClass], s, 4)
		if class >= uint64(len(classes)) || classBytes(classes[class].Variables) > len(data) {
			return errValuations
		}
		variables := classes[class].Variables
		if text, err = appendValuation(text[:0], variables, bitString{data: data}, texts); err != nil {
			return err
		}
		if spelled += len(text); spelled > source.MostValuations {
			r.b.Notice(source.ValuationsCut)
			break
		}
		all, data = append(all, string(text)), data[classBytes(variables):]
	}
	if len(all) == r.states && len(data) >= 8 {
		return errValuations
	}
	for s, valuation := range all {
		r.b.Valuation(r.b.Numbered(s), valuation)
	}
	return nil
}

func appendValuation(text []byte, variables []variable, bits bitString, texts [][]byte) ([]byte, error) {
	const longest = 4096 // bits; a longer number is left out
	for _, v := range variables {
		present := !v.Optional || bits.take(1, false).Sign() != 0
		if !present || v.Padding > 0 || v.size() > longest || len(text) > source.MostValuations {
			bits.at += v.size()
			continue
		}
		if len(text) > 0 {
			text = append(text, ',')
		}
		text = append(append(text, v.Name...), '=')
		switch n := v.size(); v.Type.Type {
		case "bool":
			text = strconv.AppendBool(text, bits.take(n, false).Sign() != 0)
		case "int", "uint":
			x := bits.take(n, v.Type.Type == "int")
			text = x.Add(x, big.NewInt(v.Offset)).Append(text, 10)
		case "double":
			text = strconv.AppendFloat(text, math.Float64frombits(bits.take(n, false).Uint64()), 'g', -1, 64)
		case "rational":
			text = append(bits.take(n/2, true).Append(text, 10), '/')
			text = bits.take(n-n/2, false).Append(text, 10)
		case "string":
			i := bits.take(n, false).Uint64()
			if i >= uint64(len(texts)) {
				return nil, errValuations
			}
			text = append(text, texts[i]...)
		default:
			return nil, errValuations
		}
	}
	return text, nil
}

// A bitString gives its bits from the lowest of the first byte.
type bitString struct {
	data []byte
	at   int
}

// take reads an integer of n bits, in two's complement if it is signed.
func (b *bitString) take(n int, signed bool) *big.Int {
	x := new(big.Int)
	for i := n - 1; i >= 0; i-- {
		if place := b.at + i; b.data[place/8]>>(place%8)&1 != 0 {
			x.SetBit(x, i, 1)
		}
	}
	if b.at += n; signed && n > 0 && x.Bit(n-1) != 0 {
		x.Sub(x, new(big.Int).Lsh(big.NewInt(1), uint(n)))
	}
	return x
}
