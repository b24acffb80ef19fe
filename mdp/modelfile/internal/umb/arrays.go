package umb

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/internal/input/npy"
	"dmdpcert/rat"
)

// uint32At and uint64At read entry i of an array, which is 0 if the array is absent.

func uint32At(data []byte, i int) uint32 {
	if data == nil {
		return 0
	}
	return binary.LittleEndian.Uint32(data[4*i:])
}

func uint64At(data []byte, i int) uint64 {
	if data == nil {
		return 0
	}
	return binary.LittleEndian.Uint64(data[8*i:])
}

// offsets maps entity i to the others from at(i) to before at(i+1). Without data,
// i maps to i alone.
type offsets []byte

func (o offsets) at(i int) int {
	if o == nil {
		return i
	}
	return int(min(uint64At(o, i), math.MaxInt))
}

// divide reports whether o divides total items among count entities.
func (o offsets) divide(count, total int) bool {
	if o == nil {
		return count == total
	}
	if len(o) != 8*(count+1) || o.at(0) != 0 || o.at(count) != total {
		return false
	}
	for i := range count {
		if o.at(i) > o.at(i+1) {
			return false
		}
	}
	return true
}

func (r *reader) offsets(name string, count, total int) (offsets, error) {
	o := offsets(r.members[name])
	if !o.divide(count, total) {
		return nil, fmt.Errorf("%s is missing, or does not rise from 0 to %d: %s", name, total, exportAgain)
	}
	return o, nil
}

// strings returns the strings of a folder, or nil if it has none.
func (r *reader) strings(folder string) ([][]byte, error) {
	count := len(r.members[folder+stringMapping])/8 - 1
	if count <= 0 {
		return nil, nil
	}
	data := r.members[folder+stringData]
	if uint64At(r.members[folder+stringMapping], count) > uint64(len(data)) {
		return nil, fmt.Errorf("the member %q is missing or cut short: %s", folder+stringData, exportAgain)
	}
	o, err := r.offsets(folder+stringMapping, count, len(data))
	if err := cmp.Or(err, r.b.CheckSize(count, 0)); err != nil {
		return nil, err
	}
	list := make([][]byte, count)
	for i := range list {
		list[i] = data[o.at(i):o.at(i+1)]
	}
	return list, nil
}

// set returns the states in a bit set.
func (r *reader) set(name string) (states []int) {
	for i, b := range r.members[name] {
		for ; b != 0; b &= b - 1 { // clears the lowest bit
			if s := 8*i + bits.TrailingZeros8(b); s < r.states {
				states = append(states, s)
			}
		}
	}
	return states
}

// numbers is an array of doubles or rationals. One that is absent holds zeros.
type numbers struct {
	name   string
	data   []byte
	width  int  // 8 for doubles
	binary bool // a double stands for its exact value

	// The values of recent entries, each in the slot that its hash picks.
	recent [1 << recentBits]struct {
		data  []byte
		value rat.Num
	}
}

const recentBits = 10

func (r *reader) numbers(name string, spec typeSpec) *numbers {
	width, _ := spec.width() // checked with the index, if there is any data
	return &numbers{name: name, data: r.members[name], width: width, binary: r.options.Floats == "binary"}
}

func (n *numbers) at(i int) (rat.Num, error) {
	if n.data == nil {
		return rat.Num{}, nil
	}
	data := n.data[i*n.width : (i+1)*n.width]
	var hash uint64
	for k := range n.width / 8 {
		hash = (hash + uint64At(data, k)) * 0x9e3779b97f4a7c15 // mixes all bits into the highest
	}
	slot := &n.recent[hash>>(64-recentBits)]
	if string(slot.data) == string(data) {
		return slot.value, nil
	}
	x, err := n.decode(data)
	if err != nil {
		return x, n.blame(i, err)
	}
	slot.data = data
	slot.value = x
	return x, nil
}

func (n *numbers) blame(i int, err error) error {
	return fmt.Errorf("entry %d of %s: %w", i, n.name, err)
}

// decode reads a double, or a signed numerator and then an unsigned denominator.
func (n *numbers) decode(data []byte) (rat.Num, error) {
	if len(data) == 8 {
		return npy.Float(math.Float64frombits(uint64At(data, 0))).Num(n.binary)
	}
	data = slices.Clone(data)
	slices.Reverse(data) // now big-endian, and the denominator first
	half := len(data) / 2
	denominator := new(big.Int).SetBytes(data[:half])
	numerator := new(big.Int).SetBytes(data[half:])
	if data[half] >= 0x80 { // two's complement
		numerator.Sub(numerator, new(big.Int).Lsh(big.NewInt(1), uint(8*half)))
	}
	if denominator.Sign() == 0 {
		return rat.Num{}, fmt.Errorf("it has the denominator 0: %s", exportAgain)
	}
	return rat.FromInts(numerator, denominator), nil
}
