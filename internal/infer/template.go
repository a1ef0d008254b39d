package infer

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// A template is the variables of a clause, which stand for different elements, with the atoms that it may use.
type template struct {
	sorts []*asm.Universe
	// sums is set if its atoms include inequalities among several changing numbers.
	sums   bool
	vars   []*asm.Variable
	terms  []term
	bounds []asm.Term
	atoms  []atom

	// reads holds each read in the atoms once.
	reads   []reading
	program *program
	table
}

// A term has the least type that holds its values in the samples.
type term struct {
	asm.Term
	declared, held asm.Type
	values         []asm.Value
	// depth counts the pointers that it follows.
	depth int
}

// A point is a sample with values for the variables of a template.
type point struct {
	sample
	env *sim.Env
}

// points binds the variables to different elements in every way.
func (t *template) points(s sample) []point {
	var all []point
	var values [][]asm.Value
	for _, sort := range t.sorts {
		values = append(values, s.values(sort))
	}
	var bind func(chosen []asm.Value)
	bind = func(chosen []asm.Value) {
		if len(chosen) == len(t.vars) {
			all = append(all, point{s, (*sim.Env)(nil).Bind(t.vars, chosen)})
			return
		}
		for _, v := range values[len(chosen)] {
			if !slices.ContainsFunc(chosen, func(other asm.Value) bool { return asm.Equal(v, other) }) && len(all) < maxPoints {
				bind(append(slices.Clip(chosen), v))
			}
		}
	}
	bind(nil)
	return all
}

// The limits on one template.
const (
	maxPoints    = 96
	fewConstants = 12
	fewTerms     = 24
	maxTerms     = 300
	maxAtoms     = 8000
)

func (p point) value(t asm.Term) asm.Value {
	v, err := p.world.EvalLazily(t, p.state, p.env)
	if err != nil {
		return asm.Undef
	}
	return v
}

// A templater builds one template from a few samples.
type templater struct {
	*template
	m       *asm.Machine
	harvest *harvest
	points  []point
	known   map[string]bool
	indexed bool
}

func newTemplate(m *asm.Machine, h *harvest, sorts []*asm.Universe, sums bool, samples []sample) *template {
	const maxSamples = 1500
	b := templater{template: &template{sorts: sorts, sums: sums}, m: m, harvest: h, known: map[string]bool{}, indexed: hasIndices(m)}
	for _, u := range sorts {
		b.vars = append(b.vars, &asm.Variable{Name: freshName(m, b.vars, u), Type: typeOf(u)})
	}
	samples = slices.DeleteFunc(slices.Clone(samples), func(s sample) bool { return !s.fits(sorts) })
	for i := 0; i < len(samples); i += 1 + len(samples)/maxSamples {
		if points := b.template.points(samples[i]); len(points) > 0 {
			b.points = append(b.points, points[i%len(points)])
		}
	}
	for _, v := range b.vars {
		b.add(v, v.Type, 0)
	}
	if m.Timed {
		b.add(asm.Now{}, asm.RealType, 0)
	}
	subjects := slices.Clone(b.terms[:len(b.vars)])
	b.addReads(subjects, 0)
	b.addParts()
	// In a large machine, several variables and their pointers have too many terms.
	if pointers := b.pointers(); len(b.vars) <= 1 || len(b.terms) <= fewTerms {
		subjects = append(subjects, pointers...)
		b.addReads(subjects, 1)
	}
	for _, t := range h.terms {
		instances(t, subjects, func(t asm.Term, depth int) { b.add(t, asm.AnyType, depth) })
	}
	b.addAtoms(subjects)
	for i := range b.terms {
		b.terms[i].values = nil
	}
	b.reads = readingsOf(b.atoms)
	b.program = compile(b.template)
	b.table = newTable(len(b.atoms))
	return b.template
}

