package asmeta

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A Translation is a model as a machine.
type Translation struct {
	Machine *asm.Machine
	t       *translator

	reviewed sync.Once
	idle     source.Errors
}

// A translator is the world in which locations are those of a machine.
type translator struct {
	*evaluator
	reads
	observations
	m     *asm.Machine
	main  *asm.Macro
	phase phase
	names map[string]int

	stores   map[*function]*store
	declared []*store
	// copies holds, for each function, the origins of the values that it gets.
	copies map[*function][]*function
	*findings
	// stale is set once there is a new finding, and readsText if an input is a string.
	stale, readsText bool
	begun            *asm.Function
	ticks            []asm.Rule
	// size is that of the main rule; measured holds the functions whose initial values were counted.
	size     int
	measured map[*asm.Function]bool

	// picks tells, for a variable of a choose, how a scenario refers to it.
	picks map[*asm.Variable]pickSite
	// probes, if set, has for each update of the model an empty macro that runs with it.
	probes  map[source.Pos]*asm.Macro
	monitor monitor
	// constrained is set if an assumption reads the state, and so may leave a state without a successor.
	constrained bool
	// blocked is the construct that leaves the machine without its rules, if there is one.
	blocked *Unsupported
}

// findings are what a translation needs to know from the start, and so learns from the ones before it.
type findings struct {
	// nullable holds the functions that a rule may make undef, and texts the strings of the model.
	nullable map[*function]bool
	texts    []string
	// optional holds the inputs that can be undef.
	optional map[*function]bool
}

type pickSite struct {
	variable *variable
	within   *macro
}

// translateModel returns the machine of m, with a claim for each property.
func translateModel(m *Model) *Translation {
	t := settle(m, false)
	if t.blocked == nil {
		t.addCaveats(t.main.Body)
	}
	t.m.Warnings = slices.Clone(m.warnings)
	t.m.Warnings.Merge(t.remarks())
	return &Translation{Machine: t.m, t: t}
}

// settle repeats the translation until it is known which functions can be undef. The others need no
// checks, and no invariant that says that they are defined.
func settle(m *Model, probed bool) *translator {
	const patience = 6
	found := &findings{nullable: map[*function]bool{}, optional: map[*function]bool{}}
	for pass := 0; ; pass++ {
		t := newTranslator(m, found, probed)
		if t.build(); !t.stale {
			return t
		}
		for i := 0; i < len(t.declared) && pass >= patience; i++ {
			found.nullable[t.declared[i].fn] = true
		}
	}
}

func newTranslator(m *Model, found *findings, probed bool) *translator {
	base := filepath.Base(m.sources[0].Name)
	t := &translator{
		m:     &asm.Machine{Name: strings.TrimSuffix(base, filepath.Ext(base)), Files: m.sources, FaultsEndRuns: true},
		names: map[string]int{"Me": 1}, stores: map[*function]*store{}, findings: found, picks: map[*asm.Variable]pickSite{},
		measured: map[*asm.Function]bool{}, copies: map[*function][]*function{}, observations: newObservations(),
	}
	if t.evaluator = newEvaluator(m, t); probed {
		t.probes = map[source.Pos]*asm.Macro{}
	}
	t.monitor.t = t
	return t
}

func (t *translator) build() {
	main := &asm.Macro{Pos: t.root.pos, Name: "main", Body: skip()}
	t.main = main
	t.blocked = t.attempt(func() {
		if t.root.main == nil {
			t.unsupported("proving a module, which has no main rule,")
		}
		t.phase, main.Pos, main.Name = inStep, t.root.main.pos, t.root.main.text
		main.Body = t.call(t.root.main, nil, nil, nil)
		t.phase = beforeStep
		t.bound(main.Body)
		t.findTests(main.Body, nil)
	})
	claims := t.claims()
	if t.blocked == nil {
		t.blocked = t.attempt(func() {
			if first := t.latch(); !asm.IsSkip(first) {
				main.Body = &asm.Seq{Rules: []asm.Rule{first, main.Body}}
			}
			main.Body = together(append(t.ticks, main.Body)...)
			t.size = t.bound(main.Body)
		})
	}
	if ghosts := together(t.monitor.updates...); !asm.IsSkip(ghosts) {
		t.m.Handlers = []*asm.Handler{{Pattern: &asm.Pattern{Source: asm.Source{Kind: asm.Ran, Macro: main}, Where: always}, Body: ghosts}}
	}
	t.learnTexts()
	t.learnOptional()
	t.m.Claims = append(claims, asm.FaultChecks(t.root.pos)...)
	if t.blocked != nil {
		main.Body, t.m.Functions, t.m.Handlers, t.m.Fairness, t.stale = skip(), nil, nil, nil, false
		for _, a := range t.m.Assumptions {
			a.Formula = always
		}
		for _, c := range t.m.Claims {
			c.Property = &asm.Unsupported{Reason: t.blocked.Error()}
		}
	}
	pool := &asm.Universe{Name: "Main", Size: 1, Component: t.symbol("Main.rule").literal().(*asm.Symbol)}
	t.m.Universes, t.m.Symbols = []*asm.Universe{pool}, t.ordered
	t.m.Modules = []*asm.Module{{Pos: main.Pos, Name: pool.Name, Pool: pool, Body: &asm.Call{Pos: main.Pos, Macro: main}}}
}

