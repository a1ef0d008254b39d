package lemmas

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/cache"
	"github.com/blprove/blprove/internal/certificate"
)

// A notebook is the entry of the cache for one machine: by the id of a claim, the formulas that were found for it.
// Nothing in it is believed. They are candidates, which the kernel checks as it does hints.
type notebook map[string][]json.RawMessage

// mostRecalled bounds the formulas of a claim, and those that a run takes for a machine.
const mostRecalled = 200

// notebookKey depends on the rules, the assumptions and the sizes; not on hints, claims, comments or the names of files.
func notebookKey(m *asm.Machine, sizes asm.Sizes) cache.Key {
	texts := []string{"found invariants", m.Describe(sizes)}
	for _, f := range m.Functions {
		if f.Role != asm.Ghost {
			texts = append(texts, f.Name, asm.FormatBinders(f.Params), f.Result.String())
		}
		if f.Role != asm.Ghost && f.Init != nil {
			texts = append(texts, asm.Format(f.Init))
		}
	}
	for _, a := range m.Assumptions {
		texts = append(texts, asm.Format(a.Formula))
	}
	for _, d := range m.Deadlines {
		texts = append(texts, asm.Format(d.When), asm.Format(d.Bound))
	}
	w := asm.Walker{OnRule: func(p *asm.Rule) {
		texts = append(texts, fmt.Sprintf("%T", *p))
		if u, ok := (*p).(*asm.Update); ok {
			texts = append(texts, u.Func.Name)
		}
		terms, _ := asm.Parts(*p)
		for _, t := range terms {
			texts = append(texts, asm.Format(*t))
		}
	}}
	w.Program(m)
	return cache.Key{}.With(texts...)
}

func (m *memory) notebook(key cache.Key) notebook {
	var book notebook
	if data, ok := m.store.Get(key); !ok || json.Unmarshal(data, &book) != nil || book == nil {
		return notebook{}
	}
	return book
}

// recall returns what earlier runs have found for each machine.
func (m *memory) recall(p *Project, opts Options) map[*asm.Machine][]asm.Term {
	if m == nil || opts.NoInference || opts.SearchOnly {
		return nil
	}
	recalled := map[*asm.Machine][]asm.Term{}
	for _, machine := range p.loaded.Machines {
		book := m.notebook(notebookKey(machine, opts.sizes(machine)))
		ids := slices.Sorted(maps.Keys(book))
		// The best of each list are at its front, so the claims take turns.
		for i := range mostRecalled {
			for _, id := range ids {
				if i >= len(book[id]) || len(recalled[machine]) == mostRecalled {
					continue
				}
				if formula, err := certificate.UnmarshalFormula(machine, book[id][i]); err == nil {
					recalled[machine] = append(recalled[machine], formula)
				}
			}
		}
	}
	return recalled
}

// note keeps what a run has found for the claims that it left open, or could prove only with earlier finds.
func (m *memory) note(p *Project, opts Options, results []*Result) {
	if m == nil || opts.NoInference || opts.SearchOnly {
		return
	}
	for _, machine := range p.loaded.Machines {
		key := notebookKey(machine, opts.sizes(machine))
		book := m.notebook(key)
		before, _ := json.Marshal(book) // it was read from JSON
		var own []*Result
		for _, n := range p.loaded.Claims {
			if i := indexOf(results, n.ID); n.Machine == machine && i >= 0 && results[i].outcome != nil {
				book.enter(machine, n.Claim.ID, results[i])
				own = append(own, results[i])
			}
		}
		// What was found for a claim that has been renamed or removed has had its chance.
		maps.DeleteFunc(book, func(id string, _ []json.RawMessage) bool {
			return len(own) > 0 && !slices.ContainsFunc(machine.Claims, func(c *asm.Claim) bool { return c.ID == id })
		})
		if after, _ := json.Marshal(book); !bytes.Equal(before, after) {
			m.store.Put(key, after)
		}
	}
}

func (book notebook) enter(m *asm.Machine, id string, r *Result) {
	var formulas []json.RawMessage
	for _, formula := range r.outcome.Found {
		if data, err := certificate.MarshalFormula(m, formula); err == nil && len(formulas) < mostRecalled {
			formulas = append(formulas, data)
		}
	}
	switch {
	case len(formulas) > 0:
		book[id] = formulas
	case r.outcome.Theorem != nil:
		delete(book, id)
	}
}
