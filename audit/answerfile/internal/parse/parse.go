// Package parse tells the form of an answer file from its content, and parses it.
// It knows nothing of the model. Each tool's forms have a file of their own.
package parse

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"context"
	"io"

	"dmdpcert/audit/answerfile/internal/content"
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
	if isBzip2(magic) {
		return bufio.NewReader(inflate.Limit(ctx, bzip2.NewReader(data), limit)), nil
	}
	return unxz.Unwrap(ctx, data, limit)
}

const (
	// window is how much of a text may tell its form. A log or a printout can do so late.
	window = 1 << 20
	// opening is how much is enough for the forms that tell at once.
	opening = 1 << 14
)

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
