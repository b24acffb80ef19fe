package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/present"
)

// pageFlags ask for a page in HTML.
type pageFlags struct {
	path, title string

	file    *output.File
	heading present.Heading
}

func (f *pageFlags) prepare(outputs *output.Set, models []string) (err error) {
	if f.title != "" && f.path == "" {
		return errors.New("--title names the page of --report: give --report FILE.html too")
	}
	f.heading = present.Heading{Title: f.title, Files: baseNames(models...)}
	f.file, err = outputs.Prepare(f.path)
	if err == nil {
		noticeMisnamed(f.file, "the report is always HTML", "html", "htm")
	}
	return err
}

// write writes the page, if one was asked for.
func (f *pageFlags) write(ctx context.Context, html func(context.Context, io.Writer, present.Heading) error) error {
	return write(ctx, f.file, func(w io.Writer) error { return html(ctx, w, f.heading) })
}

// baseNames lists files for a reader of a page. A pipe has no name that would tell them anything.
func baseNames(paths ...string) string {
	var names []string
	for _, path := range paths {
		if path != "" && !isStream(path) {
			names = append(names, filepath.Base(path))
		}
	}
	return strings.Join(names, ", ")
}
