package tables

import (
	"fmt"
	"slices"

	"dmdpcert/internal/input/workbook"
	"dmdpcert/mdp/modelfile/internal/csvfile"
	"dmdpcert/mdp/modelfile/internal/source"
)

// splitWorkbook adds a part for each sheet.
func (r *reader) splitWorkbook(file source.File) error {
	sheets, err := workbook.Read(r.ctx, file, r.b.Limits())
	if err != nil {
		return file.Errorf("%w", err)
	}
	for _, sheet := range sheets {
		name := sheet.Name
		if len(sheets) == 1 && roleOf(name) == unknown {
			name = source.Stem(file.Name)
		}
		r.addText(fmt.Sprintf("%s, sheet %q", file.Name, sheet.Name), name, sheet.CSV(), len(sheets) > 1)
		added := r.parts[len(r.parts)-1]
		added.Sheet = sheet.Faults()
	}
	return nil
}

// checkSheets looks at the sheets that were chosen. A list has columns that are not read, so csvfile checks its cells.
func (r *reader) checkSheets() error {
	for _, p := range slices.Concat(r.transitions, r.rewards) {
		if p.Sheet.MayBeStale {
			r.b.Notice(fmt.Sprintf("the saved results of the formulas in %s were used, though the workbook asks to be "+
				"recalculated: if a script has changed it, recalculate and save it in a spreadsheet program", p.Name))
		}
		if p.kind != csvfile.Bare && p.kind != csvfile.Wide {
			continue
		}
		if err := p.CheckAllCells(); err != nil {
			return err
		}
	}
	return nil
}
