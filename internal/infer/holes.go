package infer

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// isHole reports whether v stands for an element or an index.
func isHole(v *asm.Variable) bool {
	defined := v.Type.Defined()
	return asm.Type{Universes: defined.Universes}.Covers(defined) || isIndexType(defined)
}

// holes lists the free variables of t.
func holes(t asm.Term) []*asm.Variable {
	if v, ok := t.(*asm.Variable); ok {
		return []*asm.Variable{v}
	}
	var free []*asm.Variable
	for _, sub := range asm.Subterms(t) {
		for _, v := range holes(*sub) {
			if q, ok := t.(*asm.Quantified); !slices.Contains(free, v) && (!ok || !slices.Contains(q.Vars, v)) {
				free = append(free, v)
			}
		}
	}
	return free
}

// fill puts terms into the holes of t. It returns nil if one cannot be of the type that its place needs.
func fill(t asm.Term, with map[*asm.Variable]term) asm.Term {
	if v, ok := t.(*asm.Variable); ok && with[v].Term != nil {
		return with[v].Term
	}
	var args []asm.Term
	for i, sub := range asm.Subterms(t) {
		if v, ok := (*sub).(*asm.Variable); ok && with[v].Term != nil {
			// What else is said of a hole itself is among the atoms of every term anyway.
			if params := paramsOf(t); params == nil || !params[i].Type.Defined().Meets(with[v].held) {
				return nil
			}
		}
		if args = append(args, fill(*sub, with)); args[i] == nil {
			return nil
		}
	}
	return rebuild(t, args)
}

// paramsOf returns the parameters of the function that t applies, if it applies one.
func paramsOf(t asm.Term) []*asm.Variable {
	switch t := t.(type) {
	case *asm.Read:
		return t.Func.Params
	case *asm.Use:
		return t.Derived.Params
	}
	return nil
}

// rebuild returns t over other subterms, without its prime; nil if t is not about states.
func rebuild(t asm.Term, args []asm.Term) asm.Term {
	switch t := t.(type) {
	case *asm.Literal, asm.Now, *asm.Variable:
		return t
	case *asm.Read:
		if t.Func.Role != asm.External {
			return &asm.Read{Func: t.Func, Args: args}
		}
	case *asm.Use:
		return &asm.Use{Derived: t.Derived, Args: args}
	case *asm.Operation:
		return &asm.Operation{Op: t.Op, Args: args}
	case *asm.Member:
		return &asm.Member{Term: args[0], Type: t.Type}
	case *asm.Conditional:
		return &asm.Conditional{If: args[0], Then: args[1], Else: args[2]}
	case *asm.Quantified:
		return &asm.Quantified{Forall: t.Forall, Vars: t.Vars, Body: args[0]}
	}
	return nil
}

// instances calls visit with t for each way to fill its holes, of which there may be three.
func instances(t asm.Term, subjects []term, visit func(t asm.Term, depth int)) {
	free, with := holes(t), map[*asm.Variable]term{}
	var descend func(i, depth int)
	descend = func(i, depth int) {
		if i == len(free) {
			if filled := fill(t, with); filled != nil {
				visit(filled, depth)
			}
			return
		}
		for _, s := range subjects {
			if with[free[i]] = s; (len(free) <= 2 || len(free) == 3 && s.depth == 0) && free[i].Type.Defined().Meets(s.held) {
				descend(i+1, max(depth, s.depth))
			}
		}
	}
	descend(0, 0)
}
