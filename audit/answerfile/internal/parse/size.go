package parse

import (
	"errors"
	"fmt"

	"dmdpcert/rat"
)

// A small file may unpack to a great deal. So nothing is kept that is far longer than an
// answer for the model. Where it is one member among others, those can still be read.

const (
	// spare is how much longer than an answer a list may be and still be read, so that an
	// error about a list of the wrong length can give that length.
	spare = 1 << 14
	// mostFields is how many entries an array or a table may have for each that an answer needs.
	mostFields = 32
	// nodeCost is about how many transitions take the memory of one node.
	nodeCost = 10
)

var errTooLong = errors.New("far more entries than the model has states and actions: " +
	"check that it is an answer for this model")

// fits reports whether a list of some length, with so many entries at all depths, may be an answer.
func (p *parser) fits(length, entries int) bool {
	longest := 2*p.Longest + spare
	return p.Longest == 0 || length <= longest && entries/mostFields <= longest
}

// fitsShape is [parser.fits] for an array.
func (p *parser) fitsShape(shape []int) bool {
	length, entries := 0, 1
	for _, size := range shape {
		length = max(length, size)
		entries *= size
	}
	return p.fits(length, entries)
}

// tooLong returns the error for a file that has stopped fitting at a line.
func (p *parser) tooLong(line int) error { return p.ErrorAt(line, "the file has %w", errTooLong) }

// admit is keep for the nodes of a line that has brought a list to some length, which must fit.
func (p *parser) admit(nodes, length, line int) error {
	if !p.fits(length, 0) {
		return p.tooLong(line)
	}
	return p.keep(nodes)
}

// keep counts nodes that stay in memory against the limit on transitions.
func (p *parser) keep(nodes int) error {
	most := p.Limits.Transitions / nodeCost
	if nodes < 0 || nodes > most-p.nodes {
		return p.Errorf(nil, "the answer is %w: it has more than %d entries; raise --max-transitions if it is meant",
			rat.ErrLimit, most)
	}
	p.nodes += nodes
	return nil
}

// overlong is why a member that does not fit is not read.
var overlong = fmt.Sprint("has ", errTooLong)