// The terms of a translation share parts, and the engines walk them as trees.
const (
	maxExpansion     = 3_000_000
	maxExpandedDepth = 50_000
)

// bound returns the size of a rule as a tree, and refuses one that is too large.
func (t *translator) bound(r asm.Rule) (size int) {
	var term func(x asm.Term, depth int)
	visit := func(depth int) {
		if size++; size > maxExpansion || depth > maxExpandedDepth {
			t.unsupported("a model that expands to more than the limit of %d terms and rules, or %d levels,", maxExpansion, maxExpandedDepth)
		}
	}
	term = func(x asm.Term, depth int) {
		visit(depth)
		for _, sub := range asm.Subterms(x) {
			term(*sub, depth+1)
		}
	}
	var rule func(r asm.Rule, depth int)
	rule = func(r asm.Rule, depth int) {
		visit(depth)
		terms, rules := asm.Parts(r)
		for _, x := range terms {
			term(*x, depth+1)
		}
		for _, sub := range rules {
			rule(*sub, depth+1)
		}
	}
	rule(r, 0)
	for _, f := range t.m.Functions {
		if f.Role == asm.Controlled && !t.measured[f] {
			t.measured[f] = true
			term(f.Init, 0)
		}
	}
	return size
}

func (t *translator) boundTerm(x asm.Term) asm.Term {
	t.bound(&asm.Update{Value: x})
	return x
}

func (t *translator) added(d *domain) []value {
	t.unsupported("the domain %s, which grows by extend,", d.text)
	return nil
}

func (t *translator) special(r *rule, env *environment) asm.Rule {
	switch r.kind {
	case seqRule:
		outer := t.inSeq
		t.seqs++
		t.inSeq = t.seqs
		parts := slices.DeleteFunc(t.rules(r.rules, env), asm.IsSkip)
		t.inSeq = outer
		if len(parts) < 2 {
			return together(parts...)
		}
		return &asm.Seq{Rules: parts}
	case chooseRule:
		return t.choose(r, env)
	}
	t.unsupported("the rule %s", r.text)
	return nil
}

func (t *translator) choose(r *rule, outer *environment) asm.Rule {
	c := &asm.Choose{Pos: r.pos, Guard: always}
	env := outer
	var chosen []value
	hazards := t.isolated(func() {
		for _, v := range r.vars {
			x, inside := t.candidate(c, v, t.under(c.Guard, func() value { return t.rangeOf(v, env) }))
			env, chosen, c.Guard = env.bind(v, x), append(chosen, x), and(c.Guard, inside)
		}
		c.Guard = and(c.Guard, t.under(c.Guard, func() value { return boolean(t.guard(r.terms[0], env)) }).holds())
	})
	// The simulator may try the candidates in any order, so one that aborts can be picked like one that fits.
	if c.Guard == never || len(c.Vars) == 0 {
		for _, h := range hazards {
			t.risk(always, hazard{exists(c.Vars, h.when), h.abort})
		}
		hazards = nil
	}
	c.Guard = or(anyOf(hazards), c.Guard)
	c.IfNone = skip()
	if c.Guard != always {
		c.IfNone = t.rule(r.rules[1], outer)
	}
	if c.Guard == never {
		return c.IfNone
	}
	c.Body = t.pinned(r.name, collect(tuple, chosen...), func(all value) asm.Rule {
		for i, v := range r.vars {
			outer = outer.bind(v, all.items[i].value)
		}
		return t.rule(r.rules[0], outer)
	})
	for _, h := range slices.Backward(hazards) {
		c.Body = when(h.when, &h.abort, c.Body)
	}
	return c
}

// candidate adds a variable to a choose, and returns the member that it stands for and when that is one.
func (t *translator) candidate(c *asm.Choose, v *variable, members value) (x value, inside asm.Term) {
	typ, _ := hull(members)
	if members.shape != span && len(members.items) == 0 {
		return undef, never
	}
	chosen := &asm.Variable{Name: v.text, Type: typ}
	c.Vars = append(c.Vars, chosen)
	if typ.Numbers != nil && !fitsBits(typ.Numbers, 62) {
		t.marks[chosen] = unboundedValue
	}
	_, listable := typ.Values(nil)
	if members.shape == span || listable && !slices.ContainsFunc(members.items, func(it item) bool { return it.shape != scalar }) {
		t.picks[chosen] = pickSite{v, t.within}
		return scalarOf(chosen, typ), t.contains(members, scalarOf(chosen, typ))
	}
	// Other members are chosen by their position.
	chosen.Name, chosen.Type = v.text+":position", integer(1).typ.Union(integer(len(members.items)).typ)
	var ways []asm.Term
	for i, it := range members.items {
		here := scalarOf(chosen, chosen.Type).is(asm.Int(i + 1))
		if ways = append(ways, and(here, it.when)); i == 0 {
			x = it.value
		}
		x = t.either(here, it.value, x)
	}
	return x, or(ways...)
}

func byPosition(a, b source.Pos) int {
	return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Col, b.Col))
}
