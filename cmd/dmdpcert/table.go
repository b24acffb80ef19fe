package main

import (
	"context"
	"io"
	"slices"

	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/present"
)

// A tableFlag names the files that one table goes to.
type tableFlag struct {
	paths []string
	files []*output.File
}

// spellsValues reports whether some file repeats a long value for each state that has it.
func (t *tableFlag) spellsValues() bool {
	return slices.ContainsFunc(t.paths, func(path string) bool { return output.Extension(path) != "npz" })
}

func (t *tableFlag) prepare(outputs *output.Set) error {
	for _, path := range t.paths {
		file, err := outputs.Prepare(path)
		if err != nil {
			return err
		}
		noticeMisnamed(file, "a table is CSV, unless its name ends in .xlsx or .npz", "csv", "xlsx", "npz")
		t.files = append(t.files, file)
	}
	return nil
}

func (t *tableFlag) write(ctx context.Context, content present.Tabular) error {
	for _, file := range t.files {
		if err := writeTable(ctx, file, content); err != nil {
			return err
		}
	}
	return nil
}

// writeTable writes the format that the file's name asks for.
func writeTable(ctx context.Context, file *output.File, content present.Tabular) error {
	return write(ctx, file, func(w io.Writer) error {
		switch output.Extension(file.Path()) {
		case "npz":
			return content.Arrays(ctx, w)
		case "xlsx":
			notices, err := content.Table().WriteXLSX(ctx, w)
			for _, notice := range notices {
				notify(file.Path() + ": " + notice)
			}
			return err
		}
		return content.Table().WriteCSV(ctx, w)
	})
}
