package lemmas

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/certificate"
	"github.com/blprove/blprove/internal/engine"
	"github.com/blprove/blprove/internal/kernel"
)

// Advice helps to find the proof of a safety claim that is bounded or unknown. It says what is proved, and where
// induction fails. It is no verdict: a counterexample to induction may start in a state that no run reaches.
type Advice struct {
	// Sizes are the largest at which all cells were tried.
	Sizes map[string]int `json:"sizes,omitempty"`
	// Causes lists the initial state, the actions and, where they matter, idle moves and the passing of time.
	Causes []Cause `json:"causes"`
	// Lemmas lists the conjuncts of the claim, then those of the hints that are not proved, and then what is proved.
	Lemmas []Lemma `json:"lemmas"`
	// Failures has the first few broken cells, those nearest to the claim first.
	Failures []Failure `json:"failures,omitempty"`
	// Partial is set if work or time ended first. Some supports may then be missing.
	Partial bool `json:"partial,omitempty"`
}

// A Cause is a way in which a lemma can come to be false.
type Cause struct {
	Name string `json:"name"`
	// Kind is "start", "action", "idle" or "delay". Only an action has a place.
	Kind string `json:"kind"`
	Place
}

// A Lemma is a formula that takes part in the induction.
type Lemma struct {
	// Name is unique within the advice. That of a conjunct ends in a slash and its number.
	Name string `json:"name"`
	// Kind is "goal" for a conjunct of the claim, "hint", "inferred", or "claim" for another claim.
	Kind    string `json:"kind"`
	Formula string `json:"formula,omitempty"`
	// Proved is set if the kernel has proved it, within the scope that was asked for.
	Proved bool `json:"proved"`
	// Cells has an entry for each cause. A proved lemma has none unless another rests on it.
	Cells []Cell `json:"cells,omitempty"`
}

// A Cell says how a lemma fares under a cause, in states that meet all lemmas but those that are false at the start.
type Cell struct {
	Cause  string     `json:"cause"`
	Status CellStatus `json:"status"`
	// General is set if it is preserved within the whole scope that was asked for, and not only at small sizes.
	General bool `json:"general,omitempty"`
	// Support names the other lemmas that preserve it.
	Support []string `json:"support,omitempty"`
}

// A CellStatus is what is known of a Cell.
type CellStatus string

// The statuses of a cell.
const (
	// CellPreserved has no counterexample up to the sizes of the advice.
	CellPreserved CellStatus = "preserved"
	// CellBroken has a counterexample that the interpreter replayed.
	CellBroken CellStatus = "broken"
	// CellNotKnown means that the solver gave up, or that time ran out.
	CellNotKnown CellStatus = "not known"
)

// A Failure is a counterexample to induction, or an initial state that breaks a lemma.
type Failure struct {
	Lemma string `json:"lemma"`
	Cause string `json:"cause"`
	// For gives the variables of the lemma for which it is false.
	For []Content `json:"for,omitempty"`
	// Trace has only the locations that matter. Locations has the same ones, taken apart.
	Trace     *Trace     `json:"trace"`
	Locations []Location `json:"locations,omitempty"`
}

// A Location is a function at some arguments, with its values around a move.
type Location struct {
	Function string   `json:"function"`
	Args     []string `json:"args,omitempty"`
	Before   string   `json:"before"`
	After    string   `json:"after"`
}

func adviceOf(m *asm.Machine, claim string, from *engine.Advice) *Advice {
	if from == nil {
		return nil
	}
	a := &Advice{Sizes: sizesOf(m, from.Sizes), Partial: from.Partial}
	causes, names, taken := make([]string, len(from.Causes)), map[*engine.Lemma]string{}, map[string]bool{}
	for i, c := range from.Causes {
		if c.Kind == engine.AtStart || c.Kind == engine.ByAction || matters(from, i) {
			cause := causeOf(c)
			cause.Name = unique(cause.Name, taken)
			a.Causes, causes[i] = append(a.Causes, cause), cause.Name
		}
	}
	clear(taken)
	for _, l := range from.Lemmas {
		lemma := lemmaOf(claim, l)
		lemma.Name = unique(lemma.Name, taken)
		a.Lemmas, names[l] = append(a.Lemmas, lemma), lemma.Name
	}
	for i, l := range from.Lemmas {
		for j, c := range l.Cells {
			if causes[j] != "" {
				a.Lemmas[i].Cells = append(a.Lemmas[i].Cells, cellOf(c, causes[j], names))
			}
		}
	}
	for _, f := range from.Failures {
		a.Failures = append(a.Failures, failureOf(f, names[f.Lemma], causes[f.Cause]))
	}
	return a
}

