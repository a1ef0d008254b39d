package sim

import (
	"fmt"
	"math/big"
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
)

// A domain is the values of a variable that can be listed, and whether those are all.
type domain struct {
	values []asm.Value
	all    bool
}

// maxTuples bounds one enumeration, with those that are nested in it.
const maxTuples = 4 << 20

// listed returns the domain of v's type.
func (e *evaluator) listed(v *asm.Variable) domain {
	d, ok := e.w.domains[v]
	if !ok {
		d.values, d.all = v.Type.Values(e.w.Sizes)
		e.w.domains[v] = d
	}
	return d
}

// domain returns the values to try for the first of vars, where the others are not yet bound.
func (e *evaluator) domain(vars []*asm.Variable, env *Env, f filter) domain {
	d := e.listed(vars[0])
	if d.all {
		return d
	}
	if values, ok := e.narrowed(vars, env, f); ok {
		return domain{values, true}
	}
	return domain{values: slices.Concat(d.values, e.samples(vars[0].Type))}
}

// samples returns values of an infinite type that are likely to matter in the present state.
func (e *evaluator) samples(t asm.Type) []asm.Value {
	found := append([]asm.Value{asm.Int(0), asm.Undef, asm.List{}, asm.Number{Rat: e.state.Time}}, e.w.samples...)
	for _, a := range slices.Concat(e.state.Updated(), e.w.start.order) {
		found = append(append(found, a.Args...), a.Value)
	}
	if t.Numbers != nil && t.Numbers.Lo != nil {
		found = append(found, asm.Number{Rat: new(big.Rat).SetInt(t.Numbers.Lo)})
	}
	found = distinct(found)
	for _, v := range found {
		if n, ok := v.(asm.Number); ok {
			found = append(found, asm.Number{Rat: arithmetic(asm.Add, n.Rat, big.NewRat(1, 1))}, asm.Number{Rat: arithmetic(asm.Sub, n.Rat, big.NewRat(1, 1))})
		}
	}
	return slices.DeleteFunc(distinct(found), func(v asm.Value) bool { return !valid(t, v, e.w.Sizes) })
}

// distinct keeps the first of equal values.
func distinct(values []asm.Value) (first []asm.Value) {
	seen := map[key]bool{}
	for i, v := range values {
		if k := keyAt(nil, values[i:i+1]); !seen[k] {
			seen[k] = true
			first = append(first, v)
		}
	}
	return first
}

// search tries tuples in order until found is true. If none is, all tells whether it tried every one that passes f.
func (e *evaluator) search(vars []*asm.Variable, env *Env, f filter, found func(*Env, []asm.Value) bool) (hit, all bool) {
	all = true
	if e.searches++; e.searches == 1 {
		e.room = maxTuples
	}
	tuple := make([]asm.Value, len(vars))
	var try func(i int, env *Env) bool
	try = func(i int, env *Env) bool {
		if i == len(vars) {
			e.room--
			return found(env, tuple)
		}
		d := e.domain(vars[i:], env, f)
		all = all && d.all
		for _, tuple[i] = range d.values {
			if e.room < 0 || e.err != nil {
				all = false
				return false
			}
			if try(i+1, &Env{vars[i], tuple[i], env}) {
				return true
			}
		}
		return false
	}
	hit = try(0, env)
	e.searches--
	return hit, all
}

// exists is search, where an incomplete search without a hit is an error.
func (e *evaluator) exists(pos source.Pos, vars []*asm.Variable, env *Env, f filter, found func(*Env, []asm.Value) bool) bool {
	hit, all := e.search(vars, env, f, found)
	if !hit && !all {
		e.fail(tooMany(pos, vars))
	}
	return hit
}

func tooMany(pos source.Pos, vars []*asm.Variable) error {
	return fmt.Errorf("%w: %s at %s has too many values to try", ErrUndecided, asm.FormatBinders(vars), pos)
}

// Each calls visit for every tuple of values of vars.
func (w *World) Each(pos source.Pos, vars []*asm.Variable, visit func(env *Env, tuple []asm.Value) error) error {
	e := evaluator{w: w, state: Initial()}
	e.exists(pos, vars, nil, filter{}, func(env *Env, tuple []asm.Value) bool {
		if err := visit(env, tuple); err != nil {
			e.fail(err)
		}
		return false
	})
	return e.err
}
