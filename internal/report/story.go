package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/blprove/blprove/lemmas"
)

// A message is a macro that updated another agent's locations. It is a reply if that agent has sent
// one the other way that has no reply yet, and otherwise a call.
type message struct {
	from, to, label string
	move            int
	// reply is the one that answers a call, and call the one that a reply answers.
	reply, call *message
	// serving is the call that the sender of a call had not answered at the time.
	serving *message
}

// A story is a trace read as a conversation.
type story struct {
	*lemmas.Trace
	messages []*message
}

func storyOf(t *lemmas.Trace) story {
	s := story{Trace: t}
	for i, step := range t.Steps {
		for _, a := range step.Actions {
			for _, to := range a.To {
				m := &message{from: step.Agent, to: to, label: Invocation(a), move: i}
				// An agent that says the same thing back is making a call of its own.
				m.call = s.unanswered(func(c *message) bool { return c.from == to && c.to == m.from && macroOf(c.label) != a.Macro })
				if m.call != nil {
					m.call.reply = m
				} else {
					m.serving = s.unanswered(func(c *message) bool { return c.to == m.from })
				}
				s.messages = append(s.messages, m)
			}
		}
	}
	return s
}

func macroOf(label string) string {
	name, _, _ := strings.Cut(label, "(")
	return name
}

// unanswered returns the latest call without a reply that matches, or nil.
func (s story) unanswered(match func(*message) bool) *message {
	for _, m := range slices.Backward(s.messages) {
		if m.call == nil && m.reply == nil && match(m) {
			return m
		}
	}
	return nil
}

func (s story) sent(move int) []*message {
	return slices.DeleteFunc(slices.Clone(s.messages), func(m *message) bool { return m.move != move })
}

// remark points out a reply that is out of the order of nested calls.
func (s story) remark(m *message) string {
	if m.call == nil {
		return ""
	}
	if outer := m.call.serving; outer != nil && outer.reply != nil && outer.reply.move < m.move {
		return fmt.Sprintf("late: %s already answered %s in move %d", m.to, outer.from, outer.reply.move+1)
	}
	for _, inner := range s.messages {
		if inner.serving == m.call && (inner.reply == nil || inner.reply.move > m.move) {
			return fmt.Sprintf("%s has not answered the call of move %d", inner.to, inner.move+1)
		}
	}
	return ""
}

// own lists what a move did that is no message.
func (s story) own(move int) []string {
	step := s.Steps[move]
	step.Actions = slices.DeleteFunc(slices.Clone(step.Actions), func(a lemmas.Action) bool { return len(a.To) > 0 })
	direct := slices.ContainsFunc(step.Changes, func(c lemmas.Change) bool { return c.Action == nil })
	if len(s.sent(move)) > 0 && len(step.Actions)+len(step.Reads) == 0 && !direct {
		return nil
	}
	return Deeds(step)
}

// deadlines lists those that a move sets and, as due, those that had stopped time when it was made.
func (s story) deadlines(move int) (set, due []string) {
	var before []lemmas.Content
	if move > 0 {
		before = s.Steps[move-1].Deadlines
	}
	step := s.Steps[move]
	for _, d := range step.Deadlines {
		if !slices.Contains(before, d) {
			set = append(set, "sets deadline "+d.Location+": t ≤ "+d.Value)
		}
	}
	for _, d := range before {
		if d.Value == step.Time && !slices.Contains(step.Deadlines, d) {
			due = append(due, "at the deadline "+d.Location)
		}
	}
	return set, due
}

// tell describes a move in a sentence.
func (s story) tell(move int) string {
	step, parts := s.Steps[move], s.own(move)
	for _, m := range s.sent(move) {
		part := "calls " + m.to + " with " + m.label
		if m.call != nil {
			part = "answers " + m.to + " with " + m.label
		}
		if remark := s.remark(m); remark != "" {
			part += " (" + remark + ")"
		}
		parts = append(parts, part)
	}
	if len(s.own(move)) > 0 {
		step.Agent += ":"
	}
	return step.Agent + " " + strings.Join(parts, ", ")
}

// fired lists the lines of the rules that a move ran: its macros, and its updates outside them.
func fired(s lemmas.Step) []lemmas.Place {
	var places []lemmas.Place
	for _, a := range s.Actions {
		places = append(places, a.Place)
	}
	for _, c := range s.Changes {
		if c.Action == nil {
			places = append(places, c.Place)
		}
	}
	return places
}
