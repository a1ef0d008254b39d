package lemmas

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/itf"
	"github.com/blprove/blprove/internal/sim"
	"github.com/blprove/blprove/internal/source"
)

// A Trace is a run that the interpreter has carried out. Values are written as in the language; an
// element of a universe is its name, "#" and a number from 1, and times are exact fractions.
type Trace struct {
	// Moves counts the agents' moves; delays do not count.
	Moves int            `json:"moves"`
	Sizes map[string]int `json:"sizes,omitempty"`
	// Agents lists all agents, also those that never move.
	Agents []string `json:"agents,omitempty"`
	// Constants are the free constants, and Start the other locations without an initial value, that matter.
	Constants []Content `json:"constants,omitempty"`
	Start     []Content `json:"start,omitempty"`
	// Arbitrary is set if Start is a state that need not be reachable.
	Arbitrary bool   `json:"arbitrary,omitempty"`
	Steps     []Step `json:"steps"`
	// End is the time at which the run ends, if the machine is timed.
	End string `json:"end,omitempty"`
	// Loop is the index of the first of the steps that repeat for ever, if the run is a lasso.
	Loop *int `json:"loop,omitempty"`
	// Subject gives the variables of a leads-to claim for which the goal never comes.
	Subject string `json:"subject,omitempty"`
	// Faults describe the clash, or the update outside a domain, that ends the run.
	Faults []string `json:"faults,omitempty"`
	// File names the trace in the Informal Trace Format, once it is saved.
	File string `json:"file,omitempty"`

	machine *asm.Machine
	run     *asm.Run
	// owner is the id of the result that the trace was found for.
	owner string
	about itf.About
}

// A Content is a location with its value.
type Content struct {
	Location string `json:"location"`
	Value    string `json:"value"`
}

// A Step is one agent's move.
type Step struct {
	Agent string `json:"agent"`
	// Time is empty if the machine is untimed.
	Time string `json:"time,omitempty"`
	// Together is set if the move is made at once with the one before it.
	Together bool `json:"together,omitempty"`
	// Inputs are the external locations that matter, and Choices the variables of the chooses that found a candidate.
	Inputs  []Content `json:"inputs,omitempty"`
	Choices []Content `json:"choices,omitempty"`
	Actions []Action  `json:"actions,omitempty"`
	// Reads are the reads that an observer watches.
	Reads   []Content `json:"reads,omitempty"`
	Changes []Change  `json:"changes,omitempty"`
	// Deadlines are those in force after the move.
	Deadlines []Content `json:"deadlines,omitempty"`
}

// An Action is a macro that ran.
type Action struct {
	Macro string   `json:"macro"`
	Args  []string `json:"args,omitempty"`
	// To are the other agents whose locations it updated: those that it sent something to.
	To []string `json:"to,omitempty"`
	// Idle is set if it updated nothing.
	Idle bool `json:"idle,omitempty"`
	Place
}

// A Change is an update that gave a location a new value, that an observer watches, or of a move that changed nothing.
type Change struct {
	Content
	Old string `json:"old"`
	// Action is the index of the action that made it, if a macro did.
	Action *int `json:"action,omitempty"`
	Place
}

// A Place is a line of a file.
type Place struct {
	File string `json:"file"`
	Line int    `json:"line"`
}

func placeOf(pos source.Pos) Place { return Place{pos.Name(), pos.Line} }

func contentOf(a asm.Assignment) Content { return Content{a.String(), a.Value.String()} }

func traceOf(x *sim.Execution) *Trace {
	if x == nil {
		return nil
	}
	w, m, run := x.World, x.World.Machine, x.Run()
	t := &Trace{Sizes: sizesOf(m, w.Sizes), Steps: []Step{}, Arbitrary: run.Arbitrary, machine: m, run: run}
	for _, agent := range w.Agents() {
		t.Agents = append(t.Agents, agent.String())
	}
	for i, step := range x.Steps {
		if first := len(t.Steps); x.Loop > 0 && i == len(x.Steps)-x.Loop {
			t.Loop = &first
		}
		for j, move := range step.Moves {
			t.Steps = append(t.Steps, stepOf(w, step, move, x.Loop > 0 || i == len(x.Steps)-1))
			t.Steps[len(t.Steps)-1].Together = j > 0
		}
		for _, kind := range []asm.Builtin{asm.NoClash, asm.InDomain, asm.Defined} {
			if fault := step.Faults[kind]; fault != nil {
				t.Faults = append(t.Faults, fault.Message)
			}
		}
	}
	if t.Moves = len(t.Steps); m.Timed {
		t.End = x.Last.Time.RatString()
	}
	t.addStart(w)
	return t
}

