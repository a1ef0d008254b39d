package infer

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// relate notes that two terms are numbers of one kind, if they are numbers.
func (h *harvest) relate(x, y asm.Term) {
	var functions []*asm.Function
	literals := false
	var collect func(t asm.Term)
	collect = func(t asm.Term) {
		static := asm.NeedsOf(t) == 0 && len(holes(t)) == 0
		if static && !h.seen["duration "+asm.Format(t)] {
			h.seen["duration "+asm.Format(t)], h.durations = true, append(h.durations, t)
		}
		literals = literals || static && isSimple(t) && !isRead(t) && asm.Format(t) != "0" && asm.Format(t) != "undef"
		switch t := t.(type) {
		case asm.Now:
			functions = append(functions, nil)
		case *asm.Read:
			if !static && (t.Func.Result.Numbers != nil || t.Func.Result.Lists) {
				functions = append(functions, t.Func)
			}
		case *asm.Conditional:
			collect(t.Then)
			collect(t.Else)
		case *asm.Operation:
			for i := 0; i < len(t.Args) && !static && (t.Op == asm.Add || t.Op == asm.Sub || t.Op == asm.MakeList || t.Op == asm.Nth && i == 0); i++ {
				collect(t.Args[i])
			}
		}
	}
	collect(x)
	collect(y)
	for _, span := range slices.Concat(spansOf(x, y), spansOf(y, x)) {
		collect(span)
	}
	h.literalTimes = h.literalTimes || literals && slices.Contains(functions, nil)
	for _, f := range functions {
		if a, b := h.family(functions[0]), h.family(f); a != b {
			h.kin[b] = a
		}
	}
}

// spansOf returns the bound on a number that follows from one on a multiple of it, as where a clock drifts.
func spansOf(multiple, bound asm.Term) []asm.Term {
	static := func(t asm.Term) bool { return asm.NeedsOf(t) == 0 && len(asm.FreeVariables(t)) == 0 }
	product, is := multiple.(*asm.Operation)
	if !is || product.Op != asm.Mul || static(product) || !static(bound) {
		return nil
	}
	var spans []asm.Term
	for _, factor := range product.Args {
		if static(factor) {
			spans = append(spans, asm.Apply(asm.Divide, bound, factor))
		}
	}
	return spans
}

// family returns the one function that stands for all that are kin of f.
func (h *harvest) family(f *asm.Function) *asm.Function {
	for {
		parent, ok := h.kin[f]
		if !ok {
			return f
		}
		f = parent
	}
}

func (b *templater) kin(x, y term) bool {
	family := func(t term) (f *asm.Function, numeric bool) {
		if reads := readsOf(t.Term); reads != nil {
			f = reads[0].Func
		}
		return b.harvest.family(f), t.held.Numbers != nil && t.declared.Numbers != nil
	}
	if isVariable(x.Term) || isVariable(y.Term) {
		return isCounter(x) && isCounter(y)
	}
	f, ok := family(x)
	g, also := family(y)
	return ok && also && f == g
}

// chooseBounds takes zero, the machine's durations, and then their sums and differences, but only one of equal ones.
func (b *templater) chooseBounds() {
	const maxBounds = 12
	seen := map[string]bool{}
	consider := func(t asm.Term) {
		var values []asm.Value
		for _, p := range b.points {
			n, ok := p.value(t).(asm.Number)
			if !ok || n.Rat.Sign() < 0 {
				return
			}
			values = append(values, n)
		}
		if id := asm.Join(values); !seen[id] && len(b.bounds) < maxBounds {
			seen[id], b.bounds = true, append(b.bounds, t)
		}
	}
	consider(asm.Constant(asm.Int(0)))
	for _, f := range b.m.Functions {
		if f.Role == asm.Static && len(f.Params) == 0 {
			consider(&asm.Read{Func: f})
		}
	}
	for _, d := range b.harvest.durations {
		consider(d)
	}
	simple := slices.Clone(b.bounds[1:])
	for _, op := range []asm.Op{asm.Add, asm.Sub} {
		for i, x := range simple {
			for j, y := range simple {
				if isLiteral(x) == isLiteral(y) && (j < i || op == asm.Sub) && isSimple(x) && isSimple(y) {
					consider(asm.Apply(op, x, y))
				}
			}
		}
	}
}

func isVariable(t asm.Term) bool {
	_, ok := t.(*asm.Variable)
	return ok
}

func isLiteral(t asm.Term) bool {
	_, ok := t.(*asm.Literal)
	return ok
}

// isSimple reports whether t is a literal or a parameter, and not made of those.
func isSimple(t asm.Term) bool {
	if use, ok := t.(*asm.Use); ok {
		return isSimple(use.Derived.Body)
	}
	_, composite := t.(*asm.Operation)
	return !composite
}

func (b *templater) addComparisons(i, j int) {
	x := b.terms[i]
	if x.held.Numbers == nil || x.declared.Numbers == nil {
		return
	}
	for k, bound := range b.bounds {
		right, depth := bound, x.depth
		if j >= 0 {
			if right, depth = b.terms[j].Term, depth+b.terms[j].depth; k > 0 {
				right = asm.Apply(asm.Add, right, bound)
			}
		}
		// Counters go with whole numbers, and times with each other. Where there are sums, a real may be an amount.
		whole := !x.declared.Numbers.Real
		if k > 0 && (whole && !isWhole(bound) || !whole && j < 0 && b.m.Timed && !b.sums || !whole && isLiteral(bound) && b.m.Timed && !b.harvest.literalTimes) {
			continue
		}
		// A comparison is false of undef, so it is not always the negation of its opposite.
		total := isNumeric(x) && (j < 0 || isNumeric(b.terms[j]))
		for _, op := range []asm.Op{asm.Gt, asm.Ge, asm.Lt, asm.Le} {
			redundant := whole && k > 0 && isLiteral(bound) && (op == asm.Ge || op == asm.Lt)
			if upper := op == asm.Lt || op == asm.Le; redundant || upper && (total || k == 0 && j >= 0) {
				continue
			}
			r := fact
			if total {
				r.negative = conclusion
			}
			if j >= 0 && k == 0 && (isVariable(x.Term) || isVariable(b.terms[j].Term)) {
				r = controls // the ends of a range of indices
			}
			if b.sums && j < 0 && k == 0 {
				r = controls // a sum often holds only once something has been added to it
			}
			b.offer(atom{Term: asm.Apply(op, x.Term, right), kind: compares, op: op, x: i, y: j, bound: k, cost: 2 + min(k, 2), roles: r}, depth)
		}
	}
}

func isCounter(t term) bool {
	return t.declared.Numbers != nil && asm.IntType.Covers(t.declared.Defined())
}

func isNumeric(t term) bool { return asm.RealType.Covers(t.declared) && t.depth == 0 }

// isWhole reports whether a bound is made of integers only.
func isWhole(bound asm.Term) bool {
	whole := true
	w := asm.Walker{OnTerm: func(p *asm.Term) {
		if read, ok := (*p).(*asm.Read); ok && read.Func.Result.Covers(asm.RealType) {
			whole = false
		}
	}}
	w.Term(&bound)
	return whole
}
