package decide

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/ctl"
	"github.com/blprove/blprove/internal/meter"
	"github.com/blprove/blprove/internal/sim"
)

// The work for one state graph, in moves. Each round has four times that of the one before.
const (
	firstMoves   = 1 << 10
	usualMoves   = 1 << 20
	patientMoves = 1 << 22
)

const (
	exhaustiveMethod = "state graph search"
	cutShort         = "it fails only because a faulty move ends a run; see the built-in checks"
)

// A view is the state graph of a slice of the machine. The claims that need the same slice share it.
type view struct {
	m *asm.Machine
	// faults is set if the slice ends its runs where the machine does.
	faults bool
	atoms  []asm.Term
	index  map[asm.Term]int

	// turn is held while the graph is in use. Unlike a mutex, it can be waited for with a context.
	turn    chan struct{}
	graph   *sim.Kripke
	moves   int
	checker *ctl.Checker
}

// atomsOf lists the terms that a search of the state graph must evaluate for a property.
func atomsOf(p asm.Property) (atoms []asm.Term) {
	switch p := p.(type) {
	case *asm.Safety:
		for _, c := range p.Clauses {
			if atoms = append(atoms, c.Formula); c.Premise != nil {
				atoms = append(atoms, c.Premise.Formula)
			}
		}
	case *asm.Temporal:
		return p.Formula.Atoms()
	}
	return atoms
}

// planViews gives each claim the whole machine, and the part that it depends on if that is less.
func (p *Prover) planViews() (map[*asm.Claim][]*view, error) {
	var fairness []asm.Term
	for _, f := range p.m.Fairness {
		fairness = append(append(fairness, f.If...), f.Then)
	}
	plan, shared := map[*asm.Claim][]*view{}, map[string]*view{}
	for _, c := range p.m.Claims {
		atoms := slices.Concat(atomsOf(c.Property), fairness)
		_, aboutFaults := c.Property.(asm.Builtin)
		for _, faults := range []bool{true, false} {
			if p.ctx.Err() != nil || !faults && aboutFaults {
				break
			}
			part := p.m.Slice(atoms, faults)
			var key strings.Builder
			for _, f := range part.Functions {
				key.WriteString(f.Name + "\n")
			}
			if shared[key.String()] == nil {
				shared[key.String()] = &view{m: part, faults: faults, index: map[asm.Term]int{}, turn: make(chan struct{}, 1)}
			}
			v := shared[key.String()]
			if !slices.Contains(plan[c], v) {
				plan[c] = append(plan[c], v)
			}
			for _, atom := range atoms {
				if _, known := v.index[atom]; !known {
					v.index[atom], v.atoms = len(v.atoms), append(v.atoms, atom)
				}
			}
		}
	}
	return plan, p.ctx.Err()
}

// exhaustive decides the claim on state graphs that the interpreter builds. If it cannot, it says why.
func (t *task) exhaustive() (*Outcome, error) {
	plan, err := t.views.get(struct{}{}, t.planViews)
	if err != nil {
		return nil, err
	}
	limit, views := usualMoves, slices.Clone(plan[t.claim])
	if t.opts.Patient {
		limit = patientMoves
	}
	out := &Outcome{Verdict: Unknown, Method: exhaustiveMethod}
	for moves := firstMoves; moves <= limit && len(views) > 0; moves *= 4 {
		for _, v := range slices.Backward(slices.Clone(views)) {
			// A slice is much cheaper, so the whole machine only gets its turn when the slice has had all of its own.
			if v.faults && len(views) > 1 && moves > firstMoves && moves < limit {
				continue
			}
			finished, found, err := t.look(v, moves)
			if err != nil || found.decided() && t.stands(found) {
				return found, err
			}
			if finished || found.decided() {
				views = slices.DeleteFunc(views, func(other *view) bool { return other == v })
			}
			if !found.decided() {
				out.Reason = found.Reason
			}
		}
	}
	return out, nil
}

// look explores a view up to some moves, and judges the claim by what is known then.
func (t *task) look(v *view, moves int) (finished bool, out *Outcome, err error) {
	select {
	case v.turn <- struct{}{}:
		defer func() { <-v.turn }()
	case <-t.ctx.Done():
		return false, nil, t.ctx.Err()
	}
	defer meter.Start(t.ctx)()
	if v.graph == nil {
		v.graph = sim.NewKripke(v.m, v.atoms)
	}
	if v.checker == nil || v.moves < moves && !v.graph.Finished() {
		v.checker = nil
		if v.graph.Explore(t.ctx, moves); t.ctx.Err() != nil {
			return false, nil, t.ctx.Err()
		}
		v.moves, v.checker = moves, ctl.New(v.graph, v.index, v.m.Fairness)
	}
	out = &Outcome{Verdict: Unknown, Method: exhaustiveMethod}
	switch prop := t.claim.Property.(type) {
	case *asm.Safety:
		err = t.judgeSafety(v, prop, out)
	case *asm.Temporal:
		err = t.judgeTemporal(v, prop, out)
	case asm.Builtin:
		err = t.judgeFault(v, prop, out)
	}
	switch {
	case out.Verdict == Unknown:
		out.Reason = cmp.Or(out.Reason, v.whyOpen())
	case !out.Inductive && out.Trace == nil:
		out.Assumptions = append(t.standing(), out.Assumptions...)
	}
	return v.graph.Finished() || out.Reason == cutShort, out, err
}

