package interpret

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/check"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// An Interpreter is the world in which locations hold constants. Its rules take effect as they are evaluated.
type Interpreter struct {
	*eval.Evaluator
	eval.Reads
	rand *rand.Rand
	// state holds the locations that were set, updated or read.
	state   map[location]eval.Value
	pending []assignment
	Picks   map[*syntax.Variable]eval.Value
	// fresh lists the elements that extend has made. Each is in its domain once it has a location in the state.
	fresh []element
}

type location struct {
	fn   *syntax.Function
	args string
}

func (l location) String() string {
	if l.args == "" {
		return l.fn.Text
	}
	return l.fn.Text + "(" + l.args + ")"
}

type assignment struct {
	location
	value eval.Value
	pos   source.Pos
}

type element struct {
	eval.Value
	domain *syntax.Domain
}

func (el element) location() location { return location{args: el.Key()} }

// New returns an interpreter in the initial state. Its choices come from r.
func New(m *check.Model, r *rand.Rand) *Interpreter {
	in := &Interpreter{rand: r, state: map[location]eval.Value{}, Picks: map[*syntax.Variable]eval.Value{}}
	in.Evaluator = eval.New(m, in)
	in.Concrete = true
	return in
}

func (in *Interpreter) locate(fn *syntax.Function, args []eval.Value) location {
	parts := make([]string, len(args))
	for i, a := range args {
		parts[i] = a.Key()
		if parts[i] == "" {
			in.Unsupported("an unbounded domain as an argument")
		}
	}
	return location{fn, strings.Join(parts, ", ")}
}

// Read returns the value of a location.
func (in *Interpreter) Read(fn *syntax.Function, args []eval.Value) eval.Value {
	if fn.Role == syntax.Static || fn.Role == syntax.Derived {
		in.Unsupported("the function %s, which has no definition,", fn.Text)
	}
	in.Input = in.Input || fn.Role == syntax.Monitored
	loc := in.locate(fn, args)
	v, known := in.state[loc]
	if !known && fn.Definition != nil {
		// As in the simulator, an initial value is computed at its first read, in the state of that moment.
		in.Tracking(func() { v = in.Defined(fn, args) })
		in.state[loc] = v
	} else if !known {
		v = eval.Undef
	}
	return v
}

// Write updates a location.
func (in *Interpreter) Write(fn *syntax.Function, args []eval.Value, v eval.Value) asm.Rule {
	in.CheckRange(fn, v)
	in.pending = append(in.pending, assignment{in.locate(fn, args), v, in.Pos})
	return eval.Skip()
}

// Put gives a function without arguments a value at once.
func (in *Interpreter) Put(fn *syntax.Function, v eval.Value) { in.state[location{fn: fn}] = v }

// Commit applies the pending updates, unless two of them clash.
func (in *Interpreter) Commit() {
	first := map[location]assignment{}
	for _, u := range in.pending {
		if old, seen := first[u.location]; seen && old.value.Key() != u.value.Key() {
			in.Pos = u.pos
			in.FaultIf(eval.Always, asm.NoClash, fmt.Sprintf("%s gets both %s at %s and %s", u.location, old.value.Key(), old.pos, u.value.Key()))
		}
		first[u.location], in.state[u.location] = u, u.value
	}
	in.pending = nil
}

// Added lists the elements that extend has put into a domain.
func (in *Interpreter) Added(d *syntax.Domain) (values []eval.Value) {
	in.Tick(len(in.fresh))
	for _, el := range in.fresh {
		if _, there := in.state[el.location()]; there && el.domain.Within(d) {
			values = append(values, el.Value)
		}
	}
	return values
}

// Special handles seq, choose, extend and the loops.
func (in *Interpreter) Special(r *syntax.Rule, env *eval.Environment) asm.Rule {
	switch {
	case r.Kind == syntax.SeqRule:
		in.sequence(func(i int) bool { return i < len(r.Rules) && in.Rule(r.Rules[i], env) != nil })
	case r.Kind == syntax.ChooseRule:
		in.choose(r, env)
	case r.Kind == syntax.ExtendRule:
		for _, v := range r.Vars {
			el := element{in.Symbol(fmt.Sprintf("%s!%d", v.Type.Text, len(in.fresh)+1)), v.Type}
			in.fresh = append(in.fresh, el)
			env = env.Bind(v, el.Value)
			in.pending = append(in.pending, assignment{el.location(), el.Value, r.Pos})
		}
		in.Rule(r.Rules[0], env)
	case r.Text == "while":
		in.sequence(func(int) bool { return in.Guard(r.Terms[0], env) == eval.Always && in.Rule(r.Rules[0], env) != nil })
	default:
		in.Unsupported("the rule %s", r.Text)
	}
	return eval.Skip()
}

// sequence runs parts for as long as there is one, each in the state that the earlier ones leave.
func (in *Interpreter) sequence(part func(i int) bool) {
	before, outer := in.state, in.pending
	in.Tick(len(before) / 16)
	in.state, in.pending = maps.Clone(before), nil
	var done []assignment
	for i := 0; part(i); i++ {
		done = append(done, in.pending...)
		in.Commit()
	}
	last := map[location]bool{}
	for _, u := range slices.Backward(done) {
		if !last[u.location] {
			last[u.location] = true
			outer = append(outer, u)
		}
	}
	in.state, in.pending = before, outer
}

func (in *Interpreter) choose(r *syntax.Rule, env *eval.Environment) {
	search := chooser{Interpreter: in, rule: r}
	if found := search.from(0, env); found != nil {
		in.Rule(r.Rules[0], found)
		return
	}
	for _, v := range r.Vars {
		if picked, ok := in.Picks[v]; ok {
			in.AbortIf(eval.Always, fmt.Sprintf("%s := %s is no candidate of the choose", v.Text, picked.Key()))
		}
	}
	if search.sampled && r.Terms[0].Text != "false" {
		in.Unsupported("a choose over unboundedly many values, of which none that was tried meets the guard, without a pick")
	}
	in.Rule(r.Rules[1], env)
}

type chooser struct {
	*Interpreter
	rule *syntax.Rule
	// sampled is set once only some of the candidates were tried.
	sampled bool
}

// from binds the variables from the i-th on, in random order, until the guard holds.
func (c *chooser) from(i int, env *eval.Environment) *eval.Environment {
	if i == len(c.rule.Vars) {
		if c.Guard(c.rule.Terms[0], env) == eval.Always {
			return env
		}
		return nil
	}
	v := c.rule.Vars[i]
	members := c.RangeOf(v, env)
	candidates := members.Values()
	if picked, ok := c.Picks[v]; ok {
		candidates = nil
		if c.Contains(members, picked) == eval.Always {
			candidates = []eval.Value{picked}
		}
	} else if members.Shape == eval.Span {
		candidates, c.sampled = samples(members.Type), true
	}
	c.rand.Shuffle(len(candidates), func(a, b int) { candidates[a], candidates[b] = candidates[b], candidates[a] })
	for _, x := range candidates {
		if found := c.from(i+1, env.Bind(v, x)); found != nil {
			return found
		}
	}
	return nil
}

// samples returns the numbers of a type that are near 0 or near its least.
func samples(typ asm.Type) (values []eval.Value) {
	const reach = 100
	for i := -reach; i <= reach; i++ {
		n := asm.Int(i)
		if lo := typ.Numbers.Lo; !typ.Has(n) && lo != nil {
			n.Rat.SetInt(new(big.Int).Add(lo, big.NewInt(int64(reach+i))))
		}
		values = append(values, eval.Constant(n))
	}
	return values
}
