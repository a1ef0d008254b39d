package translate

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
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
	*eval.Evaluator
	eval.Reads
	observations
	m     *asm.Machine
	main  *asm.Macro
	phase phase
	names map[string]int

	stores   map[*syntax.Function]*store
	declared []*store
	// copies holds, for each function, the origins of the values that it gets.
	copies map[*syntax.Function][]*syntax.Function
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
	blocked *eval.Unsupported
}

// findings are what a translation needs to know from the start, and so learns from the ones before it.
type findings struct {
	// nullable holds the functions that a rule may make undef, and texts the strings of the model.
	nullable map[*syntax.Function]bool
	texts    []string
	// optional holds the inputs that can be undef.
	optional map[*syntax.Function]bool
}

type pickSite struct {
	variable *syntax.Variable
	within   *syntax.Macro
}

// Translate returns the machine of m, with a claim for each property.
func Translate(m *check.Model) *Translation {
	t := settle(m, false)
	if t.blocked == nil {
		t.addCaveats(t.main.Body)
	}
	t.m.Warnings = slices.Clone(m.Warnings)
	t.m.Warnings.Merge(t.remarks())
	return &Translation{Machine: t.m, t: t}
}

// settle repeats the translation until it is known which functions can be undef. The others need no
// checks, and no invariant that says that they are defined.
func settle(m *check.Model, probed bool) *translator {
	const patience = 6
	found := &findings{nullable: map[*syntax.Function]bool{}, optional: map[*syntax.Function]bool{}}
	for pass := 0; ; pass++ {
		t := newTranslator(m, found, probed)
		t.build()
		if !t.stale {
			return t
		}
		for i := 0; i < len(t.declared) && pass >= patience; i++ {
			found.nullable[t.declared[i].fn] = true
		}
	}
}

func newTranslator(m *check.Model, found *findings, probed bool) *translator {
	base := filepath.Base(m.Sources[0].Name)
	t := &translator{
		m:     &asm.Machine{Name: strings.TrimSuffix(base, filepath.Ext(base)), Files: m.Sources, FaultsEndRuns: true},
		names: map[string]int{"Me": 1}, stores: map[*syntax.Function]*store{}, findings: found, picks: map[*asm.Variable]pickSite{},
		measured: map[*asm.Function]bool{}, copies: map[*syntax.Function][]*syntax.Function{}, observations: newObservations(),
	}
	t.Evaluator = eval.New(m, t)
	if probed {
		t.probes = map[source.Pos]*asm.Macro{}
	}
	t.monitor.t = t
	return t
}

