package main

import (
	"context"
	"io"

	"dmdpcert/cmd/internal/output"
	"dmdpcert/cmd/internal/tables"
)

// A tabular result has rows for CSV and Excel, and arrays for NumPy.
type tabular interface {
	Table() *tables.Table
	Arrays(ctx context.Context, w io.Writer) error
}

func prepareTable(outputs *output.Set, path string) (*output.File, error) {
	file, err := outputs.Prepare(path)
	noticeMisnamed(file, "a table is CSV, unless its name ends in .xlsx or .npz", "csv", "xlsx", "npz")
	return file, err
}

// writeTable writes the format that the file's name asks for.
func writeTable(ctx context.Context, file *output.File, content tabular) error {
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
