package zone

import (
	"cmp"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// A program is a problem that is compiled under some guesses.
type program struct {
	*layout
	// frame is the number of slots that it needs.
	frame    int
	agents   []agent
	handlers []handler
	// given has the value of each parameter, and inits the initial value of each table that has one.
	given                      map[*table]term
	inits                      map[*table]function
	atStart, onStates, onMoves term
	deadlines                  []deadline
	goals                      []goal
	monitor                    *monitor
	symmetric                  bool
}

type agent struct {
	code value
	body rule
}

type handler struct {
	pattern
	body rule
}

// A deadline has in passed the formula that time is past it. That is false where it is not in force.
type deadline struct {
	vars   *binder
	passed term
}

type goal struct {
	sim.Goal
	formula term
}

// functionsOf lists the functions in the cone of a problem.
func functionsOf(p *Problem) []*asm.Function {
	cone := p.cone()
	return slices.DeleteFunc(slices.Clone(p.Machine.Functions), func(f *asm.Function) bool { return !cone[f] })
}

// compile fails with a *miss or ErrUnfit.
func compile(problem *Problem, functions []*asm.Function, g *guesses) (*program, error) {
	m := problem.Machine
	if m.Simultaneous || m.FaultsEndRuns {
		return nil, unfit("its agents move simultaneously, or it is in AsmetaL")
	}
	p := &program{layout: newLayout(g, problem.Sizes), inits: map[*table]function{}, given: map[*table]term{}}
	c := &compiler{layout: p.layout, derived: map[*asm.Derived]*function{}, macros: map[*asm.Macro]*macro{}, observed: map[asm.Source]bool{}}
	for _, f := range functions {
		if _, err := p.add(f); err != nil {
			return nil, err
		}
	}
	for _, a := range problem.Parameters {
		if t := p.tableOf[a.Func]; t != nil {
			p.given[t] = c.literal(a.Value)
		}
	}
	if err := cmp.Or(c.err, p.checkStart()); err != nil {
		return nil, err
	}
	// The rules come last, since they record only the events that the formulas observe.
	p.compileFormulas(c, problem)
	for _, h := range m.Handlers {
		pattern, leave := c.pattern(h.Pattern)
		p.handlers = append(p.handlers, handler{pattern, c.rule(h.Body)})
		leave()
	}
	clear(c.macros)
	for _, module := range m.Modules {
		body := c.rule(module.Body)
		for i := range problem.Sizes.Of(module.Pool) {
			p.agents = append(p.agents, agent{p.atom(asm.Element{Universe: module.Pool, Index: i}), body})
		}
	}
	p.frame, p.symmetric = c.frame, !c.asymmetric && p.monitor == nil
	return p, c.err
}

// checkStart fails unless the initial states can be listed, each from its free locations.
func (p *program) checkStart() error {
	const mostStarts = 1 << 16
	starts := 1
	for _, c := range p.cells {
		switch {
		case c.Init != nil && !c.Dynamic():
			return unfit("%s: the constant %s has an initial value", c.Pos, c.Name)
		case c.Init != nil || p.given[c.table] != nil:
			continue
		case !c.listable():
			return c.tooFree()
		}
		starts *= len(c.result.values)
		if starts > mostStarts {
			return unfit("%s: with %s it has more than %d initial states to try", c.Pos, c.Name, mostStarts)
		}
	}
	return nil
}

func (p *program) compileFormulas(c *compiler, problem *Problem) {
	for _, t := range p.tables {
		if t.Init != nil {
			params, leave := c.bind(t.Pos, t.Params)
			p.inits[t] = function{params, c.term(t.Init)}
			leave()
		}
	}
	assumed := map[asm.Scope][]term{}
	for _, a := range problem.Machine.Assumptions {
		assumed[a.Scope] = append(assumed[a.Scope], c.term(a.Formula))
	}
	p.atStart = junction(assumed[asm.InitialState], true)
	p.onStates = junction(assumed[asm.EveryState], true)
	p.onMoves = junction(assumed[asm.EveryMove], true)
	for _, d := range problem.Machine.Deadlines {
		vars, leave := c.bind(d.Pos, d.Vars)
		passed := &asm.Operation{Pos: d.Pos, Op: asm.Gt, Args: []asm.Term{asm.Now{}, d.Bound}}
		p.deadlines = append(p.deadlines, deadline{vars, c.term(asm.All(d.When, passed))})
		leave()
	}
	for _, g := range problem.Goals {
		compiled := goal{Goal: g}
		if g.Fault == "" {
			compiled.formula = c.term(g.Condition.Formula)
		}
		p.goals = append(p.goals, compiled)
	}
	if problem.Response != nil {
		p.monitor = c.monitor(problem.Machine, problem.Response)
	}
}

// begin makes x.move.after an initial state, and requires what is assumed of it. The free locations are x.move.inputs.
func (p *program) begin(x *executor) {
	x.move.after = slices.Grow(x.move.after[:0], len(p.cells))[:len(p.cells)]
	x.cells = x.move.after
	x.steps += int64(len(p.cells))
	clear(x.cells)
	for i, c := range p.cells {
		if given := p.given[c.table]; given != nil {
			x.cells[i] = given(x)
		} else if c.Init == nil {
			x.cells[i] = x.pick(c.table, i-c.first)
		}
	}
	for i, c := range p.cells {
		if init, defined := p.inits[c.table]; defined {
			copy(init.params.slots(x), c.args)
			x.cells[i] = x.settle(init.body(x))
		}
	}
	x.require(p.atStart(x))
	x.require(p.onStates(x))
	for i, c := range p.cells {
		if v := x.cells[i]; p.counters[c.Function] && v.isPlain() && v.n >= 0 {
			x.cells[i] = counterOf(c.table, v.n)
		}
		x.cells[i] = x.storable(c.table, x.cells[i])
	}
}
