package spectest

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"

	"pgregory.net/rapid"
)

const prelude = `universe U
enum E = red | green | blue
function flag : Bool = false
function count : 0..2 = 0
function colour(Agent) : E = red
function owner(U) : Agent | undef = undef
function held(P) : U | undef = undef
function box : Any = undef
external coin : Bool
external item : U
derived Taken(u) = owner(u) != undef
macro GIVE(u)
  choose a in Agent satisfying a != Me and colour(a) != blue
    owner(u) := a
  endchoose
macro PAINT(c)
  colour(Me) := c
observer Watch
  ghost gifts : 0..2 = 0
  ghost seen(Agent) : Bool = false
  on GIVE(_) choosing a
    if gifts < 2 then gifts := gifts + 1 endif
    seen(a) := not seen(a)
  on PAINT(green) where flag
    forall a in Agent satisfying seen(a) seen(a) := false endforall
`

const timedPrelude = `const d : Real where d > 0
function stamp(Agent) : Real | undef = undef
deadline Soon for a in P when colour(a) = green: CT <= stamp(a) + d
`

// RandomMachine draws the text of a small machine that uses most of the language, with a few claims.
// Unless it is timed, its instances have finitely many states and inputs.
func RandomMachine(timed bool) *rapid.Generator[string] { return randomMachine(timed, false) }

// PlainMachine is RandomMachine without time, lists, Any and division.
func PlainMachine() *rapid.Generator[string] { return randomMachine(false, true) }

// ClockedMachine is PlainMachine with time, and no free constant.
func ClockedMachine() *rapid.Generator[string] {
	return rapid.Map(randomMachine(true, true), func(text string) string {
		return strings.Replace(text, "const d : Real where d > 0", "const d = 3 / 2", 1)
	})
}

func randomMachine(timed, plain bool) *rapid.Generator[string] {
	return rapid.Map(rapid.Uint64(), func(seed uint64) string {
		g := &generator{rand: rand.New(rand.NewPCG(seed, 1)), timed: timed, plain: plain}
		text := prelude
		if timed {
			text += timedPrelude
		}
		for _, module := range []string{"P", "Q"} {
			me := scope{agents: []string{"Me"}, items: []string{"item"}, moving: true, rule: true}
			if module == "P" {
				me.holders = me.agents
			}
			text += fmt.Sprintf("module %s\n  if %s then %s else %s endif\n", module, g.formula(me, 1), g.rule(me, 2), g.rule(me, 2))
		}
		move := scope{agents: []string{"Me"}, items: []string{"item"}, moving: true, ghosts: true, primes: true}
		return text + fmt.Sprintf("claim state never %s and %s\nclaim all always forall x in Agent, y in U: %s or %s\nclaim step never changed and %s and %s\n",
			g.formula(scope{ghosts: true}, 2), g.formula(scope{ghosts: true}, 1),
			g.formula(scope{agents: []string{"x"}, items: []string{"y"}, ghosts: true}, 2), g.formula(scope{agents: []string{"x"}, items: []string{"y"}}, 1),
			g.formula(move, 2), g.formula(move, 1))
	})
}

type generator struct {
	rand         *rand.Rand
	timed, plain bool
	names        int
}

// A scope lists the terms of each type that are at hand, and what a formula may read.
type scope struct {
	agents, holders, items []string
	moving, ghosts, primes bool
	// rule is set outside forall rules, where the macros that are observed may run.
	rule bool
}

func (g *generator) pick(options ...string) string {
	if g.plain {
		options = slices.DeleteFunc(slices.Clone(options), unplain.MatchString)
	}
	if len(options) == 0 {
		return "box" // and so the caller's option is left out too
	}
	return options[g.rand.IntN(len(options))]
}

var unplain = regexp.MustCompile(`box| mod | div `)

// choose calls one of the options.
func (g *generator) choose(options ...func() string) string {
	return options[g.rand.IntN(len(options))]()
}

// bind adds a variable of a random type, and returns its binder.
func (g *generator) bind(s scope) (scope, string) {
	g.names++
	name := fmt.Sprint("v", g.names)
	with := func(names []string) []string { return append([]string{name, name}, names...) }
	switch g.rand.IntN(3) {
	case 0:
		s.items = with(s.items)
		return s, name + " in U"
	case 1:
		s.agents, s.holders = with(s.agents), with(s.holders)
		return s, name + " in P"
	}
	s.agents = with(s.agents)
	return s, name + " in Agent"
}

func (g *generator) prime(s scope, name string) string {
	if s.primes && g.rand.IntN(2) == 0 {
		return name + "'"
	}
	return name
}

// item and agent may be undef, and are "" if the scope has no such term.
func (g *generator) item(s scope) string {
	if len(s.holders) > 0 && (len(s.items) == 0 || g.rand.IntN(4) == 0) {
		return g.prime(s, "held") + "(" + g.pick(s.holders...) + ")"
	}
	if len(s.items) == 0 {
		return ""
	}
	return g.pick(s.items...)
}

