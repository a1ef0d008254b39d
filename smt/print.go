package smt

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/blprove/blprove/internal/logic"
)

// A printer writes SMT-LIB. It declares what a term needs before the term, and writes each shared subterm
// of an assertion once, through let; z3 4.8 takes exponential time over some chains of define-fun.
type printer struct {
	out strings.Builder

	sorts map[*logic.Sort]bool
	funcs map[*logic.Func]bool
	ctors map[string]*logic.Ctor
	names map[*logic.Term]string
	// printed holds the terms that were written out in an earlier assertion.
	printed map[*logic.Term]bool
	count   int
	// constants lists the declared functions without arguments.
	constants []*logic.Func
}

func newPrinter() *printer {
	return &printer{
		sorts: map[*logic.Sort]bool{}, funcs: map[*logic.Func]bool{}, ctors: map[string]*logic.Ctor{},
		names: map[*logic.Term]string{}, printed: map[*logic.Term]bool{},
	}
}

// take returns what was written since the last call.
func (p *printer) take() string {
	text := p.out.String()
	p.out.Reset()
	return text
}

// escape maps any text to a simple symbol, one to one. Each kind of name then gets a mark of its
// own, which keeps it apart from the other kinds and from all that a solver has built in.
func escape(name string) string {
	var s strings.Builder
	for i, c := range []byte(name) {
		switch {
		case 'a' <= c && c <= 'z', 'A' <= c && c <= 'Z', c == '_', i > 0 && strings.IndexByte("0123456789.!@~", c) >= 0:
			s.WriteByte(c)
		case c == '#' && i > 0:
			s.WriteByte('-')
		default:
			fmt.Fprintf(&s, "%%%02x", c)
		}
	}
	return s.String()
}

func sortName(s *logic.Sort) string {
	if s.Builtin() {
		return s.Name
	}
	return "<" + escape(s.Name) + ">"
}

func funcName(f *logic.Func) string {
	if name := escape(f.Name); strings.ContainsAny(name, "@!") {
		return name
	}
	return escape(f.Name) + "&"
}

func ctorName(c *logic.Ctor) string { return escape(c.Name) + "$" }

func fieldName(c *logic.Ctor, i int) string { return ctorName(c) + strconv.Itoa(i+1) }

// comment keeps any text inside one comment line.
func (p *printer) comment(text string) {
	p.out.WriteString("; " + strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text) + "\n")
}

func (p *printer) declareSort(s *logic.Sort) {
	if s.Builtin() || p.sorts[s] {
		return
	}
	p.sorts[s] = true
	if s.Uninterpreted() {
		fmt.Fprintf(&p.out, "(declare-sort %s 0)\n", sortName(s))
		return
	}
	var ctors []string
	for _, c := range s.Ctors {
		text := ctorName(c)
		p.ctors[text] = c
		for i, f := range c.Fields {
			p.declareSort(f)
			text += " (" + fieldName(c, i) + " " + sortName(f) + ")"
		}
		ctors = append(ctors, "("+text+")")
	}
	fmt.Fprintf(&p.out, "(declare-datatypes ((%s 0)) ((%s)))\n", sortName(s), strings.Join(ctors, " "))
}

func (p *printer) declareFunc(f *logic.Func) {
	if p.funcs[f] {
		return
	}
	p.funcs[f] = true
	params := make([]string, len(f.Params))
	for i, s := range f.Params {
		p.declareSort(s)
		params[i] = sortName(s)
	}
	if len(params) == 0 {
		p.constants = append(p.constants, f)
	}
	fmt.Fprintf(&p.out, "(declare-fun %s (%s) %s)\n", funcName(f), strings.Join(params, " "), sortName(f.Result))
}

// maxRepeats bounds the terms that an assertion writes out again; past it they get constants, so that a long
// unrolling has linear text. A solver knows a repeated term for the same, but must find that out of a constant.
const maxRepeats = 4000

