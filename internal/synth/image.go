package synth

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
	"github.com/blprove/blprove/internal/transition"
	"github.com/blprove/blprove/smt"
)

// mostLocations bounds the states that zones are tried on.
const mostLocations = 200

// A layout lists the locations of a machine, and gives the parameters, the time and each real a dimension, in that order.
type layout struct {
	e          *encode.Encoding
	b          *logic.Builder
	sizes      asm.Sizes
	parameters []*logic.Term
	locations  []location
	// Each dimension has a name in the language, a value in a state, and a constant that stands for it in a polyhedron.
	names             []asm.Term
	values, constants []*logic.Term
	drift             *drift
	thresholds        []threshold
}

type location struct {
	asm.Location
	// dimension is 0 for a location without reals.
	dimension int
	// Where dead is true the real does not matter, and where expired is, only that does. Either may be nil.
	dead, expired *logic.Term
}

func (p *Problem) layOut(e *encode.Encoding, sizes asm.Sizes) (*layout, error) {
	l := &layout{e: e, b: e.System().B, sizes: sizes, parameters: p.constants(e), names: p.names()}
	l.values, l.constants = slices.Clone(l.parameters), slices.Clone(l.parameters)
	l.addDimension(asm.Now{})
	for _, f := range p.m.Functions {
		if f.Role == asm.External || f.Parameter() {
			continue
		}
		all, finite := locationsOf(f, sizes)
		if !finite || len(l.locations)+len(all) > mostLocations {
			return nil, fmt.Errorf("%w: %s has too many locations", logic.ErrTooLarge, f.Name)
		}
		for _, loc := range all {
			placed := location{Location: loc}
			if holdsReals(f) {
				placed.dimension = l.addDimension(read(loc))
			}
			l.locations = append(l.locations, placed)
		}
	}
	return l, nil
}

func locationsOf(f *asm.Function, sizes asm.Sizes) (all []asm.Location, few bool) {
	all = []asm.Location{{Func: f}}
	for _, param := range f.Params {
		values, finite := param.Type.Values(sizes)
		if !finite || len(all)*len(values) > mostLocations {
			return nil, false
		}
		var longer []asm.Location
		for _, loc := range all {
			for _, v := range values {
				longer = append(longer, asm.Location{Func: f, Args: append(slices.Clip(loc.Args), v)})
			}
		}
		all = longer
	}
	return all, true
}

func (l *layout) addDimension(name asm.Term) int {
	i := len(l.names)
	l.names, l.values = append(l.names, name), append(l.values, l.e.Number(name))
	l.constants = append(l.constants, l.b.Const("dimension~"+strconv.Itoa(i), logic.Real))
	return i
}

// An image reads zones off the models of a relation. They are about one state of a path, the target.
type image struct {
	*layout
	*transition.Path
	target   int
	relation *logic.Term
	// shift is the amount by which the origin of time moves, and unshifted removes it and the dimensions from a term.
	shift     *logic.Term
	unshifted *logic.Rewriter
}

func (l *layout) newImage(path *transition.Path, target int, facts []logic.Fact) *image {
	im := &image{layout: l, Path: path, target: target, relation: path.All(facts), shift: l.b.Const("origin~shift", logic.Real)}
	meanings := map[*logic.Func]*logic.Term{im.shift.Func: l.b.Default(logic.Real)}
	for i := len(l.parameters); i < len(l.constants); i++ {
		meanings[l.constants[i].Func] = l.b.ToReal(path.At(target, l.values[i]))
	}
	im.unshifted = l.b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term { return meanings[f] })
	return im
}

// valueIn aborts if the solver fails.
func valueIn(solver *smt.Solver, t *logic.Term) *logic.Term {
	value, err := solver.Value(t)
	if err != nil {
		logic.Abort(err)
	}
	return value
}

// contents returns the discrete part of the target in the solver's model, and the locations whose reals matter there.
func (im *image) contents(solver *smt.Solver) (discrete asm.Term, reals []location) {
	_, fill := im.e.Decode(transition.Trace{Value: func(k int, t *logic.Term) *logic.Term { return valueIn(solver, im.At(k, t)) }})
	var all []asm.Term
	for _, loc := range im.locations {
		v := fill(im.target, asm.Element{}, loc.Location)
		if v == nil {
			logic.Abort(encode.ErrOpaque)
		}
		all = append(all, contains(loc.Location, v))
		dead := loc.dead != nil && valueIn(solver, im.At(im.target, loc.dead)) == im.b.True
		if isReal(loc.Location, v) && !dead {
			reals = append(reals, loc)
		}
	}
	return asm.All(all...), reals
}

// project returns the values that some locations have in the target, in the case of a formula that the model is in.
// If expire is set it forgets the age of what is past its thresholds.
func (im *image) project(solver *smt.Solver, f *logic.Term, reals []location, expire bool) (linear.Polyhedron, error) {
	b, time := im.b, len(im.parameters)
	parts := []*logic.Term{f}
	// forgets adds which side of its expiry a dimension is on, and reports whether that is all there is to say of it.
	forgets := func(expired *logic.Term, dimension int) bool {
		if expired == nil || !expire {
			return false
		}
		there := im.At(im.target, expired)
		if valueIn(solver, there) != b.True {
			parts = append(parts, b.Not(there))
			return false
		}
		for _, i := range []int{time, dimension} {
			expired = replace(b, expired, im.values[i], im.constants[i])
		}
		parts = append(parts, there, expired)
		return true
	}
	shift := b.Default(logic.Real)
	origin := im.expired(nil)
	if origin == nil || len(im.drift.solution) > 0 && forgets(origin, time) {
		shift = im.shift
	}
	for _, loc := range append(reals, location{dimension: time}) {
		value := im.values[loc.dimension]
		if !forgets(loc.expired, loc.dimension) {
			parts = append(parts, b.Eq(im.constants[loc.dimension], b.Add(im.At(im.target, value), b.Mul(im.drift.of(value), shift))))
		}
	}
	model := func(t *logic.Term) *logic.Term { return valueIn(solver, im.unshifted.Rewrite(t)) }
	p, err := linear.Project(b, fix(b, b.And(parts...), model, im.parameters), model, im.constants)
	if err != nil {
		return nil, err
	}
	return p.Polyhedron, nil
}
