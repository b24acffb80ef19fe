package modelfile

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"sync"

	"dmdpcert/internal/input/pylit"
	"dmdpcert/internal/input/textin"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/explicit"
	"dmdpcert/mdp/modelfile/internal/source"
)

// A sign is the way a format's text begins, after its comments. It gives the
// format, or else the reason why it cannot be read.
type sign struct {
	pattern         string
	format, problem string
}

const (
	prismProgram = "this is a program in the PRISM language, and only explicit models are read: export it with " +
		"`prism FILE -exportmodel model.all` or `storm --prism FILE --buildfull --exportbuild model.drn`"
	janiModel = "this is a JANI model, and only explicit models are read: export it with `storm --jani FILE --buildfull --exportbuild model.drn`"
)

var refusedExtensions = map[string]string{".prism": prismProgram, ".nm": prismProgram, ".pm": prismProgram, ".sm": prismProgram, ".jani": janiModel}

var signs = []sign{
	{pattern: "```|~~~", problem: "the text begins with a Markdown code fence: remove that line and the one that closes it"},
	{pattern: `@(type|value_type|parameters|reward_models|nr_states)\b`, format: "drn"},
	{pattern: `discount\s*:\s*[\d.]|values\s*:\s*(reward|cost)|(states|actions|observations)\s*:`, format: "cassandra"},
	{pattern: `(?i:numStates|numActions)[ \t]+\d`, format: "planner"},
	{pattern: `(?i:mdp|dtmc|ctmc|ma)\n\d+[ \t]`, format: "prism"},
	{pattern: `(?s:(.*\n)?)(module[ \t]+\w+(?s:.*)(\bendmodule\b|\][ \t]*init\b|->)|(mdp|dtmc|ctmc|pomdp|nondeterministic)\n(const|formula|global|label)\b)`,
		problem: prismProgram},
	{pattern: `(<\?xml|<pomdpx)`, problem: "this is XML, which is not read: convert a POMDPX model to Cassandra's .pomdp format"},
	{pattern: `\(define\b|domain[ \t]+\S+\s*\{`, problem: "this is a planning domain (PDDL or RDDL), and only explicit models are read: write out its transitions as CSV"},
	{pattern: `version https://git-lfs`, problem: "this is a Git LFS pointer, not the file itself: fetch it with git lfs pull"},
	{pattern: `\d+\n\d+\n\d+[ \t]+\d+[ \t]*\(`, problem: "this looks like the format of the Isabelle MDP solver, which is not read: write its transitions as CSV"},
	{pattern: `\d+\n\d+\n(-?[\d.]+(e-?\d+)?\s+){4}`, problem: "this looks like the dense planner format of bare numbers, which is not read: save its two tables with NumPy, or write lines transition s a t reward probability"},
	{pattern: `\d+([ \t]+\d+){1,3}\n(\d+|-)([ \t]+\S+:\d+|([ \t]+(\d+|-)){1,2}[ \t]+\S+)`, format: "prism"},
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

// detectAll tells the format of some texts. Most of PRISM's and Storm's files are
// bare numbers, so one that shows the format speaks for all.
func detectAll(files []*file) (string, error) {
	format, err := files[0].detect()
	for _, f := range files[1:] {
		if other, _ := f.detect(); other == "prism" && (err != nil || byExtension[files[0].extension()] == "") {
			return other, nil
		}
	}
	if err != nil {
		return "", files[0].Errorf("%w", err)
	}
	return format, nil
}

func (f *file) extension() string { return source.Extension(f.inner) }

// detect tells the format of a text: by its content, or else by its name.
func (f *file) detect() (string, error) {
	first, _, _ := bytes.Cut(bytes.TrimSpace(f.head), []byte("\n"))
	body := uncommented(f.head)
	named := byExtension[f.extension()]
	switch {
	case len(bytes.TrimSpace(f.head)) == 0 && len(f.head) < headSize:
		return "", errors.New("the file is empty")
	case refusedExtensions[f.extension()] != "":
		return "", errors.New(refusedExtensions[f.extension()])
	case explicit.Claims(f.inner, bytes.TrimSpace(first)):
		return "prism", nil
	case bytes.HasPrefix(body, []byte("{")):
		return detectBrackets(body)
	case named != "cassandra" && !bytes.HasPrefix(body, []byte("```")) && csvfile.Claims(f.head):
		return "csv", nil
	case named != "csv" && isPrintout(body):
		return detectBrackets(body)
	}
	for i, s := range signs {
		if patterns()[i].Match(body) && (named != "csv" || i < len(signs)-1) {
			if s.problem != "" {
				return "", errors.New(s.problem)
			}
			return s.format, nil
		}
	}
	if named != "" {
		return named, nil
	}
	if bytes.IndexByte(f.head, 0) < 0 && bytes.ContainsAny(body, ",;\t") {
		return "csv", nil // whose reader says what the header lacks
	}
	return "", errors.New("the format is not recognised: name it with --format (" + formatNames + ")")
}

// uncommented returns the first lines of head that are not blank or comments, trimmed.
func uncommented(head []byte) (body []byte) {
	const enough = 8 << 10
	for line := range bytes.Lines(head) {
		if line = bytes.TrimSpace(textin.Plain(line)); len(line) > 0 && line[0] != '#' && !bytes.HasPrefix(line, []byte("//")) {
			body = append(append(body, line...), '\n')
		}
		if len(body) >= enough {
			return body[:enough]
		}
	}
	return body
}

// isPrintout reports whether body begins with a list or a dictionary, as Python prints them.
func isPrintout(body []byte) bool {
	kind := pylit.NewReader(bytes.NewReader(body), "", mdp.Limits{}).Peek()
	return kind == pylit.Dict || kind == pylit.List && bytes.ContainsAny(body, "[{") && !bytes.HasPrefix(body, []byte("(define"))
}

var errFound = errors.New("found")

// detectBrackets tells the kinds of JSON, and Python's printouts, by their first key.
func detectBrackets(body []byte) (string, error) {
	has := func(text string) bool { return bytes.Contains(body, []byte(text)) }
	r, key := pylit.NewReader(bytes.NewReader(body), "", mdp.Limits{}), ""
	isList := r.Peek() == pylit.List
	_ = r.Dict(func(first string) error { key = first; return errFound })
	_, numbered := textin.Whole([]byte(key))
	switch {
	case has(`"jani-version"`) || slices.Contains([]string{"automata", "actions", "constants"}, key) && has(`"locations"`):
		return "", errors.New(janiModel)
	case key == "format" && has(`"dmdpcert-certificate"`):
		return "", errors.New("this is a certificate, not a model: check it with dmdpcert verify")
	case isList && has(`"c"`) && has(`"index"`):
		return "", errors.New("this is a Storm scheduler, not a model: give it to dmdpcert audit with --policy")
	case slices.Contains([]string{"states", "discount", "objective", "initial"}, key) && body[0] == '{':
		return "json", nil
	case numbered || isList || body[0] != '{' || !has(`"states"`) && startsTable(body):
		return "gym", nil
	}
	return "json", nil
}

// startsTable reports whether body begins as {state: {action: [ does.
func startsTable(body []byte) bool {
	r := pylit.NewReader(bytes.NewReader(body), "", mdp.Limits{})
	return errFound == r.Dict(func(string) error {
		return r.Each(func(string) error {
			if r.Peek() == pylit.List {
				return errFound
			}
			return r.Errorf("not a list")
		})
	})
}
