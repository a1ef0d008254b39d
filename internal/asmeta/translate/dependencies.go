package translate

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
)

// dependencies is the graph of what can influence what in a machine. Its vertices are terms, functions and
// places in rules. A function depends on its initial value and its updates, and those on the places around them.
type dependencies struct {
	m     *asm.Machine
	edges map[any][]any
	// faulting lists the places that update or abort.
	faulting []any
	// mayFault is set if a rule aborts, or if two updates may be for one location.
	mayFault bool
	// compared holds the constants that each input is compared with, and escaped the inputs that have other uses.
	compared map[*asm.Function]map[string]bool
	escaped  map[*asm.Function]bool
}

// A site is one occurrence of a rule.
type site struct{ rule asm.Rule }

func newDependencies(m *asm.Machine, main asm.Rule) *dependencies {
	g := &dependencies{m: m, edges: map[any][]any{}, compared: map[*asm.Function]map[string]bool{}, escaped: map[*asm.Function]bool{}}
	for _, f := range m.Functions {
		if f.Init != nil {
			g.use(f, f.Init)
		}
	}
	g.rule(main, nil)
	faulting, mayFault := slices.Clip(g.faulting), g.mayFault
	for _, h := range m.Handlers {
		g.rule(h.Body, nil)
	}
	g.faulting, g.mayFault = faulting, mayFault
	for _, c := range m.Claims {
		for _, x := range g.roots(c.Property, true) {
			g.use(c, x)
		}
	}
	return g
}

// use adds an edge to a term, and the edges below that.
func (g *dependencies) use(user any, x asm.Term) {
	g.edges[user] = append(g.edges[user], x)
	read, isRead := x.(*asm.Read)
	if isRead && read.Func.Role == asm.External {
		g.useInput(user, read.Func)
	}
	if _, known := g.edges[x]; known {
		return
	}
	if isRead {
		g.edges[x] = []any{read.Func}
	}
	for _, sub := range asm.Subterms(x) {
		g.use(x, *sub)
	}
}

func (g *dependencies) useInput(user any, input *asm.Function) {
	x, _ := user.(asm.Term)
	_, constant := equation(x)
	if constant == nil {
		g.escaped[input] = true
		return
	}
	if g.compared[input] == nil {
		g.compared[input] = map[string]bool{}
	}
	g.compared[input][constant.String()] = true
}

// equation takes apart a term that says that a location holds a constant. It returns nils for any other.
func equation(x asm.Term) (*asm.Read, asm.Value) {
	if sides := eval.Operands(x, asm.Eq); sides != nil {
		read, isRead := sides[0].(*asm.Read)
		constant, isLiteral := sides[1].(*asm.Literal)
		if isRead && isLiteral {
			return read, constant.Value
		}
	}
	return nil, nil
}

// tellsApart reports whether the machine could tell undef from each of the values of an input.
func (g *dependencies) tellsApart(input *asm.Function, values int) bool {
	return g.escaped[input] || len(g.compared[input]) >= values
}

// rule adds the edges of r, and returns its updates.
func (g *dependencies) rule(r asm.Rule, around *site) (updates []*asm.Update) {
	here := &site{r}
	if around != nil {
		g.edges[here] = []any{around}
	}
	terms, parts := asm.Parts(r)
	for _, x := range terms {
		g.use(here, *x)
	}
	switch r := r.(type) {
	case *asm.Update:
		g.edges[r.Func] = append(g.edges[r.Func], here)
		g.faulting = append(g.faulting, here)
		return []*asm.Update{r}
	case *asm.Abort:
		g.faulting = append(g.faulting, here)
		g.mayFault = true
	}
	_, parallel := r.(*asm.Block)
	earlier := map[*asm.Function][]*asm.Update{}
	for _, part := range parts {
		own := g.rule(*part, here)
		if g.mayFault {
			continue
		}
		updates = append(updates, own...)
		if parallel {
			g.mayFault = addUpdates(earlier, own)
		}
	}
	return updates
}

// addUpdates adds some updates to those that run in parallel with them, and reports whether two may clash.
func addUpdates(earlier map[*asm.Function][]*asm.Update, own []*asm.Update) (clash bool) {
	const most = 256 // of one function, since they are compared in pairs
	for _, u := range own {
		others := earlier[u.Func]
		if len(others) > most || slices.ContainsFunc(others, func(other *asm.Update) bool { return mayClash(u, other) }) {
			return true
		}
	}
	for _, u := range own {
		earlier[u.Func] = append(earlier[u.Func], u)
	}
	return false
}

func mayClash(a, b *asm.Update) bool {
	for i := range a.Args {
		if known, same := compareLiterals(a.Args[i], b.Args[i]); known && !same {
			return false
		}
	}
	_, same := compareLiterals(a.Value, b.Value)
	return !same
}

func compareLiterals(a, b asm.Term) (known, same bool) {
	x, first := a.(*asm.Literal)
	y, second := b.(*asm.Literal)
	known = first && second
	return known, known && asm.Equal(x.Value, y.Value)
}

// roots lists the terms of a property, and those that say which runs it is about.
func (g *dependencies) roots(p asm.Property, fair bool) (terms []asm.Term) {
	switch p := p.(type) {
	case *asm.Safety:
		for _, c := range p.Clauses {
			terms = append(terms, c.Formula)
		}
	case *asm.Temporal:
		terms = p.Formula.Atoms()
	}
	for _, a := range g.m.Assumptions {
		// Clocks can always go on, so they restrict only what reads them.
		if a.Name != clockAssumption {
			terms = append(terms, a.Formula)
		}
	}
	for i := 0; i < len(g.m.Fairness) && fair; i++ {
		terms = append(append(terms, g.m.Fairness[i].If...), g.m.Fairness[i].Then)
	}
	return terms
}

// visit calls back once for each vertex that a property depends on.
func (g *dependencies) visit(p asm.Property, fair bool, each func(vertex any)) {
	var stack []any
	if _, aboutFaults := p.(asm.Builtin); aboutFaults {
		stack = slices.Clone(g.faulting)
	}
	for _, x := range g.roots(p, fair) {
		stack = append(stack, x)
	}
	seen := map[any]bool{}
	for len(stack) > 0 {
		vertex := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if !seen[vertex] {
			seen[vertex] = true
			each(vertex)
			stack = append(stack, g.edges[vertex]...)
		}
	}
}
