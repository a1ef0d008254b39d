package asmeta

import (
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/blprove/blprove/internal/asm"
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

func (t *translator) slots(d *domain) []slot {
	slots := []slot{{suffix: ":isDef", typ: asm.BoolType}}
	switch b := d.base(); {
	case b.kind == prodDomain:
		for i, part := range b.args {
			for _, s := range t.slots(part) {
				s.suffix = ":" + strconv.Itoa(i+1) + s.suffix
				slots = append(slots, s)
			}
		}
	case b.kind == setDomain && t.fewer(b.args, maxSlots):
		for _, it := range t.members(b.args[0]).items {
			slots = append(slots, slot{suffix: ":has(" + it.key() + ")", typ: asm.BoolType})
		}
	case b.kind > prodDomain || b == complexes:
		t.unsupported("a location of type %s", d)
	case !d.checked() && (b.kind == anyDomain || b == texts || b == chars):
		return []slot{{typ: asm.AnyType}}
	default:
		members := t.members(d)
		typ, exact := hull(members)
		s := slot{typ: typ}
		for i := 0; i < len(members.items) && !exact; i++ {
			s.among = append(s.among, members.items[i].literal())
		}
		return []slot{s}
	}
	return slots
}

// pack returns the scalars of a value. Those of undef are the same for all its causes.
func (t *translator) pack(v value, d *domain) []value {
	b := d.base()
	if b.kind != prodDomain && b.kind != setDomain {
		if v.shape != scalar {
			t.unsupported("a tuple, a collection or a rule in a location of type %s", d)
		}
		return []value{v}
	}
	defined := not(v.undefined())
	scalars := []value{boolean(defined)}
	if b.kind == prodDomain {
		for i, part := range t.components(v, len(b.args)) {
			scalars = append(scalars, t.pack(part, b.args[i])...)
		}
		return scalars
	}
	v, all := t.under(defined, func() value { return t.gathered(v) }), t.members(b.args[0])
	t.faultIf(and(defined, not(t.subset(v, all))), asm.InDomain, "the set has a member that is not in "+b.args[0].String())
	for _, it := range all.items {
		scalars = append(scalars, boolean(and(defined, t.contains(v, it.value))))
	}
	return scalars
}

// unpack is the inverse of pack. It returns the scalars that are left.
func (t *translator) unpack(scalars []value, d *domain) (value, []value) {
	v, rest := value{shape: set, missing: not(scalars[0].holds())}, scalars[1:]
	switch b := d.base(); b.kind {
	case prodDomain:
		v.shape, v.items = tuple, make([]item, len(b.args))
		for i, part := range b.args {
			v.items[i].when = always
			v.items[i].value, rest = t.unpack(rest, part)
		}
	case setDomain:
		for _, it := range t.members(b.args[0]).items {
			v.items, rest = append(v.items, item{rest[0].holds(), it.value}), rest[1:]
		}
	default:
		v = scalars[0]
	}
	return v, rest
}

// A store is the functions of the machine that hold one function of the model: one for each slot.
type store struct {
	fn     *function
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
func (t *translator) spread(args []value, domains []*domain) (flat []value) {
	for i, d := range domains {
		if b := d.base(); b.kind == prodDomain {
			flat = append(flat, t.spread(t.components(args[i], len(b.args)), b.args)...)
		} else if flat = append(flat, args[i]); args[i].shape != scalar {
			t.unsupported("a location with a collection as its argument")
		}
	}
	return flat
}

// parameters returns variables for the flattened arguments of a function, and the arguments in terms of them.
func (t *translator) parameters(domains []*domain, params []*asm.Variable) ([]*asm.Variable, []value) {
	var args []value
	for _, d := range domains {
		switch b := d.base(); {
		case b.kind == prodDomain:
			var parts []value
			params, parts = t.parameters(b.args, params)
			args = append(args, collect(tuple, parts...))
		case b.kind > prodDomain:
			t.unsupported("a location with an argument of type %s", d)
		default:
			p := &asm.Variable{Name: "x" + strconv.Itoa(len(params)+1), Type: t.slots(d)[0].typ}
			params, args = append(params, p), append(args, scalarOf(p, p.Type))
		}
	}
	return params, args
}

func (t *translator) declare(text string, r asm.Role, params []*asm.Variable, result asm.Type, init asm.Term) *asm.Function {
	if result.Empty() {
		result = asm.UndefType
	}
	f := &asm.Function{Pos: t.pos, Name: unique(t.names, text, "~"), Role: r, Params: params, Result: result, Init: init}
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
func (t *translator) free(fn *function, r asm.Role) *store {
	s := &store{fn: fn, slots: t.slots(fn.result)}
	s.params, _ = t.parameters(fn.params, nil)
	if b := fn.result.base(); b.kind >= prodDomain && fn.result.checked() {
		t.unsupported("the %s function %s, of type %s,", fn.role, fn.text, fn.result)
	}
	for _, part := range s.slots {
		if fn.result.base() == texts && part.typ.Any {
			part.typ = t.inputTexts(fn)
		} else if part.typ.Any {
			t.unsupported("the %s function %s, of type %s,", fn.role, fn.text, fn.result)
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
		f := t.declare(fn.text+part.suffix, r, s.params, part.typ, nil)
		f.Among, s.cells = part.among, append(s.cells, f)
	}
	return s
}

func (t *translator) storeOf(fn *function) *store {
	if s := t.stores[fn]; s != nil {
		return s
	}
	var s *store
	switch fn.role {
	case derived:
		t.unsupported("the derived function %s, which has no definition,", fn.text)
	case static:
		s = t.free(fn, asm.Static)
	case monitored:
		s = t.free(fn, asm.External)
		t.keepTime(s)
	default:
		s = t.dynamic(fn)
	}
	t.stores[fn], t.declared = s, append(t.declared, s)
	return s
}

func (t *translator) dynamic(fn *function) *store {
	s := &store{fn: fn, slots: t.slots(fn.result)}
	params, args := t.parameters(fn.params, nil)
	s.params = params
	var start []value
	reads := t.tracking(func() {
		t.isolated(func() { start = t.pack(t.initialTable(fn, args), fn.result) })
	})
	switch {
	case fn.role == shared:
		s.source = t.free(fn, asm.External)
		s.kept = t.declare(fn.text+":written", asm.Controlled, params, asm.BoolType, never)
	case reads.input:
		s.kept = t.started()
	}
	for i, part := range s.slots {
		typ, init := part.typ, start[i]
		if t.signedNaturals && typ.Same(naturalType) {
			typ = asm.IntType
		}
		if t.nullable[fn] && !strings.HasSuffix(part.suffix, ")") && !strings.HasSuffix(part.suffix, ":isDef") {
			typ = typ.Union(asm.UndefType)
		}
		if s.source == nil {
			typ = typ.Union(init.typ) // the simulator does not check initial values
		}
		if s.kept != nil {
			init = anyValue(typ)
		}
		s.cells = append(s.cells, t.declare(fn.text+part.suffix, asm.Controlled, params, typ, init.term))
	}
	if s.kept != nil && !t.fewer(fn.params, maxListed) {
		t.unsupported("%s, which has too many locations to be shared or to start from an input,", fn.text)
	}
	return s
}

func anyValue(typ asm.Type) value {
	switch {
	case len(typ.Symbols) > 0:
		return constant(typ.Symbols[0])
	case typ.Numbers == nil:
		return undef
	case typ.Numbers.Lo != nil:
		return constant(asm.Number{Rat: new(big.Rat).SetInt(typ.Numbers.Lo)})
	}
	return integer(0)
}

// initialTable returns the initial value at arguments that stand for all. It goes through a small domain one
// point at a time, since more folds that way.
func (t *translator) initialTable(fn *function, args []value) value {
	const few = 256
	if fn.definition == nil || !t.fewer(fn.params, few) {
		return t.initial(fn, args)
	}
	v := undef
	for i, point := range t.product(fn.params) {
		here := t.equal(collect(tuple, args...), collect(tuple, point...))
		v = t.either(or(here, truthOf(i == 0)), t.initial(fn, point), v)
	}
	if slices.ContainsFunc(fn.params, t.sparse) {
		return t.either(t.inDomain(fn, args), v, t.initial(fn, args))
	}
	return v
}

// sparse reports whether the machine's type for d has values that d has not.
func (t *translator) sparse(d *domain) bool {
	return d.base().kind == prodDomain && d.checked() || slices.ContainsFunc(t.slots(d), func(s slot) bool { return s.among != nil })
}

func (t *translator) inDomain(fn *function, args []value) asm.Term {
	var inside []asm.Term
	for i, d := range fn.params {
		inside = append(inside, t.contains(t.members(d), args[i]))
	}
	return and(inside...)
}

// initial returns the value of a location in the initial state. It is undef where its evaluation would abort.
func (t *translator) initial(fn *function, args []value) (v value) {
	defer func(outer phase, self value) { t.phase, t.self = outer, self }(t.phase, t.self)
	t.phase, t.self = atStart, undef
	before := t.met
	t.met = 0
	t.starting = append(t.starting, fn)
	defer func() { t.starting = t.starting[:len(t.starting)-1] }()
	hazards := t.isolated(func() { v = t.defined(fn, args) })
	t.abortsAtStart[fn] = t.abortsAtStart[fn] || len(hazards) > 0
	t.metAtStart, t.met = t.metAtStart|t.met&^atFaults, before
	t.copied(fn, v)
	return t.either(anyOf(hazards), undef, v)
}
