package separation

import (
	"errors"
	"math/rand/v2"
	"slices"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/finite"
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

// errCircular means that the judge has refused a solution with a circular lemma.
var errCircular = errors.New("an invariant that may need finite sorts")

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
	detoured bool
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
	l := &Learner{vocabulary: newVocabulary(p, slice), rand: rand.New(rand.NewPCG(0, 0x7365706172617465)), goal: &lemma{}}
	l.spend = func(work int) {
		l.spent += work
		spend(work)
	}
	l.ladder = ladderOf(l.vocabulary)
	return l, nil
}

// A Judge tries to prove a solution for all sizes. It is told to be quick if another is likely to do better.
type Judge func(s *Solution, quick bool) (proved bool, err error)

// Learn offers solutions until one is proved. Otherwise it returns ErrNotFound, a *Breach or the judge's error.
func (l *Learner) Learn(judge Judge) error {
	for _, level := range levels {
		err := l.climb(level, judge)
		if errors.Is(err, errCircular) {
			err = l.detour(level, judge)
		}
		if !errors.Is(err, errStuck) {
			return err
		}
		l.forgetAssumed()
	}
	return ErrNotFound
}

// detour tries a level without circular lemmas, and then with them again. A learner makes one at most.
func (l *Learner) detour(level level, judge Judge) error {
	l.detoured = true
	for _, lemma := range append(slices.Clip(l.lemmas), l.goal) {
		lemma.support = nil
	}
	stratified := level
	stratified.stratified = true
	err := l.climb(stratified, judge)
	if !errors.Is(err, errStuck) && !errors.Is(err, ErrNotFound) {
		return err
	}
	l.forgetAssumed()
	return l.climb(level, judge)
}

// forgetAssumed drops the states that were taken for reachable, since other lemmas may exclude them.
func (l *Learner) forgetAssumed() {
	for _, in := range l.instances {
		in.assumed.clear()
	}
}

// climb solves the problem for larger and larger bounds. The first may be too small, so a refusal says little there.
func (l *Learner) climb(level level, judge Judge) error {
	for rung := range l.ladder {
		in := l.instance(rung)
		s := &session{Learner: l, checker: newChecker(in, l.goal), level: level, state: newTable(in)}
		if err := s.run(); err != nil {
			return err
		}
		s.minimise()
		suspect := !l.detoured && slices.ContainsFunc(l.needed(), (*lemma).circular)
		proved, err := judge(l.solution(), rung == 0 || suspect)
		switch {
		case proved || err != nil:
			return err
		case suspect && rung > 0:
			return errCircular
		}
	}
	return ErrNotFound
}

func (l *Learner) instance(rung int) *instance {
	if rung == len(l.instances) {
		in := newInstance(l.vocabulary, l.ladder[rung], l.spend)
		in.explorer = in.Explorer(uint64(rung))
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
	for fruitless := 0; fruitless < patience && in.reached.count < most && l.spent < limit; fruitless++ {
		before := in.reached.count
		if run := in.explorer.Explore(in.reached.add); run != nil {
			return &Breach{run}
		}
		if in.reached.count > before {
			fruitless = 0
		}
	}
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
