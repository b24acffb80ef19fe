package jsonstream

import "hash/maphash"

// A number or a name of up to freeBytes is part of the fixed cost of its entry.
// Every number that a 64-bit program prints is that short.
const freeBytes = 256

const bytesInAMapEntry = 48

// A meter reports the memory that the input makes its reader hold.
type meter struct {
	hold  func(bytes int) error
	seed  maphash.Seed
	texts map[uint64]bool // hashes of the long strings so far
}

// Meter makes r call hold with the size of each long number, each long string that
// is new, and all that r itself keeps. An error from hold ends the reading.
// A later call replaces hold.
func (r *Reader) Meter(hold func(bytes int) error) {
	if r.meter.texts == nil {
		r.meter = meter{seed: maphash.MakeSeed(), texts: map[uint64]bool{}}
	}
	r.meter.hold = hold
}

func (r *Reader) hold(bytes int) error {
	if r.meter.hold == nil {
		return nil
	}
	if err := r.meter.hold(bytes); err != nil {
		return r.Errorf("%w", err)
	}
	return nil
}

// holdText counts a string once, since a name is stored once however often it is used.
func (r *Reader) holdText(text []byte) error {
	if r.meter.hold == nil {
		return nil
	}
	hash := maphash.Bytes(r.meter.seed, text)
	if r.meter.texts[hash] {
		return nil
	}
	r.meter.texts[hash] = true
	return r.hold(len(text))
}
