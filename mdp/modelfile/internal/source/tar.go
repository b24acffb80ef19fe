package source

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// An Archive reads a tar archive, and knows whether that was whole.
type Archive struct {
	*tar.Reader
	input *watched
}

// NewArchive returns the archive that r holds.
func NewArchive(r io.Reader) *Archive {
	input := &watched{Reader: r}
	return &Archive{tar.NewReader(input), input}
}

// Cut reports whether the input ran out. A whole archive stops its reader before that, with two blocks of zeros.
func (a *Archive) Cut() bool { return a.input.ranOut }

type watched struct {
	io.Reader
	ranOut bool
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.Reader.Read(p)
	w.ranOut = n < len(p) && err == io.EOF
	return n, err
}

// NextFile moves to the next regular file of an archive, or returns io.EOF. It
// passes over the "._" files that macOS adds.
func NextFile(archive *Archive) (*tar.Header, error) {
	for {
		header, err := archive.Next()
		if err != nil && !errors.Is(err, tar.ErrInsecurePath) { // no path is ever used
			return nil, TarError(err)
		}
		if header.Typeflag == tar.TypeReg && !strings.HasPrefix(path.Base(header.Name), "._") {
			for key := range header.PAXRecords {
				if strings.HasPrefix(key, "GNU.sparse.") { // its holes would escape the limit on bytes
					return nil, errors.New("the archive has a sparse member: pack it again without --sparse")
				}
			}
			return header, nil
		}
	}
}

// TarError explains an error of a tar reader.
func TarError(err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, tar.ErrHeader) {
		return fmt.Errorf("the archive is cut short or damaged (%v): copy or export it again", err)
	}
	return err
}