func (t *Trace) addStart(w *sim.World) {
	start := w.Start()
	for _, f := range w.Machine.Functions {
		for _, a := range start {
			if a.Func == f && f.Role == asm.Static {
				t.Constants = append(t.Constants, contentOf(a))
			} else if a.Func == f {
				t.Start = append(t.Start, contentOf(a))
			}
		}
	}
	// A defined constant such as a timeout is worth showing once those that it depends on have values.
	for _, d := range w.Machine.Derived {
		if _, isLiteral := d.Body.(*asm.Literal); len(d.Params) == 0 && !isLiteral && d.Result.Numbers != nil && asm.NeedsOf(d.Body) == 0 {
			if v, err := w.Eval(d.Body, sim.Initial(), nil); err == nil && len(w.Start()) == len(start) {
				t.Constants = append(t.Constants, Content{d.Name, v.String()})
			}
		}
	}
}

// stepOf describes a move. If it is judged by a claim or by fairness, the inputs that only those read matter too.
func stepOf(w *sim.World, step *sim.Step, move *sim.Move, judged bool) Step {
	s := Step{Agent: move.Agent.String()}
	if w.Machine.Timed {
		s.Time = step.Before.Time.RatString()
	}
	for _, a := range move.Inputs(judged) {
		s.Inputs = append(s.Inputs, contentOf(a))
	}
	for i, chosen := range move.Choices {
		for j, v := range chosen {
			s.Choices = append(s.Choices, Content{move.Chooses[i].Vars[j].Name, v.String()})
		}
	}
	actions := map[int]int{}
	for i, ev := range move.Events {
		watched := slices.ContainsFunc(w.Machine.Handlers, func(h *asm.Handler) bool { return h.Pattern.Source == ev.Source })
		if ev.Source.Kind == asm.Ran {
			actions[i], s.Actions = len(s.Actions), append(s.Actions, Action{Macro: ev.Source.Macro.Name, Args: texts(ev.Values), Idle: true, Place: placeOf(ev.Pos)})
		} else if loc := (asm.Location{Func: ev.Source.Func, Args: ev.Values}); ev.Source.Kind == asm.WasRead && watched && loc.Func.Role != asm.External {
			s.Reads = append(s.Reads, Content{loc.String(), w.Read(step.Before, loc).String()})
		}
	}
	futile := !slices.ContainsFunc(move.Updates, func(u sim.Update) bool { return !asm.Equal(u.Value, w.Read(step.Before, u.Location)) })
	for _, u := range move.Updates {
		change := Change{Content: contentOf(u.Assignment), Old: w.Read(step.Before, u.Location).String(), Place: placeOf(u.Pos)}
		for i, event := range u.Macros {
			index := actions[event]
			action := &s.Actions[index]
			if action.Idle = false; i == len(u.Macros)-1 {
				change.Action = &index
				if to, ok := addressee(u); ok && to != move.Agent {
					action.To = union(action.To, []string{to.String()})
				}
			}
		}
		watched := slices.ContainsFunc(w.Machine.Handlers, func(h *asm.Handler) bool { return h.Pattern.Source.Func == u.Func })
		if (change.Old != change.Value || watched || futile) && !slices.ContainsFunc(s.Changes, func(c Change) bool { return c.Content == change.Content }) {
			s.Changes = append(s.Changes, change)
		}
	}
	stops, _ := w.Stops(step.After) // they only annotate the trace
	for _, stop := range stops {
		s.Deadlines = append(s.Deadlines, Content{stop.String(), stop.Time.RatString()})
	}
	return s
}

// addressee is the agent that a location belongs to: its first argument.
func addressee(u sim.Update) (asm.Element, bool) {
	if len(u.Args) == 0 {
		return asm.Element{}, false
	}
	agent, ok := u.Args[0].(asm.Element)
	return agent, ok && agent.Universe.Component != nil
}

func texts(values []asm.Value) []string {
	var out []string
	for _, v := range values {
		out = append(out, v.String())
	}
	return out
}
