// Package source holds what the readers of all formats share.
package source

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"unicode"
	"unicode/utf8"

	"dmdpcert/internal/input/workbook"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A File is an input after decompression and, if it is text, decoding.
type File struct {
	Name string
	io.Reader

	// Whole is the content once more, if it is a .npz archive that can be read at any place.
	Whole *io.SectionReader

	Delimiter byte            // of a table, or 0 if its text must show it
	Sheet     workbook.Faults // if it is a sheet as text
}

// Errorf returns an error about the file as a whole.
func (f File) Errorf(format string, args ...any) error {
	return &mdp.InputError{File: f.Name, Err: fmt.Errorf(format, args...)}
}

// Notices that several formats give.
const (
	POMDP = "the file holds a POMDP, and its underlying MDP was read, in which the state is seen: " +
		"its values bound those of the POMDP and are not its solution"
	NoRewards = "the transitions have no rewards, so every value is 0: " +
		"add a column of rewards, or give a table of them too"
	MarkovChain = "the file holds a Markov chain, which was read as an MDP with one action in each state"
	CTMC        = "the file holds a continuous-time Markov chain: its state rewards are for each unit of time, " +
		"and its other rewards for each transition"
)

// Reasons for which several formats refuse a model.
const (
	Interval = "this is an interval model, which has no single optimum: " +
		"fix each number at one value and export it again"
	Parametric = "this is a parametric model: give each parameter a value and export it again"
	Automaton  = "this is a Markov automaton, whose choices take no time, and only a CTMC is read: " +
		"write it as a table with a rate for each state, action and successor"
	NoAction = "has no action that is available: give it one with a finite reward, " +
		"which leads back to it if it is terminal"
	Layouts = `Layouts that are read: [{"state": "ok", "action": "run", "next": "ok", "probability": 1, "reward": 4}], ` +
		`or {"transitions": {"ok": {"run": {"ok": 1}}}, "rewards": {"ok": {"run": 4}}}`
	EmptyRow = "has no probabilities: give --empty-rows drop if it is not available, " +
		"or --empty-rows stop if it ends the episode"
)

// WordSpans returns where each word or number of a name such as "holdingCost_2" starts and ends.
func WordSpans(name string) (spans [][2]int) {
	isPart := func(c rune) bool { return unicode.IsLetter(c) || unicode.IsDigit(c) || unicode.IsMark(c) }
	last := ' '
	for i, c := range name {
		isHump := unicode.IsUpper(c) && unicode.IsLower(last)
		starts := !isPart(last) || isHump || unicode.IsDigit(c) != unicode.IsDigit(last)
		last = c
		if !isPart(c) {
			continue
		}
		if starts {
			spans = append(spans, [2]int{i, i})
		}
		spans[len(spans)-1][1] = i + utf8.RuneLen(c)
	}
	return spans
}

// Words returns the words of [WordSpans], in lower case.
func Words(name string) (words []string) {
	for _, span := range WordSpans(name) {
		words = append(words, strings.ToLower(name[span[0]:span[1]]))
	}
	return words
}

// Flag reads the usual spellings of true and false.
func Flag(text []byte) (value, ok bool) {
	switch strings.ToLower(string(text)) {
	case "true", "1", "1.0", "yes", "t", "y":
		return true, true
	case "false", "0", "0.0", "no", "f", "n":
		return false, true
	}
	return false, false
}

// split returns "m" and ".tra" for "dir/m.tra.gz".
func split(name string) (stem, extension string) {
	name = filepath.Base(name)
	if last := filepath.Ext(name); strings.EqualFold(last, ".gz") || strings.EqualFold(last, ".xz") {
		name = strings.TrimSuffix(name, last)
	}
	return strings.TrimSuffix(name, filepath.Ext(name)), filepath.Ext(name)
}

// Stem returns the name of a file without its folder, its extension and that of its compression.
func Stem(name string) string {
	stem, _ := split(name)
	return stem
}

// Extension returns the extension of a file before that of its compression, in lower case.
func Extension(name string) string {
	_, extension := split(name)
	return strings.ToLower(extension)
}

// NearOne reports whether a sum of probabilities is as close to 1 as [mdp.Keep] demands.
func NearOne(sum rat.Num) bool { return sum.Sub(rat.Int(1)).Abs().Cmp(rat.New(1, 100_000)) <= 0 }

// MayBeRounded reports whether rounding could explain a sum of probabilities, so
// that rescaling is likely to give what was meant.
func MayBeRounded(sum rat.Num) bool { return sum.Sub(rat.Int(1)).Abs().Cmp(rat.New(2, 100)) <= 0 }

// SetStart gives b a start distribution. No value depends on it, so one that is
// far from summing to 1 is left out, unless the user has asked for another treatment.
func SetStart(b *mdp.Builder, start []mdp.Outcome, rows mdp.Rows) {
	terms := make([]rat.Num, len(start))
	for i, o := range start {
		terms[i] = o.Probability
	}
	sum := rat.Sum(terms)
	asWritten := rows == "" || rows == mdp.Keep || rows == mdp.StopShort
	if len(start) > 0 && asWritten && !NearOne(sum) {
		notice := fmt.Sprintf("the start distribution sums to %s, so it was left out", sum.Brief())
		if MayBeRounded(sum) {
			notice += "; if it is rounded, give --rows rescale"
		}
		b.Notice(notice)
		return
	}
	for _, o := range start {
		b.Initial(o.State, o.Probability)
	}
}
