package workbook

import (
	"archive/zip"
	"bytes"
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"dmdpcert/mdp"
	"dmdpcert/rat"
)

const (
	relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	mainSpace = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`
	linkSpace = ` xmlns="http://schemas.openxmlformats.org/package/2006/relationships"`
)

// A draft is the XML within the parts of a workbook with one sheet.
type draft struct {
	rows, shared, settings, moreSheets string
	format                             string // of style 1; style 2 is a built-in date, and 3 a built-in time
}

func (d draft) pack(t testing.TB) []byte {
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	for _, part := range [][2]string{
		{"_rels/.rels", `<Relationships` + linkSpace + `><Relationship Id="w" Type="` + relations +
			`/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook` + mainSpace + ` xmlns:r="` + relations + `">` + d.settings +
			`<sheets><sheet name="a name that is longer than Excel allows" r:id="s"/>` + d.moreSheets + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships` + linkSpace + `><Relationship Id="s" Target="s.xml"/></Relationships>`},
		{"xl/s.xml", `<worksheet` + mainSpace + `><sheetData>` + d.rows + `</sheetData></worksheet>`},
		{"xl/sharedStrings.xml", `<sst` + mainSpace + `>` + d.shared + `</sst>`},
		{"xl/styles.xml", `<styleSheet` + mainSpace + `><numFmts><numFmt numFmtId="164" formatCode='` + d.format +
			`'/></numFmts><cellXfs><xf/><xf numFmtId="164"/><xf numFmtId="14"/><xf numFmtId="20"/></cellXfs></styleSheet>`},
	} {
		member, err := archive.Create(part[0])
		require.NoError(t, err)
		_, err = member.Write([]byte(part[1]))
		require.NoError(t, err)
	}
	require.NoError(t, archive.Close())
	return file.Bytes()
}

func (d draft) read(t testing.TB) ([]Sheet, error) {
	return Read(t.Context(), bytes.NewReader(d.pack(t)), mdp.Limits{})
}

func TestACellIsWhatASpreadsheetHolds(t *testing.T) {
	const (
		first       = `<c t="s"><v>0</v></c>`
		styled      = `<c s="1"><v>46023</v></c>`
		recalculate = `<calcPr fullCalcOnLoad="1"/>`
	)
	for name, e := range map[string]struct {
		draft
		kind Kind
		text string
	}{
		"17 digits":          {draft{rows: `<c><v>0.69999999999999996</v></c>`}, Number, "0.7"},
		"three decimals":     {draft{rows: `<c><v>1.125</v></c>`}, Number, "1.125"},
		"tiny":               {draft{rows: `<c><v>1E-300</v></c>`}, Number, "1e-300"},
		"runs":               {draft{rows: `<c t="inlineStr"><is><r><t>S</t></r><r><t>1</t></r></is></c>`}, Text, "S1"},
		"phonetic reading":   {draft{rows: first, shared: `<si><t>加熱</t><rPh><t>カネツ</t></rPh></si>`}, Text, "加熱"},
		"escape":             {draft{rows: first, shared: `<si><t>a_x005F_x0041_b_x000D_</t></si>`}, Text, "a_x0041_b\r"},
		"escaped pair":       {draft{rows: first, shared: `<si><t>a_xD83D__xDE00_</t></si>`}, Text, "a😀"},
		"escape in a result": {draft{rows: `<c t="str"><f>B1</f><v>a_x005F_x0041_b</v></c>`}, Text, "a_x0041_b"},
		"truth":              {draft{rows: `<c t="b"><v>1</v></c>`}, Boolean, "TRUE"},
		"error":              {draft{rows: `<c t="e"><v>#REF!</v></c>`}, Error, "#REF!"},
		"result":             {draft{rows: `<c><f>1-1</f><v>0</v></c>`}, Number, "0"},
		"no result":          {draft{rows: `<c><f>1+1</f><v/></c>`}, Uncomputed, "#VALUE!"},
		"placeholder":        {draft{rows: `<c><f>1+1</f><v>0</v></c>`, settings: recalculate}, Uncomputed, "#VALUE!"},
		"supplied result":    {draft{rows: `<c><f>1+1</f><v>2</v></c>`, settings: recalculate}, Number, "2"},
		"date":               {draft{rows: `<c s="2"><v>46023</v></c>`}, Date, "2026-01-01"},
		"date and time":      {draft{rows: `<c s="2"><v>46023.5</v></c>`}, Date, "2026-01-01T12:00:00Z"},
		"own date":           {draft{rows: styled, format: `[$-409]d\-mmm;@`}, Date, "2026-01-01"},
		"text as a date":     {draft{rows: `<c s="2" t="inlineStr"><is><t>7</t></is></c>`}, Text, "7"},
		"time":               {draft{rows: `<c s="3"><v>0.25</v></c>`}, Number, "0.25"},
		"duration":           {draft{rows: styled, format: `[h]:mm`}, Number, "46023"},
		"accounting":         {draft{rows: styled, format: `_-* #,##0.00\ _D_M_-;[Red]0 "days"`}, Number, "46023"},
		"no such style":      {draft{rows: `<c s="9"><v>3</v></c>`}, Number, "3"},
		"date from 1904": {
			draft{rows: `<c s="2"><v>44561</v></c>`, settings: `<workbookPr date1904="1"/>`}, Date, "2026-01-01",
		},
	} {
		t.Run(name, func(t *testing.T) {
			e.rows = "<row>" + e.rows + "</row>"
			sheets, err := e.read(t)
			require.NoError(t, err)
			assert.Equal(t, []Cell{{Row: 1, Column: 1, Kind: e.kind, Text: e.text}}, sheets[0].Cells)
			assert.Equal(t, e.kind == Error || e.kind == Uncomputed, sheets[0].Cells[0].Err() != nil)
		})
	}
}