// matters reports whether there is anything to say of the cause at an index.
func matters(a *engine.Advice, cause int) bool {
	return slices.ContainsFunc(a.Lemmas, func(l *engine.Lemma) bool {
		return l.Cells != nil && (l.Cells[cause].Status != engine.Preserved || l.Cells[cause].Support != nil)
	})
}

func unique(name string, taken map[string]bool) string {
	for base, n := name, 2; taken[name]; n++ {
		name = fmt.Sprintf("%s (%d)", base, n)
	}
	taken[name] = true
	return name
}

func causeOf(c engine.Cause) Cause {
	switch c.Kind {
	case engine.AtStart:
		return Cause{Name: "the start", Kind: "start"}
	case engine.ByIdling:
		return Cause{Name: "an idle move", Kind: "idle"}
	case engine.ByDelay:
		return Cause{Name: "a delay", Kind: "delay"}
	}
	return Cause{Name: c.Name, Kind: "action", Place: placeOf(c.Pos)}
}

func lemmaOf(claim string, l *engine.Lemma) Lemma {
	out := Lemma{Name: strings.TrimPrefix(l.Name, "claim "), Kind: "claim", Proved: l.Proved}
	if l.Kind == kernel.Always {
		out.Formula = asm.Format(l.Condition.Formula)
	}
	switch {
	case l.Goal:
		out.Name, out.Kind = claim, "goal"
	case l.Hint != nil:
		out.Name, out.Kind = l.Hint.Name, "hint"
	case l.Inferred:
		// The name depends on the formula alone, so hints that are pasted from several runs do not clash.
		out.Name, out.Kind = "found_"+certificate.Hash(l.Name)[:5], "inferred"
	}
	if l.Part > 0 {
		out.Name += fmt.Sprint("/", l.Part)
	}
	return out
}

func cellOf(c engine.Cell, cause string, names map[*engine.Lemma]string) Cell {
	statuses := [...]CellStatus{engine.NotKnown: CellNotKnown, engine.Preserved: CellPreserved, engine.Broken: CellBroken}
	out := Cell{Cause: cause, Status: statuses[c.Status], General: c.General}
	for _, l := range c.Support {
		out.Support = append(out.Support, names[l])
	}
	return out
}

func failureOf(f engine.Failure, lemma, cause string) Failure {
	out := Failure{Lemma: lemma, Cause: cause, Trace: traceOf(f.Run)}
	for i, v := range f.Vars {
		out.For = append(out.For, Content{v.Name, f.Values[i].String()})
	}
	t, w := out.Trace, f.Run.World
	t.Constants, t.Start = nil, nil
	for _, loc := range inOrder(w.Machine, slices.Concat(f.Read, f.Written)) {
		before := w.Read(f.Run.First, loc).String()
		out.Locations = append(out.Locations, Location{loc.Func.Name, texts(loc.Args), before, w.Read(f.Run.Last, loc).String()})
		switch {
		case !slices.ContainsFunc(f.Read, func(read asm.Location) bool { return read.String() == loc.String() }):
		case loc.Func.Role == asm.Static:
			t.Constants = append(t.Constants, Content{loc.String(), before})
		default:
			t.Start = append(t.Start, Content{loc.String(), before})
		}
	}
	return out
}

// inOrder lists locations once each, by the order of their functions and then by their arguments.
func inOrder(m *asm.Machine, all []asm.Location) []asm.Location {
	slices.SortFunc(all, func(a, b asm.Location) int {
		if a.Func != b.Func {
			return slices.Index(m.Functions, a.Func) - slices.Index(m.Functions, b.Func)
		}
		return strings.Compare(a.String(), b.String())
	})
	return slices.CompactFunc(all, func(a, b asm.Location) bool { return a.String() == b.String() })
}
