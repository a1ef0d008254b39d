package translate

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
)

// A slot is one scalar of a value: the value itself, a component of a tuple, whether a set has some member,
// or whether a tuple or set is defined.
type slot struct {
	suffix string
	typ    asm.Type
	// among lists the values of the slot, if typ has more.
	among []asm.Value
}

// maxSlots bounds the scalars of one location.
const maxSlots = 256

func (t *translator) slots(d *syntax.Domain) []slot {
	slots := []slot{{suffix: ":isDef", typ: asm.BoolType}}
	switch b := d.Base(); {
	case b.Kind == syntax.ProdDomain:
		for i, part := range b.Args {
			for _, s := range t.slots(part) {
				s.suffix = ":" + strconv.Itoa(i+1) + s.suffix
				slots = append(slots, s)
			}
		}
	case b.Kind == syntax.SetDomain && t.Fewer(b.Args, maxSlots):
		for _, it := range t.Members(b.Args[0]).Items {
			slots = append(slots, slot{suffix: ":has(" + it.Key() + ")", typ: asm.BoolType})
		}
	case b.Kind > syntax.ProdDomain || b == syntax.Complex:
		t.Unsupported("a location of type %s", d)
	case !d.Checked() && (b.Kind == syntax.AnyDomain || b == syntax.String || b == syntax.Char):
		return []slot{{typ: asm.AnyType}}
	default:
		members := t.Members(d)
		typ, exact := eval.Hull(members)
		s := slot{typ: typ}
		for i := 0; i < len(members.Items) && !exact; i++ {
			s.among = append(s.among, members.Items[i].Literal())
		}
		return []slot{s}
	}
	return slots
}

// pack returns the scalars of a value. Those of undef are the same for all its causes.
func (t *translator) pack(v eval.Value, d *syntax.Domain) []eval.Value {
	b := d.Base()
	if b.Kind != syntax.ProdDomain && b.Kind != syntax.SetDomain {
		if v.Shape != eval.Scalar {
			t.Unsupported("a tuple, a collection or a rule in a location of type %s", d)
		}
		return []eval.Value{v}
	}
	defined := eval.Not(v.Undefined())
	scalars := []eval.Value{eval.Bool(defined)}
	if b.Kind == syntax.ProdDomain {
		for i, part := range t.Components(v, len(b.Args)) {
			scalars = append(scalars, t.pack(part, b.Args[i])...)
		}
		return scalars
	}
	v, all := t.Under(defined, func() eval.Value { return t.Gathered(v) }), t.Members(b.Args[0])
	t.FaultIf(eval.And(defined, eval.Not(t.Subset(v, all))), asm.InDomain, "the set has a member that is not in "+b.Args[0].String())
	for _, it := range all.Items {
		scalars = append(scalars, eval.Bool(eval.And(defined, t.Contains(v, it.Value))))
	}
	return scalars
}

// unpack is the inverse of pack. It returns the scalars that are left.
func (t *translator) unpack(scalars []eval.Value, d *syntax.Domain) (eval.Value, []eval.Value) {
	v, rest := eval.Value{Shape: eval.Set, Missing: eval.Not(scalars[0].Holds())}, scalars[1:]
	switch b := d.Base(); b.Kind {
	case syntax.ProdDomain:
		v.Shape, v.Items = eval.Tuple, make([]eval.Item, len(b.Args))
		for i, part := range b.Args {
			v.Items[i].When = eval.Always
			v.Items[i].Value, rest = t.unpack(rest, part)
		}
	case syntax.SetDomain:
		for _, it := range t.Members(b.Args[0]).Items {
			v.Items = append(v.Items, eval.Item{When: rest[0].Holds(), Value: it.Value})
			rest = rest[1:]
		}
	default:
		v = scalars[0]
	}
	return v, rest
}

// A store is the functions of the machine that hold one function of the model: one for each slot.
type store struct {
	fn     *syntax.Function
	params []*asm.Variable
	slots  []slot
	cells  []*asm.Function

	// A function is latched if its value at the start of a step may come from that step's inputs: a shared one,
	// or one whose initial value reads an input. Its cells count only where kept is true. Elsewhere its value
	// is that of source or, if that is nil, the initial one.
	kept   *asm.Function
	source *store
}