func (v *view) whole() bool { return v.graph.Finished() && v.graph.Obstacle == nil }

func (v *view) whyOpen() string {
	switch {
	case v.graph.Obstacle != nil:
		return "the state graph cannot be built: " + v.graph.Obstacle.Error()
	case v.whole():
		return "a faulty move ends the run that would decide it, or the graph is too large for the formula"
	}
	return fmt.Sprintf("the state graph has more than the %d states that were found", len(v.graph.Explored))
}

// follow replays a path on the machine, up to where it meets a goal. It returns nil if there is no path, or
// if a fault that the slice does not have comes first.
func (t *task) follow(v *view, path sim.Path, g *sim.Goal) (*sim.Execution, error) {
	if path.Nodes == nil {
		return nil, nil
	}
	x, err := v.graph.Follow(t.ctx, path, t.m)
	if err == nil && g != nil {
		x, err = x.Earliest(t.ctx, *g)
	}
	switch {
	case t.ctx.Err() != nil:
		return nil, t.ctx.Err()
	case x == nil && v.faults:
		return nil, fmt.Errorf("%w: a path of the state graph of %s does not replay: %w", ErrInternal, t.m.Name, err)
	}
	return x, nil
}

// reach returns a shortest run that gives a condition a value, and whether the graph has a path to that at all.
func (t *task) reach(v *view, c asm.Condition, value bool) (x *sim.Execution, seen bool, err error) {
	atom := v.index[c.Formula]
	path := v.checker.Reach(func(n *sim.Node) bool { return n.Has(atom) == value })
	if !value {
		c = c.Negated()
	}
	x, err = t.follow(v, path, &sim.Goal{Condition: c, EvenFaulty: true})
	return x, path.Nodes != nil, err
}

// holds records that no node of the graph breaks the claim.
func (v *view) holds(out *Outcome) {
	switch {
	case !v.whole():
	case len(v.graph.Nodes) == 0:
		out.Verdict, out.Reason = Vacuous, "the assumptions allow no move"
	default:
		out.Verdict = Proved
	}
}

func (t *task) judgeSafety(v *view, s *asm.Safety, out *Outcome) error {
	for _, c := range s.Clauses {
		if x, seen, err := t.reach(v, c.Condition, false); seen {
			if out.Trace = x; x != nil {
				out.Verdict = Refuted
			}
			return err
		}
	}
	v.holds(out)
	for _, c := range s.Clauses {
		if c.Premise == nil || out.Verdict != Proved {
			continue
		}
		x, seen, err := t.reach(v, *c.Premise, true)
		if out.Witness = x; !seen {
			out.Verdict, out.Reason = Vacuous, "no run reaches its premise"
		} else if x == nil {
			out.Verdict = Unknown
			return err
		}
	}
	return nil
}

func (t *task) judgeFault(v *view, kind asm.Builtin, out *Outcome) (err error) {
	path := v.checker.Reach(func(n *sim.Node) bool { return slices.Contains(n.Faults, kind) })
	if path.Fault = kind; path.Nodes == nil {
		v.holds(out)
	} else if out.Trace, err = t.follow(v, path, &sim.Goal{Fault: kind}); out.Trace != nil {
		out.Verdict = Refuted
	}
	return err
}

func (t *task) judgeTemporal(v *view, p *asm.Temporal, out *Outcome) error {
	check := v.checker.Check
	if p.Linear {
		check = v.checker.CheckLinear
	}
	answer, path := check(p.Formula)
	x, err := t.follow(v, path, nil)
	out.Inductive = !v.faults
	for _, f := range t.m.Fairness {
		out.Assumptions = append(out.Assumptions, f.Name)
	}
	switch {
	case answer == ctl.Vacuous:
		out.Verdict, out.Reason = Vacuous, "the assumptions allow no fair run"
	case answer == ctl.Holds:
		if out.Verdict = Proved; len(path.Nodes) > 1 {
			out.Witness = x
		}
	case answer == ctl.Cut:
		out.Reason = cutShort
	case x == nil:
	case answer == ctl.Fails:
		if out.Verdict, out.Trace = Refuted, x; x.Loop == 0 {
			out.Reason = "the state graph shows that it fails at the end of this run"
		}
	}
	return err
}