func (g *generator) agent(s scope) string {
	if u := g.item(s); u != "" && (len(s.agents) == 0 || g.rand.IntN(4) == 0) {
		return g.prime(s, "owner") + "(" + u + ")"
	}
	if len(s.agents) == 0 {
		return ""
	}
	return g.pick(s.agents...)
}

func (g *generator) number(s scope) string {
	n := g.prime(s, "count")
	return g.pick("0", "1", "2", n, n, n+" + 1", "2 - "+n, "("+n+" + 1) mod 3", "2 div "+n, "Length("+g.prime(s, "box")+")")
}

func (g *generator) anything(s scope) string {
	return g.pick("undef", "green", "count", "list()", "list(flag)", "list(count, list(red))", "First(box)", "Second(box)", cmp.Or(g.agent(s), "1"), "list("+g.item(s)+")")
}

func (g *generator) atom(s scope) string {
	options := []string{
		g.prime(s, "flag"), g.number(s) + g.pick(" = ", " < ", " >= ") + g.number(s),
		g.prime(s, "box") + g.pick(" = ", " != ") + g.anything(s), g.pick("box", "First(box)") + " in " + g.pick("List", "U | E", "P", "Bool", "0..1"),
	}
	if a := g.agent(s); a != "" {
		options = append(options, g.prime(s, "colour")+"("+a+") = "+g.pick("red", "green", "blue"), "colour("+a+") != red", "Component("+a+") = P", "Component(box) = Q")
		if s.ghosts {
			options = append(options, g.prime(s, "seen")+"("+a+")")
		}
		if g.timed {
			options = append(options, "CT "+g.pick(">", ">=", "<")+" stamp("+a+") + "+g.pick("d", "1", "2*d"), "CT > stamp("+a+") + d")
		}
	}
	if u := g.item(s); u != "" {
		options = append(options, g.prime(s, "Taken")+"("+u+")", u+" = "+g.item(s), "owner("+u+") = "+g.agent(s))
	}
	if s.ghosts {
		options = append(options, g.prime(s, "gifts")+" = "+g.pick("1", "2"))
	}
	if s.moving {
		options = append(options, "coin")
	}
	if s.primes {
		options = append(options, "(GIVE(_))", "(GIVE(item) choosing _)", "(PAINT(blue))", "(writes owner(_) := Me)", "(writes colour(w) := green where w != Me)")
	}
	return g.pick(options...)
}

func (g *generator) formula(s scope, depth int) string {
	if depth == 0 {
		return g.atom(s)
	}
	sub := func() string { return "(" + g.formula(s, depth-1) + ")" }
	quantified := func() string {
		inner, binder := g.bind(s)
		return g.pick("forall ", "exists ", "exists ") + binder + ": " + g.formula(inner, depth-1)
	}
	return "(" + g.choose(
		func() string { return g.atom(s) },
		func() string { return "not " + sub() },
		func() string { return sub() + g.pick(" and ", " and ", " or ", " iff ", " implies ") + sub() },
		func() string { return "if " + sub() + " then " + sub() + " else " + sub() + " endif" },
		quantified, quantified,
	) + ")"
}

func (g *generator) update(s scope) string {
	options := []string{
		"flag := " + g.formula(s, 1), "count := " + g.pick("(count + 1) mod 3", "(count + 1) mod 3", "2 - count", g.number(s)), "box := " + g.anything(s),
		"colour(" + g.pick(s.agents...) + ") := " + g.pick("green", "blue", "colour(Me)"), "owner(" + g.pick(s.items...) + ") := " + g.pick("undef", g.agent(s), g.agent(s)),
	}
	if len(s.holders) > 0 {
		options = append(options, "held("+g.pick(s.holders...)+") := "+g.item(s))
	}
	if s.rule {
		options = append(options, "GIVE("+g.pick(s.items...)+")", "GIVE(item)", "PAINT("+g.pick("red", "green", "green", "blue")+")")
	}
	if g.timed {
		options = append(options, "stamp("+g.pick(s.agents...)+") := "+g.pick("CT", "CT", "undef"), "stamp(Me) := CT")
	}
	return g.pick(options...)
}

func (g *generator) rule(s scope, depth int) string {
	if depth == 0 {
		return g.update(s)
	}
	sub := func() string { return g.rule(s, depth-1) }
	return g.choose(
		func() string { return strings.Join([]string{sub(), sub()}, "\n    ") },
		func() string { return strings.Join([]string{sub(), g.update(s)}, "\n    ") },
		func() string { return "if " + g.formula(s, 1) + " then " + sub() + " else " + sub() + " endif" },
		func() string {
			inner, binder := g.bind(s)
			return "choose " + binder + " satisfying " + g.formula(inner, 1) + " " + g.rule(inner, depth-1) + " ifnone " + g.pick("skip", sub()) + " endchoose"
		},
		func() string {
			inner, binder := g.bind(s)
			inner.rule = false
			return "forall " + binder + " satisfying " + g.formula(inner, 1) + " " + g.rule(inner, depth-1) + " endforall"
		},
	)
}
