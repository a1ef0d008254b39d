package smt

import (
	"strconv"
	"strings"

	"github.com/blprove/blprove/internal/logic"
)

// A watchList is the terms whose values are read after each check. Each has a short name, since a solver repeats
// what it is asked.
type watchList struct {
	terms []*logic.Term
	names strings.Builder
}

const watchPrefix = "w!"

// Watch adds a closed term without quantifiers to those that Watched reads. It must come before the check.
func (s *Solver) Watch(t *logic.Term) {
	name := s.b.Const(watchPrefix+strconv.Itoa(len(s.watched.terms))+s.sortMark(t.Sort), t.Sort)
	s.printer.declareSort(t.Sort)
	s.printer.declareFunc(name.Func)
	s.Assert(s.b.Eq(name, t))
	s.watched.terms = append(s.watched.terms, t)
	s.watched.names.WriteString(" " + funcName(name.Func))
}

// isWatched reports whether a name is one that Watch gave. Its value may be an element, which no assertion can name.
func isWatched(name sexpr) bool { return strings.HasPrefix(name.atom, watchPrefix) }

// sortMark keeps apart the names of two dialogues, which share their builder.
func (s *Solver) sortMark(sort *logic.Sort) string {
	if sort == logic.Bool {
		return ""
	}
	return "!" + sort.Name
}

// Watched returns, after Sat, a number for each watched term: 0 or 1 for a truth value, an integer as it is, and for any
// other sort a number that equal values share.
func (s *Solver) Watched() ([]int64, error) {
	terms := s.watched.terms
	if len(terms) == 0 {
		return nil, nil
	}
	s.traffic += valueWork * Work(len(terms))
	reply, err := s.ask("(get-value (" + s.watched.names.String() + "))")
	if err != nil {
		return nil, err
	}
	if len(reply.list) != len(terms) {
		return nil, s.unexpected("it sent " + reply.brief() + " for some values")
	}
	values, numbers := make([]int64, len(terms)), map[string]int64{}
	for i, pair := range reply.list {
		if len(pair.list) != 2 {
			return nil, s.unexpected("it sent " + pair.brief() + " for a value")
		}
		values[i] = numberOf(pair.list[1], terms[i].Sort, numbers)
	}
	return values, nil
}

// numberOf gives an integer that is too large the nearest number.
func numberOf(value sexpr, sort *logic.Sort, numbers map[string]int64) int64 {
	switch {
	case sort == logic.Bool && value.atom == "true":
		return 1
	case sort == logic.Bool:
		return 0
	case sort == logic.Int && len(value.list) == 2:
		return -numberOf(value.list[1], sort, numbers)
	case sort == logic.Int:
		n, _ := strconv.ParseInt(value.atom, 10, 64)
		return n
	}
	text := value.String()
	if numbers[text] == 0 {
		numbers[text] = int64(len(numbers) + 1)
	}
	return numbers[text]
}
