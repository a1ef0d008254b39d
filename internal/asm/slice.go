package asm

import "slices"

// Slice returns the part of m that some terms depend on. It has every run of m, as far as those terms can
// tell. Where m has a fault it may go on, unless faults is set: then only ghosts are left out.
func (m *Machine) Slice(terms []Term, faults bool) *Machine {
	s := slicer{cone: map[*Function]bool{}, faults: faults}
	for _, f := range m.Functions {
		s.cone[f] = faults && f.Role != Ghost
	}
	w := Walker{OnTerm: func(p *Term) {
		if read, ok := (*p).(*Read); ok && !s.cone[read.Func] {
			s.cone[read.Func], s.grown = true, true
		}
	}}
	w.terms(terms...)
	part := *m
	part.Hints, part.Claims = nil, nil
	for s.grown = true; s.grown; w.Machine(&part) {
		s.grown, s.macros, part.Modules, part.Handlers, part.Functions = false, map[*Macro]*Macro{}, nil, nil, nil
		for _, mod := range m.Modules {
			part.Modules = append(part.Modules, &Module{mod.Pos, mod.Name, mod.Pool, s.rule(mod.Body)})
		}
		for _, h := range m.Handlers {
			pattern := *h.Pattern
			if pattern.Source.Macro != nil {
				pattern.Source.Macro = s.macro(pattern.Source.Macro)
			}
			part.Handlers = append(part.Handlers, &Handler{&pattern, s.rule(h.Body)})
		}
		part.Functions = slices.DeleteFunc(slices.Clone(m.Functions), func(f *Function) bool { return !s.cone[f] })
	}
	return &part
}

type slicer struct {
	cone          map[*Function]bool
	macros        map[*Macro]*Macro
	faults, grown bool
}

func (s *slicer) macro(m *Macro) *Macro {
	if s.macros[m] == nil {
		s.macros[m] = &Macro{m.Pos, m.Name, m.Params, s.rule(m.Body)}
	}
	return s.macros[m]
}

// rule copies r without the updates outside the cone, and without what then does nothing.
func (s *slicer) rule(r Rule) Rule {
	switch r := r.(type) {
	case *Update:
		if s.cone[r.Func] {
			return r
		}
	case *Abort:
		if s.faults {
			return r
		}
	case *Call:
		return &Call{r.Pos, s.macro(r.Macro), r.Args}
	case *Block:
		return &Block{s.rules(r.Rules)}
	case *Seq:
		if parts := s.rules(r.Rules); len(parts) > 0 {
			return &Seq{parts}
		}
	case *If:
		if then, otherwise := s.rule(r.Then), s.rule(r.Else); !IsSkip(then) || !IsSkip(otherwise) {
			return &If{r.Pos, r.Guard, then, otherwise}
		}
	case *Choose:
		if body, none := s.rule(r.Body), s.rule(r.IfNone); !IsSkip(body) || !IsSkip(none) {
			return &Choose{r.Pos, r.Vars, r.Guard, body, none}
		}
	case *Forall:
		if body := s.rule(r.Body); !IsSkip(body) {
			return &Forall{r.Pos, r.Vars, r.Guard, body}
		}
	case *Let:
		if body := s.rule(r.Body); !IsSkip(body) {
			return &Let{r.Pos, r.Var, r.Value, body}
		}
	}
	return &Block{}
}

func (s *slicer) rules(rules []Rule) []Rule {
	var kept []Rule
	for _, r := range rules {
		if r = s.rule(r); !IsSkip(r) {
			kept = append(kept, r)
		}
	}
	return kept
}
