package prism

import (
	"dmdpcert/mdp/modelfile/internal/program/expr"
	"dmdpcert/mdp/modelfile/internal/program/network"
)

// A name is an identifier, or what stands between quotes, with its place.
type name struct {
	text string
	pos  expr.Pos
}

type nodeKind uint8

const (
	literalNode     nodeKind = iota // value
	nameNode                        // text names a constant, a formula or a variable
	labelNode                       // text names a label or a property
	operatorNode                    // op of args; text is its symbol
	callNode                        // the function called text, of args
	temporalNode                    // text is X, F, G, U, W or R, or in a query of rewards C, I or S; args, bounds
	queryNode                       // text is P, R, S or T; query, and the path in args
	filterNode                      // text is the operation; args has a property and a set of states
	unsupportedNode                 // text is the reason
)

// A node is an expression or a property as it is written.
type node struct {
	name
	kind   nodeKind
	op     expr.Op
	args   []*node
	value  *expr.Expr
	bounds []bound
	query  *query
}

// A query is what stands before the brackets of P, R, S or T.
type query struct {
	direction network.Direction
	reward    *node // the name or the number of a reward structure, or nil
	threshold *limit
}

// A limit is one side of a comparison, such as <=5.
type limit struct {
	relation expr.Op
	value    *node
}

// A bound restricts a temporal operator.
type bound struct {
	onReward bool
	reward   *node   // as in a query
	limits   []limit // one, or both ends of an interval
}

// A declaration is that of a constant, a formula or a label.
type declaration struct {
	name
	kind symbolKind
	typ  expr.Type // of a constant
	body *node     // nil for an open constant
}

type modelSyntax struct {
	pos          expr.Pos
	kind         network.Kind
	declarations []declaration
	globals      []variableSyntax
	modules      []*moduleSyntax
	rewards      []rewardSyntax
	initial      *node
	systems      []namedSystem
}

type variableSyntax struct {
	name
	typ                expr.Type
	low, high, initial *node // each may be nil
}

type moduleSyntax struct {
	name
	variables []variableSyntax
	commands  []commandSyntax

	base    name // of a renamed module, which has nothing of its own
	renames []rename
}

type rename struct{ from, to name }

type commandSyntax struct {
	action  name // its text may be ""
	guard   *node
	updates []updateSyntax
}

type updateSyntax struct {
	weight      *node
	assignments []assignmentSyntax
}

type assignmentSyntax struct {
	variable name
	value    *node
}

type rewardSyntax struct {
	name
	items []rewardItem
}

type rewardItem struct {
	action       *name // nil for a reward of states
	guard, value *node
}

type namedSystem struct {
	name
	body *systemSyntax
}

type systemKind uint8

const (
	moduleSystem      systemKind = iota // the module of that name
	referenceSystem                     // the system of that name
	sharingSystem                       // left || right
	restrictingSystem                   // left |[actions]| right; ||| has no actions
	renamingSystem                      // left {renames}; to hide an action is to rename it to ""
)

// A systemSyntax is an expression between system and endsystem.
type systemSyntax struct {
	name
	kind        systemKind
	left, right *systemSyntax
	actions     []name
	renames     []rename
}

type propertySyntax struct {
	name
	spelling string
	body     *node
	fault    error // of its syntax
}