func TestALineOfTheTextIsARowOfTheSheet(t *testing.T) {
	sheets, err := draft{rows: `<row r="1"/><row r="2"><c r="B2" s="1"/><c><v>1</v></c><c r="E2"><v>2</v></c></row>` +
		`<row><c r="A3" s="1"/></row><row r="6"><c r="D6" t="inlineStr"><is><t>a"&#10;b</t></is></c></row>` +
		`<row><c r="C7"><v>3</v></c></row>`}.read(t)
	require.NoError(t, err)
	assert.Equal(t, "\n1,,2\n\n\n\n,\"a\"\" b\",\n3,,\n", string(sheets[0].CSV()))
	assert.Equal(t, "D6", sheets[0].Cells[2].Place())
}

func TestLongTextsOutsideTheCellsAreNoDamage(t *testing.T) {
	names := strings.Repeat(`<definedName name="n">`+strings.Repeat("A", 100)+`</definedName>`, 3000)
	_, err := draft{rows: oneRow, settings: "<definedNames>" + names + "</definedNames>"}.read(t)
	assert.NoError(t, err)
}

const oneRow = `<row><c><v>1</v></c></row>`

func TestDamageIsNeverAShorterSheet(t *testing.T) {
	for name, d := range map[string]draft{
		"broken XML":         {rows: oneRow + "</x>" + oneRow},
		"no such text":       {rows: `<row><c t="s"><v>1</v></c></row>`, shared: `<si><t>a</t></si>`},
		"negative text":      {rows: `<row><c t="s"><v>-1</v></c></row>`},
		"no number of text":  {rows: `<row><c t="s"><v>x</v></c></row>`, shared: `<si><t>a</t></si>`},
		"rows out of order":  {rows: `<row r="2"/><row r="1"><c><v>1</v></c></row>`},
		"cells out of order": {rows: `<row><c r="B1"><v>1</v></c><c r="A1"><v>1</v></c></row>`},
		"row too far":        {rows: `<row r="9999999999"><c><v>1</v></c></row>`},
		"no style":           {rows: `<row><c s="x"><v>1</v></c></row>`},
		"missing sheet":      {rows: oneRow, moreSheets: `<sheet name="n" r:id="none"/>`},
		"one part twice":     {rows: oneRow, moreSheets: `<sheet name="n" r:id="s"/>`},
		"endless text":       {rows: oneRow, shared: "<si><t>" + strings.Repeat("_x0041_", 1<<16) + "</t></si>"},
	} {
		_, err := d.read(t)
		assert.ErrorContains(t, err, "damaged", name)
	}
}

func TestASmallFileCannotFillTheMemory(t *testing.T) {
	var far strings.Builder
	for row := 1; row < 5000; row++ {
		fmt.Fprintf(&far, `<row><c r="A%d"><v>1</v></c></row>`, row)
	}
	for name, d := range map[string]draft{
		"blanks":      {rows: oneRow + strings.Repeat(" ", 24<<20)},
		"one far":     {rows: far.String() + `<row><c r="XFD5000"><v>1</v></c></row>`},
		"many sheets": {rows: oneRow, moreSheets: strings.Repeat("<sheet/>", mostSheets)},
		"empty texts": {rows: oneRow, shared: strings.Repeat("<si/>", 600_000)},
		"one text often": {
			rows:   strings.Repeat(`<row><c t="s"><v>0</v></c></row>`, 1000),
			shared: "<si><t>" + strings.Repeat("a", 30_000) + "</t></si>",
		},
	} {
		_, err := d.read(t)
		assert.ErrorIs(t, err, rat.ErrLimit, name)
	}
}

func TestReadingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := Read(ctx, bytes.NewReader(draft{rows: oneRow}.pack(t)), mdp.Limits{})
	assert.ErrorIs(t, err, context.Canceled)
}

func FuzzRead(f *testing.F) {
	f.Add(`<row r="2"><c r="B2" s="1"><v>1.5</v></c><c t="s"><f/><v>0</v></c></row>`, `<si><t>a</t></si>`, "d")
	f.Fuzz(func(t *testing.T, rows, shared, format string) {
		sheets, _ := draft{rows: rows, shared: shared, format: format}.read(t)
		for _, sheet := range sheets {
			last := sheet.Cells[len(sheet.Cells)-1]
			assert.Equal(t, int(last.Row), bytes.Count(sheet.CSV(), []byte("\n")))
		}
	})
}
