package drn

import (
	"bytes"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type header struct {
	kind            string
	rewardModels    []string
	states, choices int // -1 if not given
	placeholders    map[string]rat.Num
}

func skipped(line []byte) bool { return len(line) == 0 || bytes.HasPrefix(line, []byte("//")) }

// readHeader reads up to the line @model.
func (r *reader) readHeader() error {
	r.states, r.choices = -1, -1
	seen := map[string]bool{}
	for r.in.Next() {
		if skipped(r.in.Text()) {
			continue
		}
		word, rest := textin.Word(bytes.Replace(r.in.Text(), []byte(":"), []byte(" "), 1))
		key := string(word)
		if key == "@model" {
			if r.kind == "" || r.states < 0 {
				return r.in.Errorf("the header lacks @type or @nr_states: export the model again")
			}
			return r.b.CheckSize(r.states, r.choices)
		}
		if seen[key] {
			return r.in.Errorf("%s is given twice: remove one", key)
		}
		seen[key] = true
		if err := r.headerItem(key, string(rest)); err != nil {
			return err
		}
	}
	return r.in.Errorf("the file ends before @model: it is cut short, or is not DRN")
}

func (r *reader) headerItem(key, rest string) (err error) {
	switch key {
	case "@type":
		return r.setKind(r.value(rest))
	case "@value_type":
		switch kind := r.value(rest); {
		case strings.Contains(kind, "interval"):
			return r.in.Errorf(source.Interval)
		case kind != "double" && kind != "rational" && kind != "parametric": // which may have no parameters
			return r.in.Errorf("the value type %s is unknown: export the model with doubles or rationals", textin.Quote(kind))
		}
	case "@parameters":
		if r.value(rest) != "" {
			return r.in.Errorf(source.Parametric)
		}
	case "@placeholders":
		return r.readPlaceholders()
	case "@reward_models":
		r.rewardModels = strings.Fields(r.value(rest))
	case "@nr_states":
		r.states, err = r.in.Index([]byte(r.value(rest)), "number of states", textin.Huge+1)
	case "@nr_choices":
		r.choices, err = r.in.Index([]byte(r.value(rest)), "number of choices", textin.Huge+1)
	default:
		return r.in.Errorf("%s is not an item of a DRN header, such as @type or @nr_states", textin.Quote(key))
	}
	return err
}

// value returns the value of an item: the rest of its line, or else the next line.
func (r *reader) value(rest string) string {
	for rest == "" && r.in.Next() {
		if line := r.in.Text(); !skipped(line) {
			if line[0] != '@' {
				return string(line)
			}
			r.in.Back()
			break
		}
	}
	return rest
}

func (r *reader) setKind(kind string) error {
	switch r.kind = strings.ToUpper(kind); r.kind {
	case "MDP":
	case "DTMC":
		r.b.Notice(source.MarkovChain)
	case "POMDP":
		r.b.Notice(source.POMDP)
	case "CTMC", "CTMDP", "MA", "MARKOV AUTOMATON":
		return r.in.Errorf(source.Continuous)
	default:
		return r.in.Errorf("the model is of type %s, and only an MDP, a DTMC or a POMDP can be read", textin.Quote(kind))
	}
	return nil
}

func (r *reader) readPlaceholders() error {
	r.placeholders = map[string]rat.Num{}
	for line := r.value(""); line != ""; line = r.value("") {
		name, text, ok := strings.Cut(line, ":")
		name = strings.TrimSpace(name)
		if _, known := r.placeholders[name]; !ok || known || !strings.HasPrefix(name, "$") {
			return r.in.Errorf("expected a new placeholder, as in $name : 0.5")
		}
		x, err := r.number([]byte(text))
		if err != nil {
			return err
		}
		r.placeholders[name] = x
	}
	return nil
}
