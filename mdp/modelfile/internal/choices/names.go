package choices

import (
	"encoding/binary"
	"slices"
	"strconv"
)

// A namer turns the labels of choices, which may repeat or be missing, into names
// of actions. Labels are numbered from 1, and 0 stands for none.
type namer struct {
	labels       []string
	labelNumbers map[string]int32

	names       []string
	nameNumbers map[string]int32 // from 0

	// Few states differ in their sequence of labels, so each sequence is named once.
	known map[string][]int32
	key   []byte
}

// mostKnown bounds the sequences that are remembered.
const mostKnown = 1 << 14

func (n *namer) number(label []byte) int32 {
	if len(label) == 0 {
		return 0
	}
	if number, ok := n.labelNumbers[string(label)]; ok {
		return number
	}
	if n.labelNumbers == nil {
		n.labelNumbers = map[string]int32{}
	}
	kept := string(label)
	n.labels = append(n.labels, kept)
	n.labelNumbers[kept] = int32(len(n.labels))
	return int32(len(n.labels))
}

func (n *namer) label(number int32) string {
	if number == 0 {
		return ""
	}
	return n.labels[number-1]
}

// rename replaces the labels of one state's choices by the places of their names in n.names.
func (n *namer) rename(choices []int32) {
	n.key = n.key[:0]
	for _, label := range choices {
		n.key = binary.AppendUvarint(n.key, uint64(label))
	}
	if names, ok := n.known[string(n.key)]; ok {
		copy(choices, names)
		return
	}
	labels := make([]string, len(choices))
	for k, label := range choices {
		labels[k] = n.label(label)
	}
	for k, name := range distinctNames(labels) {
		choices[k] = n.nameNumber(name)
	}
	if n.known == nil || len(n.known) == mostKnown {
		n.known = map[string][]int32{}
	}
	n.known[string(n.key)] = slices.Clone(choices)
}

func (n *namer) nameNumber(name string) int32 {
	if number, ok := n.nameNumbers[name]; ok {
		return number
	}
	if n.nameNumbers == nil {
		n.nameNumbers = map[string]int32{}
	}
	n.nameNumbers[name] = int32(len(n.names))
	n.names = append(n.names, name)
	return int32(len(n.names) - 1)
}

// distinctNames names a choice by its label if that is unique, "label#k" if it is
// not, and "k" if there is none, where k is the position from 0. If names would
// still clash, all are positions.
func distinctNames(labels []string) []string {
	names := make([]string, len(labels))
	for k, label := range labels {
		names[k] = label
		if label == "" {
			names[k] = strconv.Itoa(k)
		}
	}
	clashes := repeated(names)
	if len(clashes) == 0 {
		return names
	}
	for k, label := range labels {
		if clashes[label] {
			names[k] += "#" + strconv.Itoa(k)
		}
	}
	if len(repeated(names)) > 0 {
		for k := range names {
			names[k] = strconv.Itoa(k)
		}
	}
	return names
}

func repeated(names []string) map[string]bool {
	seen := map[string]bool{}
	clashes := map[string]bool{}
	for _, name := range names {
		if seen[name] {
			clashes[name] = true
		}
		seen[name] = true
	}
	return clashes
}
