package asmeta

import (
	"fmt"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// The limits of one translation, or of one step of a scenario.
const (
	maxWork  = 5_000_000
	maxDepth = 10_000
	// maxListed is the size of the largest collection that is written out.
	maxListed = 4096
)

// A world is where locations live. In a machine they are terms. In a scenario they hold constants, so that
// everything folds, and the same evaluator is an interpreter.
type world interface {
	read(fn *function, args []value) value
	write(fn *function, args []value, v value) asm.Rule
	// special runs the rules that the two worlds treat differently: seq, choose, extend and the loops.
	special(r *rule, env *environment) asm.Rule
	// added lists the elements that extend has put into a domain.
	added(d *domain) []value
}

// An evaluator turns terms into values, and rules into rules of the machine.
type evaluator struct {
	*Model
	world world
	// concrete is set in a scenario.
	concrete bool
	symbols  map[string]*asm.Symbol
	ordered  []*asm.Symbol
	domains  map[*domain]value

	// pos is the term or rule at hand, and within the macro that it is in.
	pos         source.Pos
	within      *macro
	self        value
	work, depth int
	hazards     []hazard
	// open counts the enclosing quantifiers that are not written out.
	open int
	// logic is set in the text of a CTL or LTL property, where a Boolean that is not true is false.
	logic *temporalLogic
	// reached holds the rules that are not plainly dead.
	reached map[*rule]bool
	// tested holds the functions whose values are tested for undef.
	tested map[*function]bool
	// marks holds the differences from ASMETA that show at a term or a function, and met those that have no such place.
	marks map[any]difference
	met   difference
}

func newEvaluator(m *Model, w world) *evaluator {
	return &evaluator{
		Model: m, world: w, self: undef, pos: m.root.pos, domains: map[*domain]value{}, reached: map[*rule]bool{},
		tested: map[*function]bool{}, marks: map[any]difference{},
		symbols: map[string]*asm.Symbol{"true": asm.True, "false": asm.False, "undef": asm.Undef},
	}
}

// An environment binds a variable to a value, or by name to a term. With no variable, it binds result.
type environment struct {
	variable *variable
	value    value
	term     *term
	caller   *environment
	outer    *environment
}

func (outer *environment) bind(v *variable, x value) *environment {
	return &environment{variable: v, value: x, outer: outer}
}

func (outer *environment) lookup(v *variable) *environment {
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

func (e *evaluator) unsupported(format string, args ...any) {
	panic(Unsupported{e.pos, fmt.Sprintf(format, args...)})
}

// attempt does some work, and returns the construct that stopped it, if one did.
func (e *evaluator) attempt(work func()) *Unsupported {
	e.work, e.depth, e.open, e.hazards, e.logic, e.self = 0, 0, 0, nil, nil, undef
	return catch[Unsupported](work)
}

func (e *evaluator) tick(work int) {
	if e.work += work; e.work > maxWork {
		e.unsupported("a model that takes more than the limit of %d operations to write out", maxWork)
	}
}

// enter moves to a term or rule, and returns the way back.
func (e *evaluator) enter(pos source.Pos) func() {
	outer := e.pos
	if pos.File != nil {
		e.pos = pos
	}
	if e.depth++; e.depth > maxDepth {
		e.unsupported("recursion that depends on the state, or goes deeper than the limit of %d levels,", maxDepth)
	}
	e.tick(1)
	return func() { e.pos, e.depth = outer, e.depth-1 }
}

func (e *evaluator) symbol(text string) value {
	if e.symbols[text] == nil {
		e.symbols[text] = &asm.Symbol{Name: text}
		e.ordered = append(e.ordered, e.symbols[text])
	}
	return constant(e.symbols[text])
}

// A hazard is a condition under which ASMETA's simulator aborts.
type hazard struct {
	when  asm.Term
	abort asm.Abort
}

func (h hazard) Error() string { return h.abort.Pos.String() + ": " + h.abort.Message }

func (e *evaluator) abortIf(cond asm.Term, message string) {
	e.faultIf(cond, asm.Defined, message)
}

func (e *evaluator) faultIf(cond asm.Term, kind asm.Builtin, message string) {
	h := hazard{cond, asm.Abort{Pos: e.pos, Kind: kind, Message: message}}
	if cond != never && e.concrete {
		panic(h)
	}
	e.risk(always, h)
}

// risk adds hazards that apply only under a guard. It joins those of one place, so that their guards nest.
func (e *evaluator) risk(guard asm.Term, hazards ...hazard) {
	for _, h := range hazards {
		e.tick(len(e.hazards))
		if h.when = and(guard, h.when); h.when == never {
			continue
		}
		if i := slices.IndexFunc(e.hazards, func(old hazard) bool { return old.abort == h.abort }); i >= 0 {
			e.hazards[i].when = or(e.hazards[i].when, h.when)
		} else {
			e.hazards = append(e.hazards, h)
		}
	}
}

// isolated returns the hazards of some work, and does not add them.
func (e *evaluator) isolated(work func()) []hazard {
	outer := e.hazards
	e.hazards = nil
	work()
	inner := e.hazards
	e.hazards = outer
	return inner
}

// under evaluates something that the simulator evaluates only if a guard holds.
func (e *evaluator) under(guard asm.Term, eval func() value) (v value) {
	if guard == never {
		return undef
	}
	e.risk(guard, e.isolated(func() { v = eval() })...)
	return v
}

func anyOf(hazards []hazard) asm.Term {
	conds := make([]asm.Term, len(hazards))
	for i, h := range hazards {
		conds[i] = h.when
	}
	return or(conds...)
}

// guard says when a Boolean is true. The simulator aborts if it is undef.
func (e *evaluator) guard(t *term, env *environment) asm.Term {
	defer e.enter(t.pos)()
	return e.decided(e.term(t, env))
}

func (e *evaluator) decided(v value) asm.Term {
	if v.shape == temporal {
		e.unsupported("a temporal formula in this place")
	}
	e.abortIf(v.undefined(), "the condition is undef")
	return v.holds()
}
