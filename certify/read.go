package certify

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"io"

	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/internal/trusted/modeljson"
	"dmdpcert/mdp"
)

const formatName = "dmdpcert-certificate"

var certificateSchema = jsonstream.Schema{
	Required: []string{"format", "version", "claim", "policy", "values"},
	Optional: []string{
		"model", "model_digest", "denominator", "classes", "epsilon", "audit", "source",
		"leaders", "depth", "ranks", "rest_ranks",
	},
}

// ReadOptions are the options of [Read].
type ReadOptions struct {
	Name   string     // of the file, for messages
	Model  *mdp.Model // the model that the certificate must be about; a detached one needs it
	Limits mdp.Limits

	// Budget multiplies the memory that a file of this size may take up, and becomes
	// [Certificate.Budget]. 0 means 1.
	Budget int
}

// Read parses a certificate, plain or gzipped, for [Verify] to check. Text that
// is no certificate gives an [*mdp.InputError]. One whose entries do not fit its
// model, or whose model is not options.Model, gives a [*Rejection].
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*Certificate, error) {
	d := &document{options: options, budget: &budget{times: options.Budget}}
	d.c.Budget = options.Budget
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
	err = d.r.Members(certificateSchema, func(name string) error { return d.member(ctx, name) })
	if err != nil {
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
	options ReadOptions
	budget  *budget
	r       *jsonstream.Reader
	c       Certificate // its Model is the given one, if there is one

	version  int
	embedded *mdp.Model // "model"
	digest   *string    // "model_digest"
	hashing  <-chan struct{}

	waiting []func() error // reads the members that name states and came before the model
	classed []bool         // by state: it has an entry in "classes"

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
	text, err := inflate.Open(ctx, countingReader{r, d.budget.earn}, limit)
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
	case "claim":
		var claim string
		claim, err = r.String()
		d.c.Claim = Claim(claim)
	case "model":
		return d.readModel(ctx)
	case "model_digest":
		d.digest, err = pointer(r.String())
	case "denominator":
		d.c.Denominator, err = pointer(r.Number())
	case "epsilon":
		d.c.Epsilon, err = pointer(r.Number())
	case "depth":
		d.noteVersion2(`"depth"`)
		d.c.Depth, err = readCount(r)
	case "source":
		return r.Skip()
	default:
		return d.whenModelIsKnown(name)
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

func (d *document) readVersion() error {
	version, err := d.r.Number()
	if err != nil {
		return err
	}
	n, ok := integer(version)
	if !ok || n != 1 && n != 2 {
		return d.r.Errorf("the certificate has version %s and this program reads versions 1 and 2: "+
			"use a newer one", version.Brief())
	}
	d.version = n
	return nil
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
	d.embedded, err = b.Build(ctx)
	if err == nil && d.c.Model == nil {
		d.setModel(d.embedded)
	}
	return err
}

func (d *document) setModel(m *mdp.Model) {
	d.c.Model = m
	d.budget.expect(m.States())
}

// whenModelIsKnown reads a member that names states: at once, or else at the end.
func (d *document) whenModelIsKnown(name string) error {
	if d.c.Model != nil {
		return d.readByState(d.r, name)
	}
	if d.digest != nil { // spare the memory: no model will come
		return d.detached()
	}
	later, err := d.r.Defer()
	d.waiting = append(d.waiting, func() error { return d.readByState(later, name) })
	return err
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
	if err := d.checkVersion(d.embedded); err != nil {
		return err
	}
	if err := d.matchGivenModel(ctx); err != nil {
		return err
	}
	if err := d.checkVersion(d.c.Model); err != nil { // now known to be the certificate's
		return err
	}
	d.checkClassed()
	if d.misfit != nil {
		return d.misfit
	}
	return nil
}

// checkVersion confirms that the members, and the model m if it is not nil, are
// those of the stated version.
func (d *document) checkVersion(m *mdp.Model) error {
	if m != nil && m.Undiscounted() {
		d.noteVersion2("discount 1")
	}
	if d.version == 1 && d.needsVersion2 != "" {
		return d.r.Errorf("the certificate has version 1, and %s needs version 2", d.needsVersion2)
	}
	if d.version == 2 && d.c.Leaders == nil {
		return d.r.Errorf(`the member "leaders" is missing, and version 2 needs it`)
	}
	return nil
}

func (d *document) detached() error {
	err := errors.New("the certificate is detached from its model: give the model with dmdpcert verify --model")
	return &mdp.InputError{File: d.options.Name, Err: err}
}
