// Package logic is many-sorted first-order logic with arithmetic and datatypes, as shared terms.
//
// A Builder returns the same pointer for equal terms, and simplifies as it builds. Nothing in a term
// depends on the order in which terms were built, so equal problems print equally in every run.
package logic

import (
	"context"
	"errors"
	"fmt"
	"hash/fnv"
	"math/big"
	"slices"
	"sync"
)

// A Sort is Bool, Int, Real, a datatype (it has constructors), or else uninterpreted.
type Sort struct {
	Name  string
	Ctors []*Ctor
}

// The built-in sorts.
var (
	Bool = &Sort{Name: "Bool"}
	Int  = &Sort{Name: "Int"}
	Real = &Sort{Name: "Real"}
)

// Builtin reports whether s is Bool, Int or Real.
func (s *Sort) Builtin() bool { return s == Bool || s == Int || s == Real }

// Uninterpreted reports whether s stands for any non-empty set.
func (s *Sort) Uninterpreted() bool { return !s.Builtin() && s.Ctors == nil }

// Add gives the datatype s one more constructor. The name must be unique among all constructors.
func (s *Sort) Add(name string, fields ...*Sort) *Ctor {
	c := &Ctor{Name: name, Sort: s, Fields: fields}
	s.Ctors = append(s.Ctors, c)
	return c
}

// A Ctor constructs values of a datatype.
type Ctor struct {
	Name   string
	Sort   *Sort
	Fields []*Sort
}

// A Func is an uninterpreted function or constant.
type Func struct {
	Name   string
	Params []*Sort
	Result *Sort
}

// An Op is the head of a term.
type Op uint8

// The heads. The arguments of OpForall are its variables, and then its body.
const (
	OpTrue Op = iota
	OpFalse
	OpNumber
	OpVar
	OpApply
	OpConstruct
	OpIs
	OpSelect
	OpForall
	OpNot
	OpAnd
	OpOr
	OpIte
	OpEq
	OpLe
	OpAdd
	OpSub
	OpMul
	OpDivide
	OpDiv
	OpToReal
	OpToInt
	OpIsInt
)

// A Term is a node of a shared graph. It is never modified.
type Term struct {
	Op   Op
	Sort *Sort
	Args []*Term
	Func *Func
	Ctor *Ctor
	// Field is the position that OpSelect takes.
	Field int
	Num   *big.Rat
	// Name is the name of a variable.
	Name string

	// Quantified is set if there is a quantifier in the term.
	Quantified bool
	// value is set for a literal; choice also for an if-then-else whose leaves are literals.
	value, choice bool
	free          []*Term
	hash          uint64
	next          *Term
}

// Closed reports whether t has no free variable.
func (t *Term) Closed() bool { return len(t.free) == 0 }

// Mentions reports whether the variable v is free in t.
func (t *Term) Mentions(v *Term) bool { return t == v || slices.Contains(t.free, v) }

// Literal reports whether t is a truth value, a number, or a constructor applied to literals.
func (t *Term) Literal() bool { return t.value }

// Body splits a quantified formula.
func (t *Term) Body() (vars []*Term, body *Term) {
	return t.Args[:len(t.Args)-1], t.Args[len(t.Args)-1]
}

// MaxTerms bounds the terms of one Builder, and with that its memory.
const MaxTerms = 2_000_000

// ErrTooLarge is the cause of errors about a problem that is past a limit.
var ErrTooLarge = errors.New("the problem is too large")

// A Builder makes terms. It is safe for concurrent use. When its context ends or it is full, its
// methods panic with a value that Recover turns into an error.
type Builder struct {
	True, False *Term

	ctx   context.Context
	mu    sync.Mutex
	terms map[uint64]*Term
	count int
	calls int
	funcs map[string]*Func
	lifts map[lift]*Term
}

// NewBuilder returns a builder that works until ctx ends.
func NewBuilder(ctx context.Context) *Builder {
	b := &Builder{ctx: ctx, terms: map[uint64]*Term{}, funcs: map[string]*Func{}, lifts: map[lift]*Term{}}
	b.True, b.False = b.intern(Term{Op: OpTrue, Sort: Bool}), b.intern(Term{Op: OpFalse, Sort: Bool})
	return b
}

type abort struct{ err error }

// Abort unwinds to the nearest Recover.
func Abort(err error) { panic(abort{err}) }

// Recover, when deferred, stores the error of an Abort.
func Recover(err *error) {
	switch r := recover().(type) {
	case nil:
	case abort:
		*err = r.err
	default:
		panic(r)
	}
}

func hashText(s string) uint64 {
	h := fnv.New64a()
	_, _ = h.Write([]byte(s))
	return h.Sum64()
}

