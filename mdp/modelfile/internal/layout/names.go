package layout

import "strings"

// The usual names of a model's arrays, in lower case.
var (
	TransitionNames = strings.Fields(`p t q transitions transition trans tx tx_mat probs prob probabilities
		transition_matrix transition_matrices transition_probabilities transition_probs dynamics`)
	RateNames     = strings.Fields("rate rates generator") // of the transitions, if they are known to be rates
	RewardNames   = strings.Fields("r rewards reward rew r_mat reward_matrix")
	CostNames     = strings.Fields("c costs cost cost_matrix")
	DiscountNames = strings.Fields("discount beta gamma discount_factor")
	HorizonNames  = strings.Fields("horizon")
	TerminalNames = strings.Fields(`terminal_values terminal_value terminal_rewards terminal_reward
		terminal_costs terminal_cost`)
	InitialNames = strings.Fields("initial initial_distribution d_0 d0")
)
