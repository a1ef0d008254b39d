package sim

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/blprove/blprove/internal/asm"
)

// A Kripke is the part of the state graph of a machine with one agent and no time that is explored so far.
// States are numbered breadth first, from the initial one at 0.
type Kripke struct {
	// Nodes holds those of each state in turn, so those of state 0 come first.
	Nodes []Node
	// Explored tells for each state whether its nodes are known.
	Explored []bool
	// Obstacle says why some state could not be explored, if one could not.
	Obstacle error
	// OnStep, if set, is called with each step that is explored.
	OnStep func(*Step)

	w     *World
	agent asm.Element
	atoms []asm.Term
	// A state is kept as the sorted numbers of the contents in which it differs from the initial one.
	states   []string
	numbers  map[string]int32
	contents []asm.Assignment
	known    map[content]int
	// next is the first state that was not tried; moves counts the work so far.
	next, moves int
}

// A Node is a state with values for the externals and the choices of the move that leaves it. Values that nothing tells apart share one.
type Node struct {
	State int32
	// Next holds the one state that the move leads to, or else Faults the kinds of fault that it ends in.
	Next   []int32
	Faults []asm.Builtin
	labels string
}

// Has reports whether the atom with an index is true at n.
func (n *Node) Has(atom int) bool { return n.labels[atom] == 1 }

// An outcome is all that tells the nodes of one state apart.
type outcome struct {
	labels, faults string
	next           int32
}

func (n *Node) outcome() outcome {
	if len(n.Next) == 0 {
		return outcome{labels: n.labels, faults: fmt.Sprint(n.Faults)}
	}
	return outcome{labels: n.labels, next: n.Next[0]}
}

type content struct {
	key
	value key
}

// The limits keep a graph within memory. maxFanOut bounds the moves from one state.
const (
	maxKripkeStates = 500_000
	maxNodes        = 2_000_000
	maxFanOut       = 200_000
)

// NewKripke returns the unexplored graph of m. Its nodes will be labelled with the atoms.
func NewKripke(m *asm.Machine, atoms []asm.Term) *Kripke {
	k := &Kripke{
		w: NewWorld(m, nil, nil), atoms: atoms, Explored: []bool{false},
		states: []string{""}, numbers: map[string]int32{"": 0}, known: map[content]int{},
	}
	k.agent, k.w.quiet = k.w.Agents()[0], true
	for _, f := range m.Functions {
		if f.Role != asm.External && f.Init == nil {
			k.next, k.Obstacle = 1, fmt.Errorf("%s has no definition", f.Name)
		}
	}
	return k
}

// Finished reports whether there is no more to explore. Unless there is an obstacle, the graph is then whole.
func (k *Kripke) Finished() bool { return k.next >= len(k.states) }

var errBudget = errors.New("the budget is spent")

// Explore goes on until the graph has cost a number of moves in all.
func (k *Kripke) Explore(ctx context.Context, moves int) {
	for ; !k.Finished() && k.moves < moves; k.next++ {
		if len(k.states) > maxKripkeStates || len(k.Nodes) > maxNodes {
			k.next, k.Obstacle = math.MaxInt, fmt.Errorf("it has more than the limit of %d states, or %d with their inputs", maxKripkeStates, maxNodes)
			return
		}
		var nodes []Node
		before := k.moves
		seen := map[outcome]bool{}
		err := k.expand(ctx, int32(k.next), min(moves, maxFanOut), func(n Node, step *Step) bool {
			if k.OnStep != nil {
				k.OnStep(step)
			}
			id := n.outcome()
			if !seen[id] {
				seen[id] = true
				nodes = append(nodes, n)
			}
			return true
		})
		switch {
		case ctx.Err() != nil:
			k.moves = before // so that a later call goes on as if there had been no pause
			return
		case errors.Is(err, errBudget) && moves < maxFanOut:
			return
		case errors.Is(err, errBudget):
			k.Obstacle = fmt.Errorf("a state has more than the limit of %d moves", maxFanOut)
		case err != nil:
			k.Obstacle = err
		default:
			k.Nodes = append(k.Nodes, nodes...)
			k.Explored[k.next] = true
		}
	}
}

