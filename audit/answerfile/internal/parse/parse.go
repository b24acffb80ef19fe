// Package parse tells the form of an answer file from its content, and parses it.
// It knows nothing of the model. Each tool's forms have a file of their own.
package parse

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"io"
	"regexp"
	"sync"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/matfile"
	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/input/unxz"
	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/mdp"
)

// Options are those of package answerfile that parsing needs. Limits has its defaults.
type Options struct {
	Name         string
	Limits       mdp.Limits
	Longest      int // the most items that a list in an answer for the model has, or 0 if that is not known
	Member       string
	BinaryFloats bool
	CodePage     textin.CodePage
}

type parser struct {
	Options
	*content.Document
	ctx    context.Context
	nodes  int    // kept so far
	notice string // about a binary file, or ""
}

// Read parses an answer, plain or compressed. The notice, unless it is "", is for the user.
func Read(ctx context.Context, r io.Reader, options Options) (_ *content.Document, notice string, _ error) {
	p := &parser{Options: options, Document: &content.Document{Name: options.Name}, ctx: ctx}
	data, err := unpack(ctx, r, options.Limits.Bytes)
	if err != nil {
		return nil, "", p.Errorf(nil, "%w", err)
	}
	magic, _ := data.Peek(32) // a fault shows again at the next read
	for _, form := range binaryForms {
		if bytes.HasPrefix(magic, []byte(form.magic)) {
			err = form.read(p, data)
			return p.Document, p.notice, err
		}
	}
	decoded := options.CodePage.Decode(data)
	err = p.readText(bufio.NewReaderSize(decoded, window))
	return p.Document, decoded.Notice(), err
}

// isBzip2 matches the header and the mark of the first block.
var isBzip2 = begins(`^BZh[1-9]1AY&SY`)

// unpack returns the content of a file that may be compressed in any of the three ways that R offers.
func unpack(ctx context.Context, r io.Reader, limit int64) (*bufio.Reader, error) {
	data, err := inflate.Open(ctx, r, limit)
	if err != nil {
		return nil, err
	}
	magic, _ := data.Peek(16) // a fault shows again at the next read
	var unpacked io.Reader
	switch {
	case bytes.HasPrefix(magic, []byte(unxz.Magic)):
		unpacked, err = unxz.Open(data)
	case isBzip2(magic):
		unpacked = bzip2.NewReader(data)
	default:
		return data, nil
	}
	return bufio.NewReader(inflate.Limit(ctx, unpacked, limit)), err
}

var binaryForms = []struct {
	magic string
	read  func(*parser, io.Reader) error
}{
	{npy.Magic, (*parser).readArray},
	{npy.ArchiveMagic, (*parser).readArchive},
	{matfile.Magic, (*parser).readMat},
	{"X\n\x00\x00\x00", (*parser).readRDS},
	{"RDX2\nX\n", (*parser).readRData},
	{"RDX3\nX\n", (*parser).readRData},
	{matfile.MagicHDF5, refuse(matfile.ErrHDF5.Error())},
	{"HDF5-based Julia", refuse("this is a JLD2 file: save the answer with writedlm or CSV.write")},
	{"\x89HDF", refuse("this is an HDF5 file: save the answer as CSV, JSON or .npy")},
	{"PAR1", refuse("this is a Parquet file: save the answer as CSV or JSON")},
	{"\x80\x03", refuse(pickled)},
	{"\x80\x04", refuse(pickled)},
	{"\x80\x05", refuse(pickled)},
}

const pickled = "this is a pickle, which only Python can read: save the answer as CSV, JSON or .npy"

func refuse(why string) func(*parser, io.Reader) error {
	return func(p *parser, _ io.Reader) error { return p.Errorf(nil, "%s", why) }
}

const (
	// window is how much of a text may tell its form. A log or a printout can do so late.
	window = 1 << 20
	// opening is how much is enough for the forms that tell at once.
	opening = 1 << 14
)

// lazy compiles a pattern when it is first used, since most runs of the program read no answer.
func lazy(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// begins returns a test of the opening of a text.
func begins(pattern string) func(text []byte) bool {
	re := lazy(pattern)
	return func(text []byte) bool { return re().Match(text[:min(len(text), opening)]) }
}

// textForms are tried in order. What none of them claims is a table with delimiters.
var textForms = []struct {
	claims func(text []byte) bool
	read   func(*parser, io.Reader) error
}{
	{
		begins(`^(optimal|within|stopped): .* rounds?\)\n`),
		refuse("this is the shortened output of solve: audit what --json or --table writes"),
	},
	{
		begins(`^\s*digraph\b`),
		refuse("this is a drawing in the Dot language: export the strategy with type=actions or type=indices"),
	},
	{
		begins(`^(?:RDA[23]\n)?A\n[23]\n\d{6}\n\d{6}\n`),
		refuse("this is R's data file as text: save it with ascii = FALSE"),
	},
	{isStormText, (*parser).readStormText},
	{isPrismLog, (*parser).readPrismLog},
	{isResultLog, (*parser).readPrismLog},
	{isStormpyText, (*parser).readStormpyText},
	{isPrismSparseMatlab, (*parser).readPrismSparseMatlab},
	{isOctaveText, (*parser).readOctaveText},
	{isMatlabDisplay, (*parser).readMatlabDisplay},
	{isJuliaDisplay, (*parser).readJuliaDisplay},
	{isRPrintout, (*parser).readRPrintout},
	{isCaptioned, (*parser).readCaptioned},
	{isInline, (*parser).readInline},
	{isSeries, (*parser).readSeries},
	{isLiteral, (*parser).readLiteral},
	{isSentences, (*parser).readSentences},
	{isPrismList, (*parser).readPrismList},
	{isFrame, (*parser).readFrame},
}

func (p *parser) readText(text *bufio.Reader) error {
	head, err := text.Peek(window)
	if err != nil && err != io.EOF {
		return p.Errorf(nil, "%w", err)
	}
	if err == io.EOF && len(bytes.TrimSpace(head)) == 0 {
		return p.Errorf(nil, "the file is empty")
	}
	if title := leadingCaption(head); title != nil {
		p.Title = string(bytes.Trim(title, " \n:"))
		// The caption's line ends stay, so that lines keep their numbers.
		breaks := bytes.Repeat([]byte("\n"), bytes.Count(title, []byte("\n")))
		head = head[len(title):]
		_, _ = text.Discard(len(title)) // it is buffered
		return p.readForm(head, io.MultiReader(bytes.NewReader(breaks), text))
	}
	return p.readForm(head, text)
}

func (p *parser) readForm(head []byte, text io.Reader) error {
	head = textin.Plain(head)
	for _, form := range textForms {
		if form.claims(head) {
			return form.read(p, text)
		}
	}
	return p.readDelimited(text)
}
