// Package answerfile reads a policy, values or Q-values as other solvers write
// them, for package audit. docs/audit.md lists the forms.
//
// [Read] parses a file once, and the [File] then gives any of its parts for a
// model. Whatever could be read in two ways is an error, never a guess.
package answerfile

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/mdp"
)

// Options are the options of [Read].
type Options struct {
	Name   string // of the file, for messages
	Limits mdp.Limits

	// Member picks one of several answers in a JSON object or an archive, as
	// "PolicyIteration", or a column of a table. Dots lead into inner objects.
	Member string
	// StatesFrom and ActionsFrom, if not nil, make numbers in the file positions in
	// the model, counted from this. Otherwise they are names, or positions from 0
	// if no name in the model says otherwise.
	StatesFrom, ActionsFrom *int
	// BinaryFloats takes the exact value of a binary float, not its shortest decimal.
	BinaryFloats bool
	// DecimalMark is '.' or ',', for a table whose numbers leave that open.
	DecimalMark byte
}

// A File is a parsed answer. The errors of its methods are [*mdp.InputError].
type File struct {
	options    Options
	notices    []string
	usedMember bool
	items      int // nodes so far

	// One of these holds the content.
	tree  *node
	sheet *sheet
}

var (
	// A bracket, perhaps after a name or a call, and not a tuple that a strategy assigns to.
	literalStart = regexp.MustCompile(`^(?:\s*(?:#|//).*\n)*\s*(?:[A-Za-z_][\w.]*\s*[=(]\s*)*(?:[\[{(]|<class |<function )`)
	// What print("V:", V) puts in front.
	caption    = regexp.MustCompile(`^\s*([A-Za-z][\w *]*:\s*)(?:\[|array\()`)
	tupleState = regexp.MustCompile(`^(?:\s*#.*\n)*\s*\([^()\n]*\)\s*[=:]`)
	ownText    = regexp.MustCompile(`^(optimal|within|stopped): .* rounds?\)\n`)
)

// Read parses an answer, plain or gzipped. A fault in it is an [*mdp.InputError].
func Read(ctx context.Context, r io.Reader, options Options) (*File, error) {
	options.Limits = options.Limits.WithDefaults()
	f := &File{options: options}
	content, err := inflate.Open(ctx, r, options.Limits.Bytes)
	if err != nil {
		return nil, f.errorf(nil, "%w", err)
	}
	if magic, _ := content.Peek(len(npy.Magic)); bytes.HasPrefix(magic, []byte(npy.Magic)) || bytes.HasPrefix(magic, []byte(npy.ArchiveMagic)) {
		err = f.readArrays(ctx, content, string(magic) == npy.Magic)
	} else {
		decoded := textin.Decode(content)
		if err = f.readText(bufio.NewReaderSize(decoded, 1<<14)); decoded.Notice() != "" {
			f.notice("%s", decoded.Notice())
		}
	}
	if err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) readText(text *bufio.Reader) error {
	start, err := text.Peek(1 << 14)
	switch {
	case err != nil && err != io.EOF:
		return f.errorf(nil, "%w", err)
	case len(bytes.TrimSpace(start)) == 0 && err == io.EOF:
		return f.errorf(nil, "the file is empty")
	case ownText.Match(start):
		return f.errorf(nil, "this is the shortened output of solve: audit what --json or --table writes")
	case caption.Match(start):
		end := caption.FindSubmatchIndex(start)[3]
		breaks := strings.Repeat("\n", bytes.Count(start[:end], []byte("\n")))
		_, _ = text.Discard(end) // cannot fail after Peek
		return f.readLiteral(io.MultiReader(strings.NewReader(breaks), text))
	case literalStart.Match(start) && !tupleState.Match(start):
		return f.readLiteral(text)
	case stormBanner.Match(start):
		return f.readAssignments(text, stormChoice)
	case assignments.Match(start):
		return f.readAssignments(text, prismChoice)
	}
	return f.readSheet(text)
}

// Notices returns what a user should be told about the parts read so far.
func (f *File) Notices() []string { return f.notices }

func (f *File) notice(format string, args ...any) {
	if text := f.options.Name + ": " + fmt.Sprintf(format, args...); !slices.Contains(f.notices, text) {
		f.notices = append(f.notices, text)
	}
}

// UsedMember reports whether Options.Member has picked any part that was read.
func (f *File) UsedMember() bool { return f.usedMember }

// errorf returns an error at a node, or about the whole file for nil.
func (f *File) errorf(at *node, format string, args ...any) error {
	err := &mdp.InputError{File: f.options.Name, Err: fmt.Errorf(format, args...)}
	if at != nil {
		err.Line = int(at.line)
	}
	return err
}
