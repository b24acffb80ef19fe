package certify

import (
	"encoding/binary"
	"sync"

	"dmdpcert/rat"
)

// The standing of an action depends only on its question: the class of its state,
// its reward, its duration and its spread. The states of a class ask the same few again and again.

// A memory holds one goroutine's recent answers.
type memory struct {
	key    []byte // scratch
	recent map[string]standing
}

// recall returns decide(s, a), or the answer that it gave to the same question.
func (d *decider) recall(s, a int, decide func(s, a int) (standing, error)) (standing, error) {
	const (
		worthRemembering = 16 // states in a class
		mostRecent       = 1 << 16
	)
	if d.classes[d.classOf(s)].size < worthRemembering {
		return decide(s, a)
	}
	question := d.roughQuestion(s, a)
	if found, ok := d.memory.recent[string(question)]; ok {
		return found, nil
	}
	key := string(question) // a copy, as decide may spell another
	found, err := decide(s, a)
	if d.memory.recent == nil || len(d.memory.recent) == mostRecent {
		d.memory.recent = map[string]standing{}
	}
	d.memory.recent[key] = found // after an error, no more is asked
	return found, err
}

// An answer is worked out once, for all the goroutines that ask its question.
type answer struct {
	once     sync.Once
	standing standing
	err      error
}

// onceForAll returns the result of work, which is costly, or the one that any
// goroutine got for the same question.
func (d *decider) onceForAll(s, a int, work func() (standing, error)) (standing, error) {
	if d.classes[d.classOf(s)].size == 1 { // then the question will hardly come again
		return work()
	}
	stored, _ := d.answers.LoadOrStore(string(d.question(s, a)), new(answer))
	shared := stored.(*answer)
	shared.once.Do(func() { shared.standing, shared.err = work() })
	return shared.standing, shared.err
}

// question spells the question of action a of state s. The result is valid until
// the next call, as is that of roughQuestion.
func (d *decider) question(s, a int) []byte {
	key := d.beginQuestion(s, a)
	for _, share := range d.w.spreads[0].of(&d.valuation, a, d.classOf) {
		key = appendKey(key, share.class, share.amount)
	}
	d.memory.key = key
	return key
}

// roughQuestion spells it with the successors as they come. That is quicker, and
// the only harm is that one question has several spellings.
func (d *decider) roughQuestion(s, a int) []byte {
	key := d.beginQuestion(s, a)
	for k, t := range d.successors(a) {
		key = appendKey(key, d.classOf(int(t)), d.m.Probability(a, k))
	}
	d.memory.key = key
	return key
}

func (d *decider) beginQuestion(s, a int) []byte {
	key := appendKey(d.memory.key[:0], d.classOf(s), d.gain(a))
	return appendKey(key, 0, d.clock.duration(a))
}

// appendKey spells a class and a number so that their end can be told, and no others are spelled alike.
func appendKey(key []byte, class int, x rat.Num) []byte {
	key = binary.AppendUvarint(key, uint64(class))
	if n, d, ok := x.Words(); ok {
		key = binary.AppendUvarint(key, uint64(d)) // never begins with 0
		return binary.AppendVarint(key, n)
	}
	key = append(key, 0)
	key = x.Append(key)
	return append(key, 0)
}
