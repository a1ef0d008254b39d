package logic

import "slices"

// A Justifier walks the subterms that give a term its value in a model: of a conditional the branch that is
// taken, and of a false conjunction or a true disjunction one argument that decides it. It visits each closed
// term once, parents first.
type Justifier struct {
	Model func(*Term) *Term
	// Pick chooses among the arguments that decide.
	Pick func(deciding []*Term) *Term
	// Visit reports whether to go on below a term.
	Visit func(*Term) bool

	seen map[*Term]bool
}

// Seen reports whether t was visited.
func (j *Justifier) Seen(t *Term) bool { return j.seen[t] }

// Justify walks t.
func (j *Justifier) Justify(t *Term) {
	if j.seen[t] || !t.Closed() {
		return
	}
	if j.seen == nil {
		j.seen = map[*Term]bool{}
	}
	j.seen[t] = true
	if !j.Visit(t) {
		return
	}
	args := t.Args
	switch {
	case t.Op == OpIte && j.Model(args[0]).Op == OpTrue:
		args = args[:2]
	case t.Op == OpIte:
		args = []*Term{args[0], args[2]}
	case t.Op == OpAnd && j.Model(t).Op == OpFalse, t.Op == OpOr && j.Model(t).Op == OpTrue:
		deciding := slices.DeleteFunc(slices.Clone(args), func(a *Term) bool { return j.Model(a) != j.Model(t) })
		args = []*Term{j.Pick(deciding)}
	}
	for _, a := range args {
		j.Justify(a)
	}
}