// spread flattens the tuples among some arguments.
func (t *translator) spread(args []eval.Value, domains []*syntax.Domain) (flat []eval.Value) {
	for i, d := range domains {
		if b := d.Base(); b.Kind == syntax.ProdDomain {
			flat = append(flat, t.spread(t.Components(args[i], len(b.Args)), b.Args)...)
			continue
		}
		if args[i].Shape != eval.Scalar {
			t.Unsupported("a location with a collection as its argument")
		}
		flat = append(flat, args[i])
	}
	return flat
}

// parameters returns variables for the flattened arguments of a function, and the arguments in terms of them.
func (t *translator) parameters(domains []*syntax.Domain, params []*asm.Variable) ([]*asm.Variable, []eval.Value) {
	var args []eval.Value
	for _, d := range domains {
		switch b := d.Base(); {
		case b.Kind == syntax.ProdDomain:
			var parts []eval.Value
			params, parts = t.parameters(b.Args, params)
			args = append(args, eval.Collect(eval.Tuple, parts...))
		case b.Kind > syntax.ProdDomain:
			t.Unsupported("a location with an argument of type %s", d)
		default:
			p := &asm.Variable{Name: "x" + strconv.Itoa(len(params)+1), Type: t.slots(d)[0].typ}
			params = append(params, p)
			args = append(args, eval.ScalarOf(p, p.Type))
		}
	}
	return params, args
}

func (t *translator) declare(text string, r asm.Role, params []*asm.Variable, result asm.Type, init asm.Term) *asm.Function {
	if result.Empty() {
		result = asm.UndefType
	}
	f := &asm.Function{Pos: t.Pos, Name: unique(t.names, text, "~"), Role: r, Params: params, Result: result, Init: init}
	t.m.Functions = append(t.m.Functions, f)
	return f
}

// unique returns text, with a number after it if it is taken.
func unique(taken map[string]int, text, separator string) string {
	for name := text; ; name = text + separator + strconv.Itoa(taken[text]) {
		if taken[name] == 0 {
			taken[name]++
			return name
		}
		taken[text]++
	}
}

// free declares functions that take any value of their type: inputs, or constants without a definition.
func (t *translator) free(fn *syntax.Function, r asm.Role) *store {
	s := &store{fn: fn, slots: t.slots(fn.Result)}
	s.params, _ = t.parameters(fn.Params, nil)
	if b := fn.Result.Base(); b.Kind >= syntax.ProdDomain && fn.Result.Checked() {
		t.Unsupported("the %s function %s, of type %s,", fn.Role, fn.Text, fn.Result)
	}
	for _, part := range s.slots {
		if fn.Result.Base() == syntax.String && part.typ.Any {
			part.typ = t.inputTexts(fn)
		} else if part.typ.Any {
			t.Unsupported("the %s function %s, of type %s,", fn.Role, fn.Text, fn.Result)
		}
		switch optional := t.optional[fn]; {
		case strings.HasSuffix(part.suffix, ":isDef"):
			if !optional {
				part.typ = asm.TypeOf(asm.True)
			}
		case optional && !strings.HasSuffix(part.suffix, ")"):
			part.typ = part.typ.Union(asm.UndefType)
			if part.among != nil {
				part.among = append(slices.Clip(part.among), asm.Undef)
			}
		}
		f := t.declare(fn.Text+part.suffix, r, s.params, part.typ, nil)
		f.Among = part.among
		s.cells = append(s.cells, f)
	}
	return s
}

func (t *translator) storeOf(fn *syntax.Function) *store {
	if s := t.stores[fn]; s != nil {
		return s
	}
	var s *store
	switch fn.Role {
	case syntax.Derived:
		t.Unsupported("the derived function %s, which has no definition,", fn.Text)
	case syntax.Static:
		s = t.free(fn, asm.Static)
	case syntax.Monitored:
		s = t.free(fn, asm.External)
		t.keepTime(s)
	default:
		s = t.dynamic(fn)
	}
	t.stores[fn] = s
	t.declared = append(t.declared, s)
	return s
}

