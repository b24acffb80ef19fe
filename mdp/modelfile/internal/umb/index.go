package umb

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"strings"

	"dmdpcert/mdp/modelfile/internal/source"
)

// index is the part of index.json that is used.
type index struct {
	Version int `json:"format-version"`
	File    struct {
		Tool string `json:"tool"`
	} `json:"file-data"`
	System struct {
		Time          string    `json:"time"`
		Players       uint32    `json:"#players"`
		States        uint64    `json:"#states"`
		InitialStates uint64    `json:"#initial-states"`
		Choices       uint64    `json:"#choices"`
		Branches      uint64    `json:"#branches"`
		ChoiceActions uint32    `json:"#choice-actions"`
		Observations  uint64    `json:"#observations"`
		Probability   *typeSpec `json:"branch-probability-type"`
		ExitRate      *typeSpec `json:"exit-rate-type"`
	} `json:"transition-system"`
	Annotations struct {
		Rewards annotations `json:"rewards"`
		Labels  annotations `json:"aps"`
	} `json:"annotations"`
	Valuations json.RawMessage `json:"valuations"`
}

type typeSpec struct {
	Type string `json:"type"`
	Size uint32 `json:"size"` // in bits
}

type annotation struct {
	id           string
	Alias        string    `json:"alias"`
	AppliesTo    []string  `json:"applies-to"`
	Type         typeSpec  `json:"type"`
	Distribution *typeSpec `json:"probability-type"`
}

// width returns the bytes of a double or a rational.
func (t typeSpec) width() (int, error) {
	switch {
	case strings.HasSuffix(t.Type, "-interval"):
		return 0, errors.New(source.Interval)
	case t.Type == "double" && cmp.Or(t.Size, 64) == 64:
		return 8, nil
	case t.Type == "rational" && t.Size%128 == 0:
		return int(cmp.Or(t.Size, 128) / 8), nil
	}
	return 0, fmt.Errorf("numbers of the type %q and %d bits cannot be read: export doubles or rationals",
		t.Type, t.Size)
}

func (x *index) hasRates() bool { return x.System.Time == "stochastic" }

// check refuses what is not an MDP, and returns a notice for what is nearly one.
func (x *index) check() (notice string, err error) {
	system := x.System
	switch {
	case x.Version != 1:
		return "", fmt.Errorf("this is version %d of UMB, and only version 1 is known: export the model as DRN",
			x.Version)
	case system.Time == "urgent-stochastic":
		return "", errors.New(source.Automaton)
	case x.hasRates() && system.ExitRate == nil:
		return "", errors.New("index.json says that time is continuous, and has no exit rates: " + exportAgain)
	case system.Time != "discrete" && !x.hasRates():
		return "", errors.New("index.json does not say that time is discrete or stochastic: export the model again")
	case system.Players > 1:
		return "", fmt.Errorf("this is a game of %d players, and an MDP has one: fix the strategies of the others",
			system.Players)
	case system.Observations > 0:
		return source.POMDP, nil
	case system.Players == 0 && x.hasRates():
		return source.CTMC, nil
	case system.Players == 0:
		return source.MarkovChain, nil
	}
	return "", nil
}

// name returns what users call the annotation.
func (a annotation) name() string { return cmp.Or(a.Alias, a.id) }

// annotations is a JSON object by id, in the order of the file. PRISM writes its
// reward models in the order in which it numbers them.
type annotations []annotation

func (list *annotations) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	opening, err := decoder.Token()
	if err != nil || opening == nil {
		return err
	}
	if opening != json.Delim('{') {
		return errors.New("the annotations are not an object")
	}
	*list = nil
	seen := map[string]bool{}
	for decoder.More() {
		key, err := decoder.Token()
		if err != nil {
			return err
		}
		a := annotation{id: fmt.Sprint(key)}
		if seen[a.id] {
			return fmt.Errorf("the annotation %q is given twice", a.id)
		}
		seen[a.id] = true
		if err := decoder.Decode(&a); err != nil {
			return err
		}
		*list = append(*list, a)
	}
	return nil
}

func (list annotations) names() []string {
	names := make([]string, len(list))
	for i, a := range list {
		names[i] = a.name()
	}
	return names
}
