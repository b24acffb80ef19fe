package content

import (
	"regexp"
	"slices"
	"strings"

	"dmdpcert/internal/input/table"
)

// A Role is what a member or a column holds.
type Role string

// The roles, as messages call them.
const (
	State       Role = "state"
	Policy      Role = "policy"
	Values      Role = "values"
	Q           Role = "Q-values"
	Probability Role = "probability"
)

// headings are the names that settle a role, as [table.Key] spells them.
var headings = map[Role]string{
	State: `state states s idstate idstatefrom stateid stateindex statename statenames stateids
		statefrom stateno statenumber`,
	Policy: `policy action actions a pi sigma idaction actionid actionindex actionname actionnames
		bestaction optimalaction optimalpolicy strategy`,
	Values: `value values v vf vstar valuefunction statevalue optimalvalue optimalvalues
		utility cost`,
	Q:           `q qvalue qvalues qtable qfunction qstar actionvalue actionvalues`,
	Probability: `probability prob p probaction`,
}

// hints are the words that suggest a role, as in recommended_action.
var hints = map[Role][]string{
	Policy: {"action", "actions", "policy", "decision", "choice", "move", "pi"},
	Values: {"value", "values", "utility", "utilities", "v", "u", "j"},
	Q:      {"q"},
}

var roles = func() map[string]Role {
	all := map[string]Role{}
	for r, names := range headings {
		for name := range strings.FieldsSeq(names) {
			all[name] = r
		}
	}
	return all
}()

var (
	word        = regexp.MustCompile(`[A-Z]?[a-z]+|[A-Z]+`)
	placeholder = regexp.MustCompile(`^(?:[VXx]|Var|Column)(\d+)$`)
	indexName   = regexp.MustCompile(`^(?:|unnamed\d+|index|level\d|row|id|i|name|node|from)$`)
)

// RoleOf returns the role that a name settles, or "".
func RoleOf(name string) Role { return roles[table.Key(name)] }

// Suggests reports whether a name that settles no role has a word for this one.
// With atEnd, that must be its last word.
func Suggests(name string, r Role, atEnd bool) bool {
	words := word.FindAllString(name, -1)
	if atEnd && len(words) > 1 {
		words = words[len(words)-1:]
	}
	return RoleOf(name) == "" && slices.ContainsFunc(words, func(w string) bool {
		return slices.Contains(hints[r], strings.ToLower(w))
	})
}

// IsIndex reports whether a heading is one that tools give the labels of rows.
func IsIndex(heading string) bool { return indexName.MatchString(table.Key(heading)) }

// IsPlaceholder reports whether a heading is one that pandas, R, Julia or MATLAB
// make up for a column that has no name: 0, x, V1, X1, x1, Column1 or Var1.
func IsPlaceholder(heading string) bool {
	return heading == "0" || heading == "x" || placeholder.MatchString(heading)
}

// AreCounted reports whether headings are made up and in order, as V1, V2, V3 are.
func AreCounted(headings []string) bool {
	for i, heading := range headings {
		match := placeholder.FindStringSubmatch(heading)
		if match == nil {
			return false
		}
		if n, _ := Integer(match[1]); n != i+1 {
			return false
		}
	}
	return len(headings) > 0
}
