package parse

import (
	"io"
	"regexp"
	"sync"

	"dmdpcert/internal/input/matfile"
	"dmdpcert/internal/input/npy"
)

// The forms of answer, each with the test that tells it.

var binaryForms = []struct {
	magic string
	read  func(*parser, io.Reader) error
}{
	{npy.Magic, (*parser).readArray},
	{npy.ArchiveMagic, (*parser).readArchive},
	{matfile.Magic, (*parser).readMat},
	{"X\n\x00\x00\x00", (*parser).readRDS},
	{"RDX2\nX\n", (*parser).readRData},
	{"RDX3\nX\n", (*parser).readRData},
	{matfile.MagicHDF5, refuse(matfile.ErrHDF5.Error())},
	{"HDF5-based Julia", refuse("this is a JLD2 file: save the answer with writedlm or CSV.write")},
	{"\x89HDF", refuse("this is an HDF5 file: save the answer as CSV, JSON or .npy")},
	{"PAR1", refuse("this is a Parquet file: save the answer as CSV or JSON")},
	{"\x80\x03", refuse(pickled)},
	{"\x80\x04", refuse(pickled)},
	{"\x80\x05", refuse(pickled)},
}

const pickled = "this is a pickle, which only Python can read: save the answer as CSV, JSON or .npy"

func refuse(why string) func(*parser, io.Reader) error {
	return func(p *parser, _ io.Reader) error { return p.Errorf(nil, "%s", why) }
}

// lazy compiles a pattern when it is first used, since most runs of the program read no answer.
func lazy(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}

// begins returns a test of the opening of a text.
func begins(pattern string) func(text []byte) bool {
	re := lazy(pattern)
	return func(text []byte) bool { return re().Match(text[:min(len(text), opening)]) }
}

// textForms are tried in order. What none of them claims is a table with delimiters.
var textForms = []struct {
	claims func(text []byte) bool
	read   func(*parser, io.Reader) error
}{
	{
		begins(`^(optimal|within|stopped): .* rounds?\)\n`),
		refuse("this is the shortened output of solve: audit what --json or --table writes"),
	},
	{
		begins(`^\s*digraph\b`),
		refuse("this is a drawing in the Dot language: export the strategy with type=actions or type=indices"),
	},
	{
		begins(`^(?:RDA[23]\n)?A\n[23]\n\d{6}\n\d{6}\n`),
		refuse("this is R's data file as text: save it with ascii = FALSE"),
	},
	{isStormText, (*parser).readStormText},
	{isPrismLog, (*parser).readPrismLog},
	{isResultLog, (*parser).readPrismLog},
	{isStormpyText, byLines((*parser).readStormpyText)},
	{isPrismSparseMatlab, byLines((*parser).readPrismSparseMatlab)},
	{isOctaveText, (*parser).readOctaveText},
	{isMatlabDisplay, (*parser).readMatlabDisplay},
	{isJuliaDisplay, byLines((*parser).readJuliaDisplay)},
	{isRPrintout, (*parser).readRPrintout},
	{isCaptioned, (*parser).readCaptioned},
	{isInline, byLines((*parser).readInline)},
	{isSeries, byLines((*parser).readSeries)},
	{isLiteral, (*parser).readLiteral},
	{isSentences, byLines((*parser).readSentences)},
	{isPrismList, (*parser).readPrismList},
	{isFrame, byLines((*parser).readFrame)},
}
