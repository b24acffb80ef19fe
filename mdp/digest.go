package mdp

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"slices"
	"strings"
	"sync/atomic"

	"dmdpcert/internal/trusted/compact"
	"dmdpcert/internal/trusted/par"
	"dmdpcert/internal/trusted/prefetch"
)

// Digest returns "sha256:" and the hash of the model's canonical form, which
// docs/certificate.md defines. It covers all that optimal values depend on, and
// not the order or spelling of the input, the initial states or the labels.
func (m *Model) Digest(ctx context.Context) (string, error) {
	if m.States() == 0 {
		return "", errors.New("mdp: there is no model to take the digest of")
	}
	if known := m.digest.Load(); known != nil {
		return *known, nil
	}
	order, err := m.states.Order(ctx)
	if err != nil {
		return "", err
	}
	form := newCanonicalForm(m, order)
	writers := par.NewPool(func() *canonicalWriter { return form.newWriter(ctx) })

	hash := sha256.New()
	hash.Write(form.newWriter(ctx).head())
	grain := par.Grain(m.States(), 8*(m.States()+m.Transitions()))
	err = par.Write(ctx, hash, m.States(), grain, func(buf []byte, lo, hi int) []byte {
		w := writers.Get()
		defer writers.Put(w)
		const group = 128 // states whose memory is fetched together
		for states := range slices.Chunk(form.order[lo:hi], group) {
			w.prefetch(states)
			for s, name := range m.states.Each(states) {
				buf = w.appendState(buf, s, name)
			}
		}
		return buf
	})
	if err != nil {
		return "", err
	}
	if stopped := form.stopped.Load(); stopped != nil {
		return "", *stopped
	}
	digest := "sha256:" + hex.EncodeToString(hash.Sum(nil))
	m.digest.Store(&digest)
	return digest, nil
}

// A canonicalForm holds the canonical order of a model's states and action names.
type canonicalForm struct {
	m        *Model
	order    []int32 // the states
	rank     []int32 // by state: its place in order
	nameRank []int32 // by action name

	stopped atomic.Pointer[error] // set if a long number was left out, because the context ended
}

func newCanonicalForm(m *Model, order []int32) *canonicalForm {
	nameOrder := orderOfNames(len(m.table.ActionNames), func(i int) string { return m.table.ActionNames[i] })
	return &canonicalForm{m: m, order: order, rank: inverse(order), nameRank: inverse(nameOrder)}
}

// orderOfNames sorts 0 to n-1 by the length of their names and then by bytes, so 2 comes before 10.
func orderOfNames(n int, name func(int) string) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	slices.SortFunc(order, func(i, j int32) int {
		a, b := name(int(i)), name(int(j))
		if len(a) != len(b) {
			return len(a) - len(b)
		}
		return strings.Compare(a, b)
	})
	return order
}

// A canonicalWriter writes lines of the canonical form, on one goroutine.
type canonicalWriter struct {
	*canonicalForm
	numbers *canonicalNumbers
	speller *compact.Speller

	// Scratch for sorting. Each is a rank in the high half, and what has that rank in the low half.
	actions, successors []int64

	firstActions, targets []int32 // scratch for prefetch
}

func (f *canonicalForm) newWriter(ctx context.Context) *canonicalWriter {
	numbers := &canonicalNumbers{ctx: ctx, stopped: &f.stopped}
	speller := compact.NewSpeller(&f.m.table, numbers.append)
	return &canonicalWriter{canonicalForm: f, numbers: numbers, speller: speller}
}

// head returns the first line.
func (w *canonicalWriter) head() []byte {
	buf := []byte("dmdpcert-model 1 " + w.m.Objective())
	buf = w.numbers.append(buf, w.m.discount)
	if w.m.mustEnd {
		buf = append(buf, " must_end"...)
	}
	return append(buf, '\n')
}

// prefetch brings into the cache what is written of some states, which may lie far apart. It decides nothing.
func (w *canonicalWriter) prefetch(states []int32) {
	const mostFetched = 16 // successors of a state; the reads of a longer row overlap as they are
	table := &w.m.table
	w.firstActions = w.firstActions[:0]
	for _, s := range states {
		if !w.m.Terminal(int(s)) {
			w.firstActions = append(w.firstActions, table.FirstAction[s])
		}
	}
	table.Prefetch(w.firstActions)
	w.targets = w.targets[:0]
	for _, s := range states {
		successors := table.SuccessorsOfStates(int(s), int(s)+1)
		w.targets = append(w.targets, successors[:min(len(successors), mostFetched)]...)
	}
	prefetch.Read(w.rank, w.targets)
}

// appendState appends the line of state s, and one for each of its actions.
func (w *canonicalWriter) appendState(buf []byte, s int, name []byte) []byte {
	buf = append(buf, "s "...)
	buf = appendName(buf, name)
	buf = append(buf, '\n')

	w.actions = w.actions[:0]
	first, end := w.m.ActionRange(s)
	for a := first; a < end; a++ {
		w.actions = append(w.actions, int64(w.nameRank[w.m.table.ActionName[a]])<<32|int64(a))
	}
	sortKeys(w.actions)
	for _, key := range w.actions {
		buf = w.appendAction(buf, int(uint32(key)))
	}
	return buf
}

func (w *canonicalWriter) appendAction(buf []byte, a int) []byte {
	action := w.m.table.Action(a)
	buf = append(buf, "a "...)
	buf = appendName(buf, w.m.ActionName(a))
	buf = w.speller.AppendReward(buf, action)

	w.successors = w.successors[:0]
	for k, t := range w.m.Successors(a) {
		w.successors = append(w.successors, int64(w.rank[t])<<32|int64(k))
	}
	sortKeys(w.successors)
	for _, key := range w.successors {
		buf = append(buf, ' ')
		buf = appendHex(buf, uint64(key>>32))
		buf = w.speller.AppendProbability(buf, action, int(uint32(key)))
	}
	if w.m.time != Discrete && action.Duration().Cmp(one) != 0 {
		buf = w.numbers.append(append(buf, "\nt"...), action.Duration())
	}
	return append(buf, '\n')
}

func sortKeys(keys []int64) {
	if !slices.IsSorted(keys) {
		slices.Sort(keys)
	}
}

// appendName appends the length of a name, a colon and the name.
func appendName[Text string | []byte](buf []byte, name Text) []byte {
	buf = appendHex(buf, uint64(len(name)))
	buf = append(buf, ':')
	return append(buf, name...)
}