// expand visits the nodes of a state, each with its step, until visit returns false.
func (k *Kripke) expand(ctx context.Context, number int32, budget int, visit func(Node, *Step) bool) error {
	s, limit := k.state(number), k.moves+budget
	var inputs decider
	var failed error
	ask := func(loc asm.Location) asm.Value {
		values, all := loc.Func.Among, true
		if values == nil {
			values, all = loc.Func.Result.Values(nil)
		}
		if !all {
			failed = fmt.Errorf("the input %s has too many values to try", loc.Func.Name)
			return nil
		}
		return values[inputs.decide(len(values))]
	}
	for more := true; more; more = inputs.advance() {
		externals := &table{ask: ask}
		n, possible, err := k.label(s, externals)
		var steps []*Step
		spend := func() error {
			k.moves++
			if k.moves > limit {
				return errBudget
			}
			return errors.Join(failed, ctx.Err())
		}
		if err == nil && possible {
			err = k.choices(s, externals, func(step *Step) error {
				steps = append(steps, step)
				return spend()
			})
		} else if err == nil {
			err = spend()
		}
		err = errors.Join(err, failed)
		if err != nil {
			return err
		}
		for _, step := range steps {
			n.State, n.Next, n.Faults = number, nil, nil
			if step.Faults == nil {
				n.Next = []int32{k.number(step.After)}
			} else {
				n.Faults = slices.Sorted(maps.Keys(step.Faults))
			}
			if !visit(n, step) {
				return nil
			}
		}
	}
	return nil
}

// label evaluates the atoms, if the assumptions allow the externals.
func (k *Kripke) label(s *State, externals *table) (n Node, possible bool, err error) {
	e := evaluator{w: k.w, state: s, move: &Move{Agent: k.agent, externals: externals}}
	for _, a := range k.w.Machine.Assumptions {
		if !e.holds(a.Formula, nil) {
			return n, false, e.err
		}
	}
	labels := make([]byte, len(k.atoms))
	for i, atom := range k.atoms {
		if e.holds(atom, nil) {
			labels[i] = 1
		}
	}
	return Node{labels: string(labels)}, true, e.err
}

func (k *Kripke) number(s *State) int32 {
	ids := make([]int, 0, len(s.values))
	for a := range s.Cells() {
		c := content{keyOf(a.Location), keyAt(nil, []asm.Value{a.Value})}
		id, known := k.known[c]
		if !known {
			id = -1
			if !asm.Equal(a.Value, k.w.Read(Initial(), a.Location)) {
				id = len(k.contents)
				k.contents = append(k.contents, a)
			}
			k.known[c] = id
		}
		if id >= 0 {
			ids = append(ids, id)
		}
	}
	slices.Sort(ids)
	var code []byte
	for _, id := range ids {
		code = binary.AppendUvarint(code, uint64(id))
	}
	number, known := k.numbers[string(code)]
	if !known {
		number = int32(len(k.states))
		k.states = append(k.states, string(code))
		k.Explored = append(k.Explored, false)
		k.numbers[k.states[number]] = number
	}
	return number
}

func (k *Kripke) state(number int32) *State {
	var updates []Update
	for code := []byte(k.states[number]); len(code) > 0; {
		id, length := binary.Uvarint(code)
		updates = append(updates, Update{Assignment: k.contents[id]})
		code = code[length:]
	}
	return Initial().with(updates)
}

// A Path is a sequence of nodes. If Loop is positive, so many at its end repeat for ever.
type Path struct {
	Nodes []int
	Loop  int
	// Fault, if set, is what the move from the last node ends in.
	Fault asm.Builtin
}

// Follow replays a path, with a move from each of its nodes, on the machine that the graph's own is a slice of.
// It fails if that machine has a fault before the last move.
func (k *Kripke) Follow(ctx context.Context, p Path, whole *asm.Machine) (*Execution, error) {
	x := &Execution{World: NewWorld(whole, nil, nil), First: Initial(), Last: Initial()}
	for i := range p.Nodes {
		step, err := k.stepOf(ctx, k.Nodes[p.Nodes[i]])
		if err != nil {
			return nil, err
		}
		move := step.Moves[0]
		choose := func(c *Choice) ([]asm.Value, error) {
			if j := slices.IndexFunc(move.Chooses, func(r *asm.Choose) bool { return r.Vars[0] == c.Rule.Vars[0] }); j >= 0 {
				return recorded(move.Choices[j:])(c)
			}
			return lenient(nil)(c)
		}
		external := lookup(move.Externals(), func(asm.Location) asm.Value { return nil })
		if err := x.extend(x.Last.Time, []Inputs{{k.agent, external, choose}}); err != nil {
			return nil, err
		}
		for _, a := range move.Externals() {
			x.Steps[i].Moves[0].externals.get(a.Location) // an atom may be all that reads it
		}
	}
	x.Loop = p.Loop
	return x, nil
}

// stepOf finds again the step of a node.
func (k *Kripke) stepOf(ctx context.Context, n Node) (found *Step, err error) {
	defer func(moves int) { k.moves = moves }(k.moves) // this is no part of exploring
	wanted := n.outcome()
	err = k.expand(ctx, n.State, maxFanOut, func(m Node, step *Step) bool {
		if m.outcome() == wanted {
			found = step
		}
		return found == nil
	})
	if found == nil && err == nil {
		err = errors.New("the graph has an edge that no move takes")
	}
	return found, err
}
