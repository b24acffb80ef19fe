package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"dmdpcert/cmd/internal/output"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// flagInputs are the files that were read for a flag.
var flagInputs []string

// newOutputs returns a set of outputs that replaces neither these inputs nor those of the flags.
func newOutputs(inputs ...string) *output.Set {
	return output.NewSet(slices.Concat(flagInputs, inputs)...)
}

// flagInput takes a file that is read with the model. A certificate's source has only its last name.
func flagInput(target *string) value {
	path := inputPath(target)
	set := func(text string) error {
		flagInputs = append(flagInputs, text)
		return path.set(text)
	}
	note := func() string {
		if *target == "" {
			return ""
		}
		return filepath.Base(*target)
	}
	return value{set: set, note: note}
}

func startState(target **mdp.Start) value {
	return value{
		set:  func(state string) error { return setStart(target, mdp.Start{state: rat.Int(1)}) },
		note: func() string { return describeStart(*target) },
	}
}

func startFile(target **mdp.Start) value {
	set := func(path string) error {
		start, err := readStart(path)
		if err != nil {
			return err
		}
		flagInputs = append(flagInputs, path)
		return setStart(target, start)
	}
	return value{set: set, note: func() string { return "" }} // it is noted as --start
}

func setStart(target **mdp.Start, start mdp.Start) error {
	if *target != nil {
		return errors.New("give one start; --start-file takes several states")
	}
	*target = &start
	return nil
}

func readStart(path string) (mdp.Start, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var entries map[string]jsontext.Value
	if err := json.UnmarshalRead(textin.Decode(file), &entries); err != nil {
		const advice = `give a JSON object such as {"a": 0.5, "b": "1/2"}, with each state once`
		if syntax, is := errors.AsType[*jsontext.SyntacticError](err); is {
			return nil, fmt.Errorf("at byte %d: %w; %s", syntax.ByteOffset, syntax.Err, advice)
		}
		return nil, errors.New(advice)
	}
	start := mdp.Start{}
	for _, state := range slices.Sorted(maps.Keys(entries)) {
		start[state], err = rat.Parse(strings.Trim(string(entries[state]), `"`))
		if err != nil {
			return nil, fmt.Errorf("state %q: %w", state, err)
		}
	}
	return start, nil
}

// describeStart returns a start for a certificate's note on how its model was read.
func describeStart(start *mdp.Start) string {
	if start == nil {
		return ""
	}
	if states := slices.Collect(maps.Keys(*start)); len(states) == 1 {
		return states[0]
	}
	return fmt.Sprintf("%d states, from a file", len(*start))
}
