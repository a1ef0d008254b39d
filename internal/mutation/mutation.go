// Package mutation makes small, generic edits to the rules of a machine.
package mutation

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A Site is one edit at one place in the source. It means the same in each machine that has the place.
type Site struct {
	File      string
	Line, Col int
	Edit      string
}

// Sites lists the edits that can be made to the modules of m, and to the macros and definitions that they use.
func Sites(m *asm.Machine) []Site {
	var sites []Site
	seen := map[Site]bool{}
	each(m, func(s Site, _ func()) {
		if !seen[s] {
			seen[s], sites = true, append(sites, s)
		}
	})
	return sites
}

// Apply makes an edit in m, in place. Like an edit of the file, it also reaches the specifications that m
// refines; otherwise a machine that refines its own text would kill every mutant.
func Apply(m *asm.Machine, site Site) {
	for _, c := range m.Claims {
		if r, ok := c.Property.(*asm.Refinement); ok {
			Apply(r.Spec, site)
		}
	}
	var edits []func()
	each(m, func(s Site, edit func()) {
		if s == site {
			edits = append(edits, edit)
		}
	})
	for _, edit := range edits {
		edit()
	}
}

var shifted = map[asm.Op]asm.Op{asm.Lt: asm.Le, asm.Le: asm.Lt, asm.Gt: asm.Ge, asm.Ge: asm.Gt}

func each(m *asm.Machine, visit func(Site, func())) {
	offer := func(pos source.Pos, edit string, apply func()) {
		if pos.File != nil {
			visit(Site{pos.Name(), pos.Line, pos.Col, edit}, apply)
		}
	}
	flip := func(pos source.Pos, guard *asm.Term) {
		if _, isLiteral := (*guard).(*asm.Literal); !isLiteral {
			offer(pos, "flip the guard", func() { *guard = asm.Apply(asm.Not, *guard) })
		}
	}
	w := asm.Walker{
		OnRule: func(p *asm.Rule) {
			drop := func() { *p = &asm.Block{} }
			switch r := (*p).(type) {
			case *asm.Update:
				offer(r.Pos, "drop the update of "+r.Func.Name, drop)
			case *asm.Call:
				offer(r.Pos, "drop "+r.Macro.Name, drop)
			case *asm.If:
				flip(r.Pos, &r.Guard)
			case *asm.Choose:
				flip(r.Pos, &r.Guard)
			case *asm.Forall:
				flip(r.Pos, &r.Guard)
			}
		},
		OnTerm: func(p *asm.Term) {
			switch t := (*p).(type) {
			case *asm.Operation:
				if op, ok := shifted[t.Op]; ok {
					offer(t.Pos, fmt.Sprintf("shift %s to %s", t.Op, op), func() { t.Op = op })
				}
			case *asm.Literal:
				if other := neighbour(m, t.Value); other != nil {
					offer(t.Pos, fmt.Sprintf("swap %s for %s", t.Value, other), func() { t.Value = other })
				}
			}
		},
	}
	w.Program(m)
}

// neighbour returns the next number, or the next symbol in the type of the first function that can hold v.
func neighbour(m *asm.Machine, v asm.Value) asm.Value {
	switch v := v.(type) {
	case asm.Number:
		return asm.Number{Rat: new(big.Rat).Add(v.Rat, big.NewRat(1, 1))}
	case *asm.Symbol:
		types := []asm.Type{asm.BoolType}
		for _, f := range m.Functions {
			types = append(types, f.Result.Defined())
		}
		for _, t := range types {
			if i := slices.Index(t.Symbols, v); i >= 0 && len(t.Symbols) > 1 && !t.Any {
				return t.Symbols[(i+1)%len(t.Symbols)]
			}
		}
	}
	return nil
}
