package main

import (
	"hash/crc32"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A selection says which changes to try.
type selection struct {
	files      []string
	lines      map[string][]string // by file; none means all
	oneIn      uint
	always     *regexp.Regexp // may be nil
	skipListed bool
}

// setFiles takes arguments of the form FILE[:LINE,…].
func (s *selection) setFiles(arguments []string) {
	s.lines = map[string][]string{}
	for _, argument := range arguments {
		path, lines, limited := strings.Cut(argument, ":")
		path = filepath.ToSlash(filepath.Clean(path))
		if !strings.HasSuffix(path, "_test.go") && !slices.Contains(s.files, path) {
			s.files = append(s.files, path)
		}
		if limited {
			s.lines[path] = append(s.lines[path], strings.Split(lines, ",")...)
		}
	}
}

func (s *selection) among(variants []variant, harmless list) []variant {
	return slices.DeleteFunc(slices.Clone(variants), func(v variant) bool {
		_, listed := harmless.lines[v.key]
		skipped := listed && s.skipListed
		return skipped || !s.hasLine(v) || !s.samples(v.key)
	})
}

func (s *selection) hasLine(v variant) bool {
	lines := s.lines[v.file]
	return lines == nil || slices.Contains(lines, strconv.Itoa(v.line))
}

// samples goes by a hash of the key, so an edit elsewhere moves no change in or out.
func (s *selection) samples(k key) bool {
	if s.always != nil && s.always.MatchString(k.file+" "+k.function) {
		return true
	}
	return uint(crc32.ChecksumIEEE([]byte(k.String())))%max(s.oneIn, 1) == 0
}
