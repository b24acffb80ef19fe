package drn

import (
	"bytes"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/rat"
)

type header struct {
	byPRISM         bool
	kind            string
	rewardNames     []string // of the reward models that have one
	rewardLine      string   // the same with the blanks, which stand for the others
	states, choices int      // -1 if not given
	placeholders    map[string]rat.Num
}

// readHeader reads up to the line @model.
func (r *reader) readHeader() error {
	r.states = -1
	r.choices = -1
	seen := map[string]bool{}
	for r.in.Next() {
		line := r.in.Text()
		if isComment(line) {
			comment := strings.Join(strings.Fields(string(line[2:])), " ")
			r.byPRISM = r.byPRISM || strings.HasPrefix(strings.ToLower(comment), "exported by prism")
			continue
		}
		word, rest := textin.Word(bytes.Replace(line, []byte(":"), []byte(" "), 1))
		key := string(word)
		if key == "@model" {
			return r.checkHeader()
		}
		if seen[key] {
			return r.in.Errorf("%s is given twice: remove one", key)
		}
		seen[key] = true
		if err := r.readItem(key, string(rest)); err != nil {
			return err
		}
	}
	return r.in.Errorf("the file ends before @model: it is cut short, or is not DRN")
}

func (r *reader) checkHeader() error {
	if r.kind == "" || r.states < 0 {
		return r.in.Errorf("the header lacks @type or @nr_states: export the model again")
	}
	return r.b.CheckSize(r.states, r.choices)
}

func (r *reader) readItem(key, rest string) (err error) {
	switch key {
	case "@type":
		return r.setKind(r.value(rest))
	case "@value_type":
		return r.checkValueType(r.value(rest))
	case "@parameters":
		if r.value(rest) != "" {
			return r.in.Errorf(source.Parametric)
		}
	case "@placeholders":
		return r.readPlaceholders()
	case "@reward_models":
		r.rewardNames = strings.Fields(r.value(rest))
		if rest == "" && len(r.rewardNames) > 0 {
			r.rewardLine = string(r.in.Untrimmed())
		}
	case "@nr_states":
		r.states, err = r.in.IndexOf([]byte(r.value(rest)), "number of states", textin.Huge+1)
	case "@nr_choices":
		r.choices, err = r.in.IndexOf([]byte(r.value(rest)), "number of choices", textin.Huge+1)
	default:
		return r.in.Errorf("%s is not an item of a DRN header, such as @type or @nr_states", textin.Quote(key))
	}
	return err
}

// value returns the value of an item: the rest of its line, or else the next line
// unless that begins another item.
func (r *reader) value(rest string) string {
	for rest == "" && r.in.Next() {
		line := r.in.Text()
		if line[0] == '@' {
			r.in.Back()
			break
		}
		if !isComment(line) {
			return string(line)
		}
	}
	return rest
}

func (r *reader) setKind(kind string) error {
	r.kind = strings.ToUpper(kind)
	switch r.kind {
	case "MDP":
	case "DTMC":
		r.b.Notice(source.MarkovChain)
	case "POMDP":
		r.b.Notice(source.POMDP)
	case "CTMC":
		r.list.Rates = true
		r.b.Notice(source.CTMC)
	case "MA", "MARKOV AUTOMATON":
		return r.in.Errorf(source.Automaton)
	default:
		return r.in.Errorf("the model is of type %s, and only an MDP, a DTMC, a CTMC or a POMDP can be read",
			textin.Quote(kind))
	}
	return nil
}

func (r *reader) checkValueType(kind string) error {
	switch {
	case strings.Contains(kind, "interval"):
		return r.in.Errorf(source.Interval)
	case kind == "double", kind == "rational", kind == "parametric": // which may have no parameters
		return nil
	}
	return r.in.Errorf("the value type %s is unknown: export the model with doubles or rationals", textin.Quote(kind))
}

func (r *reader) readPlaceholders() error {
	r.placeholders = map[string]rat.Num{}
	for line := r.value(""); line != ""; line = r.value("") {
		name, text, found := strings.Cut(line, ":")
		name = strings.TrimSpace(name)
		_, known := r.placeholders[name]
		if !found || known || !strings.HasPrefix(name, "$") {
			return r.in.Errorf("expected a new placeholder, as in $name : 0.5")
		}
		x, err := r.number([]byte(strings.TrimSpace(text)))
		if err != nil {
			return err
		}
		r.placeholders[name] = x
	}
	return nil
}
