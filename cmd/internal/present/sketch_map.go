package present

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"dmdpcert/cmd/internal/pattern"
	"dmdpcert/internal/trusted/phrase"
)

// The most that a map in text shows.
const mapRows, mapColumns, mapActions = 25, 64, 12

// mapLines draws the grid with a letter for each action.
func (k sketch) mapLines() []string {
	g := k.grid
	rows := pattern.Sample(len(g.Rows.Labels), mapRows)
	columns := pattern.Sample(len(g.Columns.Labels), mapColumns)
	cellWidth := min(mapColumns/len(columns), 3)
	letters, key := k.letters()
	const labelWidth = 10
	margin := 0
	for _, row := range rows {
		margin = max(margin, min(len([]rune(name(g.Rows.Labels[row]))), labelWidth))
	}
	lines := []string{k.axesLine(), strings.Repeat(" ", margin+2) + ruler(g.Columns.Labels, columns, cellWidth)}
	if len(rows) < len(g.Rows.Labels) || len(columns) < len(g.Columns.Labels) {
		lines[0] += fmt.Sprintf("; a sample of %d × %d", len(g.Rows.Labels), len(g.Columns.Labels))
	}
	for _, row := range rows {
		line := fmt.Sprintf("%*s  ", margin, shorten(name(g.Rows.Labels[row]), labelWidth))
		for _, column := range columns {
			letter := ' '
			if s := g.At(row, column); s >= 0 {
				letter = cmp.Or(letters[k.action(s)], '*')
			}
			line += fmt.Sprintf("%-*c", cellWidth, letter)
		}
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return append(lines, key...)
}

// ruler writes over the columns as many of their labels as have room.
func ruler(labels []string, columns []int, cellWidth int) string {
	longest := 0
	for _, column := range columns {
		longest = max(longest, len([]rune(name(labels[column]))))
	}
	every := longest/cellWidth + 1
	if every > 1 && len(columns) > 10 {
		every = (every + 4) / 5 * 5
	}
	var text string
	for k := 0; k < len(columns); k += every {
		text += fmt.Sprintf("%-*s", every*cellWidth, name(labels[columns[k]]))
	}
	return strings.TrimRight(text, " ")
}

// letters gives each of the commonest actions the first letter of its name that is still free, and returns their key.
func (k sketch) letters() (letters map[string]rune, key []string) {
	letters = map[string]rune{}
	var taken []rune
	shown, rest := pattern.Largest(k.groups, mapActions)
	for _, g := range shown {
		isFree := func(c rune) bool {
			isPlain := c < unicode.MaxASCII && unicode.In(c, unicode.Letter, unicode.Digit)
			return isPlain && !slices.Contains(taken, c)
		}
		choices := g.Action + "ABCDEFGHIJKLM"
		letter := rune(choices[strings.IndexFunc(choices, isFree)])
		if g.Action == terminalMark {
			letter = '.'
		}
		letters[g.Action] = letter
		taken = append(taken, letter)
		key = append(key, fmt.Sprintf("%c = %s (%s)", letter, name(g.Action), phrase.Count(g.States, "state")))
	}
	if rest.Count > 0 {
		key = append(key, "* = "+describeRest(rest))
	}
	return letters, wrap(key)
}

// wrap joins items into as few lines as fit the screen.
func wrap(items []string) (lines []string) {
	for _, item := range items {
		if last := len(lines) - 1; last >= 0 && len([]rune(lines[last]+item))+2 <= screenWidth {
			lines[last] += "; " + item
		} else {
			lines = append(lines, item)
		}
	}
	return lines
}
