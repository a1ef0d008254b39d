package itf

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/sim"
)

// clock is the variable that holds the time of a timed machine.
const clock = "CT"

// Encode carries out a run of m, and writes its states: the first, one after each step, and one after
// a last delay. Universes and static functions are parameters, and are given in the first state.
func Encode(m *asm.Machine, run *asm.Run, about About) ([]byte, error) {
	x, err := sim.Replay(m, run, nil)
	if err != nil {
		return nil, err
	}
	doc := document[map[string]value]{Meta: metaOf(m, run, about), Params: []string{}, Vars: []string{}}
	states, arrivals := []*sim.State{x.First}, []Arrival{{}}
	for i, step := range x.Steps {
		after := step.After
		if step.Faults != nil {
			after = step.Before
		}
		states, arrivals = append(states, after), append(arrivals, Arrival{Moves: movesOf(run.Steps[i])})
	}
	if first := len(states) - run.Loop; run.Loop > 0 {
		doc.Loop = &first
	} else if x.Last.Time.Cmp(states[len(states)-1].Time) > 0 {
		states, arrivals = append(states, x.Last), append(arrivals, Arrival{})
	}
	for i, s := range states {
		arrivals[i].Index, arrivals[i].Time = i, rational(s.Time)
		if doc.States = append(doc.States, map[string]value{"#meta": marshal(arrivals[i])}); m.Timed {
			doc.States[i][clock] = arrivals[i].Time
		}
	}
	if m.Timed {
		doc.Vars = append(doc.Vars, clock)
	}
	for _, u := range m.Universes {
		elements, _ := asm.Type{Universes: []*asm.Universe{u}}.Values(run.Sizes)
		doc.Params, doc.States[0][u.Name] = append(doc.Params, u.Name), tagged("#set", encodeAll(elements))
	}
	touched := slices.Concat(run.Start, x.Last.Updated())
	for _, f := range m.Functions {
		locations := locationsOf(f, run.Sizes, touched)
		if f.Role == asm.Static {
			doc.Params, doc.States[0][f.Name] = append(doc.Params, f.Name), content(x.World, x.First, f, locations)
		} else if f.Dynamic() {
			doc.Vars = append(doc.Vars, f.Name)
			for i, s := range states {
				doc.States[i][f.Name] = content(x.World, s, f, locations)
			}
		}
	}
	data, err := json.MarshalIndent(doc, "", " ")
	return append(data, '\n'), err
}

func metaOf(m *asm.Machine, run *asm.Run, about About) traceMeta {
	meta := traceMeta{Format: "ITF", About: about, Sizes: map[string]int{}, Arbitrary: run.Arbitrary, Start: assignmentsOf(run.Start), Samples: encodeAll(run.Samples)}
	for _, u := range m.Open() {
		meta.Sizes[u.Name] = run.Sizes[u]
	}
	if run.End != nil {
		meta.End = rational(run.End)
	}
	return meta
}

func assignmentsOf(all []asm.Assignment) []assignment {
	var out []assignment
	for _, a := range all {
		out = append(out, assignment{a.Func.Name, encodeAll(a.Args), encode(a.Value, a.Func.Result)})
	}
	return out
}

func movesOf(step asm.Step) []move {
	var moves []move
	for _, m := range step.Moves {
		choices := make([][]value, len(m.Choices))
		for i, chosen := range m.Choices {
			if chosen != nil {
				choices[i] = encodeAll(chosen)
			}
		}
		moves = append(moves, move{marshal(m.Agent.String()), assignmentsOf(m.Externals), choices})
	}
	return moves
}

// locationsOf lists the whole domain of f if that is small, and else the part that the run touches.
func locationsOf(f *asm.Function, sizes asm.Sizes, touched []asm.Assignment) [][]asm.Value {
	const largest = 1000
	tuples := [][]asm.Value{nil}
	for _, p := range f.Params {
		values, all := p.Type.Values(sizes)
		if !all || len(values)*len(tuples) > largest {
			return touchedOf(f, touched)
		}
		var longer [][]asm.Value
		for _, tuple := range tuples {
			for _, v := range values {
				longer = append(longer, append(slices.Clip(tuple), v))
			}
		}
		tuples = longer
	}
	return tuples
}

func touchedOf(f *asm.Function, touched []asm.Assignment) (tuples [][]asm.Value) {
	byText := map[string][]asm.Value{}
	for _, a := range touched {
		if a.Func == f {
			byText[asm.Join(a.Args)] = a.Args
		}
	}
	for _, text := range slices.Sorted(maps.Keys(byText)) {
		tuples = append(tuples, byText[text])
	}
	return tuples
}

func content(w *sim.World, s *sim.State, f *asm.Function, locations [][]asm.Value) value {
	var pairs []value
	for _, args := range locations {
		v, key := encode(w.Read(s, asm.Location{Func: f, Args: args}), f.Result), encodeAll(args)
		switch len(args) {
		case 0:
			return v
		case 1:
			pairs = append(pairs, marshal([]value{key[0], v}))
		default:
			pairs = append(pairs, marshal([]value{tagged("#tup", key), v}))
		}
	}
	return tagged("#map", pairs)
}