func (t *translator) dynamic(fn *syntax.Function) *store {
	s := &store{fn: fn, slots: t.slots(fn.Result)}
	params, args := t.parameters(fn.Params, nil)
	s.params = params
	var start []eval.Value
	reads := t.Tracking(func() {
		t.Isolated(func() { start = t.pack(t.initialTable(fn, args), fn.Result) })
	})
	switch {
	case fn.Role == syntax.Shared:
		s.source = t.free(fn, asm.External)
		s.kept = t.declare(fn.Text+":written", asm.Controlled, params, asm.BoolType, eval.Never)
	case reads.Input:
		s.kept = t.started()
	}
	for i, part := range s.slots {
		typ, init := part.typ, start[i]
		if t.SignedNaturals && typ.Same(eval.NaturalType) {
			typ = asm.IntType
		}
		if t.nullable[fn] && !strings.HasSuffix(part.suffix, ")") && !strings.HasSuffix(part.suffix, ":isDef") {
			typ = typ.Union(asm.UndefType)
		}
		if s.source == nil {
			typ = typ.Union(init.Type) // the simulator does not check initial values
		}
		if s.kept != nil {
			init = anyValue(typ)
		}
		s.cells = append(s.cells, t.declare(fn.Text+part.suffix, asm.Controlled, params, typ, init.Term))
	}
	if s.kept != nil && !t.Fewer(fn.Params, eval.MaxListed) {
		t.Unsupported("%s, which has too many locations to be shared or to start from an input,", fn.Text)
	}
	return s
}

func anyValue(typ asm.Type) eval.Value {
	switch {
	case len(typ.Symbols) > 0:
		return eval.Constant(typ.Symbols[0])
	case typ.Numbers == nil:
		return eval.Undef
	case typ.Numbers.Lo != nil:
		return eval.Constant(asm.Number{Rat: new(big.Rat).SetInt(typ.Numbers.Lo)})
	}
	return eval.Int(0)
}

// initialTable returns the initial value at arguments that stand for all. It goes through a small domain one
// point at a time, since more folds that way.
func (t *translator) initialTable(fn *syntax.Function, args []eval.Value) eval.Value {
	const few = 256
	if fn.Definition == nil || !t.Fewer(fn.Params, few) {
		return t.initial(fn, args)
	}
	v := eval.Undef
	for i, point := range t.Product(fn.Params) {
		here := t.Equal(eval.Collect(eval.Tuple, args...), eval.Collect(eval.Tuple, point...))
		v = t.Either(eval.Or(here, eval.TruthOf(i == 0)), t.initial(fn, point), v)
	}
	if slices.ContainsFunc(fn.Params, t.sparse) {
		return t.Either(t.inDomain(fn, args), v, t.initial(fn, args))
	}
	return v
}

// sparse reports whether the machine's type for d has values that d has not.
func (t *translator) sparse(d *syntax.Domain) bool {
	return d.Base().Kind == syntax.ProdDomain && d.Checked() || slices.ContainsFunc(t.slots(d), func(s slot) bool { return s.among != nil })
}

func (t *translator) inDomain(fn *syntax.Function, args []eval.Value) asm.Term {
	var inside []asm.Term
	for i, d := range fn.Params {
		inside = append(inside, t.Contains(t.Members(d), args[i]))
	}
	return eval.And(inside...)
}

// initial returns the value of a location in the initial state. It is undef where its evaluation would abort.
func (t *translator) initial(fn *syntax.Function, args []eval.Value) (v eval.Value) {
	defer func(outer phase, self eval.Value) { t.phase, t.Self = outer, self }(t.phase, t.Self)
	t.phase, t.Self = atStart, eval.Undef
	before := t.Met
	t.Met = 0
	t.starting = append(t.starting, fn)
	defer func() { t.starting = t.starting[:len(t.starting)-1] }()
	hazards := t.Isolated(func() { v = t.Defined(fn, args) })
	t.abortsAtStart[fn] = t.abortsAtStart[fn] || len(hazards) > 0
	t.metAtStart, t.Met = t.metAtStart|t.Met&^eval.AtFaults, before
	t.copied(fn, v)
	return t.Either(eval.AnyOf(hazards), eval.Undef, v)
}
