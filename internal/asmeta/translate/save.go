package translate

import (
	"fmt"
	"strings"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/asmeta/eval"
	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/sim"
)

// Scenario writes a run of the machine in Avalla: its inputs, its choices, and a check of each update.
// It fails for a run that Avalla cannot express.
func (tr *Translation) Scenario(x *sim.Execution, claim, load string) (string, error) {
	w := &scenarioWriter{translator: tr.t, owner: map[*asm.Function]*store{}, set: map[string]string{}}
	for _, s := range w.declared {
		if s.fn.Role == syntax.Static || s.fn.Role == syntax.Shared || len(s.cells) > 1 && s.fn.Role == syntax.Monitored {
			return "", fmt.Errorf("a scenario cannot give the %s function %s its values", s.fn.Role, s.fn.Text)
		}
		// Tuples and sets are spread over several functions of the machine, and are not checked.
		if len(s.cells) == 1 && len(s.params) == len(s.fn.Params) {
			w.owner[s.cells[0]] = s
		}
	}
	w.printf("// A counterexample to %s.\nscenario counterexample\nload \"%s\"\n", claim, strings.ReplaceAll(load, `\`, "/"))
	for i, step := range x.Steps {
		w.printf("\n")
		if i == 0 {
			w.defaults()
		}
		if x.Loop > 0 && i == len(x.Steps)-x.Loop {
			w.printf("// The steps from here on repeat for ever.\n")
		}
		if err := w.step(x.World, step, i == 0); err != nil {
			return "", fmt.Errorf("step %d: %w", i+1, err)
		}
	}
	return w.text.String(), nil
}

type scenarioWriter struct {
	*translator
	text  strings.Builder
	owner map[*asm.Function]*store
	// set holds the value that each input was last given, and unset the inputs that have had none.
	set   map[string]string
	unset []asm.Assignment
}

func (w *scenarioWriter) printf(format string, args ...any) { fmt.Fprintf(&w.text, format, args...) }

// defaults lists the inputs of finite domains. One that is never set is undef.
func (w *scenarioWriter) defaults() {
	for _, s := range w.declared {
		if s.fn.Role != syntax.Monitored || w.owner[s.cells[0]] == nil || !w.Fewer(s.fn.Params, maxSlots) {
			continue
		}
		for _, args := range w.Product(s.fn.Params) {
			w.unset = append(w.unset, asm.Assignment{Location: locationOf(s, args), Value: anyValue(s.cells[0].Result).Literal()})
		}
	}
}

func (w *scenarioWriter) step(world *sim.World, step *sim.Step, first bool) error {
	move := step.Moves[0]
	for _, a := range move.Externals() {
		if w.owner[a.Func] == nil {
			return fmt.Errorf("a scenario cannot set %s", a.Location)
		}
		if location, value := w.assignment(a); w.set[location] != value {
			w.set[location] = value
			w.printf("set %s := %s;\n", location, value)
		}
	}
	for _, a := range w.unset {
		if location, value := w.assignment(a); w.set[location] == "" {
			w.set[location] = value
			w.printf("set %s := %s;\n", location, value)
		}
	}
	if err := w.choices(move); err != nil {
		return err
	}
	if first {
		w.readInitialValues()
	}
	w.printf("step\n")
	for _, u := range move.Updates {
		if w.owner[u.Func] != nil && step.Faults == nil && !asm.Equal(u.Value, world.Read(step.Before, u.Location)) {
			location, value := w.assignment(u.Assignment)
			w.printf("check %s = %s;\n", location, value)
		}
	}
	return nil
}

// readInitialValues makes the simulator compute at the start those initial values that would differ later.
func (w *scenarioWriter) readInitialValues() {
	for _, s := range w.declared {
		if w.owner[s.cells[0]] == nil || !w.startsLate(s.fn) || w.abortsAtStart[s.fn] || !w.Fewer(s.fn.Params, maxSlots) {
			continue
		}
		for _, args := range w.Product(s.fn.Params) {
			location, _ := w.assignment(asm.Assignment{Location: locationOf(s, args), Value: asm.Undef})
			w.printf("check %s = %s;\n", location, location)
		}
	}
}

func locationOf(s *store, args []eval.Value) asm.Location {
	loc := asm.Location{Func: s.cells[0]}
	for _, arg := range args {
		loc.Args = append(loc.Args, arg.Literal())
	}
	return loc
}

func (w *scenarioWriter) choices(move *sim.Move) error {
	picked := map[string]string{}
	for i, choose := range move.Chooses {
		for j, v := range choose.Vars {
			site, known := w.picks[v]
			if !known {
				return fmt.Errorf("a scenario cannot pick a value for the choose at %s", choose.Pos)
			}
			target, value := site.variable.Text+" in "+site.within.Text, "nothing"
			if len(site.within.Params) > 0 {
				target += "(" + strings.ReplaceAll(syntax.Describe(site.within.Parameters()), " ", "") + ")"
			}
			if move.Choices[i] != nil {
				value = spelled(move.Choices[i][j], site.variable.Type)
			}
			if old, seen := picked[target]; seen && old != value {
				return fmt.Errorf("%s takes both %s and %s, and a scenario can pick only one", target, old, value)
			} else if !seen && move.Choices[i] != nil {
				w.printf("pick %s := %s;\n", target, value)
			}
			picked[target] = value
		}
	}
	return nil
}

func (w *scenarioWriter) assignment(a asm.Assignment) (location, value string) {
	fn := w.owner[a.Func].fn
	args := make([]string, len(a.Args))
	for i, arg := range a.Args {
		args[i] = spelled(arg, fn.Params[i])
	}
	location = fn.Text
	if len(args) > 0 {
		location += "(" + strings.Join(args, ", ") + ")"
	}
	return location, spelled(a.Value, fn.Result)
}

// spelled writes a value as a term of a type, since ASMETA converts no numbers.
func spelled(v asm.Value, d *syntax.Domain) string {
	n, isNumber := v.(asm.Number)
	switch {
	case strings.HasPrefix(v.String(), eval.SpareText):
		return `"` + v.String() + `"`
	case !isNumber:
		return v.String()
	case d.Base() == syntax.Natural && n.Rat.Sign() >= 0:
		return v.String() + "n"
	case d.Base() != syntax.Real && n.Rat.IsInt():
		return v.String()
	}
	if digits, exact := n.Rat.FloatPrec(); exact {
		return n.Rat.FloatString(max(digits, 1))
	}
	return fmt.Sprintf("(%s.0 / %s.0)", n.Rat.Num(), n.Rat.Denom())
}
