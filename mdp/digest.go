package mdp

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"dmdpcert/internal/trusted/par"
	"dmdpcert/rat"
)

// Digest returns "sha256:" and the hash of the model's canonical form, which
// docs/certificate.md defines. It covers all that optimal values depend on, and
// not the order or spelling of the input, the initial states or the labels.
func (m *Model) Digest(ctx context.Context) (string, error) {
	if known := m.digest.Load(); known != nil {
		return *known, nil
	}
	order := make([]int32, m.States())
	for s := range order {
		order[s] = int32(s)
	}
	slices.SortFunc(order, func(s, t int32) int { return compareNames(m.states.list[s], m.states.list[t]) })
	rank := make([]int32, len(order))
	for place, s := range order {
		rank[s] = int32(place)
	}
	hash := sha256.New()
	head := appendCanonical([]byte("dmdpcert-model 1 "+m.Objective()), m.discount)
	if m.mustEnd {
		head = append(head, " must_end"...)
	}
	hash.Write(append(head, '\n'))
	grain := par.Grain(len(order), 8*(len(order)+m.Transitions()))
	err := par.Write(ctx, hash, len(order), grain, func(buf []byte, lo, hi int) []byte {
		c := canonicalizer{m: m, rank: rank}
		for _, s := range order[lo:hi] {
			buf = c.appendState(buf, int(s))
		}
		return buf
	})
	if err != nil {
		return "", err
	}
	digest := "sha256:" + hex.EncodeToString(hash.Sum(nil))
	m.digest.Store(&digest)
	return digest, nil
}

// compareNames orders by length and then by bytes, so 2 comes before 10.
func compareNames(a, b string) int {
	return cmp.Or(cmp.Compare(len(a), len(b)), strings.Compare(a, b))
}

type canonicalizer struct {
	m       *Model
	rank    []int32 // of each state in canonical order
	actions []int   // scratch
	keys    []int64
}

func (c *canonicalizer) appendState(buf []byte, s int) []byte {
	m := c.m
	buf = append(appendName(append(buf, "s "...), m.StateName(s)), '\n')
	c.actions = c.actions[:0]
	for a, end := m.ActionRange(s); a < end; a++ {
		c.actions = append(c.actions, a)
	}
	slices.SortFunc(c.actions, func(a, b int) int { return compareNames(m.ActionName(a), m.ActionName(b)) })
	for _, a := range c.actions {
		buf = appendCanonical(appendName(append(buf, "a "...), m.ActionName(a)), m.Reward(a))
		c.keys = c.keys[:0]
		for k, t := range m.Successors(a) {
			c.keys = append(c.keys, int64(c.rank[t])<<32|int64(k))
		}
		slices.Sort(c.keys)
		for _, key := range c.keys {
			buf = strconv.AppendInt(append(buf, ' '), key>>32, 16)
			buf = appendCanonical(buf, m.Probability(a, int(uint32(key))))
		}
		buf = append(buf, '\n')
	}
	return buf
}

func appendName(buf []byte, name string) []byte {
	return append(append(strconv.AppendInt(buf, int64(len(name)), 16), ':'), name...)
}

// appendCanonical appends a space and n/d, in lowest terms and hexadecimal.
func appendCanonical(buf []byte, x rat.Num) []byte {
	x, buf = x.Reduce(), append(buf, ' ')
	if n, d, ok := x.Words(); ok {
		return strconv.AppendInt(append(strconv.AppendInt(buf, n, 16), '/'), d, 16)
	}
	n, d := x.Ints()
	return d.Append(append(n.Append(buf, 16), '/'), 16)
}