// freshName names a variable after its universe, unless that would hide a name of the machine.
func freshName(m *asm.Machine, others []*asm.Variable, u *asm.Universe) string {
	name := strings.ToLower(string([]rune(u.Name)[:1]))
	if !unicode.IsLetter([]rune(name)[0]) {
		name = "x"
	}
	for base, n := name, 2; ; name, n = base+strconv.Itoa(n), n+1 {
		if !slices.ContainsFunc(others, func(v *asm.Variable) bool { return v.Name == name }) &&
			!slices.ContainsFunc(m.Functions, func(f *asm.Function) bool { return f.Name == name }) &&
			!slices.ContainsFunc(m.Derived, func(d *asm.Derived) bool { return d.Name == name }) &&
			!slices.ContainsFunc(m.Symbols, func(s *asm.Symbol) bool { return s.Name == name }) {
			return name
		}
	}
}

// fresh reports whether a term or atom is new to the template.
func (b *templater) fresh(t asm.Term) bool {
	text := asm.Format(t)
	isNew := !b.known[text]
	b.known[text] = true
	return isNew
}

func (b *templater) add(t asm.Term, declared asm.Type, depth int) {
	if len(b.terms) == maxTerms || !b.fresh(t) {
		return
	}
	out := term{Term: t, declared: declared, depth: depth}
	for _, p := range b.points {
		v := p.value(t)
		if out.values = append(out.values, v); !out.held.Has(v) {
			out.held = out.held.Union(asm.TypeOf(v))
		}
	}
	// What is always undef at the end of a pointer is so in the template of its own pool, too.
	if !out.held.Defined().Empty() || depth == 0 && isRead(t) || len(b.terms) < len(b.vars) {
		b.terms = append(b.terms, out)
	}
}

// addReads applies each function to the subjects, and to the few constants of its domain, in all ways of the given depth.
func (b *templater) addReads(subjects []term, depth int) {
	for _, f := range b.m.Functions {
		if f.Role == asm.External || f.Role == asm.Static && len(f.Params) == 0 && f.Result.Numbers != nil {
			continue
		}
		var apply func(args []asm.Term, reached int)
		apply = func(args []asm.Term, reached int) {
			if len(args) == len(f.Params) {
				if reached == depth {
					b.add(&asm.Read{Func: f, Args: args}, f.Result, depth)
				}
				return
			}
			domain := f.Params[len(args)].Type
			for _, s := range subjects {
				if domain.Defined().Meets(s.held) && len(b.terms) < maxTerms {
					apply(append(slices.Clip(args), s.Term), max(reached, s.depth))
				}
			}
			constants, _ := asm.Type{Symbols: domain.Symbols, Numbers: domain.Numbers}.Values(nil)
			for i := 0; i < len(constants) && len(constants) <= fewConstants && len(b.terms) < maxTerms; i++ {
				apply(append(slices.Clip(args), asm.Constant(constants[i])), reached)
			}
		}
		apply(nil, 0)
	}
}

// addParts takes the numbers out of lists.
func (b *templater) addParts() {
	const longest = 4
	for _, t := range b.terms {
		for n := 1; n <= longest && t.held.Lists; n++ {
			part := func(v asm.Value) asm.Value {
				if list, _ := v.(asm.List); n <= len(list) {
					return list[n-1]
				}
				return asm.Undef
			}
			if !slices.ContainsFunc(t.values, func(v asm.Value) bool { return !numberOrUndef.Has(part(v)) }) {
				b.add(asm.Apply(asm.Nth, t.Term, asm.Constant(asm.Int(n))), numberOrUndef, t.depth)
			}
		}
	}
}

var numberOrUndef = asm.RealType.Union(asm.TypeOf(asm.Undef))

// pointers lists the terms that name other elements or indices, but for those that mostly repeat an earlier one.
func (b *templater) pointers() []term {
	var found []term
	for i, t := range b.terms {
		repeats := func(earlier term) bool {
			for j, v := range earlier.values {
				if _, ok := v.(asm.Element); ok && t.values[j] != asm.Undef && !asm.Equal(v, t.values[j]) {
					return false
				}
			}
			return earlier.held.Defined().Same(t.held.Defined()) && t.Term.(*asm.Read).Func.Role == asm.Ghost
		}
		if t.depth = 1; i < len(b.vars) || !isRead(t.Term) {
			continue
		}
		if b.indexed && isIndexType(t.declared) || len(t.held.Universes) > 0 && !t.held.Any && !slices.ContainsFunc(slices.Concat(b.terms[:len(b.vars)], found), repeats) {
			found = append(found, t)
		}
	}
	return found
}
