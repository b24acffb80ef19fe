// The checker never runs this file: it writes queries.

package modeljson

import (
	"fmt"

	"dmdpcert/internal/trusted/jsonstream"
	"dmdpcert/mdp"
)

// appendQuery appends the member "query", if the problem has one.
func (d document) appendQuery(buf []byte) []byte {
	q := d.p.Query()
	if q == nil {
		return buf
	}
	buf = fmt.Appendf(buf, ` "query": {"filter":%q`, q.Filter)
	if d.p.Criterion() == mdp.Average {
		buf = append(buf, `,"average":true`...)
	}
	if q.Complement {
		buf = append(buf, `,"complement":true`...)
	}
	if q.EndlessIsInfinite {
		buf = append(buf, `,"endless_is_infinite":true`...)
	}
	if t := q.Threshold; t != nil {
		buf = fmt.Appendf(buf, `,"threshold":{"relation":%q,"bound":%s}`, t.Relation, jsonstream.AppendNumber(nil, t.Bound))
	}
	buf = append(buf, `,"states":[`...)
	for k, s := range q.States {
		buf = appendComma(buf, k)
		buf = jsonstream.AppendString(buf, d.p.Model().StateName(s))
	}
	return append(buf, "]},"+d.newLine...)
}
