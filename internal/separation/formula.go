package separation

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/blprove/blprove/internal/asm"
)

// A namer names variables after their types, and never twice.
type namer struct{ taken map[string]bool }

// newNamer returns one that avoids the names of a machine, which may be nil.
func newNamer(m *asm.Machine) namer {
	n := namer{taken: map[string]bool{}}
	if m == nil {
		return n
	}
	for _, f := range m.Functions {
		n.taken[f.Name] = true
	}
	for _, d := range m.Derived {
		n.taken[d.Name] = true
	}
	for _, s := range m.Symbols {
		n.taken[s.Name] = true
	}
	for _, u := range m.Universes {
		n.taken[u.Name] = true
	}
	for _, name := range m.Constants {
		n.taken[name] = true
	}
	return n
}

func (n namer) variable(t asm.Type) *asm.Variable {
	letter := "i"
	if len(t.Universes) > 0 {
		letter = "x"
		if initial := []rune(t.Universes[0].Name)[0]; unicode.IsLetter(initial) {
			letter = strings.ToLower(string(initial))
		}
	}
	name := letter
	for i := 2; n.taken[name]; i++ {
		name = letter + strconv.Itoa(i)
	}
	n.taken[name] = true
	return &asm.Variable{Name: name, Type: t}
}

// rename returns a term with the bindings applied, and a new name for each variable that it binds.
func (n namer) rename(t asm.Term, b bindings) asm.Term {
	return asm.Rewrite(t, func(sub asm.Term) asm.Term {
		switch sub := sub.(type) {
		case *asm.Quantified:
			vars, inner := n.rebind(sub.Vars, b)
			return &asm.Quantified{Forall: sub.Forall, Vars: vars, Body: n.rename(sub.Body, inner)}
		case *asm.Binding:
			vars, inner := n.rebind([]*asm.Variable{sub.Var}, b)
			return &asm.Binding{Var: vars[0], Value: n.rename(sub.Value, b), Body: n.rename(sub.Body, inner)}
		}
		return b[sub]
	})
}

func (n namer) rebind(old []*asm.Variable, b bindings) ([]*asm.Variable, bindings) {
	vars, terms := make([]*asm.Variable, len(old)), make([]asm.Term, len(old))
	for i, v := range old {
		vars[i] = n.variable(v.Type)
		terms[i] = vars[i]
	}
	return vars, b.with(old, terms)
}

// close quantifies over the holes of a formula.
func (n namer) close(holes []*asm.Variable, formula asm.Term) asm.Term {
	return n.rename(asm.Quantify(true, holes, formula), bindings{})
}

// formula writes the lemma of a cube as a person would: what is true in the cube implies one of the things that are false.
func (c cube) formula(m *asm.Machine) asm.Term {
	if seed := c.seed(); seed != nil {
		return seed.formula // it stays the same term
	}
	n := newNamer(m)
	var named [bound + 1]*asm.Variable
	for v, s := range c.sorts {
		named[v] = n.variable(s.typ)
	}
	write := func(l literal) asm.Term {
		b := bindings{}
		for i, v := range l.arguments() {
			b[l.params[i]] = named[v]
		}
		return n.rename(l.formula, b)
	}
	var premises, conclusions []asm.Term
	for _, l := range c.literals {
		if l.positive {
			premises = append(premises, write(l))
		} else {
			conclusions = append(conclusions, write(l))
		}
	}
	if c.cover.literals != nil {
		named[bound] = n.variable(c.cover.sort.typ)
		var met, unmet []asm.Term
		for _, l := range c.cover.literals {
			if l.positive {
				unmet = append(unmet, negation(write(l)))
			} else {
				met = append(met, write(l))
			}
		}
		conclusions = append(conclusions, asm.Quantify(false, []*asm.Variable{named[bound]}, asm.All(slices.Concat(met, unmet)...)))
	}
	concluded := len(conclusions) > 0
	for _, pair := range c.distinct {
		if concluded {
			premises = append(premises, asm.Apply(asm.Ne, named[pair[0]], named[pair[1]]))
		} else {
			conclusions = append(conclusions, asm.Apply(asm.Eq, named[pair[0]], named[pair[1]]))
		}
	}
	vars := slices.Clone(named[:len(c.sorts)])
	slices.SortStableFunc(vars, func(a, b *asm.Variable) int { return strings.Compare(a.Type.String(), b.Type.String()) })
	return asm.Quantify(true, vars, implication(premises, conclusions))
}

func implication(premises, conclusions []asm.Term) asm.Term {
	if len(conclusions) == 0 {
		return negation(asm.All(premises...))
	}
	some := conclusions[0]
	if len(conclusions) > 1 {
		some = asm.Apply(asm.Or, conclusions...)
	}
	if len(premises) == 0 {
		return some
	}
	return asm.Apply(asm.Implies, asm.All(premises...), some)
}

func negation(t asm.Term) asm.Term {
	op, ok := t.(*asm.Operation)
	switch {
	case ok && op.Op == asm.Eq:
		return asm.Apply(asm.Ne, op.Args...)
	case ok && op.Op == asm.Lt && numeric(op.Args[0]) && numeric(op.Args[1]):
		return asm.Apply(asm.Ge, op.Args...)
	}
	return asm.Apply(asm.Not, t)
}

// numeric reports whether an operand is always a number.
func numeric(t asm.Term) bool {
	read, ok := t.(*asm.Read)
	if !ok {
		return true
	}
	for i, a := range read.Args {
		if v, is := a.(*asm.Variable); !is || !read.Func.Params[i].Type.Covers(v.Type) {
			return false
		}
	}
	return asm.IntType.Covers(read.Func.Result)
}