func (t *translator) build() {
	main := &asm.Macro{Pos: t.Root.Pos, Name: "main", Body: eval.Skip()}
	t.main = main
	t.blocked = t.Attempt(func() {
		if t.Root.Main == nil {
			t.Unsupported("proving a module, which has no main rule,")
		}
		t.phase, main.Pos, main.Name = inStep, t.Root.Main.Pos, t.Root.Main.Text
		main.Body = t.Call(t.Root.Main, nil, nil, nil)
		t.phase = beforeStep
		t.bound(main.Body)
		t.findTests(main.Body, nil)
	})
	claims := t.claims()
	if t.blocked == nil {
		t.blocked = t.Attempt(func() {
			if first := t.latch(); !asm.IsSkip(first) {
				main.Body = &asm.Seq{Rules: []asm.Rule{first, main.Body}}
			}
			main.Body = eval.Together(append(t.ticks, main.Body)...)
			t.size = t.bound(main.Body)
		})
	}
	if ghosts := eval.Together(t.monitor.updates...); !asm.IsSkip(ghosts) {
		t.m.Handlers = []*asm.Handler{{Pattern: &asm.Pattern{Source: asm.Source{Kind: asm.Ran, Macro: main}, Where: eval.Always}, Body: ghosts}}
	}
	t.learnTexts()
	t.learnOptional()
	t.m.Claims = append(claims, asm.FaultChecks(t.Root.Pos)...)
	if t.blocked != nil {
		main.Body, t.m.Functions, t.m.Handlers, t.m.Fairness, t.stale = eval.Skip(), nil, nil, nil, false
		for _, a := range t.m.Assumptions {
			a.Formula = eval.Always
		}
		for _, c := range t.m.Claims {
			c.Property = &asm.Unsupported{Reason: t.blocked.Error()}
		}
	}
	pool := &asm.Universe{Name: "Main", Size: 1, Component: t.Symbol("Main.rule").Literal().(*asm.Symbol)}
	t.m.Universes, t.m.Symbols = []*asm.Universe{pool}, t.Ordered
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
		size++
		if size > maxExpansion || depth > maxExpandedDepth {
			t.Unsupported("a model that expands to more than the limit of %d terms and rules, or %d levels,", maxExpansion, maxExpandedDepth)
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

// Added lists the elements that extend has put into a domain.
func (t *translator) Added(d *syntax.Domain) []eval.Value {
	t.Unsupported("the domain %s, which grows by extend,", d.Text)
	return nil
}

// Special handles seq, choose, extend and the loops.
func (t *translator) Special(r *syntax.Rule, env *eval.Environment) asm.Rule {
	switch r.Kind {
	case syntax.SeqRule:
		outer := t.inSeq
		t.seqs++
		t.inSeq = t.seqs
		parts := slices.DeleteFunc(t.Rules(r.Rules, env), asm.IsSkip)
		t.inSeq = outer
		if len(parts) < 2 {
			return eval.Together(parts...)
		}
		return &asm.Seq{Rules: parts}
	case syntax.ChooseRule:
		return t.choose(r, env)
	}
	t.Unsupported("the rule %s", r.Text)
	return nil
}

func (t *translator) choose(r *syntax.Rule, outer *eval.Environment) asm.Rule {
	c := &asm.Choose{Pos: r.Pos, Guard: eval.Always}
	env := outer
	var chosen []eval.Value
	hazards := t.Isolated(func() {
		for _, v := range r.Vars {
			x, inside := t.candidate(c, v, t.Under(c.Guard, func() eval.Value { return t.RangeOf(v, env) }))
			env = env.Bind(v, x)
			chosen = append(chosen, x)
			c.Guard = eval.And(c.Guard, inside)
		}
		c.Guard = eval.And(c.Guard, t.Under(c.Guard, func() eval.Value { return eval.Bool(t.Guard(r.Terms[0], env)) }).Holds())
	})
	// The simulator may try the candidates in any order, so one that aborts can be picked like one that fits.
	if c.Guard == eval.Never || len(c.Vars) == 0 {
		for _, h := range hazards {
			t.Risk(eval.Always, eval.Hazard{When: eval.Exists(c.Vars, h.When), Abort: h.Abort})
		}
		hazards = nil
	}
	c.Guard = eval.Or(eval.AnyOf(hazards), c.Guard)
	c.IfNone = eval.Skip()
	if c.Guard != eval.Always {
		c.IfNone = t.Rule(r.Rules[1], outer)
	}
	if c.Guard == eval.Never {
		return c.IfNone
	}
	c.Body = t.Pinned(r.Name, eval.Collect(eval.Tuple, chosen...), func(all eval.Value) asm.Rule {
		for i, v := range r.Vars {
			outer = outer.Bind(v, all.Items[i].Value)
		}
		return t.Rule(r.Rules[0], outer)
	})
	for _, h := range slices.Backward(hazards) {
		c.Body = eval.When(h.When, &h.Abort, c.Body)
	}
	return c
}

// candidate adds a variable to a choose, and returns the member that it stands for and when that is one.
func (t *translator) candidate(c *asm.Choose, v *syntax.Variable, members eval.Value) (x eval.Value, inside asm.Term) {
	typ, _ := eval.Hull(members)
	if members.Shape != eval.Span && len(members.Items) == 0 {
		return eval.Undef, eval.Never
	}
	chosen := &asm.Variable{Name: v.Text, Type: typ}
	c.Vars = append(c.Vars, chosen)
	if typ.Numbers != nil && !eval.FitsBits(typ.Numbers, 62) {
		t.Marks[chosen] = eval.UnboundedValue
	}
	_, listable := typ.Values(nil)
	if members.Shape == eval.Span || listable && !slices.ContainsFunc(members.Items, func(it eval.Item) bool { return it.Shape != eval.Scalar }) {
		t.picks[chosen] = pickSite{v, t.Within}
		return eval.ScalarOf(chosen, typ), t.Contains(members, eval.ScalarOf(chosen, typ))
	}
	// Other members are chosen by their position.
	chosen.Name, chosen.Type = v.Text+":position", eval.Int(1).Type.Union(eval.Int(len(members.Items)).Type)
	var ways []asm.Term
	for i, it := range members.Items {
		here := eval.ScalarOf(chosen, chosen.Type).Is(asm.Int(i + 1))
		ways = append(ways, eval.And(here, it.When))
		if i == 0 {
			x = it.Value
		}
		x = t.Either(here, it.Value, x)
	}
	return x, eval.Or(ways...)
}

func byPosition(a, b source.Pos) int {
	return cmp.Or(cmp.Compare(a.Name(), b.Name()), cmp.Compare(a.Line, b.Line), cmp.Compare(a.Col, b.Col))
}
