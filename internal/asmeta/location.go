package asmeta

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A phase says which state a term is about.
type phase uint8

const (
	// beforeStep is a state with the inputs of the step that leaves it, as properties see it.
	beforeStep phase = iota
	// inStep is that state as rules see it, after the latched functions have got their values.
	inStep
	atStart
)

// reads says what kinds of location a term has read.
type reads struct{ input, state bool }

// tracking returns what some work reads, and does not count it for the work around it.
func (r *reads) tracking(work func()) reads {
	defer func(outer reads) { *r = outer }(*r)
	*r = reads{}
	work()
	return *r
}

func termsOf(values []value) []asm.Term {
	terms := make([]asm.Term, len(values))
	for i, v := range values {
		terms[i] = v.term
	}
	return terms
}

func (t *translator) read(fn *function, args []value) value {
	t.input = t.input || fn.role == monitored || fn.role == shared
	t.state = t.state || fn.role != monitored && fn.role != static
	for _, starting := range t.starting {
		t.startsFrom[starting] = mergeOrigins(t.startsFrom[starting], []*function{fn})
	}
	if fn.role == monitored && clockOf(fn) == nil && t.phase != atStart && !t.inFormula {
		if t.readers[fn] == nil {
			t.readers[fn] = map[int]bool{}
		}
		t.readers[fn][t.inSeq] = true
	}
	if t.phase == atStart && (fn.role == controlled || fn.role == out) {
		return t.initial(fn, args)
	}
	s := t.storeOf(fn)
	switch {
	case t.phase == atStart && s.source != nil:
		return t.load(s.source, args)
	case t.phase == inStep || s.kept == nil:
		return t.load(s, args)
	}
	return t.either(t.isKept(s, args), t.load(s, args), t.unkept(s, args))
}

func (t *translator) isKept(s *store, args []value) asm.Term {
	if s.source == nil {
		return &asm.Read{Func: s.kept}
	}
	return scalarOf(&asm.Read{Func: s.kept, Args: termsOf(t.spread(args, s.fn.params))}, asm.AnyType).holds()
}

func (t *translator) unkept(s *store, args []value) value {
	if s.source == nil {
		return t.initial(s.fn, args)
	}
	return t.load(s.source, args)
}

// load reads the cells of a store. The simulator does not check arguments, so outside the domain, where
// no update can succeed, a location still has its initial value.
func (t *translator) load(s *store, args []value) value {
	flat := t.spread(args, s.fn.params)
	inside := always
	for i, p := range s.params {
		inside = and(inside, flat[i].in(p.Type))
	}
	scalars := make([]value, len(s.cells))
	for i, f := range s.cells {
		scalars[i] = scalarOf(&asm.Read{Pos: t.pos, Func: f, Args: termsOf(flat)}, f.Result)
	}
	v, _ := t.unpack(scalars, s.fn.result)
	if s.fn.isInput() && inside != always {
		t.note(v, inputOutside)
		if inside == never {
			t.met |= inputOutside
		}
	}
	switch {
	case inside == always:
		return v
	case s.fn.definition != nil && s.cells[0].Role == asm.Controlled && s.kept == nil:
		return t.either(inside, v, t.initial(s.fn, args))
	case inside != never && v.shape == scalar:
		return scalarOf(v.term, v.typ.Union(asm.UndefType))
	}
	return t.either(inside, v, undef)
}

func (t *translator) write(fn *function, args []value, v value) asm.Rule {
	s := t.storeOf(fn)
	scalars := t.pack(v, fn.result)
	t.copied(fn, v)
	t.written[fn] = true
	for i, arg := range t.spread(args, fn.params) {
		if !s.params[i].Type.Covers(arg.typ) {
			t.met, t.mayLeaveRange = t.met|updateOutside, true
		}
	}
	t.mayLeaveRange = t.mayLeaveRange || !s.cells[0].Result.Covers(scalars[0].typ)
	// Where it can, the machine checks the range itself, since its message has the value.
	if len(s.cells) > 1 || s.slots[0].among != nil || !s.cells[0].Result.Defined().Same(s.slots[0].typ) {
		t.checkRange(fn, v)
	}
	parts := t.updates(s, args, scalars)
	if s.source != nil {
		parts = append(parts, t.mark(s, args, always))
	}
	if t.probes != nil {
		parts = append(parts, t.probe())
	}
	return together(parts...)
}

func (t *translator) updates(s *store, args, scalars []value) (parts []asm.Rule) {
	for i, f := range s.cells {
		if scalars[i].typ.Has(asm.Undef) && !f.Result.Has(asm.Undef) && !t.nullable[s.fn] {
			t.nullable[s.fn], t.stale = true, true
		}
		parts = append(parts, &asm.Update{Pos: t.pos, Func: f, Args: termsOf(t.spread(args, s.fn.params)), Value: scalars[i].term})
	}
	return parts
}

func (t *translator) mark(s *store, args []value, kept asm.Term) asm.Rule {
	return &asm.Update{Pos: t.pos, Func: s.kept, Args: termsOf(t.spread(args, s.fn.params)), Value: kept}
}

// started is false until the first step.
func (t *translator) started() *asm.Function {
	if t.begun == nil {
		t.begun = t.declare("main:started", asm.Controlled, nil, asm.BoolType, never)
	}
	return t.begun
}

// latch returns the rule that comes before the main one, and gives the latched functions their values.
func (t *translator) latch() asm.Rule {
	var parts []asm.Rule
	for i := 0; i < len(t.declared); i++ {
		s := t.declared[i]
		if s.kept == nil {
			continue
		}
		t.pos = s.fn.pos
		for _, args := range t.product(s.fn.params) {
			fill, reset := together(t.updates(s, args, t.pack(t.unkept(s, args), s.fn.result))...), skip()
			if s.source != nil {
				reset = t.mark(s, args, never)
			}
			parts = append(parts, when(t.isKept(s, args), reset, fill))
		}
	}
	if t.begun != nil {
		parts = append(parts, &asm.Update{Pos: t.root.pos, Func: t.begun, Value: always})
	}
	return together(parts...)
}

// clockAssumption names what is assumed of the inputs that tell the time.
const clockAssumption = "clocks never go back"

// keepTime makes an input that is a clock start at 0 or later, and never decrease.
func (t *translator) keepTime(s *store) {
	if clockOf(s.fn) == nil {
		return
	}
	now := &asm.Read{Func: s.cells[0]}
	last := t.declare(s.fn.text+":last", asm.Controlled, nil, s.cells[0].Result.Union(integer(0).typ), integer(0).term)
	t.ticks = append(slices.Clip(t.ticks), &asm.Update{Pos: s.fn.pos, Func: last, Value: now})
	t.m.Assumptions = append(t.m.Assumptions, &asm.Assumption{
		Pos: s.fn.pos, Name: clockAssumption, Scope: asm.EveryMove, Formula: asm.Apply(asm.Le, &asm.Read{Func: last}, now),
	})
}
