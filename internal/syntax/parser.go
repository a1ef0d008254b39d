package syntax

import (
	"slices"
	"strconv"

	"github.com/blprove/blprove/internal/source"
)

// MaxDepth is how deeply terms and rules may nest.
const MaxDepth = 2000

// Parse returns the declarations of a file. After an error it goes on with the next declaration.
func Parse(file *source.File) ([]Decl, source.Errors) {
	p := newParser(file)
	var decls []Decl
	for !p.at(tokEnd) && len(p.errs) < source.MaxErrors {
		decls = append(decls, p.guarded(p.declaration)...)
	}
	return decls, p.errs
}

// ParseTerm parses a file that holds one term.
func ParseTerm(file *source.File) (term *Node, errs source.Errors) {
	p := newParser(file)
	p.guarded(func() []Decl {
		term = p.term()
		p.expect(tokEnd)
		return nil
	})
	return term, p.errs
}

type parser struct {
	tokens []token
	next   int
	depth  int
	errs   source.Errors
	// scanned holds the lines with a lexical error, on which a syntax error only follows from that.
	scanned []int
}

func newParser(file *source.File) *parser {
	p := &parser{}
	p.tokens = scan(file, &p.errs)
	for _, e := range p.errs {
		p.scanned = append(p.scanned, e.Pos.Line)
	}
	return p
}

// bailout unwinds the parser to the enclosing declaration.
type bailout source.Error

func (p *parser) fail(pos source.Pos, msg string) { panic(bailout{pos, msg}) }

// attempt runs parse and returns the error at which it gave up, if any.
func (p *parser) attempt(parse func()) (err *source.Error) {
	depth := p.depth
	defer func() {
		switch r := recover().(type) {
		case nil:
		case bailout:
			p.depth, err = depth, (*source.Error)(&r)
		default:
			panic(r)
		}
	}()
	parse()
	return nil
}

// guarded runs parse; on an error it skips to the next line that starts a declaration.
func (p *parser) guarded(parse func() []Decl) (decls []Decl) {
	start := p.next
	err := p.attempt(func() { decls = parse() })
	if err == nil {
		return decls
	}
	if !slices.Contains(p.scanned, err.Pos.Line) {
		p.errs.Add(err.Pos, "%s", err.Msg)
	}
	for !p.at(tokEnd) && (p.next == start || !p.peek().first || !declarations[p.peek().kind]) {
		p.next++
	}
	return nil
}

func (p *parser) peek() token { return p.tokens[p.next] }

func (p *parser) ahead(n int) token { return p.tokens[min(p.next+n, len(p.tokens)-1)] }

func (p *parser) advance() token {
	t := p.peek()
	if t.kind != tokEnd {
		p.next++
	}
	return t
}

// at reports whether the next token is one of kinds, or a name that is spelled like one.
func (p *parser) at(kinds ...Keyword) bool {
	t := p.peek()
	return slices.Contains(kinds, t.kind) || t.kind == tokName && slices.Contains(kinds, Keyword(t.text))
}

func (p *parser) accept(kind Keyword) bool {
	found := p.at(kind)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) expect(kind Keyword) token {
	if !p.at(kind) {
		if kind == tokName || kind == tokString || kind == tokEnd {
			p.expected(string(kind))
		}
		p.expected(strconv.Quote(string(kind)))
	}
	return p.advance()
}

// closes expects the word that ends the construct which opener began.
func (p *parser) closes(kind Keyword, opener token) {
	if !p.accept(kind) {
		p.expected(strconv.Quote(string(kind)) + " for the " + opener.String() + " on line " + strconv.Itoa(opener.pos.Line))
	}
}

func (p *parser) expected(what string) {
	t := p.peek()
	found := t.String()
	if what == string(tokName) && reserved[t.kind] {
		found = "the reserved word " + found
	}
	p.fail(t.pos, "expected "+what+", found "+found)
}

func (p *parser) ident() Ident {
	t := p.expect(tokName)
	return Ident{t.pos, t.text}
}

func (p *parser) tooDeep(pos source.Pos) {
	p.fail(pos, "nested deeper than the limit of "+strconv.Itoa(MaxDepth)+" levels")
}

// enter bounds the parser's recursion; call the result on the way out.
func (p *parser) enter() func() {
	if p.depth++; p.depth > MaxDepth {
		p.tooDeep(p.peek().pos)
	}
	return func() { p.depth-- }
}

// node also bounds the depth of trees that loops build, such as long sums.
func (p *parser) node(pos source.Pos, kind Kind, text string, kids ...*Node) *Node {
	n := &Node{Pos: pos, Kind: kind, Text: text, Kids: kids}
	for _, k := range kids {
		if k != nil {
			n.depth = max(n.depth, k.depth+1)
		}
	}
	if n.depth > MaxDepth {
		p.tooDeep(pos)
	}
	return n
}

// separated parses one or more items with sep between them.
func separated[T any](p *parser, sep Keyword, item func() T) []T {
	items := []T{item()}
	for p.accept(sep) {
		items = append(items, item())
	}
	return items
}

// parenthesised parses a possibly empty list in parentheses, if one follows.
func (p *parser) parenthesised(item func() *Node) []*Node {
	open := p.peek()
	if !p.accept("(") || p.accept(")") {
		return nil
	}
	items := separated(p, ",", item)
	p.closes(")", open)
	return items
}

// optional parses an item if word introduces one.
func (p *parser) optional(word Keyword, item func() *Node) *Node {
	if p.accept(word) {
		return item()
	}
	return nil
}
