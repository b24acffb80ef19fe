package bind

import (
	"fmt"
	"slices"

	"dmdpcert/audit/answerfile/internal/content"
)

// pickSheet returns a workbook's only sheet, the one that the user named, or the one that is named for the part.
func (b *binder) pickSheet() (*content.Table, error) {
	names := make([]string, len(b.Sheets))
	var named []int
	for i, sheet := range b.Sheets {
		names[i] = sheet.Name
		if content.RoleOf(sheet.Name) == b.role {
			named = append(named, i)
		}
	}
	picked := slices.Index(names, b.Member)
	switch {
	case len(b.Sheets) == 1 && picked < 0:
		return b.Sheets[0].Table, nil
	case picked >= 0:
		b.usedMember = true
	case len(named) == 1:
		picked = named[0]
	default:
		return nil, b.several("sheets", names)
	}
	b.place = append(b.place, fmt.Sprintf("sheet %q", names[picked]))
	return b.Sheets[picked].Table, nil
}
