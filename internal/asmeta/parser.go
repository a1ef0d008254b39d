package asmeta

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// maxNesting bounds the depth of a tree, and so the stack of every later pass.
const maxNesting = 1000

// parseFile reads a model or a module. After an error, the file is empty.
func parseFile(text *source.File) (*file, *source.Error) {
	f := &file{}
	err := catch[source.Error](func() { f = newParser(text).file() })
	return f, err
}

type parser struct {
	scanner
	tok token
	// last is where the token before tok ends.
	last, depth int
}

func newParser(f *source.File) *parser {
	p := &parser{scanner: scanner{text: []rune(f.Text), pos: source.Pos{File: f, Line: 1, Col: 1}}}
	p.next()
	return p
}

func (p *parser) next() name {
	taken := p.tok
	p.last, p.tok = taken.end, p.scan()
	return name{taken.pos, taken.text}
}

// ahead returns the token after the present one.
func (p *parser) ahead() token {
	s := p.scanner
	return s.scan()
}

func (p *parser) is(texts ...string) bool { return slices.Contains(texts, p.tok.text) }

func (p *parser) take(texts ...string) bool {
	found := p.is(texts...)
	if found {
		p.next()
	}
	return found
}

func (p *parser) expected(what string) { fail(p.tok.pos, "expected %s, found %s", what, p.tok) }

func (p *parser) want(texts ...string) {
	for _, text := range texts {
		if !p.take(text) {
			p.expected(`"` + text + `"`)
		}
	}
}

func (p *parser) word(what string) name {
	if p.tok.kind != tokWord {
		p.expected(what)
	}
	return p.next()
}

// label reads a name that nothing refers to, and that may therefore be a reserved word.
func (p *parser) label() name {
	if reserved[p.tok.text] {
		return p.next()
	}
	return p.word("a name")
}

// pathAfter reads a keyword and the path that follows it.
func (p *parser) pathAfter(keyword string) name {
	if !p.is(keyword) {
		p.expected(`"` + keyword + `"`)
	}
	text, pos := p.path()
	p.next()
	return name{pos, text}
}

func (p *parser) deeper() {
	if p.depth++; p.depth > maxNesting {
		fail(p.tok.pos, "this is nested deeper than the limit of %d levels", maxNesting)
	}
}

// nested goes one level down, and returns the way back.
func (p *parser) nested() func() {
	depth := p.depth
	p.deeper()
	return func() { p.depth = depth }
}

// since returns the text from an offset to the last token, on one line and without comments.
func (p *parser) since(start int) string {
	var text strings.Builder
	s := scanner{text: p.text[start:p.last]}
	for end, t := 0, s.scan(); t.kind != tokEnd; end, t = t.end, s.scan() {
		if t.start > end {
			text.WriteByte(' ')
		}
		text.WriteString(t.text)
	}
	return text.String()
}

func commas[T any](p *parser, item func() T) []T {
	items := []T{item()}
	for p.take(",") {
		items = append(items, item())
	}
	return items
}

// enclosed reads a list in brackets, if there is one.
func enclosed[T any](p *parser, opening, closing string, item func() T) (items []T) {
	if p.take(opening) && !p.take(closing) {
		items = commas(p, item)
		p.want(closing)
	}
	return items
}

func (p *parser) anyName() name { return p.word("a name") }

func (p *parser) file() *file {
	if p.take("asyncr"); !p.take("asm", "module") {
		p.expected(`"asm" or "module"`)
	}
	f := &file{name: p.label()}
	for p.is("import") {
		f.imports = append(f.imports, &importDecl{name: p.pathAfter("import"), only: enclosed(p, "(", ")", p.anyName)})
	}
	if p.take("export") {
		if f.exportsAll = p.take("*"); !f.exportsAll {
			f.exports = commas(p, p.anyName)
		}
	}
	for p.want("signature", ":"); !p.take("definitions"); {
		p.declaration(f)
	}
	for p.want(":"); p.tok.kind != tokEnd && !p.is("init", "default"); {
		p.item(f)
	}
	for p.tok.kind != tokEnd {
		p.initial(f)
	}
	if len(f.inits) > 0 && f.start == nil {
		p.expected(`a "default init"`)
	}
	return f
}

func (p *parser) declaration(f *file) {
	declare := func(kind domainKind) *domain {
		d := &domain{name: p.word("the name of a domain"), kind: kind}
		f.domains = append(f.domains, d)
		return d
	}
	switch p.take("dynamic"); {
	case p.take("domain"):
		d := declare(concreteDomain)
		p.want("subsetof")
		d.args = []*domain{p.domain()}
	case p.take("abstract"):
		p.want("domain")
		declare(abstractDomain)
	case p.take("anydomain"):
		declare(anyDomain)
	case p.take("basic"):
		p.want("domain")
		declare(basicDomain)
	case p.take("enum"):
		p.want("domain")
		d := declare(enumDomain)
		p.want("=", "{")
		for more := true; more; more = p.take(",", "|") {
			d.literals = append(d.literals, p.word("an enum literal"))
		}
		p.want("}")
	case p.is("static", "derived", "controlled", "monitored", "shared", "out"):
		f.functions = append(f.functions, p.function(role(p.next().text)))
	default:
		p.expected(`a declaration or "definitions"`)
	}
}

