package separation

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"time"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/finite"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
)

// A Problem asks for invariants under which the goals are 1-inductive.
type Problem struct {
	Machine *asm.Machine
	// Encoding is that of the machine with Sizes fixed.
	Encoding      *encode.Encoding
	Sizes         asm.Sizes
	Lemmas, Goals []transition.Predicate
	// Seeds are formulas about states that may be invariants. They are tried first.
	Seeds []asm.Term
}

// A Solution is lemmas that make the goals inductive at all sizes up to some bounds, with what each proof used there.
type Solution struct {
	Lemmas []asm.Term
	// Support holds, for each lemma, the indices of those that preserve it. Goals has those that preserve the goals.
	Support [][]int
	Goals   []int
}

// A Breach is the error for a goal that a run breaks.
type Breach struct{ *finite.Run }

func (*Breach) Error() string { return "a run breaks the goal" }

// ErrNotFound means that the search has tried all that it knows.
var ErrNotFound = errors.New("no invariant of the forms that it knows")

// errStuck means that no lemmas of the present level make the goals inductive.
var errStuck = errors.New("no invariant of this level")

// A Learner works on one problem. It is not safe for concurrent use, and stops as a logic.Builder does.
type Learner struct {
	*vocabulary
	spend finite.Spend
	// spent is the work so far, and sampling the part of it that went into samples.
	spent, sampling int
	rand            *rand.Rand
	ladder          []finite.Bounds
	// instances has one for each rung of the ladder so far.
	instances []*instance

	goal     *lemma
	lemmas   []*lemma
	proposed int
	began    time.Time
}

// NewLearner returns a learner, or finite.ErrInfinite.
func NewLearner(p Problem, spend finite.Spend) (*Learner, error) {
	var wishes []transition.Predicate
	for _, seed := range p.Seeds {
		wishes = append(wishes, p.Encoding.Condition("", asm.Condition{Formula: seed}))
	}
	slice, err := finite.NewSlice(p.Encoding.System(), p.Lemmas, p.Goals, wishes)
	if err != nil {
		return nil, err
	}
	l := &Learner{began: time.Now(), vocabulary: newVocabulary(p, slice), rand: rand.New(rand.NewPCG(0, 0x7365706172617465)), goal: &lemma{}}
	l.spend = func(work int) {
		l.spent += work
		if l.spent > limitWork {
			fmt.Printf("work OUT  ")
			logic.Abort(ErrNotFound)
		}
		spend(work)
	}
	l.ladder = l.vocabulary.ladder()
	return l, nil
}

// A Judge tries to prove a solution for all sizes. It is told how many it has failed on before.
type Judge func(s *Solution, failures int) (proved bool, err error)

// Learn offers solutions until one is proved. Otherwise it returns ErrNotFound, a *Breach or the judge's error.
func (l *Learner) Learn(judge Judge) error {
	for _, level := range levels {
		l.debug("LEVEL %v", level.cost)
		err := l.climb(level, judge)
		if !errors.Is(err, errStuck) {
			return err
		}
		for _, in := range l.instances {
			in.assumed.clear()
		}
	}
	return ErrNotFound
}

// climb solves the problem for larger and larger bounds.
func (l *Learner) climb(level level, judge Judge) error {
	for rung := range l.ladder {
		in := l.instance(rung)
		l.debug("RUNG %v gates %d wires %d atoms %d", in.sizes, in.Size(), len(in.wires), len(l.atoms))
		s := &session{Learner: l, checker: newChecker(in, l.goal), level: level, state: newTable(in)}
		if err := s.run(); err != nil {
			return err
		}
		l.debug("converged with %d", len(l.needed()))
		s.minimise()
		l.debug("minimised to %d", len(l.needed()))
		if os.Getenv("NOJUDGE") != "" {
			fmt.Printf("work %.2f level %d lemmas %d/%d  ", float64(l.spent)/1e9, level.cost, len(l.needed())-1, l.proposed)
			return ErrNotFound
		}
		proved, err := judge(l.solution(), rung)
		l.debug("accepted %v", proved)
		if proved || err != nil {
			return err
		}
	}
	return ErrNotFound
}

func (l *Learner) instance(rung int) *instance {
	if rung == len(l.instances) {
		in := newInstance(l.vocabulary, l.ladder[rung], l.spend)
		in.explorer = in.Explorer(uint64(rung + 100*len(os.Getenv("SEED"))))
		l.instances = append(l.instances, in)
	}
	return l.instances[rung]
}

// find returns an example of a cube among all samples, or nil.
func (l *Learner) find(c *cube) *example {
	for _, in := range l.instances {
		for _, t := range []*table{in.reached, in.assumed} {
			if e := t.find(c); e != nil {
				return e
			}
		}
	}
	return nil
}

