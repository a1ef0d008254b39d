package oracle

import (
	"context"
	"errors"
	"fmt"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/blprove/blprove/lemmas"
)

func TestSynth(t *testing.T) {
	run(t, 30, func(s *trial, d dice) {
		f := pick(d, drawCounter, drawRace)(d)
		files := map[string]string{mainFile: fmt.Sprintf("%sclaim safe always %s\n", f.machine, not(f.bad).text)}
		points := f.points()
		mixed := slices.ContainsFunc(points, func(p point) bool { return p.holds != points[0].holds })
		if len(points) == 0 || !mixed && d.chance(85) {
			return
		}
		project := s.load(files)
		if project == nil {
			return
		}
		var names []string
		for _, p := range f.parameters {
			names = append(names, p.name)
		}
		ctx, options, done := s.watched(6, longPatience)
		defer done()
		options.Claims = []string{"safe"}
		found, err := project.Synthesize(ctx, names, options)
		switch {
		case errors.Is(err, lemmas.ErrInput):
			s.counts["synth, refused"]++
		case errors.Is(err, context.Canceled):
		case err != nil:
			s.disagree("Synthesize fails: %v", err)
		default:
			s.claims++
			s.counts[fmt.Sprintf("synth, boundary %t, sufficient %t, necessary %t", mixed, found.Sufficient, found.Necessary)]++
			f.check(s, found, points)
		}
	})
}

// A family is a machine with parameters, and the states that its claim excludes.
type family struct {
	*machine
	parameters []parameter
	bad        formula
	// steps is 2 if the parameters are times, which are then counted in halves. Pool is nil for one agent.
	steps int
	pool  *term
}

type parameter struct {
	name string
	// values are those that the oracle tries, all of which its type and its where allow.
	values []int
}

// A point is a value for each parameter, with the truth of the claim there.
type point struct {
	values [2]int
	holds  bool
}

func (f *family) addParameter(name, declaration string, values ...int) term {
	i := len(f.parameters)
	f.parameters = append(f.parameters, parameter{name, values})
	f.header = append(f.header, "const "+name+" "+declaration)
	return term{name, func(s *scope) int { return s.parameters[i] }, 0}
}

// drawCounter draws an untimed machine with an integer parameter in its rules, and perhaps in a range or a pool.
func drawCounter(d dice) *family {
	f := &family{machine: &machine{pool: "[1]", inputs: [2]term{number(1), number(0)}}, steps: 1}
	f.start.whole = [clocks]int8{0, undefined, undefined, undefined}
	f.functions = []function{ranged("p", 4, slotP), ranged("q", 1, slotQ)}
	inRange := d.chance(35)
	var k term
	switch {
	case inRange:
		k = f.addParameter("K", "= 2", 1, 2, 3, 4)
	case d.chance(50):
		k = f.addParameter("K", pick(d, "= 2", ": Int"), -2, -1, 0, 1, 2, 3, 4, 5, 6, 9)
	default:
		k = f.addParameter("K", pick(d, ": Nat", ": Int where K >= 0"), 0, 1, 2, 3, 4, 5, 6, 9)
	}
	limit := k
	if d.chance(25) {
		limit = f.addParameter("L", ": 0..4", 0, 1, 2, 3, 4)
	}
	left := pick(d, phase, phase, plus(phase, phase), plus(phase, flag), plus(phase, input))
	count := branch{guard: and(compare(phase, "<", number(4)), compare(left, pick(d, "<", "<=", "!="), limit))}
	count.updates = []update{assign(placeP, plus(phase, number(1)))}
	mark := branch{guard: compare(pick(d, phase, plus(phase, input)), pick(d, "=", ">=", ">"), k)}
	mark.updates = []update{assign(placeQ, number(1))}
	f.modules = [][]branch{{count}, {mark}}
	n := 1 + d.IntN(3)
	f.bad = pick(d, compare(phase, ">", number(n)), and(is(flag, 1), compare(phase, "<", number(n))),
		and(is(flag, 1), is(phase, n)), compare(plus(phase, k), ">", number(2*n)))
	if inRange {
		f.boundRange(d, k)
	}
	f.header = append(f.header, "external e : 0.."+f.inputs[0].text)
	return f
}

// boundRange lets a parameter bound a choose, the type of an external or of a function, or a pool.
func (f *family) boundRange(d dice, k term) {
	switch d.IntN(4) {
	case 0:
		f.modules[0] = []branch{{guard: truth, candidates: &k, updates: []update{assign(placeP, chosen)}}}
	case 1:
		f.inputs[0] = k
		f.modules[0] = []branch{{guard: truth, updates: []update{assign(placeP, input)}}}
	case 2:
		f.functions[0].top = k
		f.functions[0].initial = nil
		f.modules = f.modules[1:]
	default:
		f.parameters[0].values = []int{1, 2}
		f.machine.pool, f.pool = "[K]", &k
		f.functions = append(f.functions, ranged("b(M)", 1, slotB, slotB+1))
		once := []update{assign(placeB(me), number(1)), assign(placeP, mod(plus(phase, number(1)), 5))}
		f.modules[0] = []branch{{guard: is(placeB(me).read(), 0), updates: once}}
		f.bad = is(phase, 2)
	}
}

