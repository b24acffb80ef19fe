package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"path"
	"strings"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

// A budget is the bytes that a workbook may still turn into.
type budget int64

// newBudget returns the budget of a file of some size. Real workbooks inflate about
// ten times, and this leaves room for dull ones.
func newBudget(size int, limits mdp.Limits) budget {
	room := 16<<20 + 100*int64(size)
	if limits.Bytes > 0 {
		room = min(room, limits.Bytes)
	}
	return budget(room)
}

func (b *budget) spend(n int64) error {
	if n < 0 || n > int64(*b) {
		return fmt.Errorf("the workbook is %w: it unpacks to more than --max-bytes, or to far more than its size; "+
			"save its sheets as CSV", rat.ErrLimit)
	}
	*b -= budget(n)
	return nil
}

// An entry is a sheet, and the part of the archive that holds it.
type entry struct{ name, path string }

// A vetter looks at a workbook before the library unpacks it.
type vetter struct {
	ctx   context.Context
	parts map[string]*zip.File
	room  *budget
}

// vet bounds what the library will unpack and decode, and lists the sheets.
func vet(ctx context.Context, packed []byte, room *budget) ([]entry, error) {
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // no path is ever used
		return nil, damaged(err)
	}
	v := vetter{ctx: ctx, parts: map[string]*zip.File{}, room: room}
	unpacked := *room // the cells have a budget of the same size
	for _, file := range archive.File {
		if err := unpacked.spend(int64(file.UncompressedSize64)); err != nil { // zip holds a member to this size
			return nil, err
		}
		if v.parts[partName(file.Name)] != nil {
			return nil, damaged(fmt.Errorf("it has the part %q twice", file.Name))
		}
		v.parts[partName(file.Name)] = file
	}
	for _, name := range decodedParts {
		if err := v.eachElement(name, func(xml.StartElement) {}); err != nil {
			return nil, err
		}
	}
	return v.listSheets()
}

// decodedParts are those that the library holds as structures, beside those that listSheets reads.
var decodedParts = []string{
	"[content_types].xml", "xl/sharedstrings.xml", "xl/styles.xml", "xl/theme/theme1.xml", "xl/calcchain.xml",
}

// partName spells the name of a part in one way: its case does not matter.
func partName(name string) string { return strings.ToLower(strings.ReplaceAll(name, `\`, "/")) }

// eachElement calls see on the elements of a part, if there is one, and charges for the memory that they will take.
func (v vetter) eachElement(name string, see func(xml.StartElement)) error {
	const elementSize = 32
	file := v.parts[partName(name)]
	if file == nil {
		return nil
	}
	part, err := file.Open()
	if err != nil {
		return damaged(err)
	}
	defer part.Close()
	return eachToken(v.ctx, part, func(token xml.Token) error {
		element, ok := token.(xml.StartElement)
		if !ok {
			return nil
		}
		see(element)
		return v.room.spend(elementSize)
	})
}

// mostSheets bounds the sheets and their links, since the library compares each with each.
const mostSheets = 1 << 12

var errManySheets = fmt.Errorf("the workbook is %w: it has over %d sheets; save its tables as CSV",
	rat.ErrLimit, mostSheets)

// links returns the parts that a part refers to, by the id of each link and by the last word of its type.
func (v vetter) links(from string) (byID, byType map[string]string, err error) {
	byID, byType = map[string]string{}, map[string]string{}
	folder, base := path.Split(from)
	count := 0
	err = v.eachElement(folder+"_rels/"+base+".rels", func(link xml.StartElement) {
		target := strings.ReplaceAll(attribute(link, "Target"), `\`, "/")
		if !path.IsAbs(target) {
			target = folder + target
		}
		target = strings.TrimPrefix(path.Clean(target), "/")
		byID[attribute(link, "Id")] = target
		byType[path.Base(attribute(link, "Type"))] = target
		count++
	})
	if count > 2*mostSheets {
		return nil, nil, errManySheets
	}
	return byID, byType, err
}

// listSheets follows the links from the archive to its list of sheets, and on to each sheet.
func (v vetter) listSheets() (entries []entry, err error) {
	_, roots, err := v.links("")
	if err != nil {
		return nil, err
	}
	index := roots["officeDocument"]
	paths, _, err := v.links(index)
	if err != nil {
		return nil, err
	}
	err = v.eachElement(index, func(element xml.StartElement) {
		if element.Name.Local == "sheet" {
			entries = append(entries, entry{attribute(element, "name"), paths[attribute(element, "id")]})
		}
	})
	if err != nil {
		return nil, err
	}
	return entries, checkEntries(entries)
}

func checkEntries(entries []entry) error {
	if len(entries) == 0 {
		return damaged(errors.New("it lists no sheets"))
	}
	if len(entries) > mostSheets {
		return errManySheets
	}
	isListed := map[string]bool{} // a part is charged for once, so it is read once
	for _, e := range entries {
		if isListed[partName(e.path)] {
			return damaged(fmt.Errorf("it lists the sheet %q twice", e.name))
		}
		isListed[partName(e.path)] = true
	}
	return nil
}
