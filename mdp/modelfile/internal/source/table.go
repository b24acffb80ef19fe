package source

import (
	"fmt"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
)

var delimiters = map[string]byte{
	"comma": ',', ",": ',',
	"semicolon": ';', ";": ';',
	"tab": '\t', "\t": '\t', `\t`: '\t',
	"bar": '|', "|": '|',
	"space": table.Blanks, " ": table.Blanks,
}

// ParseDelimiter returns the delimiter that the user named, or 0 for "".
func ParseDelimiter(name string) (byte, error) {
	delimiter, ok := delimiters[name]
	if !ok && name != "" {
		return 0, fmt.Errorf("--delimiter is %q: use comma, semicolon, tab, bar or space", name)
	}
	return delimiter, nil
}

// OpenTable is [table.Open] with the file's delimiter, if that is known.
func (f File) OpenTable(limits mdp.Limits, score func(cells []string) int) (*table.Table, error) {
	return table.OpenWith(f.Delimiter, f, f.Name, limits, score)
}

// CheckCells refuses a sheet if a cell that is read holds an error or lacks its result. Columns count from 0.
func (f File) CheckCells(isRead func(line, column int) bool) error {
	for _, c := range f.Sheet.Cells {
		if isRead(int(c.Row), int(c.Column-f.Sheet.Left)) {
			return f.Errorf("%w", c.Err())
		}
	}
	return nil
}

// CheckAllCells is CheckCells for a sheet of which any cell may matter.
func (f File) CheckAllCells() error { return f.CheckCells(func(int, int) bool { return true }) }
