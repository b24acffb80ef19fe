package main

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
)

// A key names a change without a line number, so it survives edits to other functions.
type key struct{ file, function, change string }

// String returns the first three fields of a line of the list.
func (k key) String() string { return k.file + "\t" + k.function + "\t" + k.change }

// A list holds the changes that alter no verdict.
type list struct {
	path  string
	lines map[key]int
}

// readList reads lines of a key and a reason. It skips blank ones, and comments after #.
func readList(path string) (list, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return list{}, err
	}
	l := list{path, map[key]int{}}
	for i, line := range strings.Split(string(text), "\n") {
		line = strings.TrimSpace(line)
		if line == "" || strings.HasPrefix(line, "#") {
			continue
		}
		fields := strings.Split(line, "\t")
		if len(fields) != 4 {
			return list{}, fmt.Errorf("%s:%d: give a file, a function, a change and a reason, with tabs between", path, i+1)
		}
		k := key{fields[0], fields[1], fields[2]}
		if earlier, twice := l.lines[k]; twice {
			return list{}, fmt.Errorf("%s:%d: line %d has this change already", path, i+1, earlier)
		}
		l.lines[k] = i + 1
	}
	return l, nil
}

// checkCurrent confirms that each line names a file, and for one of these files one of its variants.
func (l list) checkCurrent(files []string, variants []variant) error {
	unmatched := maps.Clone(l.lines)
	for _, v := range variants {
		delete(unmatched, v.key)
	}
	var stale []int
	for k, line := range unmatched {
		_, err := os.Stat(k.file)
		if err != nil || slices.Contains(files, k.file) {
			stale = append(stale, line)
		}
	}
	var errs []error
	for _, line := range slices.Sorted(slices.Values(stale)) {
		errs = append(errs, fmt.Errorf("%s:%d: the code has no such change: mend the line or remove it", l.path, line))
	}
	return errors.Join(errs...)
}
