package resolve

import (
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

// A Parametric is a machine in which some defined constants have become free ones.
type Parametric struct {
	*asm.Machine
	Freed []*asm.Function
	// Limits are comparisons of constants without which the file is not valid: they keep initial values and
	// defined constants in their types.
	Limits []asm.Term
}

// Free is File with the definitions of the named numeric constants set aside; with no names, of those that
// are defined from free ones. The file is checked afresh, so nothing is trusted that only a definition made true.
func Free(name string, opts Options, names []string) (*Parametric, source.Errors) {
	load := func(freed map[string]asm.Type) *resolver {
		r := newResolver(name, opts, new(source.Errors))
		r.freed = freed
		r.run(name, source.Start(name))
		return r
	}
	plain := load(nil)
	if len(*plain.errs) > 0 {
		return nil, *plain.errs
	}
	types := map[string]asm.Type{}
	var order, perhapsReal []string
	for _, d := range plain.m.Derived {
		decl := plain.names[d.Name].decl.(*syntax.Function)
		typ := d.Result
		if decl.Result != nil {
			typ = plain.typeOf(decl.Result)
		}
		wanted := slices.Contains(names, d.Name) || len(names) == 0 && slices.ContainsFunc(asm.ConstantsOf(d.Body), (*asm.Function).Parameter)
		if !wanted || decl.Keyword != syntax.KwConst || len(d.Params) > 0 || !asm.RealType.Covers(typ) {
			continue
		}
		if decl.Result == nil && !typ.Numbers.Real {
			typ = asm.IntType
			if hasDecimalPoint(decl.Value) || usedAsReal(plain.m, d) {
				perhapsReal = append(perhapsReal, d.Name)
			}
		}
		types[d.Name] = typ
		order = append(order, d.Name)
	}
	for _, constant := range perhapsReal {
		wider := maps.Clone(types)
		wider[constant] = asm.RealType
		if len(*load(wider).errs) == 0 {
			types = wider
		}
	}
	r := load(types)
	if len(*r.errs) > 0 {
		var errs source.Errors
		for _, e := range *r.errs {
			errs.Add(e.Pos, "cannot solve for %s: %s", strings.Join(order, ", "), e.Msg)
		}
		return nil, errs
	}
	p := &Parametric{Machine: r.m, Limits: r.limits}
	for _, constant := range order {
		p.Freed = append(p.Freed, r.names[constant].function)
	}
	return p, nil
}

func hasDecimalPoint(n *syntax.Node) bool {
	return n != nil && (n.Kind == syntax.Number && strings.Contains(n.Text, ".") || slices.ContainsFunc(n.Kids, hasDecimalPoint))
}

// free resolves a constant whose definition is set aside.
func (r *resolver) free(d *syntax.Function) *asm.Function {
	f := &asm.Function{Pos: d.Pos, Name: d.Name, Role: asm.Static, Result: r.freed[d.Name]}
	if d.Result != nil {
		f.Result = r.typeOf(d.Result) // which may rest on another freed constant
	}
	return f
}

// freedIn returns a freed constant that t rests on, or nil.
func (r *resolver) freedIn(t asm.Term) *asm.Function {
	if len(r.freed) == 0 {
		return nil
	}
	for _, f := range asm.ConstantsOf(t) {
		if _, freed := r.freed[f.Name]; freed {
			return f
		}
	}
	return nil
}

// refuseFreed reports a freed constant in a term whose value must be known here.
func (r *resolver) refuseFreed(pos source.Pos, t asm.Term) {
	if f := r.freedIn(t); f != nil {
		r.errs.Add(pos, "this rests on %s, but the bounds of a range or type, the size of a universe or pool and a position in a list must be fixed", f.Name)
	}
}

// limit reports whether some comparisons of the constants keep an integer term in a type, and records them.
func (r *resolver) limit(t asm.Term, got, want asm.Type) bool {
	if r.freedIn(t) == nil || !asm.IntType.Covers(got) || want.Numbers == nil || !asm.OnlyParameters(t) {
		return false
	}
	bound := func(op asm.Op, n *big.Int) {
		if n != nil {
			r.limits = append(r.limits, asm.Apply(op, t, asm.Constant(asm.Number{Rat: new(big.Rat).SetInt(n)})))
		}
	}
	bound(asm.Ge, want.Numbers.Lo)
	bound(asm.Le, want.Numbers.Hi)
	return true
}

// origins is the set of things that a number is computed from.
type origins uint8

const (
	fromConstant origins = 1 << iota
	fromInteger
	fromReal
)

func originOf(t asm.Type) origins {
	switch {
	case t.Any || t.Numbers == nil:
		return 0
	case t.Numbers.Real:
		return fromReal
	}
	return fromInteger
}

// A flow follows one constant through arithmetic, definitions and arguments.
type flow struct {
	constant *asm.Derived
	// passed holds the terms that each parameter or let stands for.
	passed map[*asm.Variable][]asm.Term
	known  map[asm.Term]origins
}

// usedAsReal reports whether a constant is compared with reals or stored among them, and nowhere with integers alone.
// The answer only picks the more natural type: a condition is right for the type that it is found for.
func usedAsReal(m *asm.Machine, constant *asm.Derived) bool {
	f := flow{constant: constant, passed: map[*asm.Variable][]asm.Term{}, known: map[asm.Term]origins{}}
	f.collect(m)
	met := map[origins]bool{}
	meet := func(t asm.Term, with origins) { met[f.of(t)|with] = true }
	locate := func(fn *asm.Function, args []asm.Term) {
		for i, a := range args {
			meet(a, originOf(fn.Params[i].Type))
		}
	}
	w := asm.Walker{
		OnTerm: func(p *asm.Term) {
			switch t := (*p).(type) {
			case *asm.Read:
				locate(t.Func, t.Args)
			case *asm.Operation:
				if t.Op == asm.Eq || t.Op == asm.Ne || t.Op.Opposite() != "" {
					meet(t.Args[0], f.of(t.Args[1]))
				}
			}
		},
		OnRule: func(p *asm.Rule) {
			if u, ok := (*p).(*asm.Update); ok {
				locate(u.Func, u.Args)
				meet(u.Value, originOf(u.Func.Result))
			}
		},
	}
	w.Machine(m)
	for _, fn := range m.Functions {
		meet(fn.Init, originOf(fn.Result))
	}
	for _, d := range m.Deadlines {
		meet(d.Bound, fromReal)
	}
	return !met[fromConstant|fromInteger] && (met[fromConstant|fromReal] || met[fromConstant|fromInteger|fromReal])
}

func (f flow) collect(m *asm.Machine) {
	pass := func(params []*asm.Variable, args []asm.Term) {
		for i, p := range params {
			f.passed[p] = append(f.passed[p], args[i])
		}
	}
	w := asm.Walker{
		OnTerm: func(p *asm.Term) {
			switch t := (*p).(type) {
			case *asm.Use:
				pass(t.Derived.Params, t.Args)
			case *asm.Binding:
				pass([]*asm.Variable{t.Var}, []asm.Term{t.Value})
			}
		},
		OnRule: func(p *asm.Rule) {
			switch r := (*p).(type) {
			case *asm.Call:
				pass(r.Macro.Params, r.Args)
			case *asm.Let:
				pass([]*asm.Variable{r.Var}, []asm.Term{r.Value})
			}
		},
	}
	w.Machine(m)
}

func (f flow) of(t asm.Term) origins {
	found, seen := f.known[t]
	if seen {
		return found
	}
	f.known[t] = 0 // in g(g(x)) the parameter is passed to itself
	var parts []asm.Term
	switch t := t.(type) {
	case asm.Now:
		found = fromReal
	case *asm.Read:
		found = originOf(t.Func.Result)
	case *asm.Variable:
		parts = f.passed[t]
		if parts == nil {
			found = originOf(t.Type)
		}
	case *asm.Use:
		if t.Derived == f.constant {
			found = fromConstant
		} else {
			parts = []asm.Term{t.Derived.Body}
		}
	case *asm.Operation:
		parts = t.Args
	case *asm.Conditional:
		parts = []asm.Term{t.Then, t.Else}
	case *asm.Binding:
		parts = []asm.Term{t.Body}
	}
	for _, part := range parts {
		found |= f.of(part)
	}
	f.known[t] = found
	return found
}
