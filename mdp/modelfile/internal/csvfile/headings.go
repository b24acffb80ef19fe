package csvfile

import (
	"bytes"
	"cmp"
	"regexp"
	"slices"
	"strings"
	"sync"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp/modelfile/internal/matrix"
)

// wideScore finds the header of a wide table, whose other headings may be anything.
func wideScore(cells []string) int {
	cells = cells[:min(len(cells), 20)] // they come first, and there may be thousands of others
	if findRole(cells, state) >= 0 && findRole(cells, action) >= 0 {
		return 1
	}
	return 0
}

// dressed matches a heading such as to_low, "P(low)" or "next state low".
var dressed = sync.OnceValue(func() *regexp.Regexp {
	const word = `(?:p|pr|prob|probability|to|next|state)`
	return regexp.MustCompile(`^(?i:` + word + `(?:[ _.]` + word + `)*)(?:[ _.:=]+(.+)|\s*\((.+)\)|(\d+))$|^X(\d+)$`)
})

// A sample is what the first rows of a table show.
type sample struct {
	header        []string
	state, action int // their columns
	states        map[string]bool
	byLower       map[string]string // the same states, by their names in lower case
	hasWords      []bool            // by column: some cell is a word
	hasNumbers    []bool
}

func newSample(t *table.Table) *sample {
	header := withRowNames(t)
	s := &sample{
		header:     header,
		state:      findRole(header, state),
		action:     findRole(header, action),
		states:     map[string]bool{},
		byLower:    map[string]string{},
		hasWords:   make([]bool, len(header)),
		hasNumbers: make([]bool, len(header)),
	}
	const enough = 200
	rows := t.Sample()
	for count := 0; count < enough && len(rows.Text) > 0; count++ {
		cells, err := rows.Next()
		if err != nil {
			break
		}
		s.see(cells[:min(len(cells), len(header))])
	}
	return s
}

func (s *sample) see(cells [][]byte) {
	for i, cell := range cells {
		switch {
		case blank(cell):
		case i == s.state:
			name := string(table.Name(cell))
			s.states[name] = true
			s.byLower[strings.ToLower(name)] = name
		case bytes.ContainsAny(cell[:1], "0123456789.,-") || matrix.Special(cell) != matrix.Finite:
			s.hasNumbers[i] = true
		default:
			s.hasWords[i] = true
		}
	}
}

// successor returns the state that a heading stands for, and whether it has a row in the sample.
func (s *sample) successor(heading string) (name string, known bool) {
	name = string(table.Name([]byte(heading)))
	hasRole := roleOf(name) != ignored && (roleOf(name) != probability || !strings.HasSuffix(name, ")"))
	if s.states[name] || hasRole {
		return name, s.states[name]
	}
	if _, known := s.byLower[strings.ToLower(name)]; !known {
		if parts := dressed().FindStringSubmatch(name); parts != nil {
			name = cmp.Or(parts[1:]...)
		}
	}
	if spelled, ok := s.byLower[strings.ToLower(name)]; ok && !s.states[name] {
		name = spelled
	}
	return name, s.states[name]
}

// hasRole reports whether a heading that is no state has this role.
func (s *sample) hasRole(r role) bool {
	return slices.ContainsFunc(s.header, func(heading string) bool {
		return roleOf(heading) == r && !s.states[heading]
	})
}

// isWide reports whether some heading is a state, and the table is no list of transitions or rewards.
func isWide(t *table.Table) bool {
	if t.Header == nil {
		return false
	}
	s := newSample(t)
	if s.hasRole(next) {
		return false
	}
	if s.states[s.header[s.action]] {
		return false // a matrix whose states are called a, b, c
	}
	successors, plain := 0, 0 // plain ones could have no role
	for i, heading := range s.header {
		if _, known := s.successor(heading); !known || i == s.state || i == s.action {
			continue
		}
		successors++
		if roleOf(heading) == ignored {
			plain++
		}
	}
	hasList := findRole(s.header, next) >= 0 && findRole(s.header, probability) >= 0
	if hasList && (s.hasRole(probability) || successors < 3) {
		return false
	}
	return plain > 0 || successors > 1
}

// asides are the headings, beside those of an index, of columns that are no successors.
var asides = strings.Fields("total sum rowsum rowtotal check note notes comment comments description")

// isAside reports whether column i, whose heading is none of the first states, is no successor.
func (s *sample) isAside(i int) bool {
	heading := s.header[i]
	key := table.Key(heading)
	switch {
	case slices.Contains(asides, key) || slices.Contains(indexKeys, key):
		return true
	case anyRoleOf(heading) == duration:
		return true
	case len(key) == 1 && (s.byLower["b"] != "" || s.byLower["q"] != ""):
		return false // states are letters, so c and r are states too
	}
	return moneySign(heading) != 0 || s.hasWords[i] && !s.hasNumbers[i]
}
