package smt

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/blprove/blprove/internal/logic"
)

// A Result is a solver's answer.
type Result uint8

// The answers. The zero Result is Unknown.
const (
	Unknown Result = iota
	Sat
	Unsat
)

func (r Result) String() string { return [...]string{"unknown", "sat", "unsat"}[r] }

// A Solver is one dialogue with a solver process. It is valid only inside Pool.With.
type Solver struct {
	pool    *Pool
	b       *logic.Builder
	printer *printer
	opts    Options
	pending []logic.Fact
	// limited is ctx with the time limit of this dialogue.
	ctx, limited context.Context

	proc *process
	// A dialogue is broken once it cannot go on, and failed if that is the solver's fault.
	broken, failed bool
	transcript     transcript
	// bare leaves the options and the logic to a script.
	bare     bool
	flags    int
	literals map[*logic.Term]string
	assumed  []string
	model    *logic.Rewriter
	watched  watchList
	reason   string
	// counted is set if the solver itself bounds the work of each check, and traffic is the work of the exchanges.
	counted bool
	traffic Work
	// quantified is set once an assertion has a quantifier, and limit is the bound that the solver has been told.
	quantified bool
	limit      Work
}

// ask sends what is pending and a command, and returns the one reply.
func (s *Solver) ask(command string) (sexpr, error) {
	t := turn{command: command}
	// A question about the solver itself leaves what is pending for the next check.
	if !strings.HasPrefix(command, "(get-info") {
		s.printer.assert(s.pending)
		s.pending, t.context = nil, s.newLimit()+s.printer.take()
	}
	s.traffic += replyWork + byteWork*Work(len(t.context)+len(command))
	if s.broken {
		return sexpr{}, cmp.Or(s.limited.Err(), failure("the solver was used after it had failed"))
	}
	// The limit stops a search, not the reading of what it has found.
	ctx := s.ctx
	if !t.reads() {
		ctx = s.limited
	}
	if s.pool.store != nil && !s.bare && ctx.Err() == nil {
		return s.converse(ctx, t)
	}
	return s.send(ctx, t.context+command+"\n")
}

func (s *Solver) send(ctx context.Context, text string) (sexpr, error) {
	if err := ctx.Err(); err != nil {
		s.broken = true
		return sexpr{}, err
	}
	if s.proc == nil {
		proc, err := s.pool.take()
		if err != nil {
			s.broken = true
			return sexpr{}, err
		}
		s.proc, text = proc, s.pool.begin(proc, s.bare, s.opts.Strategy)+text
	}
	replies, err := s.proc.exchange(ctx, text, func(sexpr) bool { return true })
	if err != nil {
		s.broken, s.failed = true, errors.Is(err, ErrSolver)
		return sexpr{}, err
	}
	return replies[0], nil
}

func (s *Solver) release() {
	if s.proc == nil {
		return
	}
	if !s.broken {
		s.pool.clear(s.proc)
	}
	s.pool.give(s.proc, !s.broken)
	s.memorize()
}

func (s *Solver) unexpected(what string) error {
	s.broken, s.failed = true, true
	return failure("the solver %s failed: %s", s.pool.version, what)
}

// Assert adds a closed formula for the rest of the dialogue.
func (s *Solver) Assert(t *logic.Term) {
	if t != s.b.True {
		s.pending = append(s.pending, logic.Fact{Term: t})
		s.quantified = s.quantified || t.Quantified
	}
}

// Check asks whether the assertions can hold together with the assumptions.
func (s *Solver) Check(assumptions ...*logic.Term) (Result, error) {
	s.model, s.assumed = nil, nil
	for _, t := range assumptions {
		s.assumed = append(s.assumed, s.literal(t))
	}
	command := "(check-sat)"
	if len(assumptions) > 0 {
		command = "(check-sat-assuming (" + strings.Join(s.assumed, " ") + "))"
	}
	return s.check(command)
}

// CheckScript runs a script whose last command is its only check-sat.
func (s *Solver) CheckScript(script string) (Result, error) {
	s.bare = true
	return s.check(script)
}

func (s *Solver) check(command string) (Result, error) {
	// A solver that was stopped is not asked again, since it may have been left in any state.
	if s.reason == OutOfWork {
		return Unknown, nil
	}
	reply, err := s.ask(command)
	switch {
	case errors.Is(err, context.DeadlineExceeded) && s.ctx.Err() == nil:
		s.reason = OutOfTime
		return Unknown, nil
	case err != nil:
		return Unknown, err
	case reply.atom == "sat":
		return Sat, nil
	case reply.atom == "unsat":
		return Unsat, nil
	case reply.atom == "unknown":
		return Unknown, s.explainUnknown()
	}
	return Unknown, s.unexpected("it sent " + reply.brief() + " for an answer")
}

