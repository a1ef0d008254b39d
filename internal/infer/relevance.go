package infer

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A relevance tells which locations a counterexample to induction depends on. The rest of its state is
// junk that breaks countless true clauses, and blocking that gets nowhere.
type relevance func(asm.Location) bool

// relevant returns the locations whose contents in the solver's model make the formulas come out as they do.
func (s *session) relevant(state sample, formulas ...*logic.Term) relevance {
	matters := map[*logic.Func]bool{}
	j := logic.Justifier{Model: s.value}
	// Of the arguments that decide, the best is one that is justified already.
	j.Pick = func(deciding []*logic.Term) *logic.Term { return deciding[max(0, slices.IndexFunc(deciding, j.Seen))] }
	j.Visit = func(t *logic.Term) bool {
		matters[t.Func] = true
		return true
	}
	for _, t := range formulas {
		j.Justify(t)
	}
	known := map[string]bool{}
	return func(loc asm.Location) bool {
		text := loc.String()
		found, ok := known[text]
		if !ok {
			symbols := s.symbolsOf(loc, state.world.Read(state.state, loc))
			// What has no symbol is the same in every state.
			found = len(symbols) == 0 || slices.ContainsFunc(symbols, func(f *logic.Func) bool { return matters[f] })
			known[text] = found
		}
		return found
	}
}

// symbolsOf returns the solver's functions that say, of the first state, that a dynamic location has a value.
func (s *session) symbolsOf(loc asm.Location, value asm.Value) []*logic.Func {
	key := loc.String() + " = " + value.String()
	symbols, known := s.symbols[key]
	if known || loc.Func.Role == asm.Static {
		return symbols
	}
	read := &asm.Read{Func: loc.Func}
	for _, a := range loc.Args {
		read.Args = append(read.Args, asm.Constant(a))
	}
	content := s.Condition("", asm.Condition{Formula: asm.Apply(asm.Eq, read, asm.Constant(value))})
	logic.Visit(map[*logic.Term]bool{}, func(t *logic.Term) {
		if t.Func != nil {
			symbols = append(symbols, t.Func)
		}
	}, s.step.At(0, content.Term))
	s.symbols[key] = symbols
	return symbols
}

// readsOf lists the reads in t, but for those under its quantifiers.
func readsOf(t asm.Term) []*asm.Read {
	var reads []*asm.Read
	switch t := t.(type) {
	case *asm.Quantified:
		return nil
	case *asm.Read:
		reads = append(reads, t)
	}
	for _, sub := range asm.Subterms(t) {
		reads = append(reads, readsOf(*sub)...)
	}
	return reads
}

// A reading is a read, with the atoms that have it.
type reading struct {
	*asm.Read
	atoms row
}

func readingsOf(atoms []atom) []reading {
	var all []reading
	places := map[string]int{}
	for i, a := range atoms {
		for _, read := range readsOf(a.Term) {
			text := asm.Format(read)
			if _, known := places[text]; !known {
				places[text] = len(all)
				all = append(all, reading{read, newRow(len(atoms))})
			}
			all[places[text]].atoms.add(i)
		}
	}
	return all
}

// within returns the atoms that read only relevant locations at a point.
func (t *template) within(p point, matters relevance) row {
	allowed := fullRow(len(t.atoms))
	for _, read := range t.reads {
		// The encoder is slow to tell whether a location matters.
		if !read.atoms.meets(allowed) {
			continue
		}
		loc := asm.Location{Func: read.Func}
		for _, a := range read.Args {
			loc.Args = append(loc.Args, p.value(a))
		}
		if !matters(loc) {
			allowed.keep(read.atoms, false)
		}
	}
	return allowed
}
