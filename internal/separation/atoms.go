package separation

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// An operand is a term whose variables are holes. Its cost counts the functions in it.
type operand struct {
	asm.Term
	typ  asm.Type
	cost int
}

// fresh returns the term with holes of its own.
func (o operand) fresh() asm.Term {
	holes := bindings{}
	for _, v := range asm.FreeVariables(o.Term) {
		holes[v] = &asm.Variable{Name: v.Name, Type: v.Type}
	}
	return holes.apply(o.Term)
}

// leaves lists a hole for each sort of a type, and its other values.
func (v *vocabulary) leaves(t asm.Type) []operand {
	var leaves []operand
	for _, s := range v.sortsIn(t) {
		leaves = append(leaves, operand{Term: &asm.Variable{Name: "x", Type: s.typ}, typ: s.typ})
	}
	named := asm.Type{Symbols: t.Symbols}
	if t.Numbers != nil && few(t.Numbers) {
		named.Numbers = t.Numbers
	}
	values, _ := named.Values(nil)
	for _, value := range values {
		leaves = append(leaves, operand{Term: asm.Constant(value), typ: asm.TypeOf(value)})
	}
	return leaves
}

// tuples lists the arguments for some parameters, of which at most so many are among the terms.
func (v *vocabulary) tuples(params []*asm.Variable, terms []operand, nested int) (args [][]asm.Term, costs []int) {
	const most = 200
	args, costs = [][]asm.Term{nil}, []int{0}
	for _, p := range params {
		options := v.leaves(p.Type)
		for _, t := range terms {
			if t.cost > 0 && t.typ.Meets(asm.Type{Universes: p.Type.Universes, Numbers: p.Type.Numbers}) {
				options = append(options, t)
			}
		}
		var longer [][]asm.Term
		var dearer []int
		for i, tuple := range args {
			for _, o := range options {
				if costs[i]+o.cost <= nested && len(longer) < most {
					longer, dearer = append(longer, append(slices.Clip(tuple), o.fresh())), append(dearer, costs[i]+o.cost)
				}
			}
		}
		args, costs = longer, dearer
	}
	return args, costs
}

func predicate(t asm.Type) bool { return t.Defined().Same(asm.BoolType) }

// functions lists those that formulas about states can read.
func (v *vocabulary) functions() []*asm.Function {
	return slices.DeleteFunc(slices.Clone(v.m.Functions), func(f *asm.Function) bool { return f.Role == asm.External })
}

// terms lists the functions that are no predicates, each over leaves, and the small numbers of the machine's text.
func (v *vocabulary) terms(h *harvest) []operand {
	var terms []operand
	for _, f := range v.functions() {
		tuples, _ := v.tuples(f.Params, nil, 0)
		for _, args := range tuples {
			read := &asm.Read{Func: f, Args: args}
			// A table of constants is only compared with its values. As an argument, it would multiply the atoms.
			table := f.Role == asm.Static && len(asm.FreeVariables(read)) > 1
			if !predicate(f.Result) && !table {
				terms = append(terms, operand{read, f.Result, 1})
			}
		}
	}
	for _, n := range h.numbers {
		terms = append(terms, operand{asm.Constant(n), asm.TypeOf(n), 1})
	}
	return terms
}

// addRelations adds each predicate, and the graph of each other function.
func (v *vocabulary) addRelations(terms []operand) {
	for _, f := range v.functions() {
		nested := 1
		if f.Role == asm.Static && len(f.Params) == 2 && predicate(f.Result) {
			nested = 2 // an order, for instance
		}
		tuples, costs := v.tuples(f.Params, terms, nested)
		for i, args := range tuples {
			read := &asm.Read{Func: f, Args: args}
			cost, exotic := plainCost+nestingCost*costs[i], v.strays(read) || v.pointer(f) && !v.harvest.named[f]
			if exotic {
				cost += 2 * nestingCost
			}
			if f.Result.Same(asm.BoolType) {
				v.add(&atom{formula: read, cost: cost, exotic: exotic})
				continue
			}
			for _, value := range v.leaves(f.Result) {
				v.add(&atom{formula: asm.Apply(asm.Eq, read, value.fresh()), cost: cost, exotic: exotic})
			}
		}
	}
}

// strays reports whether a read follows a pointer in a way that the machine does not.
func (v *vocabulary) strays(read *asm.Read) bool {
	return slices.ContainsFunc(read.Args, func(a asm.Term) bool {
		inner, ok := a.(*asm.Read)
		return ok && len(inner.Args) > 0 && !v.harvest.compositions[[2]*asm.Function{read.Func, inner.Func}] && v.pointer(inner.Func)
	})
}

