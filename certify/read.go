package certify

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"io"
	"slices"

	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
)

const formatName = "dmdpcert-certificate"

// ReadOptions are the options of [Read].
type ReadOptions struct {
	Name    string       // of the file, for messages
	Model   *mdp.Model   // the model that the certificate must be about; a detached one needs it
	Problem *mdp.Problem // in place of Model: the problem that it must be about
	Limits  mdp.Limits

	// Budget multiplies the memory that a file of this size may take up, and becomes
	// [Certificate.Budget]. 0 means 1.
	Budget int
}

// Read parses a certificate, plain or gzipped, for [Verify] to check. Text that
// is no certificate gives an [*mdp.InputError]. One whose entries do not fit its
// model, or whose model is not options.Model, gives a [*Rejection].
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*Certificate, error) {
	if options.Problem != nil {
		if options.Model != nil && options.Model != options.Problem.Model() {
			return nil, errors.New("the model to read a certificate for is not that of the problem: give only one")
		}
		options.Model = options.Problem.Model()
	}
	d := &document{ctx: ctx, options: options, budget: &budget{times: options.Budget}, possible: slices.Clone(encodings)}
	d.c = Certificate{Problem: options.Problem, Budget: options.Budget}
	text, err := d.open(ctx, r)
	if err != nil {
		return nil, &mdp.InputError{File: options.Name, Err: err}
	}
	d.r = jsonstream.NewReader(text, options.Name, options.Limits)
	d.r.Meter(d.budget.hold)
	if options.Model != nil {
		d.setModel(options.Model)
		defer d.startDigest(ctx)()
	}
	err = d.r.Members(certificateSchema(), func(name string) error { return d.member(ctx, name) })
	if err != nil {
		return nil, err
	}
	if err := d.checkMembers(); err != nil {
		return nil, err
	}
	if err := d.r.End(); err != nil {
		return nil, err
	}
	if err := d.finish(ctx); err != nil {
		return nil, err
	}
	c := d.c // apart from the reader's buffers
	return &c, nil
}

// A document is a certificate while it is read.
type document struct {
	ctx     context.Context
	options ReadOptions
	budget  *budget
	r       *jsonstream.Reader
	c       Certificate // its Model is the given one, if there is one

	version  int
	embedded *mdp.Model   // "model"
	own      *mdp.Problem // that with its horizon, if it has one; in the end, what the file asks of it
	digest   *string      // "model_digest"
	hashing  <-chan struct{}

	possible []*encoding    // those that fit all that was read; never empty
	members  []string       // of the evidence, so far
	waiting  []func() error // reads those that came before the model, or before the encoding was known
	classed  []bool         // by state: it has an entry in "classes"
	ranges   writtenRanges

	// These are reported only at the end, as text that cannot be read comes first.
	needsVersion2 string     // the first thing seen that version 1 lacks
	misfit        *Rejection // the first entry that does not fit the model
}

// open returns the UTF-8 text of r, and lets the budget grow with what is read.
func (d *document) open(ctx context.Context, r io.Reader) (io.Reader, error) {
	if r == nil {
		return nil, errors.New("there is nothing to read")
	}
	limit := d.options.Limits.WithDefaults().Bytes
	buffered := bufio.NewReaderSize(r, 64<<10) // the tokenizer asks for 4 KB at a time
	text, err := inflate.Open(ctx, countingReader{buffered, d.budget.earn}, limit)
	if err != nil {
		return nil, err
	}
	if err := skipByteOrderMark(text); err != nil {
		return nil, err
	}
	return countingReader{text, d.budget.unpack}, nil
}

func skipByteOrderMark(text *bufio.Reader) error {
	mark, _ := text.Peek(3) // an error comes again at the next read
	if bytes.HasPrefix(mark, []byte("\xff\xfe")) || bytes.HasPrefix(mark, []byte("\xfe\xff")) {
		return errors.New("the text is UTF-16, and a certificate is UTF-8: " +
			"save it as that, or write it with -o FILE")
	}
	if string(mark) == "\ufeff" {
		_, _ = text.Discard(3) // cannot fail after Peek
	}
	return nil
}

type countingReader struct {
	r     io.Reader
	count func(bytes int)
}

func (c countingReader) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.count(n)
	return n, err
}

func (d *document) member(ctx context.Context, name string) (err error) {
	r := d.r
	switch name {
	case "format":
		return d.readFormat()
	case "version":
		return d.readVersion()
	case "kind":
		return d.readKind()
	case "claim":
		var claim string
		claim, err = r.String()
		d.c.Claim = Claim(claim)
	case "model":
		return d.readModel(ctx)
	case "model_digest":
		d.digest, err = pointer(r.String())
	case "epsilon":
		d.c.Epsilon, err = pointer(r.Number())
	case "answer":
		d.c.Answer, err = readAnswer(r)
	case "source":
		return r.Skip()
	default:
		return d.memberOfEvidence(name)
	}
	return err
}

func pointer[T any](x T, err error) (*T, error) { return &x, err }

func (d *document) readFormat() error {
	format, err := d.r.String()
	if err == nil && format != formatName {
		return d.r.Errorf("the format is %q, not %q", format, formatName)
	}
	return err
}

func (d *document) readModel(ctx context.Context) error {
	b := mdp.NewBuilder(mdp.Options{Rows: mdp.Keep, Limits: d.options.Limits})
	d.r.Meter(d.budget.holdInModel())
	hasMustEnd, err := modeljson.DecodeEmbedded(d.r, b)
	d.r.Meter(d.budget.hold)
	if err != nil {
		return err
	}
	if hasMustEnd {
		d.noteVersion2(`"must_end"`)
	}
	d.own, err = b.BuildProblem(ctx)
	d.embedded = d.own.Model()
	if err == nil && d.c.Model == nil {
		d.setModel(d.embedded)
		d.c.Problem = d.own
	}
	return err
}

func (d *document) setModel(m *mdp.Model) {
	d.c.Model = m
	d.budget.expect(m.States())
}

func (d *document) noteVersion2(what string) {
	if d.needsVersion2 == "" {
		d.needsVersion2 = what
	}
}

// finish reads what waited for the model, and reports what waited for the end.
func (d *document) finish(ctx context.Context) error {
	if (d.embedded == nil) == (d.digest == nil) {
		return d.r.Errorf(`a certificate has either "model" or "model_digest"`)
	}
	if d.c.Model == nil {
		return d.detached()
	}
	for _, read := range d.waiting {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := read(); err != nil {
			return err
		}
	}
	if err := d.askQuestion(); err != nil {
		return err
	}
	own := d.embedded
	mismatch := d.matchGivenModel(ctx)
	if mismatch == nil {
		own = d.c.Model
	}
	if err := cmp.Or(d.possible[0].finish(d, own), mismatch); err != nil {
		return err
	}
	if d.misfit != nil {
		return d.misfit
	}
	return nil
}

func (d *document) detached() error {
	err := errors.New("the certificate is detached from its model: give the model with dmdpcert verify --model")
	return &mdp.InputError{File: d.options.Name, Err: err}
}
