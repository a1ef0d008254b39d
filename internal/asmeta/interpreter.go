package asmeta

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// An interpreter is the world in which locations hold constants. Its rules take effect as they are evaluated.
type interpreter struct {
	*evaluator
	reads
	rand *rand.Rand
	// state holds the locations that were set, updated or read.
	state   map[location]value
	pending []assignment
	picks   map[*variable]value
	// fresh lists the elements that extend has made. Each is in its domain once it has a location in the state.
	fresh []element
}

type location struct {
	fn   *function
	args string
}

func (l location) String() string {
	if l.args == "" {
		return l.fn.text
	}
	return l.fn.text + "(" + l.args + ")"
}

type assignment struct {
	location
	value value
	pos   source.Pos
}

type element struct {
	value
	domain *domain
}

func (el element) location() location { return location{args: el.key()} }

func newInterpreter(m *Model, r *rand.Rand) *interpreter {
	in := &interpreter{rand: r, state: map[location]value{}, picks: map[*variable]value{}}
	in.evaluator = newEvaluator(m, in)
	in.concrete = true
	return in
}

func (in *interpreter) locate(fn *function, args []value) location {
	parts := make([]string, len(args))
	for i, a := range args {
		if parts[i] = a.key(); parts[i] == "" {
			in.unsupported("an unbounded domain as an argument")
		}
	}
	return location{fn, strings.Join(parts, ", ")}
}

func (in *interpreter) read(fn *function, args []value) value {
	if fn.role == static || fn.role == derived {
		in.unsupported("the function %s, which has no definition,", fn.text)
	}
	in.input = in.input || fn.role == monitored
	loc := in.locate(fn, args)
	v, known := in.state[loc]
	if !known && fn.definition != nil {
		// As in the simulator, an initial value is computed at its first read, in the state of that moment.
		in.tracking(func() { v = in.defined(fn, args) })
		in.state[loc] = v
	} else if !known {
		v = undef
	}
	return v
}

func (in *interpreter) write(fn *function, args []value, v value) asm.Rule {
	in.checkRange(fn, v)
	in.pending = append(in.pending, assignment{in.locate(fn, args), v, in.pos})
	return skip()
}

// put gives a function without arguments a value at once.
func (in *interpreter) put(fn *function, v value) { in.state[location{fn: fn}] = v }

// commit applies the pending updates, unless two of them clash.
func (in *interpreter) commit() {
	first := map[location]assignment{}
	for _, u := range in.pending {
		if old, seen := first[u.location]; seen && old.value.key() != u.value.key() {
			in.pos = u.pos
			in.faultIf(always, asm.NoClash, fmt.Sprintf("%s gets both %s at %s and %s", u.location, old.value.key(), old.pos, u.value.key()))
		}
		first[u.location], in.state[u.location] = u, u.value
	}
	in.pending = nil
}

func (in *interpreter) added(d *domain) (values []value) {
	in.tick(len(in.fresh))
	for _, el := range in.fresh {
		if _, there := in.state[el.location()]; there && el.domain.within(d) {
			values = append(values, el.value)
		}
	}
	return values
}

func (in *interpreter) special(r *rule, env *environment) asm.Rule {
	switch {
	case r.kind == seqRule:
		in.sequence(func(i int) bool { return i < len(r.rules) && in.rule(r.rules[i], env) != nil })
	case r.kind == chooseRule:
		in.choose(r, env)
	case r.kind == extendRule:
		for _, v := range r.vars {
			el := element{in.symbol(fmt.Sprintf("%s!%d", v.typ.text, len(in.fresh)+1)), v.typ}
			in.fresh, env = append(in.fresh, el), env.bind(v, el.value)
			in.pending = append(in.pending, assignment{el.location(), el.value, r.pos})
		}
		in.rule(r.rules[0], env)
	case r.text == "while":
		in.sequence(func(int) bool { return in.guard(r.terms[0], env) == always && in.rule(r.rules[0], env) != nil })
	default:
		in.unsupported("the rule %s", r.text)
	}
	return skip()
}

// sequence runs parts for as long as there is one, each in the state that the earlier ones leave.
func (in *interpreter) sequence(part func(i int) bool) {
	before, outer := in.state, in.pending
	in.tick(len(before) / 16)
	in.state, in.pending = maps.Clone(before), nil
	var done []assignment
	for i := 0; part(i); i++ {
		done = append(done, in.pending...)
		in.commit()
	}
	last := map[location]bool{}
	for _, u := range slices.Backward(done) {
		if !last[u.location] {
			last[u.location], outer = true, append(outer, u)
		}
	}
	in.state, in.pending = before, outer
}

func (in *interpreter) choose(r *rule, env *environment) {
	search := chooser{interpreter: in, rule: r}
	if found := search.from(0, env); found != nil {
		in.rule(r.rules[0], found)
		return
	}
	for _, v := range r.vars {
		if picked, ok := in.picks[v]; ok {
			in.abortIf(always, fmt.Sprintf("%s := %s is no candidate of the choose", v.text, picked.key()))
		}
	}
	if search.sampled && r.terms[0].text != "false" {
		in.unsupported("a choose over unboundedly many values, of which none that was tried meets the guard, without a pick")
	}
	in.rule(r.rules[1], env)
}

type chooser struct {
	*interpreter
	rule *rule
	// sampled is set once only some of the candidates were tried.
	sampled bool
}

// from binds the variables from the i-th on, in random order, until the guard holds.
func (c *chooser) from(i int, env *environment) *environment {
	if i == len(c.rule.vars) {
		if c.guard(c.rule.terms[0], env) == always {
			return env
		}
		return nil
	}
	v := c.rule.vars[i]
	members := c.rangeOf(v, env)
	candidates := members.values()
	if picked, ok := c.picks[v]; ok {
		if candidates = nil; c.contains(members, picked) == always {
			candidates = []value{picked}
		}
	} else if members.shape == span {
		candidates, c.sampled = samples(members.typ), true
	}
	c.rand.Shuffle(len(candidates), func(a, b int) { candidates[a], candidates[b] = candidates[b], candidates[a] })
	for _, x := range candidates {
		if found := c.from(i+1, env.bind(v, x)); found != nil {
			return found
		}
	}
	return nil
}

// samples returns the numbers of a type that are near 0 or near its least.
func samples(typ asm.Type) (values []value) {
	const reach = 100
	for i := -reach; i <= reach; i++ {
		n := asm.Int(i)
		if lo := typ.Numbers.Lo; !typ.Has(n) && lo != nil {
			n.Rat.SetInt(new(big.Int).Add(lo, big.NewInt(int64(reach+i))))
		}
		values = append(values, constant(n))
	}
	return values
}