func mix(h, x uint64) uint64 {
	h = (h ^ x) * 0x9e3779b97f4a7c15
	return h ^ h>>29
}

func (t *Term) computeHash() uint64 {
	h := mix(uint64(t.Op)+1, uint64(t.Field))
	switch {
	case t.Func != nil:
		h = mix(h, hashText(t.Func.Name))
	case t.Ctor != nil:
		h = mix(h, hashText(t.Ctor.Name))
	case t.Num != nil:
		h = mix(mix(h, hashText(t.Sort.Name)), mix(t.Num.Num().Uint64()+uint64(t.Num.Sign()+1)<<60, t.Num.Denom().Uint64()))
	case t.Op == OpVar:
		h = mix(mix(h, hashText(t.Sort.Name)), hashText(t.Name))
	}
	for _, a := range t.Args {
		h = mix(h, a.hash)
	}
	return h
}

func (t *Term) same(u *Term) bool {
	return t.Op == u.Op && t.Sort == u.Sort && t.Func == u.Func && t.Ctor == u.Ctor && t.Field == u.Field &&
		t.Name == u.Name && (t.Num == nil || t.Num.Cmp(u.Num) == 0) && slices.Equal(t.Args, u.Args)
}

func (b *Builder) intern(proto Term) *Term {
	proto.hash = proto.computeHash()
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.calls++; b.calls%1024 == 0 && b.ctx.Err() != nil {
		Abort(b.ctx.Err())
	}
	first := b.terms[proto.hash]
	for t := first; t != nil; t = t.next {
		if t.same(&proto) {
			return t
		}
	}
	if b.count++; b.count > MaxTerms {
		Abort(fmt.Errorf("%w: its encoding has more than the limit of %d terms", ErrTooLarge, MaxTerms))
	}
	t := new(Term)
	*t = proto
	t.Args, t.next, b.terms[t.hash] = slices.Clone(proto.Args), first, t
	t.summarise()
	return t
}

func (t *Term) summarise() {
	t.value = t.Op <= OpNumber || t.Op == OpConstruct
	for _, a := range t.Args {
		t.value, t.Quantified = t.value && a.value, t.Quantified || a.Quantified
		if t.free == nil {
			t.free = a.free
		}
		for _, v := range a.free {
			if !slices.Contains(t.free, v) {
				t.free = append(slices.Clip(t.free), v)
			}
		}
	}
	t.choice = t.value || t.Op == OpIte && t.Args[1].choice && t.Args[2].choice
	switch t.Op {
	case OpVar:
		t.free = []*Term{t}
	case OpForall:
		vars, _ := t.Body()
		t.Quantified = true
		t.free = slices.DeleteFunc(slices.Clone(t.free), func(v *Term) bool { return slices.Contains(vars, v) })
	}
}

// Func returns the function of that name. All calls with one name must agree on the sorts.
func (b *Builder) Func(name string, result *Sort, params ...*Sort) *Func {
	b.mu.Lock()
	defer b.mu.Unlock()
	f := b.funcs[name]
	if f == nil {
		f = &Func{Name: name, Params: params, Result: result}
		b.funcs[name] = f
	} else if f.Result != result || !slices.Equal(f.Params, params) {
		panic("logic: two functions are named " + name)
	}
	return f
}

// Apply applies a function.
func (b *Builder) Apply(f *Func, args ...*Term) *Term {
	return b.intern(Term{Op: OpApply, Sort: f.Result, Func: f, Args: args})
}

// Const returns the uninterpreted constant of that name.
func (b *Builder) Const(name string, sort *Sort) *Term { return b.Apply(b.Func(name, sort)) }

// Var returns a variable, to be bound by a quantifier or a Lambda.
func (b *Builder) Var(name string, sort *Sort) *Term {
	return b.intern(Term{Op: OpVar, Sort: sort, Name: name})
}

// Default returns some term of a sort.
func (b *Builder) Default(s *Sort) *Term {
	switch {
	case s == Bool:
		return b.False
	case s.Builtin():
		return b.Number(new(big.Rat), s)
	case s.Uninterpreted():
		return b.Const("some!"+s.Name, s)
	}
	return b.Construct(s.Ctors[0])
}

// Visit calls visit once for each subterm of the terms, children first.
func Visit(seen map[*Term]bool, visit func(*Term), terms ...*Term) {
	for _, t := range terms {
		if !seen[t] {
			seen[t] = true
			Visit(seen, visit, t.Args...)
			visit(t)
		}
	}
}

// Tick counts a unit of work that may build no new term, so that such work can be stopped too.
func (b *Builder) Tick() { b.intern(Term{Op: OpTrue, Sort: Bool}) }