// drawRace draws a timed machine in which a deadline races against a guard that waits.
func drawRace(d dice) *family {
	f := &family{machine: &machine{pool: "[1]", inputs: [2]term{number(0), number(0)}}, steps: 2}
	f.start.whole = [clocks]int8{0, 0, undefined, undefined}
	f.header = []string{"function at : Real = 0", "hint past: at <= CT"}
	f.functions = []function{ranged("p", 2, slotP), ranged("q", 1, slotQ)}
	duration := func(name string) term {
		switch d.IntN(5) {
		case 0:
			return f.addParameter(name, "= 2", 0, 2, 4, 6)
		case 1:
			return f.addParameter(name, ": Real where "+name+" > 0", 1, 2, 3, 4, 5)
		case 2:
			return f.addParameter(name, "= 3/2", -1, 0, 1, 2, 3, 4, 5)
		}
		return f.addParameter(name, ": Real where "+name+" >= 0", 0, 1, 2, 3, 4, 5)
	}
	first, second := duration("D"), span(1+d.IntN(2))
	if d.chance(30) {
		second = duration("W")
	}
	if d.chance(50) {
		first, second = second, first
	}
	due := moment{placeAt, first}
	wait := moment{pick(d, placeAt, placeAt, placeCT), second}
	f.moments = []moment{due, wait}

	begin := branch{guard: is(phase, 0), updates: []update{assign(placeP, number(1)), stamp(placeAt, true)}}
	end := branch{guard: is(phase, 1), updates: []update{assign(placeP, number(pick(d, 0, 2)))}}
	if d.chance(30) {
		end.guard = and(end.guard, timeIs(pick(d, ">=", "="), due))
	}
	late := and(is(phase, pick(d, 1, 1, 2)), timeIs(pick(d, ">", ">=", "=", "<", "<="), wait))
	f.modules = [][]branch{{begin, end}, {{guard: late, updates: []update{assign(placeQ, number(1))}}}}
	f.deadlines = []deadline{{when: pick(d, is(phase, 1), compare(phase, "<=", number(1))), due: due}}
	f.bad = pick(d, is(flag, 1), late)
	return f
}

// points decides the claim on the grid. It leaves out the values with too many states, or with a fault.
func (f *family) points() []point {
	seconds := []int{0}
	if len(f.parameters) > 1 {
		seconds = f.parameters[1].values
	}
	var points []point
	for _, first := range f.parameters[0].values {
		for _, second := range seconds {
			in := instance{pool: 1, steps: f.steps, parameters: [2]int{first, second}}
			if f.pool != nil {
				in.pool = f.pool.value(&scope{instance: in})
			}
			g := explore(f.machine, in)
			if g != nil && !g.faulty {
				points = append(points, point{in.parameters, !g.reaches(f.bad)})
			}
		}
	}
	return points
}

// check compares each direction that the synthesis asserts, and each of its regions, with the points.
func (f *family) check(s *trial, found *lemmas.Synthesis, points []point) {
	for _, p := range points {
		values := map[string]string{}
		for i, parameter := range f.parameters {
			values[parameter.name] = fmt.Sprintf("%d/%d", p.values[i], f.steps)
		}
		meets := func(condition string) bool {
			value, err := evaluate(condition, values)
			if err != nil {
				s.Fatalf("cannot evaluate %q: %v", condition, err)
			}
			return value
		}
		s.counts["points"]++
		if found.Sufficient && !p.holds && meets(found.Condition) {
			s.disagree("%q is called sufficient, but the claim is false at %v", found.Condition, values)
			return
		}
		if found.Necessary && p.holds && !meets(found.Condition) {
			s.disagree("%q is called necessary, but the claim is true at %v", found.Condition, values)
			return
		}
		for _, r := range found.Regions {
			if p.holds && meets(r.Condition) {
				s.disagree("the region %q is said to break the claim, which is true at %v", r.Condition, values)
				return
			}
		}
	}
}

var (
	wordPattern   = regexp.MustCompile(`[A-Za-z]+|[<>!]?=`)
	numberPattern = regexp.MustCompile(`[\d.]+`)
	goWords       = map[string]string{"and": "&&", "or": "||", "not": "!", "=": "=="}
)

// evaluate reads a linear condition as a constant expression of Go, whose arithmetic is exact.
func evaluate(condition string, values map[string]string) (bool, error) {
	text := wordPattern.ReplaceAllStringFunc(condition, func(word string) string {
		if value, ok := values[word]; ok {
			return "(" + value + ")"
		}
		if operator, ok := goWords[word]; ok {
			return operator
		}
		return word
	})
	text = numberPattern.ReplaceAllStringFunc(text, func(n string) string {
		if strings.Contains(n, ".") {
			return n
		}
		return n + ".0"
	})
	result, err := types.Eval(token.NewFileSet(), nil, token.NoPos, text)
	if err != nil {
		return false, err
	}
	return constant.BoolVal(result.Value), nil
}