func (p *parser) function(r role) *function {
	fn := &function{role: r, name: p.word("the name of a function")}
	p.want(":")
	if fn.result = p.domain(); p.take("->") {
		if fn.params = []*domain{fn.result}; fn.result.kind == prodDomain {
			fn.params = fn.result.args
		}
		fn.result = p.domain()
	}
	return fn
}

var structured = map[string]domainKind{
	"Prod": prodDomain, "Seq": seqDomain, "Powerset": setDomain, "Bag": bagDomain, "Map": mapDomain, "Rule": ruleDomain,
}

func (p *parser) domain() *domain {
	defer p.nested()()
	d := &domain{name: p.word("a domain")}
	if d.kind = structured[d.text]; d.kind == namedDomain {
		return d
	}
	d.args = enclosed(p, "(", ")", p.domain)
	fits := len(d.args) == 1
	switch d.kind {
	case prodDomain:
		fits = len(d.args) >= 2
	case mapDomain:
		fits = len(d.args) == 2
	case ruleDomain:
		fits = true
	}
	if !fits {
		fail(d.pos, "%s cannot be made of %d domains", d.text, len(d.args))
	}
	return d
}

func (p *parser) variable() *variable {
	if p.tok.kind != tokVariable {
		p.expected("a variable")
	}
	return &variable{name: p.next()}
}

func (p *parser) params() []*variable {
	return enclosed(p, "(", ")", func() *variable {
		v := p.variable()
		p.want("in")
		v.typ = p.domain()
		return v
	})
}

func (p *parser) definition() *definition {
	d := &definition{name: p.anyName(), params: p.params()}
	p.want("=")
	d.body = p.term()
	return d
}

func (p *parser) item(f *file) {
	switch pos := p.tok.pos; {
	case p.take("domain"):
		f.extents = append(f.extents, p.definition())
	case p.take("function"):
		f.definitions = append(f.definitions, p.definition())
	case p.is("macro", "rule", "turbo"):
		f.macros = append(f.macros, p.macro())
	case p.take("main"):
		if f.main != nil {
			fail(pos, "there is a main rule already")
		}
		f.main = p.macro()
		f.macros = append(f.macros, f.main)
	default:
		f.properties = append(f.properties, p.property())
	}
}

func (p *parser) macro() *macro {
	turbo := p.take("turbo")
	p.take("macro")
	p.want("rule")
	m := &macro{name: p.word("the name of a rule"), params: p.params(), turbo: turbo}
	if turbo && p.take("in") {
		p.domain()
	}
	p.want("=")
	m.body = p.rule()
	return m
}

func (p *parser) property() *property {
	prop := &property{name: name{pos: p.tok.pos}, kind: propertyKind(strings.ToUpper(p.tok.text))}
	if !slices.Contains([]propertyKind{invariant, ctlSpec, ltlSpec, invar, justice, compassion}, prop.kind) {
		p.expected("a definition, a rule or a property")
	}
	switch p.next(); {
	case prop.kind == invariant:
		if p.tok.kind == tokWord {
			prop.text = p.next().text
		}
		p.want("over")
		prop.over = commas(p, func() name {
			n := p.anyName()
			enclosed(p, "(", ")", p.domain)
			return n
		})
		p.want(":")
	case prop.kind == compassion:
		p.want("(")
		prop.terms = append(prop.terms, p.term())
		p.want(",")
	case p.tok.kind == tokWord && p.ahead().text == ":":
		prop.text = p.next().text
		p.next()
	}
	start := p.tok.start
	prop.terms = append(prop.terms, p.term())
	if prop.statement = p.since(start); prop.kind == compassion {
		p.take(")") // ASMETA itself takes none
	}
	return prop
}

func (p *parser) initial(f *file) {
	block := &initial{}
	if pos := p.tok.pos; p.take("default") {
		if f.start != nil {
			fail(pos, "there is a default init already")
		}
		f.start = block
	}
	p.want("init")
	if p.tok.kind == tokNumber {
		p.next()
	} else {
		p.label()
	}
	p.want(":")
	for f.inits = append(f.inits, block); ; {
		switch {
		case p.take("domain"):
			block.extents = append(block.extents, p.definition())
		case p.take("function"):
			block.values = append(block.values, p.definition())
		case p.take("agent"):
			agents := p.domain()
			p.want(":")
			block.programs = append(block.programs, &program{agents, p.rule()})
		default:
			return
		}
	}
}
