package parse

import (
	"strconv"

	"dmdpcert/audit/answerfile/internal/content"
)

// compact reads a class, a state and attributes. The state of a sequence is its
// length, start and step. That of a wrapper or of deferred strings begins with the vector.
func (r *rReader) compact(depth int) *rObject {
	class := r.object(depth + 1).first().text()
	state := r.object(depth + 1)
	o := &rObject{unread: rOther}
	switch class {
	case "compact_intseq", "compact_realseq":
		o = r.sequence(state.texts)
	case "deferred_string", "wrap_integer", "wrap_logical", "wrap_real", "wrap_string":
		o = &rObject{texts: state.first().texts, unread: state.first().unread}
	}
	o.setAttributes(r.object(depth + 1))
	return o
}

func (r *rReader) sequence(state []string) *rObject {
	if len(state) != 3 {
		r.fail(errRDamaged)
		return &rObject{}
	}
	length, _ := content.Integer(state[0])
	start, _ := content.Integer(state[1])
	step, _ := content.Integer(state[2])
	if !r.fits(0, length) {
		return &rObject{unread: overlong}
	}
	texts := make([]string, r.reserve(length))
	for i := range texts {
		texts[i] = strconv.Itoa(start + i*step)
	}
	return &rObject{texts: texts}
}