func (v *vocabulary) pointer(f *asm.Function) bool {
	return slices.ContainsFunc(v.sortsIn(f.Result), func(s *sort) bool { return v.slice.Linked(s.open) })
}

// addComparisons adds the equations between terms, and the order of numbers.
func (v *vocabulary) addComparisons(terms []operand, h *harvest) {
	var operands []operand
	for _, s := range v.sorts {
		operands = append(operands, v.leaves(s.typ)...)
	}
	operands = append(operands, terms...)
	for i, a := range operands {
		for j, b := range operands {
			if !a.typ.Defined().Meets(b.typ) || a.literal() && b.literal() {
				continue
			}
			cost := plainCost + a.cost*b.cost
			graph := b.cost == 0 && a.cost > 0 && !a.literal() // addRelations has those
			if j <= i && !graph {
				v.add(&atom{formula: asm.Apply(asm.Eq, b.fresh(), a.fresh()), cost: cost})
			}
			if a.typ.Numbers == nil || b.typ.Numbers == nil {
				continue
			}
			v.add(&atom{formula: asm.Apply(asm.Lt, a.fresh(), b.fresh()), cost: plainCost})
			if h.counts && !a.literal() && !b.literal() {
				successor := asm.Apply(asm.Add, b.fresh(), asm.Constant(asm.Int(1)))
				v.add(&atom{formula: asm.Apply(asm.Eq, a.fresh(), successor), cost: plainCost + 2*nestingCost})
			}
		}
	}
}

func (o operand) literal() bool {
	_, is := o.Term.(*asm.Literal)
	return is
}

// addProjections says of each predicate that it holds for some value of one argument, of two, or of all.
func (v *vocabulary) addProjections() {
	for _, f := range v.functions() {
		tuples, _ := v.tuples(f.Params, nil, 0)
		for i := 0; i < len(tuples) && f.Result.Same(asm.BoolType); i++ {
			read := &asm.Read{Func: f, Args: tuples[i]}
			holes := asm.FreeVariables(read)
			for subset := 1; subset < 1<<len(holes) && len(holes) <= maxArity; subset++ {
				var bound []*asm.Variable
				for j, hole := range holes {
					if subset>>j&1 == 1 {
						bound = append(bound, hole)
					}
				}
				if len(bound) <= 2 || len(bound) == len(holes) {
					v.add(&atom{formula: asm.Quantify(false, bound, read), cost: plainCost + quantifierCost + len(bound), existential: true})
				}
			}
		}
	}
}

// addQuorums says of each simple atom that it holds for all members of some set.
func (v *vocabulary) addQuorums(memberships []membership, simple []*atom) {
	for _, m := range memberships {
		for _, a := range simple {
			for _, member := range a.params {
				if a.static || a.cost > plainCost || !member.Type.Same(m.f.Params[m.member].Type) {
					continue
				}
				set := &asm.Variable{Name: "q", Type: m.f.Params[1-m.member].Type}
				args := []asm.Term{set, set}
				args[m.member] = member
				for _, body := range withOpposite(a.formula) {
					all := asm.Quantify(true, []*asm.Variable{member}, asm.Apply(asm.Implies, &asm.Read{Func: m.f, Args: args}, body))
					v.add(&atom{formula: asm.Quantify(false, []*asm.Variable{set}, all), cost: quorumCost, existential: true})
				}
			}
		}
	}
}

// withOpposite adds to a comparison of numbers its negation, which is as natural.
func withOpposite(formula asm.Term) []asm.Term {
	if op, ok := formula.(*asm.Operation); ok && op.Op == asm.Lt {
		return []asm.Term{formula, negation(formula)}
	}
	return []asm.Term{formula}
}

// mostBorrowed bounds the holes of an atom from the machine's text.
const mostBorrowed = 3

// addDerived adds the derived predicates.
func (v *vocabulary) addDerived() {
	for _, d := range v.m.Derived {
		if !predicate(d.Result) || len(d.Params) > mostBorrowed {
			continue
		}
		tuples, _ := v.tuples(d.Params, nil, 0)
		for _, args := range tuples {
			v.add(&atom{formula: &asm.Use{Derived: d, Args: args}, cost: derivedCost(d)})
		}
	}
}

// addBorrowed adds a formula of the machine's text, with leaves for its free variables.
func (v *vocabulary) addBorrowed(formula asm.Term) {
	free := asm.FreeVariables(formula)
	if len(free) > mostBorrowed {
		return
	}
	tuples, _ := v.tuples(free, nil, 0)
	for _, args := range tuples {
		v.add(&atom{formula: bindings{}.with(free, args).apply(formula), cost: textCost(formula), exotic: true})
	}
}
