package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/kernel"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/split"
	"github.com/blprove/blprove/smt"
)

// Advice says why some safety facts are not 1-inductive. It is a table of lemmas by causes, which is also the graph
// of Schultz et al. (inductive proof slicing, 2024): a cell that holds has the lemmas that it rests on, and one that does
// not has a counterexample to induction. The cells are decided at small sizes, where that is cheap and a model is a state.
type Advice struct {
	// Sizes are the largest at which all cells were tried. They are nil if work or time did not suffice for any.
	Sizes  asm.Sizes
	Causes []Cause
	// Lemmas has the conjuncts of the question, then those of the open hints, and then what is proved.
	Lemmas []*Lemma
	// Failures are the first few broken cells, those nearest to the question first.
	Failures []Failure
	// Partial is set if work or time ended first. Some supports may then be missing.
	Partial bool
}

// A Lemma is a row of the table.
type Lemma struct {
	kernel.Fact
	// Part counts from 1 among the conjuncts of the question, or of a hint. It is 0 if there is only one.
	Part int
	// Goal is set for a conjunct of the question, and Proved for a fact of a theorem.
	Goal, Proved bool
	// Cells has an entry for each cause. A proved lemma has none unless another rests on it.
	Cells []Cell
}

// A Cell says whether a cause can break a lemma, in a state that meets all lemmas but those that are false at the start.
type Cell struct {
	Status  Status
	Support []*Lemma
	// General is set if it is preserved at all sizes.
	General bool
	// run breaks the lemma, and shrunk is set once smaller sizes were tried.
	run    *sim.Execution
	shrunk bool
	gaveUp bool
}

// A Status is what is known of a cell.
type Status uint8

// A cell is Broken only by a run that the interpreter has confirmed.
const (
	NotKnown Status = iota
	Preserved
	Broken
)

// A Failure is a counterexample to induction, or an initial state that breaks a lemma.
type Failure struct {
	Lemma *Lemma
	// Cause is an index into the causes.
	Cause int
	Run   *sim.Execution
	sim.Reasons
}

const (
	// Every cell is tried up to usualSize, and further only while none is broken.
	usualSize, lastSize = 3, 5
	mostFailures        = 6
)

type adviser struct {
	*Advice
	w    *Workspace
	work *allowance
}

// Advise examines a question for which there is no proof. If the work or ctx ends, it returns what it has by then.
func (w *Workspace) Advise(ctx context.Context, q Question, known *Knowledge, work smt.Work) (*Advice, error) {
	a := adviser{Advice: &Advice{Causes: causesOf(w.m)}, w: w, work: &allowance{left: work, query: work / queriesPerAllowance}}
	a.addLemmas(q, known)
	err := a.fill(ctx)
	a.Partial = a.Partial || err != nil
	a.collectFailures()
	if ctx.Err() != nil || errors.Is(err, errSpent) || Limited(err) {
		err = nil
	}
	return a.Advice, err
}

func causesOf(m *asm.Machine) []Cause {
	causes := []Cause{{Kind: AtStart}}
	for _, action := range split.Actions(m) {
		causes = append(causes, Cause{ByAction, action})
	}
	causes = append(causes, Cause{Kind: ByIdling})
	if m.Timed {
		causes = append(causes, Cause{Kind: ByDelay})
	}
	return causes
}

func (a adviser) addLemmas(q Question, known *Knowledge) {
	proved := kernel.FactsOf(slices.Concat(known.theorems, q.given())...)
	a.addConjuncts(q.Facts, proved, true)
	for _, f := range known.open {
		if f.Hint != nil {
			a.addConjuncts([]kernel.Fact{f}, proved, false)
		}
	}
	for _, f := range proved {
		if f.IsSafety() && !slices.Contains(q.Facts, f) {
			a.Lemmas = append(a.Lemmas, &Lemma{Fact: f, Proved: true})
		}
	}
}

func (a adviser) addConjuncts(facts, proved []kernel.Fact, goal bool) {
	var rows []*Lemma
	for _, f := range facts {
		if f.Kind != kernel.Always || slices.Contains(proved, f) {
			rows = append(rows, &Lemma{Fact: f, Proved: slices.Contains(proved, f)})
			continue
		}
		for _, conjunct := range split.Conjuncts(f.Condition.Formula) {
			part := f
			part.Condition.Formula = conjunct
			rows = append(rows, &Lemma{Fact: part})
		}
	}
	for i, l := range rows {
		l.Goal = goal
		if len(rows) > 1 {
			l.Part = i + 1
		}
		if !l.Proved {
			l.Cells = make([]Cell, len(a.Causes))
		}
	}
	a.Lemmas = append(a.Lemmas, rows...)
}

// fill does first what matters most, since it may be stopped.
func (a adviser) fill(ctx context.Context) error {
	for n := 1; n <= usualSize || n <= lastSize && len(a.broken()) == 0; n++ {
		sizes := a.w.m.Fill(a.w.opts.Sizes, n)
		if a.Sizes != nil && maps.Equal(sizes, a.Sizes) {
			break
		}
		if n == usualSize {
			if err := a.spareUsualSize(ctx); err != nil && !Limited(err) {
				return err
			}
		}
		err := a.sweep(ctx, sizes)
		if Limited(err) && a.Sizes != nil {
			break
		}
		if err != nil {
			return err
		}
		a.Sizes = sizes
		if err := a.shrink(ctx, 1); err != nil {
			return err
		}
	}
	if err := a.findSupports(ctx); err != nil {
		return err
	}
	return a.shrink(ctx, mostFailures)
}

