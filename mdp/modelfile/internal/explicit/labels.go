package explicit

import (
	"bytes"
	"regexp"
	"strings"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/source"
)

var labelName = regexp.MustCompile(`(\d+)="([^"]*)"`)

// readLabels reads the names of the labels, and then lines "s: 0 2" or "s name name".
func (r *reader) readLabels(s *section) error {
	r.marked = true
	names, err := readLabelNames(s)
	for err == nil && s.data() {
		id, rest := textin.Word(bytes.Replace(s.Text(), []byte(":"), []byte(" "), 1))
		var state int
		if state, err = s.Index(id, "state", r.states); err != nil {
			break
		}
		for word := range bytes.FieldsSeq(rest) {
			name, ok := names[string(word)]
			if !ok {
				return s.Errorf("the label %s is not declared at the top of the file", textin.Quote(word))
			}
			if r.b.Label(r.b.Numbered(state), name); name == "init" {
				r.initial = append(r.initial, state)
			}
		}
	}
	return err
}

// readLabelNames returns the labels by the word that stands for each.
func readLabelNames(s *section) (map[string]string, error) {
	names := map[string]string{}
	if !s.Next() {
		return nil, s.Errorf("the file has no labels: it is empty or cut short")
	}
	if string(s.Text()) != "#DECLARATION" {
		for _, match := range labelName.FindAllSubmatch(s.Text(), -1) {
			names[string(match[1])] = string(match[2])
		}
		if len(names) == 0 {
			return nil, s.Errorf(`expected the names of the labels, as in 0="init" 1="goal", or #DECLARATION`)
		}
		return names, nil
	}
	for s.Next() {
		if string(s.Text()) == "#END" {
			return names, nil
		}
		for name := range strings.FieldsSeq(string(s.Text())) {
			names[name] = name
		}
	}
	return nil, s.Errorf("#DECLARATION has no #END: the file is cut short")
}

// readVariables reads "(x,y)" and then lines "s:(3,true)".
func (r *reader) readVariables(s *section) error {
	var names [][]byte
	if s.data() {
		names = tuple(bytes.Clone(s.Text()))
	}
	if names == nil {
		return s.Errorf("expected the names of the variables, as in (x,y)")
	}
	var text []byte
	for spelled := 0; s.data(); {
		id, rest, _ := bytes.Cut(s.Text(), []byte(":"))
		state, err := s.Index(bytes.TrimSpace(id), "state", r.states)
		if err != nil {
			return err
		}
		values := tuple(bytes.TrimSpace(rest))
		if len(values) != len(names) {
			return s.Errorf("expected a value for each of the %d variables, as in 0:(3,true)", len(names))
		}
		text = text[:0]
		for i, name := range names {
			text = append(append(append(append(text, ','), bytes.TrimSpace(name)...), '='), bytes.TrimSpace(values[i])...)
		}
		if spelled += len(text); spelled > source.MostValuations {
			r.b.Notice(source.ValuationsCut)
			for s.data() {
			}
			break
		}
		r.b.Valuation(r.b.Numbered(state), string(text[1:]))
	}
	return nil
}

func tuple(text []byte) [][]byte {
	if len(text) < 2 || text[0] != '(' || text[len(text)-1] != ')' {
		return nil
	}
	return bytes.Split(text[1:len(text)-1], []byte(","))
}
