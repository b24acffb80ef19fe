package pattern

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A field is where a number or a word stands in a name.
type field struct{ start, end int }

func (f field) of(name string) string { return name[f.start:f.end] }

// split appends the fields of a name. A number takes a point between digits, and a minus that follows no field.
func split(fields []field, name string) []field {
	const none, word, number = 0, 1, 2
	isDigit := func(i int) bool { return i < len(name) && '0' <= name[i] && name[i] <= '9' }
	before := none
	for i, c := range name {
		kind := none
		switch {
		case isDigit(i):
			kind = number
		case c == '.' && before == number, c == '-' && before == none:
			if isDigit(i + 1) {
				kind = number
			}
		case unicode.IsLetter(c):
			kind = word
		}
		if kind != before && before != none {
			fields[len(fields)-1].end = i
		}
		if kind != before && kind != none {
			fields = append(fields, field{i, len(name)})
		}
		before = kind
	}
	return fields
}

// A naming is what the names of most states have in common.
type naming struct {
	states  int
	name    func(int) string
	usual   string  // one of those names
	fields  []field // of that
	varying []int   // the fields in which they differ; nil if that tells nothing
	outside []int   // the states with another number of fields
}

func newNaming(states int, name func(int) string) *naming {
	n := &naming{states: states, name: name}
	var sample []string
	for k := range 5 {
		sample = append(sample, name(k*(states-1)/4))
	}
	slices.SortStableFunc(sample, func(x, y string) int { return len(split(nil, x)) - len(split(nil, y)) })
	n.usual = sample[len(sample)/2]
	n.fields = split(nil, n.usual)
	var own []field
	for s := range states {
		text := name(s)
		own = split(own[:0], text)
		n.see(s, text, own)
		if len(n.varying) > 2 || len(n.outside) > max(2, states/10) {
			return &naming{}
		}
	}
	slices.Sort(n.varying)
	return n
}

func (n *naming) see(s int, name string, fields []field) {
	if len(fields) != len(n.fields) {
		n.outside = append(n.outside, s)
		return
	}
	for k, f := range fields {
		if !slices.Contains(n.varying, k) && f.of(name) != n.fields[k].of(n.usual) {
			n.varying = append(n.varying, k)
		}
	}
}

// each visits the varying field k of every state that is not outside.
func (n *naming) each(k int, visit func(s int, text string)) {
	var own []field
	for s := range n.states {
		name := n.name(s)
		if own = split(own[:0], name); len(own) == len(n.fields) {
			visit(s, own[n.varying[k]].of(name))
		}
	}
}

// axisName returns what stands before the varying field k, as "x" does in "x=3".
func (n *naming) axisName(k int) string {
	start := 0
	if k > 0 {
		start = n.fields[n.varying[k-1]].end
	}
	before := strings.TrimRight(n.usual[start:n.fields[n.varying[k]].start], " =:_")
	return strings.TrimLeft(before[strings.LastIndexAny(before, ",;([|/")+1:], " _-")
}

// numberOf takes no word, such as "inf", for a number.
func numberOf(text string) (x float64, ok bool) {
	x, err := strconv.ParseFloat(text, 64)
	return x, err == nil && !unicode.IsLetter(rune(text[0]))
}

// sort orders a line by the one varying field, if that is a number. The states outside come last.
func (n *naming) sort(line Line) Line {
	keys := make([]float64, n.states)
	order := make([]int, 0, n.states)
	isNumeric := true
	n.each(0, func(s int, text string) {
		x, ok := numberOf(text)
		keys[s] = x
		isNumeric = isNumeric && ok
		order = append(order, s)
	})
	if !isNumeric {
		return line
	}
	slices.SortStableFunc(order, func(s, t int) int { return cmp.Compare(keys[s], keys[t]) })
	order = append(order, n.outside...)
	line.State = func(place int) int { return order[place] }
	line.Label = func(place int) string { return n.name(order[place]) }
	line.Sorted = true
	line.Apart = len(n.outside)
	return line
}

// axis returns the values of the varying field k, and the place of each state among them.
func (n *naming) axis(k int) (axis Axis, places []int32) {
	axis = Axis{Name: n.axisName(k), Second: k == 1, sorted: true}
	first := map[string]int32{}
	places = make([]int32, n.states)
	n.each(k, func(s int, text string) {
		place, isKnown := first[text]
		if !isKnown {
			place = int32(len(first))
			first[text] = place
			axis.Labels = append(axis.Labels, text)
			_, isNumber := numberOf(text)
			axis.sorted = axis.sorted && isNumber
		}
		places[s] = place
	})
	if axis.sorted {
		slices.SortStableFunc(axis.Labels, func(x, y string) int {
			u, _ := numberOf(x)
			v, _ := numberOf(y)
			return cmp.Compare(u, v)
		})
	}
	moved := make([]int32, len(first))
	for place, label := range axis.Labels {
		moved[first[label]] = int32(place)
	}
	for s, place := range places {
		places[s] = moved[place]
	}
	return axis, places
}

// grid returns nil unless the pairs differ, and fill a fair part of it. A long first half goes across.
func (n *naming) grid() *Grid {
	const tall, emptiest = 25, 4
	rows, rowOf := n.axis(0)
	columns, columnOf := n.axis(1)
	if len(rows.Labels) > max(tall, len(columns.Labels)) {
		rows, rowOf, columns, columnOf = columns, columnOf, rows, rowOf
	}
	inside, cells := n.states-len(n.outside), len(rows.Labels)*len(columns.Labels)
	if inside <= max(len(rows.Labels), len(columns.Labels)) || cells > emptiest*inside {
		return nil
	}
	g := &Grid{Rows: rows, Columns: columns, Outside: n.outside, cells: make([]int32, cells)}
	for s := range n.states {
		if _, isOutside := slices.BinarySearch(n.outside, s); isOutside {
			continue
		}
		cell := &g.cells[int(rowOf[s])*len(columns.Labels)+int(columnOf[s])]
		if *cell != 0 {
			return nil
		}
		*cell = int32(s + 1)
	}
	return g
}
