package translate

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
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

func termsOf(values []eval.Value) []asm.Term {
	terms := make([]asm.Term, len(values))
	for i, v := range values {
		terms[i] = v.Term
	}
	return terms
}

// Read returns the value of a location.
func (t *translator) Read(fn *syntax.Function, args []eval.Value) eval.Value {
	t.Input = t.Input || fn.Role == syntax.Monitored || fn.Role == syntax.Shared
	t.State = t.State || fn.Role != syntax.Monitored && fn.Role != syntax.Static
	for _, starting := range t.starting {
		t.startsFrom[starting] = eval.MergeOrigins(t.startsFrom[starting], []*syntax.Function{fn})
	}
	if fn.Role == syntax.Monitored && check.ClockOf(fn) == nil && t.phase != atStart && !t.inFormula {
		if t.readers[fn] == nil {
			t.readers[fn] = map[int]bool{}
		}
		t.readers[fn][t.inSeq] = true
	}
	if t.phase == atStart && (fn.Role == syntax.Controlled || fn.Role == syntax.Out) {
		return t.initial(fn, args)
	}
	s := t.storeOf(fn)
	switch {
	case t.phase == atStart && s.source != nil:
		return t.load(s.source, args)
	case t.phase == inStep || s.kept == nil:
		return t.load(s, args)
	}
	return t.Either(t.isKept(s, args), t.load(s, args), t.unkept(s, args))
}

func (t *translator) isKept(s *store, args []eval.Value) asm.Term {
	if s.source == nil {
		return &asm.Read{Func: s.kept}
	}
	return eval.ScalarOf(&asm.Read{Func: s.kept, Args: termsOf(t.spread(args, s.fn.Params))}, asm.AnyType).Holds()
}

func (t *translator) unkept(s *store, args []eval.Value) eval.Value {
	if s.source == nil {
		return t.initial(s.fn, args)
	}
	return t.load(s.source, args)
}

// load reads the cells of a store. The simulator does not check arguments, so outside the domain, where
// no update can succeed, a location still has its initial value.
func (t *translator) load(s *store, args []eval.Value) eval.Value {
	flat := t.spread(args, s.fn.Params)
	inside := eval.Always
	for i, p := range s.params {
		inside = eval.And(inside, flat[i].In(p.Type))
	}
	scalars := make([]eval.Value, len(s.cells))
	for i, f := range s.cells {
		scalars[i] = eval.ScalarOf(&asm.Read{Pos: t.Pos, Func: f, Args: termsOf(flat)}, f.Result)
	}
	v, _ := t.unpack(scalars, s.fn.Result)
	if s.fn.IsInput() && inside != eval.Always {
		t.Note(v, eval.InputOutside)
		if inside == eval.Never {
			t.Met |= eval.InputOutside
		}
	}
	switch {
	case inside == eval.Always:
		return v
	case s.fn.Definition != nil && s.cells[0].Role == asm.Controlled && s.kept == nil:
		return t.Either(inside, v, t.initial(s.fn, args))
	case inside != eval.Never && v.Shape == eval.Scalar:
		return eval.ScalarOf(v.Term, v.Type.Union(asm.UndefType))
	}
	return t.Either(inside, v, eval.Undef)
}

// Write updates a location.
func (t *translator) Write(fn *syntax.Function, args []eval.Value, v eval.Value) asm.Rule {
	s := t.storeOf(fn)
	scalars := t.pack(v, fn.Result)
	t.copied(fn, v)
	t.written[fn] = true
	for i, arg := range t.spread(args, fn.Params) {
		if !s.params[i].Type.Covers(arg.Type) {
			t.Met, t.mayLeaveRange = t.Met|eval.UpdateOutside, true
		}
	}
	t.mayLeaveRange = t.mayLeaveRange || !s.cells[0].Result.Covers(scalars[0].Type)
	// Where it can, the machine checks the range itself, since its message has the value.
	if len(s.cells) > 1 || s.slots[0].among != nil || !s.cells[0].Result.Defined().Same(s.slots[0].typ) {
		t.CheckRange(fn, v)
	}
	parts := t.updates(s, args, scalars)
	if s.source != nil {
		parts = append(parts, t.mark(s, args, eval.Always))
	}
	if t.probes != nil {
		parts = append(parts, t.probe())
	}
	return eval.Together(parts...)
}

func (t *translator) updates(s *store, args, scalars []eval.Value) (parts []asm.Rule) {
	for i, f := range s.cells {
		if scalars[i].Type.Has(asm.Undef) && !f.Result.Has(asm.Undef) && !t.nullable[s.fn] {
			t.nullable[s.fn], t.stale = true, true
		}
		parts = append(parts, &asm.Update{Pos: t.Pos, Func: f, Args: termsOf(t.spread(args, s.fn.Params)), Value: scalars[i].Term})
	}
	return parts
}

func (t *translator) mark(s *store, args []eval.Value, kept asm.Term) asm.Rule {
	return &asm.Update{Pos: t.Pos, Func: s.kept, Args: termsOf(t.spread(args, s.fn.Params)), Value: kept}
}

// started is false until the first step.
func (t *translator) started() *asm.Function {
	if t.begun == nil {
		t.begun = t.declare("main:started", asm.Controlled, nil, asm.BoolType, eval.Never)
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
		t.Pos = s.fn.Pos
		for _, args := range t.Product(s.fn.Params) {
			fill, reset := eval.Together(t.updates(s, args, t.pack(t.unkept(s, args), s.fn.Result))...), eval.Skip()
			if s.source != nil {
				reset = t.mark(s, args, eval.Never)
			}
			parts = append(parts, eval.When(t.isKept(s, args), reset, fill))
		}
	}
	if t.begun != nil {
		parts = append(parts, &asm.Update{Pos: t.Root.Pos, Func: t.begun, Value: eval.Always})
	}
	return eval.Together(parts...)
}

// clockAssumption names what is assumed of the inputs that tell the time.
const clockAssumption = "clocks never go back"

// keepTime makes an input that is a clock start at 0 or later, and never decrease.
func (t *translator) keepTime(s *store) {
	if check.ClockOf(s.fn) == nil {
		return
	}
	now := &asm.Read{Func: s.cells[0]}
	last := t.declare(s.fn.Text+":last", asm.Controlled, nil, s.cells[0].Result.Union(eval.Int(0).Type), eval.Int(0).Term)
	t.ticks = append(slices.Clip(t.ticks), &asm.Update{Pos: s.fn.Pos, Func: last, Value: now})
	t.m.Assumptions = append(t.m.Assumptions, &asm.Assumption{
		Pos: s.fn.Pos, Name: clockAssumption, Scope: asm.EveryMove, Formula: asm.Apply(asm.Le, &asm.Read{Func: last}, now),
	})
}
