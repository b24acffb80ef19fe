package matrix

import (
	"bytes"
	"context"
	"errors"
	"io"
	"slices"

	"dmdpcert/internal/input/table"
	"dmdpcert/mdp"
	"dmdpcert/mdp/modelfile/internal/source"
)

// ErrWords says that a text is no matrix, since a column other than its first is all words.
var ErrWords = errors.New("a matrix has only numbers beside the names of its rows, and this has a column of words")

// A row is a line of a text that is not empty and no comment.
type row struct {
	rest   table.Splitter // from the row on
	first  string         // its first cell
	filled int            // cells up to the last that is not empty
	parted bool           // an empty line comes before it
}

// cells splits the row again. The result is valid until the next call.
func (r *textReader) cells(of row) [][]byte {
	r.splitter.Text = of.rest.Text
	cells, _ := r.splitter.Next() // it was split before
	return cells
}

func (r row) line() int32 { return int32(r.rest.NextLine()) }

type textReader struct {
	ctx      context.Context
	b        *mdp.Builder
	file     source.File
	name     string
	splitter table.Splitter
	numbers  table.Numbers
	stored   int // cells so far
}

// ReadText reads a matrix with a row on each line, with or without names beside and
// above it. Matrices of one size with empty lines between them give three axes.
func ReadText(ctx context.Context, b *mdp.Builder, file source.File, name string, mark byte) (*Array, error) {
	r := &textReader{ctx: ctx, b: b, file: file, name: name}
	r.numbers = table.Numbers{Limits: b.Limits().Numbers, Mark: mark, Money: true}
	rows, err := r.readRows()
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(rows, r.hasNumber) {
		return nil, file.Errorf("there are no numbers here: " +
			"give a matrix, or a table with a header such as state,action,reward")
	}
	if r.hasColumnOfWords(rows) {
		return nil, file.Errorf("%w", ErrWords)
	}
	a, err := r.readBlocks(r.blocks(rows))
	if err != nil {
		return nil, err
	}
	if line, err := r.numbers.Check(r.splitter.Delimiter); err != nil {
		return nil, a.Errorf(int32(line), "%w", err)
	}
	a.DecimalComma = r.numbers.HasDecimalComma()
	return a, nil
}

// readRows reads the whole text, since what its first rows mean depends on the others.
func (r *textReader) readRows() ([]row, error) {
	t, err := r.file.OpenTable(r.b.Limits(), func([]string) int { return 0 })
	if err != nil {
		return nil, err
	}
	mayBeDecimal := t.Guessed && t.Delimiter == ',' && r.numbers.Mark == ','
	if mayBeDecimal && !bytes.Contains(t.Sample().Text, []byte(`"`)) {
		t.Delimiter = ';' // one column of numbers with decimal commas
	}
	if t.Guessed && bytes.Contains(t.Sample().Text, []byte("[,1]")) { // as R prints a matrix
		t.Delimiter = table.Blanks
	}
	r.splitter.Delimiter = t.Delimiter
	var rows []row
	parted := false
	for {
		block, err := t.Block(new([]byte))
		if err == io.EOF {
			return rows, nil
		}
		if err != nil {
			return nil, err
		}
		for len(block.Text) > 0 {
			next := row{rest: block, parted: parted}
			cells, err := block.Next()
			if err != nil && len(rows) == 0 { // a title may use quotes as prose does
				block.Skip(len(firstLine(block.Text)), 0)
				continue
			}
			if err != nil {
				return nil, &mdp.InputError{File: r.file.Name, Line: block.Line, Err: err}
			}
			parted = table.Empty(cells) || isComment(cells[0])
			if !parted {
				next.first = label(cells[0])
				next.filled = len(withoutLastEmpty(cells))
				rows = append(rows, next)
			}
		}
		if err := r.b.CheckSize(0, len(rows)); err != nil {
			return nil, err
		}
	}
}

// label returns the name in a cell. R prints the number of a row as [1,], and of a column as [,1].
func label(cell []byte) string {
	if bytes.HasPrefix(cell, []byte("[,")) || bytes.HasSuffix(cell, []byte(",]")) {
		cell = bytes.Trim(cell, "[,]")
	}
	return string(table.Name(cell))
}

func firstLine(text []byte) []byte {
	for line := range bytes.Lines(text) {
		return line
	}
	return nil
}

func isComment(first []byte) bool {
	isMarked := len(first) > 0 && (first[0] == '#' || first[0] == '%')
	return isMarked && Special(first) == Finite && !table.IsErrorValue(first)
}

