package jani

// twoCopies has two copies of an automaton, which each go from idle to busy on a, and set their own y.
var twoCopies = model("mdp", []string{transient("busy", "'bool'", "false")},
	`'automata':[{'name':'A','variables':`+list(stored("y", "'bool'", "false"))+`,'initial-locations':['idle'],
	'locations':[{'name':'idle'},{'name':'busy','transient-values':`+list(set("'busy'", "true"))+`}],
	'edges':[{'location':'idle','action':'a','destinations':[{'location':'busy','assignments':`+list(set("'y'", "true"))+`}]}]}],
	'system':{'elements':[{'automaton':'A'},{'automaton':'A','input-enable':['b']}],
	'syncs':[{'synchronise':['a','b'],'result':'a'},{'synchronise':[null,'a'],'result':'b'}]}`)
