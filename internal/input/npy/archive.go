package npy

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// ArchiveMagic begins every .npz file that holds an array.
const ArchiveMagic = "PK\x03\x04"

// mostMembers bounds the headers that a small archive can make us inflate.
const mostMembers = 10_000

// usualRatio is a compression that arrays often reach. Up to it, a header is believed.
const usualRatio = 8

// OpenArchive is [OpenArchiveAt] for a stream, which it keeps in memory as it is packed.
func OpenArchive(r io.Reader, limits mdp.Limits) ([]*Array, error) {
	packed, err := io.ReadAll(r)
	if err != nil {
		return nil, err
	}
	return OpenArchiveAt(bytes.NewReader(packed), int64(len(packed)), limits)
}

// OpenArchiveAt returns the arrays of a .npz file in order. Each can be read any number
// of times, and several at once.
func OpenArchiveAt(r io.ReaderAt, size int64, limits mdp.Limits) ([]*Array, error) {
	archive, err := zip.NewReader(r, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no path is ever used
		return nil, fmt.Errorf("the archive is cut short or damaged (%v): copy or save it again", err)
	}
	if len(archive.File) > mostMembers {
		return nil, fmt.Errorf("the archive is %w: it has more than %d members; save only the arrays of the model",
			rat.ErrLimit, mostMembers)
	}
	var arrays []*Array
	for _, file := range archive.File {
		if file.Name == "xl/workbook.xml" || file.Name == "content.xml" {
			return nil, errors.New("this is a spreadsheet of a kind that is not read: " +
				"save it as .xlsx, or its table as CSV")
		}
		if name, ok := strings.CutSuffix(path.Base(file.Name), ".npy"); ok && !strings.HasPrefix(name, "._") {
			a, err := openMember(file, limits)
			if err != nil {
				return nil, fmt.Errorf("array %q: %w", name, err)
			}
			a.Name = name
			a.vouched = usualRatio * int(min(file.CompressedSize64, uint64(size))) / max(a.size, 1)
			arrays = append(arrays, a)
		}
	}
	if len(arrays) == 0 {
		return nil, errors.New("this zip archive holds no NumPy arrays: unpack it, and give the files inside")
	}
	return arrays, nil
}

func openMember(file *zip.File, limits mdp.Limits) (*Array, error) {
	r, err := file.Open()
	if err != nil {
		return nil, err
	}
	defer r.Close()
	a := new(Array)
	header, err := a.readHeader(r, limits)
	if err != nil {
		return nil, err
	}
	if a.kind != 'O' && file.UncompressedSize64 < uint64(header+a.count*a.size) {
		return nil, cut(io.EOF)
	}
	a.data = func() (io.ReadCloser, error) {
		r, err := file.Open()
		if err == nil {
			_, err = io.CopyN(io.Discard, r, int64(header))
		}
		return r, err
	}
	return a, nil
}