// assert writes one assertion of all the facts, each after its label if it has one.
func (p *printer) assert(facts []logic.Fact) {
	if len(facts) == 0 {
		return
	}
	terms := make([]*logic.Term, len(facts))
	for i, f := range facts {
		terms[i] = f.Term
	}
	order, uses := p.unnamed(terms, true)
	repeats := 0
	for _, t := range order {
		if p.declareSort(t.Sort); t.Func != nil {
			p.declareFunc(t.Func)
		}
		if p.printed[t] {
			repeats++
		}
	}
	var shared []*logic.Term
	for _, t := range order {
		switch {
		case !t.Closed() || tiny(t):
		case p.printed[t] && repeats > maxRepeats:
			p.define(t)
		case uses[t] > 1:
			shared = append(shared, t)
		}
		p.printed[t] = true
	}
	p.out.WriteString("(assert\n")
	closing := p.bind(&p.out, shared, p.names, "\n")
	p.out.WriteString("(and true\n")
	for _, f := range facts {
		if f.Label != "" {
			p.comment(f.Label)
		}
		p.write(&p.out, f.Term, nil)
		p.out.WriteByte('\n')
	}
	p.out.WriteString(")" + closing + ")\n")
	for _, t := range shared {
		delete(p.names, t)
	}
}

// bind opens lets that enter the shared terms into names, as few as their nesting allows, and returns the closing text.
func (p *printer) bind(s *strings.Builder, shared []*logic.Term, names map[*logic.Term]string, separator string) (closing string) {
	// above counts the lets that must be open before a term can be written.
	above := map[*logic.Term]int{}
	var layers [][]*logic.Term
	var measure func(t *logic.Term) int
	measure = func(t *logic.Term) int {
		n, known := above[t]
		if !known && p.names[t] == "" {
			for _, a := range t.Args {
				n = max(n, measure(a))
			}
			above[t] = n
		}
		return n
	}
	for _, t := range shared {
		n := measure(t)
		if above[t] = n + 1; n == len(layers) {
			layers = append(layers, nil)
		}
		layers[n] = append(layers[n], t)
	}
	for _, layer := range layers {
		s.WriteString("(let (")
		for _, t := range layer {
			p.count++
			name := "?" + strconv.Itoa(p.count)
			s.WriteString(separator + "(" + name + " ")
			p.write(s, t, names)
			s.WriteByte(')')
			names[t] = name
		}
		s.WriteString(")" + separator)
	}
	return strings.Repeat(")", len(layers))
}

// unnamed lists the subterms that have no name yet, children first, and counts the uses of each.
func (p *printer) unnamed(terms []*logic.Term, underQuantifiers bool) (order []*logic.Term, uses map[*logic.Term]int) {
	uses = map[*logic.Term]int{}
	var count func(t *logic.Term)
	count = func(t *logic.Term) {
		if uses[t]++; uses[t] > 1 || p.names[t] != "" {
			return
		}
		for i := 0; i < len(t.Args) && (underQuantifiers || t.Op != logic.OpForall); i++ {
			count(t.Args[i])
		}
		order = append(order, t)
	}
	for _, t := range terms {
		count(t)
	}
	return order, uses
}

// tiny terms read better, and are shorter, without a name.
func tiny(t *logic.Term) bool {
	return len(t.Args) == 0 || len(t.Args) == 1 && len(t.Args[0].Args) == 0
}

func (p *printer) define(t *logic.Term) {
	body := p.text(t)
	p.count++
	name := "$" + strconv.Itoa(p.count)
	p.out.WriteString("(declare-fun " + name + " () " + sortName(t.Sort) + ")(assert (= " + name + " " + body + "))\n")
	p.names[t] = name
}

func (p *printer) text(t *logic.Term) string {
	var s strings.Builder
	p.write(&s, t, nil)
	return s.String()
}

