# Generated from cmd/dmdpcert/flags.go. Do not edit, but run
# go test ./cmd/dmdpcert -run TestPythonKnowsTheFlags -update
"""The program's flags, as keywords."""

# What is asked of a model.
QUESTION = frozenset([
    "average",
    "avoid",
    "const",
    "discount",
    "discount_rate",
    "horizon",
    "minimize",
    "property",
    "reach",
    "stage",
    "start",
    "terminal",
    "until",
])

# How the model is read.
READING = frozenset([
    "action_names",
    "axes",
    "columns",
    "decimal",
    "delimiter",
    "empty_rows",
    "encoding",
    "floats",
    "format",
    "ignore",
    "ignore_terminated",
    "outcome",
    "rates",
    "reward",
    "reward_axes",
    "reward_columns",
    "rows",
    "start_file",
    "state_names",
    "transitions",
])

# Those that take a label, or states.
GOALS = frozenset([
    "avoid",
    "reach",
    "until",
])

# Those that take no value.
SWITCHES = frozenset([
    "average",
    "detach",
    "ignore_terminated",
    "json",
    "map",
    "minimize",
    "partial",
    "progress",
    "rates",
    "reachable",
    "relative",
    "summary",
])

# Those that name a file to write.
OUTPUTS = frozenset([
    "json_file",
    "output",
    "q_table",
    "report",
    "table",
    "trace",
])

# The words that each takes.
CHOICES = {
    "actions_by": "position column name".split(),
    "advisor": "policy value interior sampled precise".split(),
    "answer_axes": "sa as ns sn".split(),
    "axes": "ast ats sat sta tas tsa".split(),
    "claim": "optimal within audit range".split(),
    "decimal": "point comma".split(),
    "delimiter": "comma semicolon tab bar space".split(),
    "empty_rows": "drop stop".split(),
    "evaluate": "auto bareiss lifting".split(),
    "floats": "shortest binary".split(),
    "format": "json csv xlsx cassandra drn prism storm prism-language jani umb numpy gym planner".split(),
    "method": "guided deterministic randomized randomized-pi howard simplex".split(),
    "policy_as": "actions probabilities".split(),
    "proof": "auto exact margin".split(),
    "reward_axes": "sa as st ts ast ats sat sta tas tsa".split(),
    "rows": "keep rescale snap stop strict".split(),
}
