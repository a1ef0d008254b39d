package eval

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// The limits of one translation, or of one step of a scenario.
const (
	maxWork  = 5_000_000
	maxDepth = 10_000
	// MaxListed is the size of the largest collection that is written out.
	MaxListed = 4096
)

// A World is where locations live. In a machine they are terms. In a scenario they hold constants, so that
// everything folds, and the same evaluator is an interpreter.
type World interface {
	Read(fn *syntax.Function, args []Value) Value
	Write(fn *syntax.Function, args []Value, v Value) asm.Rule
	// Special runs the rules that the two worlds treat differently: seq, choose, extend and the loops.
	Special(r *syntax.Rule, env *Environment) asm.Rule
	// Added lists the elements that extend has put into a domain.
	Added(d *syntax.Domain) []Value
}

// An Evaluator turns terms into values, and rules into rules of the machine.
type Evaluator struct {
	*check.Model
	world World
	// Concrete is set in a scenario.
	Concrete bool
	symbols  map[string]*asm.Symbol
	Ordered  []*asm.Symbol
	domains  map[*syntax.Domain]Value

	// Pos is the term or rule at hand, and Within the macro that it is in.
	Pos         source.Pos
	Within      *syntax.Macro
	Self        Value
	work, depth int
	Hazards     []Hazard
	// open counts the enclosing quantifiers that are not written out.
	open int
	// Logic is set in the text of a CTL or LTL property, where a Boolean that is not true is false.
	Logic *Logic
	// Reached holds the rules that are not plainly dead.
	Reached map[*syntax.Rule]bool
	// Tested holds the functions whose values are tested for undef.
	Tested map[*syntax.Function]bool
	// Marks holds the differences from ASMETA that show at a term or a function, and Met those that have no such place.
	Marks map[any]Difference
	Met   Difference
}

// New returns an evaluator whose locations live in w.
func New(m *check.Model, w World) *Evaluator {
	return &Evaluator{
		Model: m, world: w, Self: Undef, Pos: m.Root.Pos, domains: map[*syntax.Domain]Value{}, Reached: map[*syntax.Rule]bool{},
		Tested: map[*syntax.Function]bool{}, Marks: map[any]Difference{},
		symbols: map[string]*asm.Symbol{"true": asm.True, "false": asm.False, "undef": asm.Undef},
	}
}

// An Environment binds a variable to a value, or by name to a term. With no variable, it binds result.
type Environment struct {
	variable *syntax.Variable
	value    Value
	term     *syntax.Term
	caller   *Environment
	outer    *Environment
}

// Bind returns the environment with a value for one more variable.
func (outer *Environment) Bind(v *syntax.Variable, x Value) *Environment {
	return &Environment{variable: v, value: x, outer: outer}
}

func (outer *Environment) lookup(v *syntax.Variable) *Environment {
	for outer != nil && outer.variable != v {
		outer = outer.outer
	}
	return outer
}

// An Unsupported is a construct that has no translation.
type Unsupported struct {
	Pos  source.Pos
	What string
}

func (u Unsupported) Error() string { return u.Pos.String() + ": " + u.What + " is not supported" }

// Unsupported stops the present attempt at a construct that has no translation.
func (e *Evaluator) Unsupported(format string, args ...any) {
	panic(Unsupported{e.Pos, fmt.Sprintf(format, args...)})
}

// Attempt does some work, and returns the construct that stopped it, if one did.
func (e *Evaluator) Attempt(work func()) *Unsupported {
	e.work, e.depth, e.open, e.Hazards, e.Logic, e.Self = 0, 0, 0, nil, nil, Undef
	return syntax.Catch[Unsupported](work)
}

// Tick counts some work towards the limit of the present attempt.
func (e *Evaluator) Tick(work int) {
	e.work += work
	if e.work > maxWork {
		e.Unsupported("a model that takes more than the limit of %d operations to write out", maxWork)
	}
}

// enter moves to a term or rule, and returns the way back.
func (e *Evaluator) enter(pos source.Pos) func() {
	outer := e.Pos
	if pos.File != nil {
		e.Pos = pos
	}
	e.depth++
	if e.depth > maxDepth {
		e.Unsupported("recursion that depends on the state, or goes deeper than the limit of %d levels,", maxDepth)
	}
	e.Tick(1)
	return func() { e.Pos, e.depth = outer, e.depth-1 }
}

// Symbol returns the one constant with a name.
func (e *Evaluator) Symbol(text string) Value {
	if e.symbols[text] == nil {
		e.symbols[text] = &asm.Symbol{Name: text}
		e.Ordered = append(e.Ordered, e.symbols[text])
	}
	return Constant(e.symbols[text])
}

// A Hazard is a condition under which ASMETA's simulator aborts.
type Hazard struct {
	When  asm.Term
	Abort asm.Abort
}

func (h Hazard) Error() string { return h.Abort.Pos.String() + ": " + h.Abort.Message }

// AbortIf records that the simulator aborts under a condition, since something is undefined.
func (e *Evaluator) AbortIf(cond asm.Term, message string) {
	e.FaultIf(cond, asm.Defined, message)
}

// FaultIf records a hazard. On constants it panics with it instead.
func (e *Evaluator) FaultIf(cond asm.Term, kind asm.Builtin, message string) {
	h := Hazard{cond, asm.Abort{Pos: e.Pos, Kind: kind, Message: message}}
	if cond != Never && e.Concrete {
		panic(h)
	}
	e.Risk(Always, h)
}

// Risk adds hazards that apply only under a guard. It joins those of one place, so that their guards nest.
func (e *Evaluator) Risk(guard asm.Term, hazards ...Hazard) {
	for _, h := range hazards {
		e.Tick(len(e.Hazards))
		h.When = And(guard, h.When)
		if h.When == Never {
			continue
		}
		if i := slices.IndexFunc(e.Hazards, func(old Hazard) bool { return old.Abort == h.Abort }); i >= 0 {
			e.Hazards[i].When = Or(e.Hazards[i].When, h.When)
		} else {
			e.Hazards = append(e.Hazards, h)
		}
	}
}

// Isolated returns the hazards of some work, and does not add them.
func (e *Evaluator) Isolated(work func()) []Hazard {
	outer := e.Hazards
	e.Hazards = nil
	work()
	inner := e.Hazards
	e.Hazards = outer
	return inner
}

// Under evaluates something that the simulator evaluates only if a guard holds.
func (e *Evaluator) Under(guard asm.Term, eval func() Value) (v Value) {
	if guard == Never {
		return Undef
	}
	e.Risk(guard, e.Isolated(func() { v = eval() })...)
	return v
}

// AnyOf says that some hazard applies.
func AnyOf(hazards []Hazard) asm.Term {
	conds := make([]asm.Term, len(hazards))
	for i, h := range hazards {
		conds[i] = h.When
	}
	return Or(conds...)
}

// Guard says when a Boolean is true. The simulator aborts if it is undef.
func (e *Evaluator) Guard(t *syntax.Term, env *Environment) asm.Term {
	defer e.enter(t.Pos)()
	return e.decided(e.Term(t, env))
}

func (e *Evaluator) decided(v Value) asm.Term {
	if v.Shape == Temporal {
		e.Unsupported("a temporal formula in this place")
	}
	e.AbortIf(v.Undefined(), "the condition is undef")
	return v.Holds()
}

// Reads says what kinds of location a term has read.
type Reads struct{ Input, State bool }

// Tracking returns what some work reads, and does not count it for the work around it.
func (r *Reads) Tracking(work func()) Reads {
	defer func(outer Reads) { *r = outer }(*r)
	*r = Reads{}
	work()
	return *r
}