func withoutLastEmpty(cells [][]byte) [][]byte {
	for len(cells) > 0 && table.Empty(cells[len(cells)-1:]) {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// isNumber reports whether a cell holds a number, NaN or an infinity.
func isNumber(cell []byte) bool {
	_, err := (&table.Numbers{Money: true}).Parse(cell, false, 0)
	return err == nil || Special(cell) != Finite
}

func (r *textReader) hasNumber(of row) bool { return slices.ContainsFunc(r.cells(of), isNumber) }

// hasColumnOfWords reports whether the second cell is a word in most rows that have a number.
func (r *textReader) hasColumnOfWords(rows []row) bool {
	words, numbers := 0, 0
	for _, next := range rows[:min(len(rows), 50)] {
		switch {
		case next.filled < 2 || !r.hasNumber(next):
		case isName(label(r.cells(next)[1])):
			words++
		default:
			numbers++
		}
	}
	return words > numbers+1 || words > 0 && numbers == 0
}

// blocks splits the rows at empty lines if that leaves matrices of one size, each
// with its titles and header. Otherwise the empty lines mean nothing.
func (r *textReader) blocks(rows []row) []block {
	var parts [][]row
	start := 0
	endsMatrix := func(end int) bool { return rows[end].parted && end-start > 1 && r.hasNumber(rows[end-1]) }
	for end := 1; end <= len(rows); end++ {
		if end == len(rows) || endsMatrix(end) {
			parts = append(parts, rows[start:end])
			start = end
		}
	}
	var blocks []block
	for _, part := range parts {
		k := r.frame(part)
		hasEmptyLine := slices.ContainsFunc(k.rows[1:], isParted)
		if hasEmptyLine || len(blocks) > 0 && k.shape() != blocks[0].shape() {
			return []block{r.frame(rows)}
		}
		blocks = append(blocks, k)
	}
	if shape := blocks[0].shape(); len(blocks)*shape[0] == shape[1] { // together they are square
		return []block{r.frame(rows)}
	}
	return blocks
}

func isParted(r row) bool { return r.parted }

func (r *textReader) readBlocks(blocks []block) (*Array, error) {
	var layers []*Array
	var titles Names
	for _, k := range blocks {
		a, err := r.readBlock(k)
		if err != nil {
			return nil, err
		}
		layers = append(layers, a)
		if k.title != "" {
			titles.Add(k.title)
		}
	}
	if len(layers) == 1 {
		return layers[0], nil
	}
	if len(titles.List) < len(layers) {
		return Stack(layers, nil)
	}
	return Stack(layers, titles.List)
}

func (r *textReader) readBlock(k block) (*Array, error) {
	shape := k.shape()
	a := &Array{Name: r.name, File: r.file.Name, Shape: shape[:], countingTop: k.countingTop, Costs: k.costs}
	a.Labels[1] = k.header
	a.MayBeVector = r.splitter.Delimiter == ',' && k.width == 2
	if shape[0] == 0 || shape[1] == 0 {
		return nil, a.Errorf(0, "there are names and no numbers here")
	}
	r.learn(k)
	for i, next := range k.rows {
		if err := r.ctx.Err(); err != nil {
			return nil, err
		}
		cells := r.cells(next)
		if next.filled > k.width || len(cells) < k.width {
			return nil, a.Errorf(next.line(), "the matrix is %d cells wide, and this line %d: make all rows "+
				"equally long, and give each matrix a file or a sheet of its own", k.width, next.filled)
		}
		if k.labelled == 1 {
			a.Labels[0] = append(a.Labels[0], next.first)
		}
		place := Cell{At: [MostAxes]int32{int32(i)}, Line: next.line()}
		if err := r.readCells(a, place, cells[k.labelled:k.width]); err != nil {
			return nil, err
		}
	}
	return a, nil
}

// learn finds the decimal mark in the first rows.
func (r *textReader) learn(k block) {
	const rows, columns = 50, 200
	for _, next := range k.rows[:min(len(k.rows), rows)] {
		cells := r.cells(next)
		for _, cell := range cells[k.labelled:min(len(cells), columns)] {
			r.numbers.Learn(cell, false)
		}
	}
}

// readCells adds the cells of a row. c has its place.
func (r *textReader) readCells(a *Array, c Cell, cells [][]byte) error {
	for column, text := range cells {
		c.At[1] = int32(column)
		c.Number = Number{Kind: Special(text)}
		if table.Empty(cells[column : column+1]) {
			a.addGap(c)
			continue
		}
		if c.Kind == Finite {
			var err error
			c.Value, err = r.numbers.Parse(text, false, int(c.Line))
			if err != nil {
				return a.Errorf(c.Line, "%w", err)
			}
		}
		if !c.IsZero() {
			if len(a.Cells) == cap(a.Cells) {
				a.Cells = slices.Grow(a.Cells, len(a.Cells)) // append alone would copy a large slice more often
			}
			a.Cells = append(a.Cells, c)
			r.stored++
		}
	}
	return r.b.CheckSize(0, r.stored)
}

func (a *Array) addGap(c Cell) {
	if len(a.gaps) > 0 {
		last := &a.gaps[len(a.gaps)-1]
		if last.At[0] == c.At[0] && last.At[1]+last.length == c.At[1] {
			last.length++
			return
		}
	}
	c.Kind = Missing
	a.gaps = append(a.gaps, gap{c, 1})
}