// The reasons for Unknown.
const (
	OutOfTime       = "the solver ran out of time"
	OutOfWork       = "the solver used up its budget"
	AnsweredUnknown = "the solver answered unknown"
)

// Reason says why the last answer was Unknown.
func (s *Solver) Reason() string { return s.reason }

// literal returns a name that implies t, since only names can be assumed.
func (s *Solver) literal(t *logic.Term) string {
	if s.literals == nil {
		s.literals = map[*logic.Term]string{}
	}
	if s.literals[t] == "" {
		literal := s.b.Const("if!"+strconv.Itoa(len(s.literals)+1), logic.Bool)
		s.printer.declareFunc(literal.Func)
		s.Assert(s.b.Implies(literal, t))
		s.literals[t] = funcName(literal.Func)
	}
	return s.literals[t]
}

// Core tells, after Unsat, which of the assumptions were needed. It need not be minimal.
func (s *Solver) Core() ([]bool, error) {
	needed := make([]bool, len(s.assumed))
	if len(needed) == 0 {
		return needed, nil
	}
	reply, err := s.ask("(get-unsat-assumptions)")
	if err != nil {
		return nil, err
	}
	if !reply.isList {
		return nil, s.unexpected("it sent " + reply.brief() + " for a core")
	}
	core := map[string]bool{}
	for _, e := range reply.list {
		core[e.atom] = true
	}
	for i, name := range s.assumed {
		needed[i] = core[name]
	}
	return needed, nil
}

// Value returns, after Sat, the literal that a term has in the model. The term must be free of
// quantifiers and of uninterpreted sorts. What the assertions do not mention has some fixed value.
func (s *Solver) Value(t *logic.Term) (value *logic.Term, err error) {
	defer logic.Recover(&err)
	if s.model == nil {
		var constants []*logic.Term
		for _, f := range s.printer.constants {
			constants = append(constants, s.b.Apply(f))
		}
		known := map[*logic.Func]*logic.Term{}
		for i, v := range s.query(constants) {
			known[constants[i].Func] = v
		}
		s.model = s.b.Rewriter(func(f *logic.Func, args []*logic.Term) *logic.Term {
			switch {
			case !s.printer.funcs[f]:
				return s.b.Default(f.Result)
			case len(args) == 0:
				return known[f]
			case slices.ContainsFunc(args, func(a *logic.Term) bool { return !a.Literal() }):
				return nil
			}
			return s.query([]*logic.Term{s.b.Apply(f, args...)})[0]
		})
	}
	return s.model.Rewrite(t), nil
}

// Flag returns a constant that implies the formula t, and equals it unless it has quantifiers.
// Flags must be made before the check.
func (s *Solver) Flag(t *logic.Term) *logic.Term {
	s.flags++
	flag := s.b.Const("flag!"+strconv.Itoa(s.flags), logic.Bool)
	if s.printer.declareFunc(flag.Func); t.Quantified {
		s.Assert(s.b.Implies(flag, t))
	} else {
		s.Assert(s.b.Eq(flag, t))
	}
	return flag
}

// Flags returns, after Sat, the truth of flags, one of which the check has required. It works whatever
// sorts the model has.
func (s *Solver) Flags(flags []*logic.Term) (truth []bool, err error) {
	defer logic.Recover(&err)
	for _, v := range s.query(flags) {
		truth = append(truth, v == s.b.True)
	}
	if !slices.Contains(truth, true) {
		return nil, s.unexpected("its model does not satisfy the query")
	}
	return truth, nil
}

// query asks for the values of terms whose functions are declared.
func (s *Solver) query(terms []*logic.Term) []*logic.Term {
	if len(terms) == 0 {
		return nil
	}
	texts, sorts := make([]string, len(terms)), make([]*logic.Sort, len(terms))
	for i, t := range terms {
		texts[i], sorts[i] = s.printer.text(t), t.Sort
	}
	reply, err := s.ask("(get-value (" + strings.Join(texts, " ") + "))")
	if err != nil {
		logic.Abort(err)
	}
	values, err := valueReader{s.b, s.printer.ctors}.values(reply, sorts)
	if err != nil && !errors.Is(err, ErrIrrational) {
		err = s.unexpected(err.Error())
	}
	if err != nil {
		logic.Abort(err)
	}
	return values
}
