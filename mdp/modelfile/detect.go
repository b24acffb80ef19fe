package modelfile

import (
	"bytes"
	"errors"
	"regexp"
	"sync"

	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/explicit"
	"dmdpcert/mdp/modelfile/internal/program/prism"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A sign is the way a format's text begins, after its comments. It gives the
// format, or else the reason why it cannot be read.
type sign struct {
	pattern         string
	format, problem string
	bare            bool // it has only numbers, as a table or a matrix may
}

// sourceExtensions decide the format, whatever the content.
var sourceExtensions = map[string]string{
	".prism": prismLanguage, ".nm": prismLanguage, ".pm": prismLanguage, ".sm": prismLanguage, ".jani": jani,
}

var signs = []sign{
	{
		pattern: "```|~~~",
		problem: "the text begins with a Markdown code fence: remove that line and the one that closes it",
	},
	{pattern: `@(type|value_type|parameters|reward_models|nr_states)\b`, format: "drn"},
	{pattern: `discount\s*:\s*[\d.]|values\s*:\s*(reward|cost)|(states|actions|observations)\s*:`, format: "cassandra"},
	{pattern: `(?i:numStates|numActions)[ \t]+\d`, format: "planner"},
	{pattern: `(?i:mdp|dtmc|ctmc|ma)\n\d+[ \t]`, format: "prism"},
	{
		pattern: `(<\?xml|<pomdpx)`,
		problem: "this is XML, which is not read: convert a POMDPX model to Cassandra's .pomdp format",
	},
	{
		pattern: `\(define\b|domain[ \t]+\S+\s*\{`,
		problem: "this is a planning domain (PDDL or RDDL), and only explicit models are read: " +
			"write out its transitions as CSV",
	},
	{
		pattern: `version https://git-lfs`,
		problem: "this is a Git LFS pointer, not the file itself: fetch it with git lfs pull",
	},
	{
		pattern: `\d+\n\d+\n\d+[ \t]+\d+[ \t]*\(`,
		problem: "this looks like the format of the Isabelle MDP solver, which is not read: " +
			"write its transitions as CSV",
	},
	{
		pattern: `(\d+\n){3,}(\d+[ \t]+){3}[\d.e-]+[ \t]+[\d.e-]+\n`,
		problem: "this looks like counts and then transitions with a lower and an upper probability. If so, " +
			source.Interval,
		bare: true,
	},
	{
		pattern: `\d+\n\d+\n(-?[\d.]+(e-?\d+)?\s+){4}`,
		problem: "these are counts and then bare numbers, and nothing says what each means: " +
			"write a table with the header state,action,next,probability,reward",
		bare: true,
	},
	{pattern: `\d+([ \t]+\d+){1,3}\n(\d+|-)([ \t]+\S+:\d+|([ \t]+(\d+|-)){1,2}[ \t]+\S+)`, format: "prism", bare: true},
}

// patterns are compiled on first use, which a table or JSON never makes.
var patterns = sync.OnceValue(func() (compiled []*regexp.Regexp) {
	for _, s := range signs {
		compiled = append(compiled, regexp.MustCompile(`\A(`+s.pattern+`)`))
	}
	return compiled
})

var byExtension = map[string]string{
	".json": "json", ".csv": "csv", ".tsv": "csv", ".mdp": "cassandra", ".pomdp": "cassandra", ".drn": "drn",
	".umb": "umb", ".npy": "numpy", ".npz": "numpy",
}

// detectAll tells the format of some texts.
func detectAll(files []*file) (string, error) {
	first := files[0]
	format, err := first.detect(len(files) == 1)
	for _, f := range files[1:] {
		other, _ := f.detect(false)
		switch {
		case other == "prism" && (err != nil || byExtension[first.extension()] == ""):
			// Most of PRISM's and Storm's files are bare numbers, so one that shows the format speaks for all.
			return other, nil
		case format == "csv" && other != "csv" && other != "":
			format = other // which is one file, as the user is then told
		}
	}
	if err != nil {
		return "", first.Errorf("%w", err)
	}
	return format, nil
}

func (f *file) extension() string { return source.Extension(f.inner) }

// detect tells the format of a file: by its content, or else by its name. Tables and
// matrices of all kinds count as csv. alone says that the file is a whole model.
func (f *file) detect(alone bool) (string, error) {
	first, _, _ := bytes.Cut(bytes.TrimSpace(f.head), []byte("\n"))
	body := uncommented(f.head)
	named := byExtension[f.extension()]
	switch {
	case f.format != "":
		return f.format, nil
	case len(bytes.TrimSpace(f.head)) == 0 && len(f.head) < headSize:
		return "", errors.New("the file is empty")
	case sourceExtensions[f.extension()] != "":
		return sourceExtensions[f.extension()], nil
	case explicit.Claims(f.inner, bytes.TrimSpace(first)):
		return "prism", nil
	case bytes.HasPrefix(first, []byte("# Created by Octave")):
		return "", errors.New("this is Octave's own text format, which is not read: save it with -v7")
	case named != "csv" && prism.IsModel(f.head):
		return prismLanguage, nil
	case f.hasBrackets():
		return detectBrackets(body, alone)
	case named != "cassandra" && !bytes.HasPrefix(body, []byte("```")) && csvfile.Claims(f.head):
		return "csv", nil
	}
	for i, s := range signs {
		mayBeTable := named == "csv" || hasEvenRows(body)
		mayBeMatrix := s.problem != "" && !alone
		isTable := s.bare && (mayBeTable || mayBeMatrix)
		if isTable || !patterns()[i].Match(body) {
			continue
		}
		if s.problem != "" {
			return "", errors.New(s.problem)
		}
		return s.format, nil
	}
	if named != "" {
		return named, nil
	}
	if bytes.IndexByte(f.head, 0) < 0 && (bytes.ContainsAny(body, ",;\t0123456789") || !alone) {
		return "csv", nil // whose reader says what the header lacks
	}
	return "", errors.New("the format is not recognised: name it with --format (" + formatNames + ")")
}

// hasEvenRows reports whether the first two lines are several plain words each, and equally
// many. A file of PRISM's begins with fewer counts than a transition has numbers.
func hasEvenRows(body []byte) bool {
	first, rest, _ := bytes.Cut(body, []byte("\n"))
	second, _, _ := bytes.Cut(rest, []byte("\n"))
	width := len(bytes.Fields(first))
	return width > 1 && width == len(bytes.Fields(second)) && !bytes.Contains(second, []byte(":"))
}

// uncommented returns the first lines of head that are not blank or comments, trimmed.
func uncommented(head []byte) (body []byte) {
	const enough = 8 << 10
	for line := range bytes.Lines(head) {
		line = bytes.TrimSpace(textin.Plain(line))
		if len(line) > 0 && line[0] != '#' && !bytes.HasPrefix(line, []byte("//")) {
			body = append(body, line...)
			body = append(body, '\n')
		}
		if len(body) >= enough {
			return body[:enough]
		}
	}
	return body
}
