package encode

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A layout stores a value of a type as a tag, which selects a sortal, and a payload for each.
// Every tag stands for a value, so no axiom has to rule out junk.
type layout struct {
	parts []sortal
	// tags is nil if there is one part.
	tags []*logic.Term
}

func (v *vocabulary) layout(name string, parts []sortal) layout {
	l := layout{parts: parts}
	if len(parts) == 2 {
		l.tags = []*logic.Term{v.b.True, v.b.False}
	} else if len(parts) > 2 {
		sort := &logic.Sort{Name: name + ".tag"}
		for _, s := range parts {
			l.tags = append(l.tags, v.b.Construct(sort.Add(s.String()+"!"+name)))
		}
	}
	return l
}

// A cell is the functions that store one value for each tuple of params.
type cell struct {
	layout
	params []*logic.Term
	tag    *logic.Func
	// payloads has an entry for each part; nil where the part has a single value.
	payloads []*logic.Func
}

func (v *vocabulary) cell(name string, l layout, params []*logic.Term) *cell {
	sorts := make([]*logic.Sort, len(params))
	for i, p := range params {
		sorts[i] = p.Sort
	}
	c := &cell{layout: l, params: params, payloads: make([]*logic.Func, len(l.parts))}
	if l.tags != nil {
		c.tag = v.b.Func(name, l.tags[0].Sort, sorts...)
	}
	for i, s := range l.parts {
		if sort := v.sortOf(s); sort != nil && l.tags == nil {
			c.payloads[i] = v.b.Func(name, sort, sorts...)
		} else if sort != nil {
			c.payloads[i] = v.b.Func(name+"~as."+s.String(), sort, sorts...)
		}
	}
	return c
}

func (c *cell) funcs() []*logic.Func {
	return slices.DeleteFunc(append([]*logic.Func{c.tag}, c.payloads...), func(f *logic.Func) bool { return f == nil })
}

// A view gives some functions new definitions, over the params of their cells. It is never modified.
type view map[*logic.Func]*logic.Term

func (v *vocabulary) content(w view, c *cell, f *logic.Func) *logic.Term {
	if body := w[f]; body != nil {
		return body
	}
	return v.b.Apply(f, c.params...)
}

func (v *vocabulary) load(w view, c *cell, args []*logic.Term) value {
	get := func(f *logic.Func) *logic.Term {
		if body := w[f]; body != nil {
			return v.b.Instantiate(body, c.params, args)
		}
		return v.b.Apply(f, args...)
	}
	var tag *logic.Term
	var held []bool
	if c.tag != nil {
		if tag = get(c.tag); w[c.tag] == nil {
			held = v.held[c.tag.Name]
		}
	}
	var out value
	for i, s := range c.parts {
		guard := v.b.True
		if tag != nil {
			guard = v.b.Eq(tag, c.tags[i])
		}
		if guard == v.b.False || held != nil && !held[i] {
			continue
		}
		var payload *logic.Term
		if f := c.payloads[i]; f != nil {
			if payload = get(f); len(c.params) > 0 {
				payload = v.clamp(s, payload)
			}
		}
		a := v.of(s, payload)[0]
		a.guard = guard
		out = append(out, a)
	}
	if len(out) == 1 {
		out[0].guard = v.b.True
	}
	return out
}

// clamp maps every payload into s. It stands in for the axiom of a cell with params, which would be quantified.
func (v *vocabulary) clamp(s sortal, payload *logic.Term) *logic.Term {
	inside := v.within(s, payload)
	switch {
	case inside == v.b.True:
		return payload
	case s.lists:
		return v.b.Ite(inside, payload, v.b.Construct(v.box.lists[0]))
	}
	return v.b.Ite(inside, payload, v.b.Number(new(big.Rat).SetInt(cmp.Or(s.numbers.Lo, s.numbers.Hi)), logic.Int))
}

// axiom says that the payload of a cell without params lies in its type.
func (v *vocabulary) axiom(c *cell) *logic.Term {
	all := v.b.True
	for i, f := range c.payloads {
		if f != nil && len(c.params) == 0 {
			inside := v.within(c.parts[i], v.b.Apply(f))
			if c.tag != nil {
				inside = v.b.Implies(v.b.Eq(v.b.Apply(c.tag), c.tags[i]), inside)
			}
			all = v.b.And(all, inside)
		}
	}
	return all
}

// store redefines a cell in w: where cond holds it has x, which must then lie in its type.
func (v *vocabulary) store(w view, c *cell, cond *logic.Term, x value) {
	var tag *logic.Term
	for i, s := range slices.Backward(c.parts) {
		guard, payload := v.narrow(x, s)
		if guard == v.b.False {
			continue
		}
		if f := c.payloads[i]; f != nil {
			// The payload is junk unless the tag selects it, so a total store may drop the old one.
			if cond != v.b.True {
				payload = v.b.Ite(v.b.And(cond, guard), payload, v.content(w, c, f))
			}
			w[f] = payload
		}
		if c.tag != nil && tag == nil {
			tag = c.tags[i]
		} else if c.tag != nil {
			tag = v.b.Ite(guard, c.tags[i], tag)
		}
	}
	if tag != nil {
		w[c.tag] = v.b.Ite(cond, tag, v.content(w, c, c.tag))
	}
}

