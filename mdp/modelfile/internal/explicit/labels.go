package explicit

import (
	"bytes"
	"regexp"

	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/marks"
)

var labelName = regexp.MustCompile(`(\d+)="([^"]*)"`)

// readLabels reads the names of the labels, and then lines "s: 0 2" or "s name name".
func (r *reader) readLabels(s *section) error {
	r.hasLabels = true
	names, err := r.readLabelNames(s)
	if err != nil {
		return err
	}
	for _, name := range names {
		marks.Of(r.b).Labels.Declare(name)
	}
	for s.nextData() {
		id, rest := cutState(s.Text())
		state, err := s.IndexOf(id, "state", r.states)
		if err != nil {
			return err
		}
		for word, rest := textin.Word(rest); len(word) > 0; word, rest = textin.Word(rest) {
			name, ok := names[string(word)]
			if !ok {
				return s.Errorf("the label %s is not declared at the top of the file", textin.Quote(word))
			}
			r.b.Label(r.b.Numbered(state), name)
			if name == "init" {
				r.initial = append(r.initial, state)
			}
		}
	}
	return nil
}

// cutState returns the number that a line begins with, and what follows it and its colon.
func cutState(line []byte) (id, rest []byte) {
	end := 0
	for end < len(line) && line[end] > ' ' && line[end] != ':' {
		end++
	}
	rest = bytes.TrimSpace(line[end:])
	return line[:end], bytes.TrimPrefix(rest, []byte(":"))
}

// readLabelNames returns the labels by the word that stands for each.
func (r *reader) readLabelNames(s *section) (map[string]string, error) {
	if !s.Next() {
		return nil, s.Errorf("the file has no labels: it is empty or cut short")
	}
	if string(s.Text()) == declaration {
		return r.readDeclaration(s)
	}
	names := map[string]string{}
	for _, match := range labelName.FindAllSubmatch(s.Text(), -1) {
		names[string(match[1])] = string(match[2])
	}
	if len(names) == 0 {
		return nil, s.Errorf(`expected the names of the labels, as in 0="init" 1="goal", or #DECLARATION`)
	}
	return names, nil
}

// readDeclaration reads Storm's names of labels, which stand for themselves.
func (r *reader) readDeclaration(s *section) (map[string]string, error) {
	names := map[string]string{}
	for s.Next() {
		if string(s.Text()) == "#END" {
			return names, nil
		}
		for _, word := range s.Words() {
			name := string(s.Bytes(word))
			names[name] = name
		}
	}
	return nil, s.Errorf("#DECLARATION has no #END: the file is cut short")
}

// readVariables reads "(x,y)" and then lines "s:(3,true)".
func (r *reader) readVariables(s *section) error {
	var names [][]byte
	if s.nextData() {
		names = appendTuple(nil, bytes.Clone(s.Text()))
	}
	if names == nil {
		return s.Errorf("expected the names of the variables, as in (x,y)")
	}
	variables := &marks.Of(r.b).Variables
	class := variables.Class(names)
	values := make([]marks.Value, len(names))
	var items [][]byte
	for s.nextData() {
		id, rest := cutState(s.Text())
		state, err := s.IndexOf(id, "state", r.states)
		if err != nil {
			return err
		}
		items = appendTuple(items[:0], bytes.TrimSpace(rest))
		if len(items) != len(names) {
			return s.Errorf("expected a value for each of the %d variables, as in 0:(3,true)", len(names))
		}
		for i, item := range items {
			values[i] = marks.Parse(item)
		}
		variables.Set(r.b.Numbered(state), class, values)
	}
	return nil
}

// appendTuple appends the items of "(a,b)", and nothing if text is no tuple.
func appendTuple(items [][]byte, text []byte) [][]byte {
	if len(text) < 2 || text[0] != '(' || text[len(text)-1] != ')' {
		return items
	}
	for item := range bytes.SplitSeq(text[1:len(text)-1], []byte(",")) {
		items = append(items, bytes.TrimSpace(item))
	}
	return items
}