func (l *Learner) empty(c cube) bool { return l.find(&c) == nil }

// sample adds random states of an instance, for so much work. It returns a *Breach if it meets one.
func (l *Learner) sample(in *instance, work, most int) error {
	const patience = 100
	began := l.spent
	limit := l.spent + work
	defer func() { l.sampling += l.spent - began }()
	runs := 0
	for fruitless := 0; fruitless < patience && in.reached.count < most && l.spent < limit; fruitless++ {
		before := in.reached.count
		runs++
		if run := in.explorer.Explore(in.reached.add); run != nil {
			return &Breach{run}
		}
		if in.reached.count > before {
			fruitless = 0
		}
	}
	l.debug("sampled %d in %d runs", in.reached.count, runs)
	l.prune(in.reached)
	return nil
}

func (l *Learner) solution() *Solution {
	needed := l.needed()[1:]
	places := func(of *lemma) []int {
		places := []int{}
		for _, h := range of.support {
			if h != l.goal {
				places = append(places, slices.Index(needed, h))
			}
		}
		return places
	}
	s := &Solution{Goals: places(l.goal)}
	for _, lemma := range needed {
		s.Lemmas, s.Support = append(s.Lemmas, lemma.formula(l.m)), append(s.Support, places(lemma))
	}
	return s
}

// Conjectures returns the lemmas that the goals rest on so far.
func (l *Learner) Conjectures() []asm.Term { return l.solution().Lemmas }

// Proposed counts the lemmas that were made.
func (l *Learner) Proposed() int { return l.proposed }

// ladder lists rising bounds. A sort stops early if the machine never speaks of many of its elements at once.
func (v *vocabulary) ladder() []finite.Bounds {
	demand := map[*logic.Sort]int{}
	note := func(vars []*asm.Variable) {
		counts := map[*logic.Sort]int{}
		for _, variable := range vars {
			for _, u := range variable.Type.Universes {
				open := v.encoding.Sort(u)
				counts[open]++
				demand[open] = max(demand[open], counts[open])
			}
		}
	}
	w := asm.Walker{
		OnTerm: func(t *asm.Term) {
			if q, ok := (*t).(*asm.Quantified); ok {
				note(q.Vars)
			}
		},
		OnRule: func(r *asm.Rule) {
			if choose, ok := (*r).(*asm.Choose); ok {
				note(choose.Vars)
			}
		},
	}
	bare := *v.m
	bare.Hints = nil
	w.Machine(&bare)
	for _, f := range v.m.Functions {
		note(f.Params)
	}
	for _, module := range v.m.Modules {
		open := v.encoding.Sort(module.Pool)
		demand[open] = max(demand[open], 2)
	}
	demand[logic.Int] = finite.MaxBound
	var ladder []finite.Bounds
	for _, rung := range []struct{ most, spare int }{{3, 1}, {4, 1}, {4, 2}, {5, 3}} {
		bounds := finite.Bounds{}
		for _, s := range v.slice.Sorts() {
			bounds[s] = min(rung.most, max(demand[s], 1)+rung.spare)
		}
		if bounds[logic.Int] > 0 {
			bounds[logic.Int]++
		}
		ladder = append(ladder, bounds)
	}
	return slices.CompactFunc(ladder, maps.Equal)
}

var limitWork = func() int { n := 1000; fmt.Sscan(os.Getenv("WORK"), &n); return n * 1e9 }()
var debugging = os.Getenv("SEPDEBUG") != ""

func (l *Learner) debug(format string, args ...any) {
	if !debugging {
		return
	}
	for i, a := range args {
		if lem, ok := a.(*lemma); ok {
			args[i] = "GOAL"
			if lem != l.goal {
				text := asm.Format(lem.formula(l.m))
				args[i] = text
				if q, ok := lem.formula(l.m).(*asm.Quantified); ok && q.Forall {
					args[i] = asm.Format(q.Body)
				}
				if i == 0 && len(args) == 2 {
					args[i] = fmt.Sprintf("%.30s", args[i])
				}
			}
		}
	}
	fmt.Fprintf(os.Stderr, "%6.2f %6.2f "+format+"\n", append([]any{time.Since(l.began).Seconds(), float64(l.spent) / 1e9}, args...)...)
}

func (l *Learner) debugShape(s *separator) {
	if os.Getenv("SEPDEBUG") == "2" {
		l.debug("      cost %v facts %d covers %d %d %d witnesses %d elements %d", s.bestCost, len(s.facts), len(s.covers[1]), len(s.covers[2]), len(s.covers[3]), len(s.witnesses), len(s.sorts))
	}
}
