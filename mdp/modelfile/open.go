package modelfile

import (
	"archive/tar"
	"bufio"
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"dmdpcert/internal/input/matfile"
	"dmdpcert/internal/input/npy"
	"dmdpcert/internal/input/textin"
	"dmdpcert/internal/input/unxz"
	"dmdpcert/internal/input/workbook"
	"dmdpcert/internal/trusted/inflate"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
	"dmdpcert/mdp/modelfile/internal/umb"
	"dmdpcert/rat"
)

const (
	gzipMagic = "\x1f\x8b"
	headSize  = 64 << 10 // what the format of a text is told from

	// mostRepacked bounds an archive of arrays that is compressed once more, since it is held in memory.
	mostRepacked = 64 << 20
)

// A file is an input with its wrappers taken off.
type file struct {
	source.File
	format   string         // if its first bytes decide it
	inner    string         // the name that tells its format
	raw      *bufio.Reader  // after decompression
	text     *textin.Reader // nil unless it is text
	head     []byte         // of the text
	codePage textin.CodePage
	archive  *source.Archive
	first    *tar.Header
}

// foreign lists the binary formats that are only recognised.
var foreign = []struct{ magic, problem string }{
	{"\x80\x02", pickle}, {"\x80\x03", pickle}, {"\x80\x04", pickle}, {"\x80\x05", pickle},
	{"\x00\x12\x7b\x50", "this is a PETSc matrix, as madupite uses, which is not read: " +
		"save the transitions and the costs with NumPy or SciPy"},
	{matfile.MagicHDF5, matfile.ErrHDF5.Error()},
	{"\x89HDF", "this is an HDF5 file, which is not read: save its arrays with numpy.savez"},
	{"PAR1\x15", "this is a Parquet file, which is not read: save its table as CSV"},
	{"\xd0\xcf\x11\xe0", "this is an .xls or a protected spreadsheet: " +
		"save it as a plain .xlsx, or save its table as CSV"},
	{"\x28\xb5\x2f\xfd", packed}, {"BZh91AY", packed}, {"7z\xbc\xaf", packed}, {gzipMagic, packed}, {unxz.Magic, packed},
}

const (
	pickle = "this is a Python pickle, which is never loaded: " +
		"save arrays with numpy.savez, or print a Gymnasium table to a text file"
	packed = "only one layer of gzip or xz is undone: unpack the file first"
)

func open(ctx context.Context, input Input, limits mdp.Limits, codePage textin.CodePage) (*file, error) {
	f := &file{File: source.File{Name: input.Name}, inner: input.Name, codePage: codePage}
	if input.Reader == nil {
		return nil, f.Errorf("the input has no reader")
	}
	whole := wholeArchive(input.Reader, limits)
	if err := f.unwrap(ctx, input.Reader, limits); err != nil {
		return nil, f.Errorf("%w", withoutPath(err))
	}
	if f.format == "numpy" {
		f.Whole = whole
	}
	return f, nil
}

// wholeArchive returns what r has yet to give, if that is a zip archive within the limit
// and r can read at any place, as a file can. Its arrays then need no copy in memory.
func wholeArchive(r io.Reader, limits mdp.Limits) *io.SectionReader {
	rest := restOfFile(r)
	if rest == nil || rest.Size() > limits.Bytes {
		return nil
	}
	magic := make([]byte, len(npy.ArchiveMagic))
	if _, err := rest.ReadAt(magic, 0); err != nil || string(magic) != npy.ArchiveMagic {
		return nil
	}
	return rest
}

// restOfFile returns a second reader of what r has yet to give, or nil unless r can read at any place.
func restOfFile(r io.Reader) *io.SectionReader {
	file, ok := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !ok {
		return nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil { // as for a pipe
		return nil
	}
	end, errEnd := file.Seek(0, io.SeekEnd)
	_, errBack := file.Seek(start, io.SeekStart)
	if errEnd != nil || errBack != nil {
		return nil
	}
	return io.NewSectionReader(file, start, end-start)
}

// begins reports whether r begins with magic. An error comes again with the next read.
func begins(r *bufio.Reader, magic string) bool {
	head, _ := r.Peek(len(magic))
	return string(head) == magic
}

func (f *file) unwrap(ctx context.Context, r io.Reader, limits mdp.Limits) (err error) {
	outer := bufio.NewReader(inflate.Limit(ctx, r, limits.Bytes))
	f.raw = outer
	if begins(outer, gzipMagic) {
		f.raw, err = inflate.Open(ctx, outer, limits.Bytes)
		if err != nil {
			return err
		}
	}
	f.raw, err = unxz.Unwrap(ctx, f.raw, limits.Bytes)
	if err != nil {
		return err
	}
	content := f.raw
	if head, _ := f.raw.Peek(512); len(head) == 512 && string(head[257:262]) == "ustar" {
		if err := f.enterArchive(); err != nil || f.format != "" {
			return err
		}
		content = bufio.NewReader(inflate.Limit(ctx, member{f.archive}, limits.Bytes))
	}
	if f.raw != outer && (begins(content, npy.ArchiveMagic) || begins(content, matfile.Magic)) {
		content = bufio.NewReader(repacked{&io.LimitedReader{R: content, N: mostRepacked}})
	}
	return f.classify(content)
}

// repacked is an archive of arrays inside another compression.
type repacked struct{ *io.LimitedReader }

func (r repacked) Read(p []byte) (int, error) {
	if r.N == 0 {
		return 0, fmt.Errorf("the archive is %w: it is large and compressed twice; unpack it first", rat.ErrLimit)
	}
	return r.LimitedReader.Read(p)
}

func (f *file) enterArchive() (err error) {
	f.archive = source.NewArchive(f.raw)
	f.first, err = source.NextFile(f.archive)
	if err == io.EOF {
		return errors.New("the archive is empty")
	}
	if err != nil {
		return err
	}
	f.inner = f.first.Name
	if umb.Claims(f.first) || strings.HasSuffix(strings.ToLower(f.Name), ".umb") {
		f.format = "umb"
	}
	return nil
}

// A member is the only file of a tar archive, as in Storm's .drn.gz.
type member struct{ archive *source.Archive }

func (m member) Read(p []byte) (int, error) {
	n, err := m.archive.Read(p)
	if err == io.EOF {
		_, err = source.NextFile(m.archive)
		err = cmp.Or(err, errors.New("the archive holds several files: unpack it, and give those of the model"))
	}
	return n, source.TarError(err)
}

// classify tells arrays from text, and decodes text.
func (f *file) classify(content *bufio.Reader) error {
	magic, err := content.Peek(64)
	if err != nil && err != io.EOF {
		return err
	}
	if begins(content, npy.Magic) || begins(content, npy.ArchiveMagic) || begins(content, matfile.Magic) {
		f.Reader = content
		f.format = "numpy"
		if workbook.Claims(magic) {
			f.format = "csv"
		}
		return nil
	}
	for _, kind := range foreign {
		if bytes.HasPrefix(magic, []byte(kind.magic)) {
			return errors.New(kind.problem)
		}
	}
	f.text = f.codePage.Decode(content)
	text := bufio.NewReaderSize(f.text, headSize)
	f.head, err = text.Peek(headSize)
	if err != nil && err != io.EOF {
		return err
	}
	f.Reader = text
	return nil
}

// close reads what is left, so that the checksum of a compressed file is tested.
func (f *file) close() error {
	if f.Whole != nil {
		return nil // each array that was read has its own checksum
	}
	if _, err := io.Copy(io.Discard, f.raw); err != nil {
		return f.Errorf("%w", withoutPath(err))
	}
	return nil
}
