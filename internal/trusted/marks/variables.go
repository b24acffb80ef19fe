// The checker never runs this file: a certificate has no variables.

package marks

import (
	"bytes"
	"encoding/binary"
	"iter"
	"strings"
)

// Variables are those of all states. The states that have the same variables form a class,
// which is a table with a column for each variable. Most models have one class.
type Variables struct {
	classOf packed // by state: 1 + a place in classes, or 0 for no variables
	rowOf   packed // by state: its row in its class
	classes []table
	known   map[string]int // by the key of its names: a place in classes
	key     []byte

	space  Space // in place of the classes, or nil
	picked bool  // rowOf has each state's number in the space
}

// A Space holds the variables of all states in its own way.
type Space interface {
	Variables(s int) iter.Seq2[string, Value]
}

// InSpace returns variables that are only to be read.
func InSpace(space Space) Variables { return Variables{space: space} }

type table struct {
	columns []column
	rows    int
}

// Class returns the number of the class that has these variables, in this order.
func (v *Variables) Class(names [][]byte) (class int) {
	v.key = v.key[:0]
	for _, name := range names {
		v.key = binary.AppendUvarint(v.key, uint64(len(name)))
		v.key = append(v.key, name...)
	}
	class, ok := v.known[string(v.key)]
	if ok {
		return class
	}
	columns := make([]column, len(names))
	for i, name := range names {
		columns[i].name = string(name)
	}
	if v.known == nil {
		v.known = map[string]int{}
	}
	v.known[string(v.key)] = len(v.classes)
	v.classes = append(v.classes, table{columns: columns})
	return len(v.classes) - 1
}

// Set gives state s a value for each variable of a class, in place of any that it had.
func (v *Variables) Set(s, class int, values []Value) {
	t := &v.classes[class]
	for i := range t.columns {
		t.columns[i].set(t.rows, values[i])
	}
	v.classOf.set(s, uint64(1+class))
	v.rowOf.set(s, uint64(t.rows))
	t.rows++
}

// At returns the names and the values of the variables that state s has.
func (v *Variables) At(s int) iter.Seq2[string, Value] {
	if v.space != nil {
		return v.space.Variables(v.inSpace(s))
	}
	return func(yield func(string, Value) bool) {
		class := v.classOf.at(s)
		if class == 0 {
			return
		}
		columns, row := v.classes[class-1].columns, int(v.rowOf.at(s))
		for i := range columns {
			value := columns[i].at(row)
			if value.Kind != Absent && !yield(columns[i].name, value) {
				return
			}
		}
	}
}

// Has reports whether state s has any variable.
func (v *Variables) Has(s int) bool {
	for range v.At(s) {
		return true
	}
	return false
}

// Spell returns the variables of state s as "x=0,done=true".
func (v *Variables) Spell(s int) string {
	var parts []string
	for name, value := range v.At(s) {
		if value.Kind == Unnamed {
			parts = append(parts, value.Text)
		} else {
			parts = append(parts, name+"="+value.String())
		}
	}
	return strings.Join(parts, ",")
}

// SetSpelled undoes [Variables.Spell], for any text.
func (v *Variables) SetSpelled(s int, text string) {
	var names [][]byte
	var values []Value
	for part := range bytes.SplitSeq([]byte(text), []byte(",")) {
		name, spelled, named := bytes.Cut(part, []byte("="))
		if named {
			names = append(names, name)
			values = append(values, Parse(spelled))
		} else if text != "" {
			names = append(names, nil)
			values = append(values, Value{Kind: Unnamed, Text: string(part)})
		}
	}
	v.Set(s, v.Class(names), values)
}