// A family is the cells of one function: one for each way to pick a sortal of each argument.
type family struct {
	*asm.Function
	domain [][]sortal
	cells  []*cell
}

// The limits on splitting domains.
const (
	// spread is the longest interval that is treated as so many constants.
	spread   = 64
	maxCells = 200_000
)

func (v *vocabulary) family(f *asm.Function, name string) *family {
	fam := &family{Function: f}
	count := 1
	for _, p := range f.Params {
		parts := v.sortals(p.Type, spread)
		fam.domain, count = append(fam.domain, parts), min(count*len(parts), maxCells+1)
	}
	if v.cells += count; v.cells > maxCells {
		logic.Abort(fmt.Errorf("%w: with %s, this instance has more than the limit of %d locations", logic.ErrTooLarge, f.Name, maxCells))
	}
	l := v.layout(name, v.sortals(f.Result, 0))
	for i := range count {
		cellName := name
		var params []*logic.Term
		for j, s := range fam.slot(i) {
			cellName += "." + s.String()
			if sort := v.sortOf(s); sort != nil {
				params = append(params, v.b.Var("x"+strconv.Itoa(j+1), sort))
			}
		}
		fam.cells = append(fam.cells, v.cell(cellName, l, params))
	}
	return fam
}

// slot returns the sortals of the arguments of cell i.
func (fam *family) slot(i int) []sortal {
	slot := make([]sortal, len(fam.domain))
	for j, parts := range slices.Backward(fam.domain) {
		slot[j], i = parts[i%len(parts)], i/len(parts)
	}
	return slot
}

// arguments returns the arguments of cell i as values over its params, and says when they are in the domain.
func (v *vocabulary) arguments(fam *family, i int, params []*logic.Term) (args []value, inside *logic.Term) {
	inside = v.b.True
	for _, s := range fam.slot(i) {
		var payload *logic.Term
		if v.sortOf(s) != nil {
			payload, params = params[0], params[1:]
		}
		args, inside = append(args, v.of(s, payload)), v.b.And(inside, v.within(s, payload))
	}
	return args, inside
}

// locate calls visit for each cell that args may select, with the condition and the cell's arguments.
func (v *vocabulary) locate(fam *family, args []value, visit func(c *cell, when *logic.Term, params []*logic.Term)) {
	var descend func(j, index int, when *logic.Term, params []*logic.Term)
	descend = func(j, index int, when *logic.Term, params []*logic.Term) {
		if j == len(args) {
			visit(fam.cells[index], when, params)
			return
		}
		for i, s := range fam.domain[j] {
			guard, payload := v.narrow(args[j], s)
			if guard = v.b.And(when, guard); guard == v.b.False {
				continue
			}
			if payload != nil {
				descend(j+1, index*len(fam.domain[j])+i, guard, append(slices.Clip(params), payload))
			} else {
				descend(j+1, index*len(fam.domain[j])+i, guard, params)
			}
		}
	}
	descend(0, 0, v.b.True, nil)
}

func (v *vocabulary) inDomain(params []*asm.Variable, args []value) *logic.Term {
	inside := v.b.True
	for i, p := range params {
		inside = v.b.And(inside, v.member(args[i], p.Type))
	}
	return inside
}

func (v *vocabulary) read(w view, fam *family, args []value) value {
	var branches []branch
	if inside := v.inDomain(fam.Params, args); inside != v.b.True {
		branches = append(branches, branch{v.b.Not(inside), v.undef()})
	}
	v.locate(fam, args, func(c *cell, when *logic.Term, params []*logic.Term) {
		branches = append(branches, branch{when, v.among(fam.Among, v.load(w, c, params))})
	})
	if len(branches) == 1 {
		return branches[0].value
	}
	return v.union(branches...)
}

// among maps each value that is not listed to the first that is. With no list, it changes nothing.
func (v *vocabulary) among(listed []asm.Value, x value) value {
	if listed == nil {
		return x
	}
	var ways []*logic.Term
	for _, c := range listed {
		ways = append(ways, v.equal(x, v.constant(c)))
	}
	return v.ite(v.b.Or(ways...), x, v.constant(listed[0]))
}

// define gives all of a function the values of a term over its arguments.
func (v *vocabulary) define(w view, fam *family, body func(args []value) value) {
	for i, c := range fam.cells {
		args, _ := v.arguments(fam, i, c.params)
		v.store(w, c, v.b.True, body(args))
		for _, f := range c.payloads {
			if f != nil && w[f] == nil {
				w[f] = v.b.Default(f.Result)
			}
		}
	}
}
