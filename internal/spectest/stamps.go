package spectest

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"pgregory.net/rapid"
)

const stampPrelude = `enum Mode = idle | busy | done
function mode(P) : Mode = idle
function mark(P), due : Real = 0
function alarm : Real = 2
function note(P) : 0..2 = 0
function queue(Int) : P | undef = undef
function front, back : Nat = 0
external coin : Bool
`

// StampMachine draws a timed machine that copies, shifts and compares its time stamps, and has a queue with growing indices.
func StampMachine() *rapid.Generator[string] {
	return rapid.Map(rapid.Uint64(), func(seed uint64) string {
		g := stamper{rand.New(rand.NewPCG(seed, 2))}
		var text strings.Builder
		text.WriteString(stampPrelude + "module P\n  if false then skip\n")
		modes := []string{"idle", "busy", "done", "idle"}
		for i := range 3 {
			for range 1 + g.IntN(2) {
				fmt.Fprintf(&text, "  elseif mode(Me) = %s and %s then mode(Me) := %s %s\n", modes[i], g.guard(), g.pick(modes[i+1], modes[i+1], "idle"), g.updates())
			}
		}
		text.WriteString("  endif\n")
		for _, mode := range modes[:3] {
			switch g.IntN(4) {
			case 0, 1:
				fmt.Fprintf(&text, "deadline D%s for p in P when mode(p) = %[1]s: CT <= %s\n", mode, g.time("p"))
			case 2:
				fmt.Fprintf(&text, "assume A%s: forall p in P: mode(p) = %[1]s implies CT < %s + 1\n", mode, g.time("p"))
			}
		}
		fmt.Fprintf(&text, "claim state never exists p in P: mode(p) = %s and %s and %s\n", g.pick("busy", "done"), g.atom("p"), g.atom("p"))
		fmt.Fprintf(&text, "claim pair never exists p, q in P: p != q and mode(p) = done and mode(q) != idle and %s and %s\n", g.atom("p"), g.atom("q"))
		fmt.Fprintf(&text, "claim step never mode'(Me) = done and mark'(Me) %s %s and %s\n", g.relation(), g.time("Me"), g.atom("Me"))
		return text.String()
	})
}

type stamper struct{ *rand.Rand }

func (g stamper) pick(options ...string) string { return options[g.IntN(len(options))] }

func (g stamper) relation() string { return g.pick("<", "<=", "=", "!=", ">=", ">=", ">") }

func (g stamper) time(agent string) string {
	return g.pick("mark("+agent+")", "mark("+agent+")", "due", "alarm") + g.pick("", " + 1", " + 2", " + 3/2", " - 1")
}

func (g stamper) atom(agent string) string {
	return g.pick(
		"CT "+g.relation()+" "+g.time(agent), "CT "+g.relation()+" "+g.time(agent), "CT "+g.relation()+" "+g.time(agent),
		g.time(agent)+" "+g.relation()+" "+g.time(agent), "CT - due "+g.relation()+" 2", g.pick("CT", "due")+" "+g.relation()+" 3",
		"queue(front) = "+agent, "back - front "+g.relation()+" 1", g.pick("note("+agent+") = 1", "note("+agent+") = 0", "front < 2"),
	)
}

func (g stamper) guard() string {
	return g.pick("coin", g.atom("Me"), g.atom("Me"), "("+g.atom("Me")+g.pick(" and ", " or ", " iff ")+g.atom("Me")+")")
}

func (g stamper) updates() string {
	return strings.Join([]string{
		g.pick("", "mark(Me) := CT", "mark(Me) := CT", "mark(Me) := CT + 1", "mark(Me) := "+g.time("Me")),
		g.pick("", "", "due := CT", "due := due + 2", "alarm := CT + 3/2", "alarm := "+g.time("Me"), "due := 1", "mark(Me) := due"),
		g.pick("", "", "if back - front < 2 then queue(back) := Me back := back + 1 endif", "if front < back then front := front + 1 endif"),
		g.pick("", "", "note(Me) := 1", "note(Me) := if "+g.atom("Me")+" then 2 else 0 endif", "note(Me) := note(Me) + 1"),
	}, " ")
}