// examiner assumes every lemma that may be true. An open lemma about moves says nothing of the state before one.
func (a adviser) examiner(cause Cause) examiner {
	e := examiner{work: a.work, start: cause.Kind == AtStart}
	for _, l := range a.Lemmas {
		if !e.start && (l.Proved || l.OfStates() && l.Cells[0].Status != Broken) {
			e.hypotheses = append(e.hypotheses, l.Fact)
		}
	}
	return e
}

// A place names a cell.
type place struct {
	*Lemma
	cause int
}

func (p place) cell() *Cell { return &p.Cells[p.cause] }

// spareUsualSize tries what is cheaper than all universes at the usual size: until a cell is broken, only one of them;
// and in a relational machine, all sizes at once.
func (a adviser) spareUsualSize(ctx context.Context) error {
	open := slices.DeleteFunc(a.w.m.Open(), func(u *asm.Universe) bool { return a.w.opts.Sizes[u] > 0 })
	for i := 0; i < len(open) && len(open) > 1 && len(a.broken()) == 0; i++ {
		sizes := maps.Clone(a.Sizes)
		sizes[open[i]] = usualSize
		if err := a.sweep(ctx, sizes); err != nil {
			return err
		}
	}
	if err := a.shrink(ctx, 1); err != nil || !a.w.relational() {
		return err
	}
	return a.generalize(ctx)
}

// generalize tries to settle cells for all sizes at once.
func (a adviser) generalize(ctx context.Context) error {
	for _, places := range a.unsettled() {
		err := a.w.examineAll(ctx, a.examiner(a.Causes[places[0].cause]), len(places), func(e *examiner, i int) error {
			p := places[i]
			preserved, err := e.follows(ctx, p.Fact, e.happens(a.Causes[p.cause], a.Causes), e.hypotheses)
			if preserved {
				*p.cell() = Cell{Status: Preserved, General: true}
			}
			return err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// sweep tries the cells at some sizes.
func (a adviser) sweep(ctx context.Context, sizes asm.Sizes) error {
	for _, places := range a.unsettled() {
		err := a.w.examine(ctx, sizes, a.examiner(a.Causes[places[0].cause]), len(places), func(e *examiner, i int) error {
			return a.try(e, places[i])
		})
		if err != nil {
			return err
		}
	}
	return nil
}

// unsettled lists the cells that larger sizes may break: a group about the start, if there are any, and one about steps.
func (a adviser) unsettled() [][]place {
	groups := make([][]place, 2)
	for _, l := range a.Lemmas {
		for i, cell := range l.Cells {
			if cell.Status != Broken && !cell.General {
				groups[min(i, 1)] = append(groups[min(i, 1)], place{l, i})
			}
		}
	}
	return slices.DeleteFunc(groups, func(group []place) bool { return len(group) == 0 })
}

func (a adviser) try(e *examiner, p place) error {
	result, run, err := e.breaks(p.Fact, a.Causes[p.cause], a.Causes)
	cell := p.cell()
	switch {
	case err != nil:
		return fmt.Errorf("advice on %s: %w", p.Name, err)
	case result == smt.Sat:
		*cell = Cell{Status: Broken, run: run}
	case result == smt.Unknown:
		*cell = Cell{gaveUp: true}
	case !cell.gaveUp:
		cell.Status = Preserved
	}
	return nil
}

// broken lists the broken cells, by the distance of their lemmas from the question. A lemma that is false at the start
// has only that one, and comes first.
func (a adviser) broken() []place {
	order := slices.DeleteFunc(slices.Clone(a.Lemmas), func(l *Lemma) bool { return !l.Goal })
	add := func(lemmas []*Lemma) {
		for _, l := range lemmas {
			if !slices.Contains(order, l) {
				order = append(order, l)
			}
		}
	}
	for i := 0; i < len(order); i++ {
		for _, cell := range order[i].Cells {
			add(cell.Support)
		}
	}
	add(a.Lemmas)
	var places []place
	for _, l := range order {
		for i, cell := range l.Cells {
			if cell.Status == Broken && (i == 0 || l.Cells[0].Status != Broken) {
				places = append(places, place{l, i})
			}
		}
	}
	slices.SortStableFunc(places, func(p, q place) int { return cmp.Compare(min(p.cause, 1), min(q.cause, 1)) })
	return places
}

// shrink makes each universe of the first n counterexamples as small as it can, one after the other.
func (a adviser) shrink(ctx context.Context, n int) error {
	places := a.broken()
	for _, p := range places[:min(n, len(places))] {
		if p.cell().shrunk {
			continue
		}
		for _, u := range a.w.m.Open() {
			if err := a.shrinkUniverse(ctx, p, u); err != nil && !Limited(err) {
				return err
			}
		}
		p.cell().shrunk = true
	}
	return nil
}

func (a adviser) shrinkUniverse(ctx context.Context, p place, u *asm.Universe) error {
	cell, cause := p.cell(), a.Causes[p.cause]
	for size := cell.run.World.Sizes[u] - 1; size >= 1 && a.w.opts.Sizes[u] == 0; size-- {
		sizes := maps.Clone(cell.run.World.Sizes)
		sizes[u] = size
		var smaller *sim.Execution
		err := a.w.examine(ctx, sizes, a.examiner(cause), 1, func(e *examiner, _ int) (err error) {
			_, smaller, err = e.breaks(p.Fact, cause, a.Causes)
			return err
		})
		if smaller == nil || err != nil {
			return err
		}
		cell.run = smaller
	}
	return nil
}

func (a adviser) collectFailures() {
	for _, p := range a.broken() {
		breach, _ := p.Breach()
		reasons, err := p.cell().run.Reasons(breach)
		if err == nil && len(a.Failures) < mostFailures {
			a.Failures = append(a.Failures, Failure{p.Lemma, p.cause, p.cell().run, reasons})
		}
	}
}
