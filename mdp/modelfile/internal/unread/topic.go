package unread

import (
	"slices"
	"strings"

	"dmdpcert/mdp/modelfile/internal/source"
)

// A topic is what the name of a member says that it is about.
type topic int

const (
	unknown topic = iota
	aside         // an answer, a start or a remark, on which no value depends
	ends
	availability
	horizon
	discount
	payment
	timing
)

// topics lists the words of each topic. The first that a name has decides, so
// terminal_values is about ends, and final_values is an answer.
var topics = []struct {
	topic
	words []string
}{
	{ends, strings.Fields("terminal terminals nonterminal terminated termination absorbing done dones")},
	{aside, strings.Fields(`policy policies pi sigma value values v q result results initial init start starts
		isd mu rho dist distribution note notes comment comments description`)},
	{horizon, strings.Fields("horizon")},
	{discount, strings.Fields("discount discounts gamma gammas beta")},
	{ends, strings.Fields("end ends final goal goals sink sinks exit exits")},
	{availability, strings.Fields(`mask masks available avail availability allowed valid legal feasible admissible
		enabled unavailable disallowed invalid illegal infeasible forbidden`)},
	{payment, strings.Fields("reward rewards cost costs penalty penalties")},
	{timing, strings.Fields("duration durations tau sojourn time times rate rates")},
}

// startNames are usual for a start distribution, and have no word that tells so.
var startNames = strings.Fields("p0 s0 x0 d0 b0")

// terminalNames are usual for the values after the last stage, and for other things too. h is pymdptoolbox's.
var terminalNames = strings.Fields("terminal h v_term vterm v_t vt v_n vn final_values final_value final_rewards salvage")

// horizonNames are usual for a horizon, and have no word that tells so.
var horizonNames = strings.Fields(`n t h stages n_stages num_stages periods n_periods num_periods
	steps n_steps max_steps`)

func topicOf(name string) topic {
	for _, t := range topics {
		if hasWord(name, t.words...) {
			return t.topic
		}
	}
	if slices.Contains(startNames, strings.Join(source.Words(name), "")) {
		return aside
	}
	return unknown
}

func hasWord(name string, words ...string) bool {
	return slices.ContainsFunc(source.Words(name), func(word string) bool { return slices.Contains(words, word) })
}

// NamesEnds reports whether a name is about the states in which an episode ends.
func NamesEnds(name string) bool { return topicOf(name) == ends }

// NamesMask reports whether a name is about those, or about the actions that are available.
func NamesMask(name string) bool { return NamesEnds(name) || topicOf(name) == availability }
