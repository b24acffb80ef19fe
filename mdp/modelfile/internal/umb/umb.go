// Package umb reads the Unified Markov Binary format: a tar archive of an index
// and little-endian arrays.
package umb

import (
	"archive/tar"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"dmdpcert/internal/input/npy"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/choices"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

// The members of an archive.
const (
	stateToChoices      = "state-to-choices.bin"
	choiceToBranches    = "choice-to-branches.bin"
	branchToTarget      = "branch-to-target.bin"
	branchToProbability = "branch-to-probability.bin"
	stateIsInitial      = "state-is-initial.bin"
	actions             = "actions/choices/"
	valuations          = "valuations/states/"
	values              = "values.bin"
	stringMapping       = "string-mapping.bin"
	stringData          = "strings.bin"
	valuationData       = "valuations.bin"
	valuationClass      = "valuation-to-class.bin"
)

type reader struct {
	b       *mdp.Builder
	options source.Options
	index   index
	sizes   map[string]int // of the members that are needed; -1 for any
	members map[string][]byte

	states, choices, branches int
	rewardFolder              string
	rewardType                typeSpec
}

// Read reads into b an archive that is positioned at its first member.
func Read(ctx context.Context, b *mdp.Builder, name string, archive *tar.Reader, first *tar.Header, options source.Options) error {
	r := &reader{b: b, options: options}
	err := r.load(archive, first)
	if err == nil {
		err = r.readChoices(ctx)
	}
	if err == nil {
		err = r.readStates(ctx)
	}
	if _, placed := errors.AsType[*mdp.InputError](err); err != nil && !placed {
		return &mdp.InputError{File: name, Err: err}
	}
	return err
}

// offsets maps each entity to a range of others. Without data, i maps to i alone.
type offsets []byte

func (o offsets) at(i int) int {
	if o == nil {
		return i
	}
	return int(min(binary.LittleEndian.Uint64(o[8*i:]), math.MaxInt))
}

func (r *reader) offsets(name string, count, total int) (offsets, error) {
	o := offsets(r.members[name])
	ok := o == nil && count == total || len(o) == 8*(count+1) && o.at(0) == 0 && o.at(count) == total
	for i := 0; ok && o != nil && i < count; i++ {
		ok = o.at(i) <= o.at(i+1)
	}
	if !ok {
		return nil, fmt.Errorf("%s is missing, or does not rise from 0 to %d: export the model again", name, total)
	}
	return o, nil
}

// strings returns the strings of a folder, or nil if it has none.
func (r *reader) strings(folder string) ([][]byte, error) {
	count, data := len(r.members[folder+stringMapping])/8-1, r.members[folder+stringData]
	if count <= 0 {
		return nil, nil
	}
	o, err := r.offsets(folder+stringMapping, count, len(data))
	if err = cmp.Or(err, r.b.CheckSize(count, 0)); err != nil {
		return nil, err
	}
	list := make([][]byte, count)
	for i := range list {
		list[i] = data[o.at(i):o.at(i+1)]
	}
	return list, nil
}

// element reads entry i of an array of unsigned integers, which is 0 if the array is absent.
func element(data []byte, i, width int) uint64 {
	var word [8]byte
	if data != nil {
		copy(word[:], data[i*width:(i+1)*width])
	}
	return binary.LittleEndian.Uint64(word[:])
}

// numbers reads an array of doubles or rationals, and keeps its first error.
type numbers struct {
	name   string
	data   []byte
	width  int
	binary bool
	err    error
}

func (r *reader) numbers(name string, spec typeSpec) *numbers {
	width, _ := spec.width() // checked with the index, if there is any data
	return &numbers{name: name, data: r.members[name], width: width, binary: r.options.Floats == "binary"}
}

func (n *numbers) at(i int) rat.Num {
	if n.data == nil {
		return rat.Num{}
	}
	if n.width == 8 {
		x, err := npy.Float(math.Float64frombits(element(n.data, i, 8))).Num(n.binary)
		if err != nil && n.err == nil {
			n.err = fmt.Errorf("entry %d of %s: %w", i, n.name, err)
		}
		return x
	}
	data := slices.Clone(n.data[i*n.width : (i+1)*n.width])
	slices.Reverse(data) // now big-endian, and the denominator first
	half := n.width / 2
	top, bottom := new(big.Int).SetBytes(data[half:]), new(big.Int).SetBytes(data[:half])
	if data[half] >= 0x80 {
		top.Sub(top, new(big.Int).Lsh(big.NewInt(1), uint(8*half)))
	}
	if bottom.Sign() == 0 {
		n.err = cmp.Or(n.err, fmt.Errorf("entry %d of %s has the denominator 0: export the model again", i, n.name))
		return rat.Num{}
	}
	return rat.FromInts(top, bottom)
}

func (r *reader) readChoices(ctx context.Context) error {
	choicesOf, errC := r.offsets(stateToChoices, r.states, r.choices)
	branchesOf, errB := r.offsets(choiceToBranches, r.choices, r.branches)
	labels, errL := r.strings(actions)
	if err := cmp.Or(errC, errB, errL); err != nil {
		return err
	}
	paid := func(entity string) *numbers { return r.numbers(r.rewardFolder+entity+"/"+values, r.rewardType) }
	w := walker{
		reader: r, branchesOf: branchesOf, labels: labels, targets: r.members[branchToTarget], actions: r.members[actions+values],
		onChoice: paid("choices"), onBranch: paid("branches"),
	}
	if spec := r.index.System.Probability; spec != nil {
		w.probability = r.numbers(branchToProbability, *spec)
	}
	onState := paid("states")
	var deadlocks choices.Deadlocks
	for s := range r.states {
		reward := onState.at(s)
		if choicesOf.at(s) == choicesOf.at(s+1) {
			deadlocks.Add(r.b, s, reward)
		}
		for c := choicesOf.at(s); c < choicesOf.at(s+1); c++ {
			if err := w.choice(s, c); err != nil {
				return err
			}
		}
		if err := cmp.Or(onState.err, w.list.Flush(ctx, r.b, func(int) rat.Num { return reward })); err != nil {
			return err
		}
	}
	deadlocks.Report(r.b)
	return nil
}

// A walker reads the choices in order.
type walker struct {
	*reader
	list                            choices.List
	branchesOf                      offsets
	labels                          [][]byte
	targets, actions                []byte
	probability, onChoice, onBranch *numbers
}

func (w *walker) choice(s, c int) error {
	var label []byte
	if action := element(w.actions, c, 4); action < uint64(len(w.labels)) {
		label = w.labels[action]
	} else if w.labels != nil {
		return fmt.Errorf("choice %d has the action %d, and there are only %d: export the model again", c, action, len(w.labels))
	}
	w.list.Open(s, label, 0).Reward = w.onChoice.at(c)
	first, end := w.branchesOf.at(c), w.branchesOf.at(c+1)
	if w.probability == nil && end != first+1 || first == end {
		return fmt.Errorf("state %d has a choice with no probabilities: export an MDP", s)
	}
	possible := false
	for i := first; i < end; i++ {
		t, p := element(w.targets, i, 8), rat.Int(1)
		if t >= uint64(w.states) {
			return fmt.Errorf("branch %d leads to state %d, and there are only %d: export the model again", i, t, w.states)
		}
		if w.probability != nil {
			if p = w.probability.at(i); w.probability.err != nil {
				return w.probability.err
			}
		}
		if p.Sign() == 0 {
			continue
		}
		possible = true
		if branch, r := w.list.Add(int(t), p), w.onBranch.at(i); r.Sign() != 0 {
			w.list.SetBranchReward(branch, r)
		}
	}
	if !possible {
		return fmt.Errorf("state %d has a choice whose probabilities are all 0: export the model again", s)
	}
	return cmp.Or(w.onChoice.err, w.onBranch.err)
}

// set returns the states in a bit set.
func (r *reader) set(name string) (states []int) {
	for i, b := range r.members[name] {
		for ; b != 0; b &= b - 1 {
			if s := 8*i + bits.TrailingZeros8(b); s < r.states {
				states = append(states, s)
			}
		}
	}
	return states
}

// readStates reads what is known of the states beside their choices.
func (r *reader) readStates(ctx context.Context) error {
	initial := r.set(stateIsInitial)
	choices.SetInitial(r.b, initial)
	ids, aliases := names(r.index.Annotations.Labels)
	if !slices.Contains(aliases, "init") {
		for _, s := range initial {
			r.b.Label(r.b.Numbered(s), "init")
		}
	}
	count := 0
	for i, id := range ids {
		labelled := r.set("annotations/aps/" + id + "/states/" + values)
		count += len(labelled)
		if err := cmp.Or(ctx.Err(), r.b.CheckSize(0, count)); err != nil {
			return err
		}
		for _, s := range labelled {
			r.b.Label(r.b.Numbered(s), aliases[i])
		}
	}
	if r.readValuations(ctx) != nil {
		r.b.Notice("the variables of the states do not fit index.json, and were not kept: refer to states by number")
	}
	return ctx.Err()
}
