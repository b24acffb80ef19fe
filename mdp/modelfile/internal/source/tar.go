package source

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"
)

// NextFile moves to the next regular file of an archive, or returns io.EOF. It
// passes over the "._" files that macOS adds.
func NextFile(archive *tar.Reader) (*tar.Header, error) {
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
