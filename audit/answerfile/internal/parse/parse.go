// Package parse tells the form of an answer file from its content, and parses it.
// It knows nothing of the model. Each tool's forms have a file of their own.
package parse

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"regexp"
	"sync"

	"dmdpcert/audit/answerfile/internal/content"
	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// Options are those of package answerfile that parsing needs. Limits has its defaults.
type Options struct {
	Name         string
	Limits       mdp.Limits
	Member       string
	BinaryFloats bool
	CodePage     textin.CodePage
}

type parser struct {
	Options
	*content.Document
	ctx      context.Context
	nodes    int   // kept so far
	inflated int64 // bytes that the parts of a MAT-file have given so far
}

// Read parses an answer, plain or gzipped. The notice, unless it is "", is about its encoding.
func Read(ctx context.Context, r io.Reader, options Options) (_ *content.Document, notice string, _ error) {
	p := &parser{Options: options, Document: &content.Document{Name: options.Name}, ctx: ctx}
	data, err := inflate.Open(ctx, r, options.Limits.Bytes)
	if err != nil {
		return nil, "", p.Errorf(nil, "%w", err)
	}
	magic, _ := data.Peek(32) // a fault shows again at the next read
	for _, form := range binaryForms {
		if bytes.HasPrefix(magic, []byte(form.magic)) {
			return p.Document, "", form.read(p, data)
		}
	}
	decoded := options.CodePage.Decode(data)
	err = p.readText(bufio.NewReaderSize(decoded, window))
	return p.Document, decoded.Notice(), err
}

var binaryForms = []struct {
	magic string
	read  func(*parser, io.Reader) error
}{
	{npy.Magic, (*parser).readArray},
	{npy.ArchiveMagic, (*parser).readArchive},
	{"MATLAB 5.0 MAT-file", (*parser).readMat},
	{"X\n\x00\x00\x00", (*parser).readRDS},
	{"RDX2\nX\n", (*parser).readRData},
	{"RDX3\nX\n", (*parser).readRData},
	{"MATLAB 7.3 MAT-file", refuse("this MAT-file is of version 7.3: save it with -v7")},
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
	{isStormText, (*parser).readStormText},
	{isPrismLog, (*parser).readPrismLog},
	{isResultLog, (*parser).readPrismLog},
	{isPrismSparseMatlab, (*parser).readPrismSparseMatlab},
	{isOctaveText, (*parser).readOctaveText},
	{isMatlabDisplay, (*parser).readMatlabDisplay},
	{isJuliaDisplay, (*parser).readJuliaDisplay},
	{isRPrintout, (*parser).readRPrintout},
	{isInline, (*parser).readInline},
	{isSeries, (*parser).readSeries},
	{isLiteral, (*parser).readLiteral},
	{isPrismList, (*parser).readPrismList},
	{isFrame, (*parser).readFrame},
}

// caption matches what print("Q-table:", Q) puts in front: words and a colon, and
// then a bracket or the end of the line.
var caption = lazy(`^(\s*\pL[\pL\pN_ *'-]*(?:\([^()\n]*\))?: ?)` +
	`(?:\s*(?:\[|\{|array\(|tensor\(|defaultdict\()|\s*\n)`)

func (p *parser) readText(text *bufio.Reader) error {
	head, err := text.Peek(window)
	if err != nil && err != io.EOF {
		return p.Errorf(nil, "%w", err)
	}
	if err == io.EOF && len(bytes.TrimSpace(head)) == 0 {
		return p.Errorf(nil, "the file is empty")
	}
	match := caption().FindSubmatch(head[:min(len(head), opening)])
	if match != nil && !isPrismList(head) && !isPrismLog(head) && !isResultLog(head) && !isMatlabDisplay(head) {
		// The caption's line ends stay, so that lines keep their numbers.
		breaks := bytes.Repeat([]byte("\n"), bytes.Count(match[1], []byte("\n")))
		head = head[len(match[1]):]
		_, _ = text.Discard(len(match[1])) // it is buffered
		return p.readForm(head, io.MultiReader(bytes.NewReader(breaks), text))
	}
	return p.readForm(head, text)
}

func (p *parser) readForm(head []byte, text io.Reader) error {
	for _, form := range textForms {
		if form.claims(head) {
			return form.read(p, text)
		}
	}
	return p.readDelimited(text)
}

// nodeCost is about how many transitions take the memory of one node.
const nodeCost = 10

// keep counts nodes that stay in memory against the limit on transitions.
func (p *parser) keep(nodes int) error {
	most := p.Limits.Transitions / nodeCost
	if nodes < 0 || nodes > most-p.nodes {
		return p.Errorf(nil, "the answer is %w: it has more than %d entries; raise --max-transitions if it is meant",
			rat.ErrLimit, most)
	}
	p.nodes += nodes
	return nil
}

// setVariables makes named values the content. A single one is the answer, whatever its name.
func (p *parser) setVariables(variables []content.Node) error {
	switch {
	case len(variables) == 0:
		return p.Errorf(nil, "the file holds no vector or matrix")
	case len(variables) == 1 && p.Member == "":
		p.Tree = &variables[0]
	default:
		p.Tree = &content.Node{Kind: content.Dict, Items: variables}
	}
	return nil
}