var heads = map[logic.Op]string{
	logic.OpTrue: "true", logic.OpFalse: "false", logic.OpNot: "not", logic.OpAnd: "and", logic.OpOr: "or",
	logic.OpIte: "ite", logic.OpEq: "=", logic.OpLe: "<=", logic.OpAdd: "+", logic.OpSub: "-", logic.OpMul: "*",
	logic.OpDivide: "/", logic.OpDiv: "div", logic.OpToReal: "to_real", logic.OpToInt: "to_int", logic.OpIsInt: "is_int",
}

// write uses the names in local, which a let has bound inside the innermost quantifier.
func (p *printer) write(s *strings.Builder, t *logic.Term, local map[*logic.Term]string) {
	head := cmp.Or(p.names[t], local[t])
	if head != "" {
		s.WriteString(head)
		return
	}
	switch t.Op {
	case logic.OpForall:
		p.quantifier(s, t)
		return
	case logic.OpNumber:
		head = numeral(t.Num, t.Sort)
	case logic.OpVar:
		head = varName(t)
	case logic.OpApply:
		head = funcName(t.Func)
	case logic.OpConstruct:
		head = ctorName(t.Ctor)
	case logic.OpIs:
		head = "(_ is " + ctorName(t.Ctor) + ")"
	case logic.OpSelect:
		head = fieldName(t.Ctor, t.Field)
	default:
		head = heads[t.Op]
	}
	if len(t.Args) == 0 {
		s.WriteString(head)
		return
	}
	s.WriteByte('(')
	s.WriteString(head)
	for _, a := range t.Args {
		s.WriteByte(' ')
		p.write(s, a, local)
	}
	s.WriteByte(')')
}

// varName has the sort in it, since variables of two sorts may share a name.
func varName(v *logic.Term) string { return "?" + escape(v.Name) + "^" + escape(v.Sort.Name) }

func (p *printer) quantifier(s *strings.Builder, t *logic.Term) {
	vars, body := t.Body()
	s.WriteString("(forall (")
	for _, v := range vars {
		s.WriteString("(" + varName(v) + " " + sortName(v.Sort) + ")")
	}
	s.WriteString(") ")
	order, uses := p.unnamed([]*logic.Term{body}, false)
	local := map[*logic.Term]string{}
	closing := p.bind(s, slices.DeleteFunc(order, func(t *logic.Term) bool { return uses[t] == 1 || tiny(t) }), local, " ")
	p.write(s, body, local)
	s.WriteString(closing + ")")
}

func numeral(x *big.Rat, sort *logic.Sort) string {
	text := new(big.Int).Abs(x.Num()).String()
	if sort == logic.Real {
		text += ".0"
	}
	if !x.IsInt() {
		text = "(/ " + text + " " + x.Denom().String() + ".0)"
	}
	if x.Sign() < 0 {
		return "(- " + text + ")"
	}
	return text
}

// Script returns a standalone, commented problem whose answer is unsat exactly if s is valid.
func Script(heading []string, s logic.Sequent) string {
	p := newPrinter()
	for _, line := range heading {
		p.comment(line)
	}
	p.out.WriteString("(set-logic ALL)\n")
	var facts []logic.Fact
	for _, f := range s.Facts {
		facts = append(facts, logic.Fact{Label: "Given: " + f.Label, Term: f.Term})
	}
	// No builder joins the goals, so none is simplified away.
	failure := &logic.Term{Op: logic.OpOr, Sort: logic.Bool, Args: []*logic.Term{{Op: logic.OpFalse, Sort: logic.Bool}}}
	var labels []string
	for _, g := range s.Goals {
		labels, failure.Args = append(labels, g.Label), append(failure.Args, &logic.Term{Op: logic.OpNot, Sort: logic.Bool, Args: []*logic.Term{g.Term}})
	}
	p.assert(append(facts, logic.Fact{Label: "One of these fails: " + strings.Join(labels, "; "), Term: failure}))
	return p.take() + "(check-sat)\n"
}
