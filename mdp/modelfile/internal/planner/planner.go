// Package planner reads the format of the lines numStates, numActions and transition.
package planner

import (
	"cmp"
	"context"
	"fmt"
	"strconv"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/words"
	"dmdpcert/rat"
)

type reader struct {
	b               *mdp.Builder
	in              *words.Scanner
	seen            map[string]bool // the keywords
	states, actions int
	ends            map[int]bool
	pairs           map[[2]int32]bool // the states and actions that have transitions
	open            [2]int32          // the pair of the last transition
	dropped         int               // lines that leave an end state
}

// Read reads a planner file into b.
func Read(ctx context.Context, b *mdp.Builder, file source.File) error {
	r := &reader{
		b:     b,
		in:    words.NewScanner(file, file.Name, b.Limits()),
		seen:  map[string]bool{},
		ends:  map[int]bool{},
		pairs: map[[2]int32]bool{},
		open:  [2]int32{-1},
	}
	defer r.in.Close()
	b.AllowImplicitTerminals()
	b.SortActions()
	for r.in.Next() {
		keyword := string(r.in.Bytes(r.in.Words()[0]))
		if keyword[0] == '#' {
			continue
		}
		b.SetLine(r.in.Line())
		if err := cmp.Or(r.line(keyword, r.in.Words()[1:]), b.Err()); err != nil {
			return err
		}
	}
	if r.in.Err() != nil || !r.seen["numstates"] || !r.seen["numactions"] {
		return r.in.Errorf("the file lacks numStates or numActions: add both at its top")
	}
	return r.finish(ctx)
}

// finish adds the states that no line mentions, and says what was assumed.
func (r *reader) finish(ctx context.Context) error {
	b := r.b
	acting := 0
	for s := range r.states {
		if s%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if b.Declared(b.Numbered(s)) && !r.ends[s] {
			acting++
		}
	}
	if missing := acting*r.actions - len(r.pairs); missing > 0 {
		b.Notice(fmt.Sprintf("actions with no transitions in a state were taken as not available there: %d of %d",
			missing, acting*r.actions))
	}
	if r.dropped > 0 {
		b.Notice(fmt.Sprintf("end states are worth 0, so the transitions that leave them were not used: %d", r.dropped))
	}
	return b.Err()
}

func (r *reader) line(word string, args []words.Word) error {
	key := strings.ToLower(word)
	if key == "transition" || key == "transitions" {
		return r.transition(args)
	}
	if r.seen[key] {
		return r.in.Errorf("%s is given twice: remove one", textin.Quote(key))
	}
	r.seen[strings.Clone(key)] = true
	switch key {
	case "end":
		return r.end(args)
	case "mdptype", "episodic", "continuing":
		return nil // the end states say it all
	case "numstates", "numactions", "start", "discount":
		if len(args) != 1 {
			return r.in.Errorf("%s takes one number", key)
		}
		return r.setting(key, args[0])
	}
	return r.in.Errorf("%s is not a keyword: "+
		"use numStates, numActions, start, end, transition, mdptype or discount", textin.Quote(key))
}

func (r *reader) setting(key string, word words.Word) (err error) {
	switch key {
	case "numstates":
		r.states, err = r.in.Index(word, "number of states", textin.Huge+1)
		r.b.CheckSize(r.states, 0)
	case "numactions":
		r.actions, err = r.in.Index(word, "number of actions", textin.Huge+1)
		r.b.CheckSize(0, r.actions)
	case "start":
		var s int
		s, err = r.in.Index(word, "state", r.states)
		r.b.Initial(r.b.Numbered(s), rat.Int(1))
	default:
		var discount rat.Num
		discount, err = r.in.Number(r.in.Bytes(word))
		r.b.SetDiscount(discount)
	}
	return err
}

func (r *reader) end(args []words.Word) error {
	if len(args) == 1 && string(r.in.Bytes(args[0])) == "-1" {
		return nil
	}
	for _, word := range args {
		s, err := r.in.Index(word, "state", r.states)
		if err != nil {
			return err
		}
		if !r.ends[s] && r.b.Declared(r.b.Numbered(s)) {
			return r.in.Errorf("the end state %d already has transitions: move this line above them", s)
		}
		r.ends[s] = true
		r.b.State(strconv.Itoa(s))
	}
	return nil
}

func (r *reader) transition(args []words.Word) error {
	if len(args) != 5 {
		return r.in.Errorf("a transition has five numbers: state, action, successor, reward and probability")
	}
	if r.states == 0 || r.actions == 0 {
		return r.in.Errorf("a transition comes before numStates and numActions: put both above it, each at least 1")
	}
	s, errS := r.in.Index(args[0], "state", r.states)
	a, errA := r.in.Index(args[1], "action", r.actions)
	t, errT := r.in.Index(args[2], "state", r.states)
	reward, errR := r.in.Number(r.in.Bytes(args[3]))
	p, errP := r.in.Number(r.in.Bytes(args[4]))
	if err := cmp.Or(errS, errA, errT, errR, errP); err != nil {
		return err
	}
	if r.ends[s] {
		r.dropped++
		return nil
	}
	if pair := [2]int32{int32(s), int32(a)}; pair != r.open {
		r.open = pair
		r.pairs[pair] = true
		r.b.Extend(r.b.Numbered(s), strconv.Itoa(a))
	}
	r.b.NextReward(r.b.Numbered(t), p, reward)
	return nil
}
