package smt

import (
	"strconv"
	"strings"
	"time"

	"github.com/blprove/blprove/internal/meter"
)

// Work is an amount of solving, in the units of Z3's resource counter. Unlike time, it does not depend on
// the machine or its load. One core does about five million in a second.
type Work int64

// What the resource counter leaves out: clearing a solver, reading a byte, a reply, and a watched value in one.
const (
	dialogueWork Work = 25_000
	byteWork     Work = 1
	replyWork    Work = 500
	valueWork    Work = 30
)

// A family is the solvers that count their work alike.
type family uint8

const (
	otherFamily family = iota
	z3Family
	cvc5Family
)

func familyOf(version string) family {
	switch name, _, _ := strings.Cut(version, " "); name {
	case "z3":
		return z3Family
	case "cvc5":
		return cvc5Family
	}
	return otherFamily
}

// limit returns the command that bounds each later check. A bound of 0 is none.
func (f family) limit(w Work) string {
	const largest, perCVC5Unit = 1<<32 - 1, 4
	if f == cvc5Family {
		w = (w + perCVC5Unit - 1) / perCVC5Unit
	}
	return "(set-option :reproducible-resource-limit " + strconv.FormatInt(int64(min(w, largest)), 10) + ")\n"
}

// weight is the work that one unit of the solver's counter stands for. It counts little of what quantifiers cost.
func (s *Solver) weight() Work {
	if s.quantified {
		return 4
	}
	return 1
}

// newLimit returns the command that tells the solver its bound, unless it knows it.
func (s *Solver) newLimit() string {
	limit := max(s.opts.Work/s.weight(), 1)
	if !s.counted || limit == s.limit {
		return ""
	}
	s.limit = limit
	return s.pool.family.limit(limit)
}

// duration stands in for work with a solver that has no known counter.
func (w Work) duration() time.Duration { return time.Duration(w) * time.Microsecond / 2 }

// explainUnknown tells a check that used up its work from one that the solver cannot decide.
func (s *Solver) explainUnknown() error {
	s.reason = AnsweredUnknown
	if !s.counted {
		return nil
	}
	reply, err := s.ask("(get-info :reason-unknown)")
	if err != nil {
		return err
	}
	why := reply.String()
	if strings.Contains(why, "resource") || strings.Contains(why, "canceled") {
		s.reason = OutOfWork
		return nil
	}
	// Z3 may blame the tactic or the theory that it was in when it was stopped.
	used, err := s.counter()
	if used >= s.opts.Work {
		s.reason = OutOfWork
	}
	return err
}

// counter reads the work off Z3's resource counter. It is 0 for other solvers.
func (s *Solver) counter() (Work, error) {
	if s.pool.family != z3Family || s.broken || s.traffic == 0 {
		return 0, nil
	}
	reply, err := s.ask("(get-info :rlimit)")
	if err != nil || len(reply.list) != 2 {
		return 0, err
	}
	count, _ := strconv.ParseInt(reply.list[1].atom, 10, 64) // a solver that does not count has used none
	return s.weight() * Work(count), nil
}

// Spent returns the work of the dialogue so far. Only Z3 tells its own; that of others is estimated from the text.
func (s *Solver) Spent() (Work, error) {
	const unitsPerByte = 8
	if s.pool.family != z3Family {
		return dialogueWork + unitsPerByte*s.traffic, nil
	}
	used, err := s.counter()
	return dialogueWork + s.traffic + used, err
}

// charge adds the work of a dialogue to the counter of its context, if that has one.
func (s *Solver) charge() error {
	counter := meter.CounterOf(s.ctx)
	if counter == nil {
		return nil
	}
	spent, err := s.Spent()
	counter.Add(int64(spent))
	return err
}
