package infer

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// branches notes the phases of r, which is reached if the conditions of path hold. An ASM has no
// program counter: the branch that an agent would take is its control state.
func (h *harvest) branches(r asm.Rule, env bindings, path []asm.Term) {
	const maxPhases, longest = 200, 8
	if len(h.phases) == maxPhases || len(path) > longest || h.room < 0 {
		return
	}
	if phase := asm.All(path...); len(path) > 1 && !h.seen[asm.Format(phase)+" is a phase"] {
		h.seen[asm.Format(phase)+" is a phase"], h.phases = true, append(h.phases, phase)
	}
	switch r := r.(type) {
	case *asm.If:
		h.branches(r.Then, env, narrowed(path, h.conjuncts(r.Guard, env, true)))
		h.branches(r.Else, env, narrowed(path, h.conjuncts(r.Guard, env, false)))
	case *asm.Choose:
		h.branches(r.Body, env, narrowed(path, h.conjuncts(r.Guard, env, true)))
		h.branches(r.IfNone, env, path)
	case *asm.Call:
		var args []asm.Term
		for _, a := range r.Args {
			args = append(args, h.term(a, env))
		}
		h.branches(r.Macro.Body, bindings{}.with(r.Macro.Params, args), path)
	case *asm.Let:
		h.branches(r.Body, env.with([]*asm.Variable{r.Var}, []asm.Term{h.term(r.Value, env)}), path)
	default:
		_, rules := asm.Parts(r)
		for _, sub := range rules {
			h.branches(*sub, env, path)
		}
	}
}

// conjuncts returns what follows for the state if a guard has a truth value.
func (h *harvest) conjuncts(guard asm.Term, env bindings, truth bool) (all []asm.Term) {
	switch op, ok := guard.(*asm.Operation); {
	case ok && op.Op == asm.Not:
		return h.conjuncts(op.Args[0], env, !truth)
	case ok && (op.Op == asm.And && truth || op.Op == asm.Or && !truth):
		for _, a := range op.Args {
			all = append(all, h.conjuncts(a, env, truth)...)
		}
	default:
		if t := h.term(guard, env); t != nil && !isLiteral(t) && !isQuantified(t) {
			all = append(all, literal(t, truth))
		}
	}
	return all
}

// narrowed extends a path, and drops each "x != a" that a new "x = b" implies.
func narrowed(path, more []asm.Term) []asm.Term {
	return append(slices.DeleteFunc(slices.Clone(path), func(old asm.Term) bool {
		x, a := comparedWithLiteral(old, asm.Ne)
		return a != nil && slices.ContainsFunc(more, func(t asm.Term) bool {
			y, b := comparedWithLiteral(t, asm.Eq)
			return b != nil && x == y && !asm.Equal(a, b)
		})
	}), more...)
}

// comparedWithLiteral returns the text of x and the value of v if t is "x op v", and else a nil value.
func comparedWithLiteral(t asm.Term, op asm.Op) (x string, v asm.Value) {
	if comparison, ok := t.(*asm.Operation); ok && comparison.Op == op {
		if l, ok := comparison.Args[1].(*asm.Literal); ok {
			return asm.Format(comparison.Args[0]), l.Value
		}
	}
	return "", nil
}
