package syntax

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// MaxNesting bounds the depth of a tree, and so the stack of every later pass.
const MaxNesting = 1000

// ParseFile reads a model or a module. After an error, the file is empty.
func ParseFile(text *source.File) (*File, *source.Error) {
	f := &File{}
	err := Catch[source.Error](func() { f = newParser(text).file() })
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

func (p *parser) next() Name {
	taken := p.tok
	p.last, p.tok = taken.end, p.scan()
	return Name{taken.pos, taken.text}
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

func (p *parser) word(what string) Name {
	if p.tok.kind != tokWord {
		p.expected(what)
	}
	return p.next()
}

// label reads a name that nothing refers to, and that may therefore be a reserved word.
func (p *parser) label() Name {
	if reserved[p.tok.text] {
		return p.next()
	}
	return p.word("a name")
}

// pathAfter reads a keyword and the path that follows it.
func (p *parser) pathAfter(keyword string) Name {
	if !p.is(keyword) {
		p.expected(`"` + keyword + `"`)
	}
	text, pos := p.path()
	p.next()
	return Name{pos, text}
}

func (p *parser) deeper() {
	p.depth++
	if p.depth > MaxNesting {
		fail(p.tok.pos, "this is nested deeper than the limit of %d levels", MaxNesting)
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

func (p *parser) anyName() Name { return p.word("a name") }

func (p *parser) file() *File {
	p.take("asyncr")
	if !p.take("asm", "module") {
		p.expected(`"asm" or "module"`)
	}
	f := &File{Name: p.label()}
	for p.is("import") {
		f.Imports = append(f.Imports, &Import{Name: p.pathAfter("import"), Only: enclosed(p, "(", ")", p.anyName)})
	}
	if p.take("export") {
		f.ExportsAll = p.take("*")
		if !f.ExportsAll {
			f.Exports = commas(p, p.anyName)
		}
	}
	p.want("signature", ":")
	for !p.take("definitions") {
		p.declaration(f)
	}
	p.want(":")
	for p.tok.kind != tokEnd && !p.is("init", "default") {
		p.item(f)
	}
	for p.tok.kind != tokEnd {
		p.initial(f)
	}
	if len(f.Inits) > 0 && f.Start == nil {
		p.expected(`a "default init"`)
	}
	return f
}

func (p *parser) declaration(f *File) {
	declare := func(kind DomainKind) *Domain {
		d := &Domain{Name: p.word("the name of a domain"), Kind: kind}
		f.Domains = append(f.Domains, d)
		return d
	}
	p.take("dynamic")
	switch {
	case p.take("domain"):
		d := declare(ConcreteDomain)
		p.want("subsetof")
		d.Args = []*Domain{p.domain()}
	case p.take("abstract"):
		p.want("domain")
		declare(AbstractDomain)
	case p.take("anydomain"):
		declare(AnyDomain)
	case p.take("basic"):
		p.want("domain")
		declare(BasicDomain)
	case p.take("enum"):
		p.want("domain")
		d := declare(EnumDomain)
		p.want("=", "{")
		for more := true; more; more = p.take(",", "|") {
			d.Literals = append(d.Literals, p.word("an enum literal"))
		}
		p.want("}")
	case p.is("static", "derived", "controlled", "monitored", "shared", "out"):
		f.Functions = append(f.Functions, p.function(Role(p.next().Text)))
	default:
		p.expected(`a declaration or "definitions"`)
	}
}

func (p *parser) function(r Role) *Function {
	fn := &Function{Role: r, Name: p.word("the name of a function")}
	p.want(":")
	fn.Result = p.domain()
	if p.take("->") {
		fn.Params = []*Domain{fn.Result}
		if fn.Result.Kind == ProdDomain {
			fn.Params = fn.Result.Args
		}
		fn.Result = p.domain()
	}
	return fn
}

var structured = map[string]DomainKind{
	"Prod": ProdDomain, "Seq": SeqDomain, "Powerset": SetDomain, "Bag": BagDomain, "Map": MapDomain, "Rule": RuleDomain,
}

func (p *parser) domain() *Domain {
	defer p.nested()()
	d := &Domain{Name: p.word("a domain")}
	d.Kind = structured[d.Text]
	if d.Kind == NamedDomain {
		return d
	}
	d.Args = enclosed(p, "(", ")", p.domain)
	fits := len(d.Args) == 1
	switch d.Kind {
	case ProdDomain:
		fits = len(d.Args) >= 2
	case MapDomain:
		fits = len(d.Args) == 2
	case RuleDomain:
		fits = true
	}
	if !fits {
		fail(d.Pos, "%s cannot be made of %d domains", d.Text, len(d.Args))
	}
	return d
}

func (p *parser) variable() *Variable {
	if p.tok.kind != tokVariable {
		p.expected("a variable")
	}
	return &Variable{Name: p.next()}
}

func (p *parser) params() []*Variable {
	return enclosed(p, "(", ")", func() *Variable {
		v := p.variable()
		p.want("in")
		v.Type = p.domain()
		return v
	})
}

func (p *parser) definition() *Definition {
	d := &Definition{Name: p.anyName(), Params: p.params()}
	p.want("=")
	d.Body = p.term()
	return d
}

func (p *parser) item(f *File) {
	switch pos := p.tok.pos; {
	case p.take("domain"):
		f.Extents = append(f.Extents, p.definition())
	case p.take("function"):
		f.Definitions = append(f.Definitions, p.definition())
	case p.is("macro", "rule", "turbo"):
		f.Macros = append(f.Macros, p.macro())
	case p.take("main"):
		if f.Main != nil {
			fail(pos, "there is a main rule already")
		}
		f.Main = p.macro()
		f.Macros = append(f.Macros, f.Main)
	default:
		f.Properties = append(f.Properties, p.property())
	}
}

func (p *parser) macro() *Macro {
	turbo := p.take("turbo")
	p.take("macro")
	p.want("rule")
	m := &Macro{Name: p.word("the name of a rule"), Params: p.params(), Turbo: turbo}
	if turbo && p.take("in") {
		p.domain()
	}
	p.want("=")
	m.Body = p.rule()
	return m
}

func (p *parser) property() *Property {
	prop := &Property{Name: Name{Pos: p.tok.pos}, Kind: PropertyKind(strings.ToUpper(p.tok.text))}
	if !slices.Contains([]PropertyKind{Invariant, CTLSpec, LTLSpec, Invar, Justice, Compassion}, prop.Kind) {
		p.expected("a definition, a rule or a property")
	}
	p.next()
	switch {
	case prop.Kind == Invariant:
		if p.tok.kind == tokWord {
			prop.Text = p.next().Text
		}
		p.want("over")
		prop.Over = commas(p, func() Name {
			n := p.anyName()
			enclosed(p, "(", ")", p.domain)
			return n
		})
		p.want(":")
	case prop.Kind == Compassion:
		p.want("(")
		prop.Terms = append(prop.Terms, p.term())
		p.want(",")
	case p.tok.kind == tokWord && p.ahead().text == ":":
		prop.Text = p.next().Text
		p.next()
	}
	start := p.tok.start
	prop.Terms = append(prop.Terms, p.term())
	prop.Statement = p.since(start)
	if prop.Kind == Compassion {
		p.take(")") // ASMETA itself takes none
	}
	return prop
}

func (p *parser) initial(f *File) {
	block := &Initial{}
	if pos := p.tok.pos; p.take("default") {
		if f.Start != nil {
			fail(pos, "there is a default init already")
		}
		f.Start = block
	}
	p.want("init")
	if p.tok.kind == tokNumber {
		p.next()
	} else {
		p.label()
	}
	p.want(":")
	f.Inits = append(f.Inits, block)
	for {
		switch {
		case p.take("domain"):
			block.Extents = append(block.Extents, p.definition())
		case p.take("function"):
			block.Values = append(block.Values, p.definition())
		case p.take("agent"):
			agents := p.domain()
			p.want(":")
			block.Programs = append(block.Programs, &Program{agents, p.rule()})
		default:
			return
		}
	}
}
