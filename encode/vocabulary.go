package encode

import (
	"fmt"
	"math/big"
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/logic"
)

// A vocabulary holds the sorts of one instance of a machine. An open universe is an uninterpreted
// sort; the elements of any other are constants, like the members of an enum.
type vocabulary struct {
	b     *logic.Builder
	sizes asm.Sizes
	sorts map[*asm.Universe]*logic.Sort
	box   box
	cells int
	// held tells, by the name of a tag, which parts of its cell are ever selected.
	held map[string][]bool
}

// A box is the datatype of the whole superuniverse, for values of type Any and List.
//
// No term can see a list beyond the longest literal and the highest position in the machine. Lists up
// to that length have a constructor each. A longer one is its visible start, its excess length and a
// number that stands for the rest, which is exact and needs no recursive function.
type box struct {
	sort  *logic.Sort
	ctors map[kind]*logic.Ctor
	kinds map[*logic.Ctor]kind
	lists []*logic.Ctor
	long  *logic.Ctor
}

func newVocabulary(b *logic.Builder, m *asm.Machine, sizes asm.Sizes) *vocabulary {
	v := &vocabulary{b: b, sizes: sizes, sorts: map[*asm.Universe]*logic.Sort{}}
	for _, u := range m.Universes {
		v.sorts[u] = &logic.Sort{Name: u.Name}
	}
	sort := &logic.Sort{Name: "Any"}
	v.box = box{sort: sort, ctors: map[kind]*logic.Ctor{}, kinds: map[*logic.Ctor]kind{}}
	atoms := asm.Type{Symbols: append([]*asm.Symbol{asm.Undef, asm.True, asm.False}, m.Symbols...), Universes: m.Universes, Numbers: asm.RealType.Numbers}
	for _, s := range v.sortals(atoms, 0) {
		var c *logic.Ctor
		if s.constant != nil {
			c = sort.Add(s.String())
		} else {
			c = sort.Add(s.String(), v.sortOf(s))
		}
		v.box.ctors[s.kind], v.box.kinds[c] = c, s.kind
	}
	visible := m.VisibleLength()
	for n := range visible + 1 {
		v.box.lists = append(v.box.lists, sort.Add("list~"+strconv.Itoa(n), slices.Repeat([]*logic.Sort{sort}, n)...))
	}
	v.box.long = sort.Add("list~long", append(slices.Repeat([]*logic.Sort{sort}, visible), logic.Int, logic.Int)...)
	return v
}

func position(nth *asm.Operation) int {
	return int(nth.Args[1].(*asm.Literal).Value.(asm.Number).Rat.Num().Int64())
}

// boxed returns x as one term of the superuniverse.
func (v *vocabulary) boxed(x value) *logic.Term {
	var out *logic.Term
	for _, a := range slices.Backward(x) {
		t := a.payload
		switch {
		case a.kind == numberKind:
			t = v.b.Construct(v.box.ctors[a.kind], v.b.ToReal(t))
		case a.kind.open != nil:
			t = v.b.Construct(v.box.ctors[a.kind], t)
		case a.kind.constant != nil:
			t = v.b.Construct(v.box.ctors[a.kind])
		}
		if out != nil {
			t = v.b.Ite(a.guard, t, out)
		}
		out = t
	}
	return out
}

func (v *vocabulary) unbox(t *logic.Term, k kind) (guard, payload *logic.Term) {
	c := v.box.ctors[k]
	if guard = v.b.Is(c, t); len(c.Fields) > 0 {
		payload = v.b.Select(c, 0, t)
	}
	return guard, payload
}

func (v *vocabulary) isList(t *logic.Term) *logic.Term {
	tests := []*logic.Term{v.b.Is(v.box.long, t)}
	for _, c := range v.box.lists {
		tests = append(tests, v.b.Is(c, t))
	}
	return v.b.Or(tests...)
}

func (v *vocabulary) list(items []value) value {
	args := make([]*logic.Term, len(items))
	for i, item := range items {
		args[i] = v.boxed(item)
	}
	if len(items) < len(v.box.lists) {
		return value{{v.b.True, boxedKind, v.b.Construct(v.box.lists[len(items)], args...)}}
	}
	// Only decode makes longer lists; this is its inverse.
	visible := len(v.box.lists) - 1
	mark := v.b.ToInt(args[visible].Args[0])
	excess := v.b.Int(len(items) - visible - 1)
	if mark.Num.Num().Bit(0) == 1 {
		excess = v.b.Sub(v.b.Int(0), excess)
	}
	return value{{v.b.True, boxedKind, v.b.Construct(v.box.long, append(args[:visible], excess, v.b.Div(mark, v.b.Int(2)))...)}}
}

// nth takes the element at a position from 1.
func (v *vocabulary) nth(x value, position int) value {
	isBoxed, t := v.project(x, boxedKind)
	if t == nil {
		return v.undef()
	}
	out := v.boxed(v.undef())
	for _, c := range append(slices.Clone(v.box.lists[position:]), v.box.long) {
		out = v.b.Ite(v.b.And(isBoxed, v.b.Is(c, t)), v.b.Select(c, position-1, t), out)
	}
	return value{{v.b.True, boxedKind, out}}
}

func (v *vocabulary) length(x value) value {
	isBoxed, t := v.project(x, boxedKind)
	if t == nil {
		return v.undef()
	}
	visible := len(v.box.lists) - 1
	n := v.b.Add(v.b.Int(visible+1), v.b.Abs(v.b.Select(v.box.long, visible, t)))
	for i, c := range v.box.lists {
		n = v.b.Ite(v.b.Is(c, t), v.b.Int(i), n)
	}
	return v.ite(v.b.And(isBoxed, v.isList(t)), v.number(n), v.undef())
}

// maxListLength bounds a list in a model.
const maxListLength = 100_000

// decode returns the value of a literal of the superuniverse.
func (v *vocabulary) decode(t *logic.Term) asm.Value {
	if k, ok := v.box.kinds[t.Ctor]; ok {
		if k.number {
			return asm.Number{Rat: t.Args[0].Num}
		}
		return k.constant
	}
	list := asm.List{}
	for _, a := range t.Args {
		if a.Sort == v.box.sort {
			list = append(list, v.decode(a))
		}
	}
	if t.Ctor != v.box.long {
		return list
	}
	excess, rest := t.Args[len(list)].Num, t.Args[len(list)+1].Num
	size := new(big.Int).Abs(excess.Num())
	if size.Cmp(big.NewInt(maxListLength)) > 0 {
		logic.Abort(fmt.Errorf("%w: the solver's model has a list longer than %d", logic.ErrTooLarge, maxListLength))
	}
	// The first hidden element keeps different lists apart: it holds rest and the sign of excess.
	mark := new(big.Rat).Add(rest, rest)
	if excess.Sign() < 0 {
		mark.Add(mark, big.NewRat(1, 1))
	}
	return append(append(list, asm.Number{Rat: mark}), slices.Repeat(asm.List{asm.Undef}, int(size.Int64()))...)
}
