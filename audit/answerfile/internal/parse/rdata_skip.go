package parse

import "io"

// A workspace holds more than data. Nothing in the format gives the size of an object,
// so each kind must be walked through, as ReadItem in R's serialize.c does.
const (
	rClosure     = 3
	rEnvironment = 4
	rPromise     = 5
	rCall        = 6
	rSpecial     = 7
	rBuiltin     = 8
	rComplex     = 15
	rDots        = 17
	rExpression  = 20
	rBytecode    = 21
	rPointer     = 22
	rWeak        = 23
	rRaw         = 24
	rS4          = 25

	rPairsWithAttributes = 239 // this and the next three stand only within bytecode
	rCallWithAttributes  = 240
	rSharedUse           = 243
	rSharedDefinition    = 244

	rBaseEnvironment, rEmptyEnvironment = 241, 242
	rPersistent, rPackage, rNamespace   = 247, 248, 249
	rBaseNamespace, rMissingArgument    = 250, 251
	rUnbound, rGlobalEnvironment        = 252, 253
)

const rOther = "is no vector, matrix, list or data frame: save the answer as one of these, or use write.csv"

var (
	rLinked = []int{rPairs, rClosure, rPromise, rCall, rDots}
	// rWidths gives the bytes in each element of a vector.
	rWidths = map[int]int64{rLogical: 4, rInt: 4, rReal: 8, rComplex: 16, rRaw: 1, rSpecial: 1, rBuiltin: 1}
)

// passOver reads an object that is no data, whose flags have been read.
func (r *rReader) passOver(flags, depth int) *rObject {
	kind := flags & 0xff
	o := &rObject{unread: rOther, isFunction: kind == rClosure || kind == rSpecial || kind == rBuiltin}
	switch kind {
	case rClosure, rPromise, rCall, rDots:
		r.pairs(flags, depth)
		return o
	case rEnvironment:
		r.word() // whether it is locked
		r.references = append(r.references, o)
		r.skipElements(rList, 4, depth) // its parent, variables, hash table and attributes
	case rPersistent, rPackage, rNamespace:
		r.word()
		r.skipElements(rStrings, r.word(), depth)
		r.references = append(r.references, o)
	case rPointer:
		r.references = append(r.references, o)
		r.skipElements(rList, 2, depth)
	case rWeak:
		r.references = append(r.references, o)
	case rSpecial, rBuiltin, rComplex, rRaw, rExpression:
		r.skipElements(kind, r.word(), depth)
	case rBytecode:
		r.word() // how many calls are shared
		r.skipBytecode(depth)
	case rS4, rBaseEnvironment, rEmptyEnvironment, rBaseNamespace, rMissingArgument, rUnbound, rGlobalEnvironment:
	default:
		r.fail(errRDamaged)
	}
	if flags&rHasAttributes != 0 {
		r.object(depth + 1)
	}
	return o
}

// skipElements passes over the content of a vector or a list, and keeps nothing.
func (r *rReader) skipElements(kind, length, depth int) {
	if length < 0 {
		r.fail(errRDamaged)
	}
	if width := rWidths[kind]; width > 0 && r.err == nil {
		_, err := io.CopyN(io.Discard, r.in, width*int64(length))
		r.failToRead(err)
		return
	}
	for kept := r.nodes; length > 0 && r.err == nil; length-- {
		references := len(r.references)
		r.object(depth + 1)
		kept += len(r.references) - references // these alone stay
		r.nodes = kept
	}
}

// skipBytecode passes over instructions and their constants, each of which follows its type.
func (r *rReader) skipBytecode(depth int) {
	r.object(depth + 1)
	for n := r.word(); n > 0 && r.err == nil; n-- {
		if kind := r.word(); kind == rBytecode {
			r.skipBytecode(depth + 1)
		} else {
			r.skipConstant(kind, depth+1)
		}
	}
}

// skipConstant passes over a constant of bytecode. A call among them is a linked list.
func (r *rReader) skipConstant(kind, depth int) {
	for ; r.err == nil; kind = r.word() {
		if kind == rSharedDefinition {
			r.word() // its place
			kind = r.word()
		}
		switch kind {
		case rSharedUse:
			r.word()
			return
		case rPairsWithAttributes, rCallWithAttributes:
			r.object(depth + 1)
		case rPairs, rCall:
		default:
			r.object(depth + 1)
			return
		}
		r.object(depth + 1) // the tag
		r.skipConstant(r.word(), depth+1)
	}
}
