package asmeta

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// A checker resolves the names of a model, and checks its types.
type checker struct {
	*Model
	*scope
	errs source.Errors
	// bound lists the variables in scope, the innermost last.
	bound []*variable
	// reads holds the functions that each definition applies; reading is the definition being checked.
	reads   map[*definition][]*function
	reading *definition
	// inScenario lets rules update monitored functions.
	inScenario    bool
	inTimeLibrary bool
}

func (m *Model) check() source.Errors {
	c := &checker{Model: m, reads: map[*definition][]*function{}}
	m.predefined = map[string]*domain{"Agent": predefined("Agent", abstractDomain), "Reserve": predefined("Reserve", abstractDomain), "D": anything}
	for _, d := range []*domain{anything, undefined, booleans, integers, naturals, reals, complexes, texts, chars} {
		m.predefined[d.text] = d
	}
	for _, digit := range "123456789" {
		m.predefined["D"+string(digit)] = anything
	}
	m.mentioned = map[string]bool{}
	scopes := map[*file]*scope{}
	for _, f := range m.files {
		c.scope = newScope(f, scopes)
		scopes[f] = c.scope
		c.inTimeLibrary = strings.HasPrefix(f.text, "TimeLibrary")
		c.signature(f)
		c.definitions(f)
	}
	if m.scope = c.scope; len(c.errs) == 0 {
		c.warn()
	}
	return c.errs
}

func (c *checker) resolve(d *domain) *domain {
	if d.kind != namedDomain {
		if d.kind >= prodDomain {
			c.resolveAll(d.args)
		}
		return d
	}
	// A model may declare a library domain again, as it must if it does not import the library.
	switch own, known := c.domains[d.text], c.predefined[d.text]; {
	case own != nil && (known == nil || own.kind != known.kind):
		return own
	case known != nil:
		return known
	}
	c.errs.Add(d.pos, "there is no domain %s%s", d.text, source.Suggest(d.text, append(keys(c.domains), keys(c.predefined)...)))
	return anything
}

func (c *checker) resolveAll(domains []*domain) {
	for i, d := range domains {
		domains[i] = c.resolve(d)
	}
}

func (c *checker) resolveParams(params []*variable) {
	for _, v := range params {
		v.typ = c.resolve(v.typ)
	}
}

func (c *checker) signature(f *file) {
	literals := map[string]bool{}
	for _, d := range f.domains {
		if c.domains[d.text] != d {
			c.errs.Add(d.pos, "the domain %s is declared twice", d.text)
		}
		for _, l := range d.literals {
			if literals[l.text] {
				c.errs.Add(l.pos, "%s is a literal of %s already", l.text, c.literals[l.text])
			}
			literals[l.text] = true
		}
		if c.resolveAll(d.args); d.kind == concreteDomain && extentOf(d.args[0], d, 0) > maxNesting {
			c.errs.Add(d.pos, "the domain %s is made of itself, or of more than the limit of %d domains", d.text, maxNesting)
			d.args[0] = anything
		}
	}
	for _, fn := range f.functions {
		c.resolveAll(fn.params)
		fn.result = c.resolve(fn.result)
	}
	for _, fn := range f.functions {
		if first := nearest(c.functions[fn.text], (*function).parameters, fn.params); first != fn && first != nil {
			c.errs.Add(fn.pos, "the function %s is declared twice", fn.text)
		}
	}
	for _, m := range f.macros {
		c.resolveParams(m.params)
	}
	for _, m := range f.macros {
		if first := nearest(c.macros[m.text], (*macro).parameters, m.parameters()); first != m && first != nil {
			c.errs.Add(m.pos, "the rule %s is defined twice", m.text)
		}
	}
}

// extentOf counts the domains that d is made of. It stops above maxNesting, and jumps there on meeting whole.
func extentOf(d, whole *domain, count int) int {
	if count++; d == whole {
		return maxNesting + 1
	}
	for i := 0; i < len(d.args) && count <= maxNesting; i++ {
		count = extentOf(d.args[i], whole, count)
	}
	return count
}

func (c *checker) definitions(f *file) {
	for _, d := range f.extents {
		c.extent(d, true)
	}
	for _, d := range f.definitions {
		if fn := c.define(d, true); fn != nil && fn.role != static && fn.role != derived {
			c.errs.Add(d.pos, "%s is %s; give its initial value under \"default init\"", fn.text, fn.role)
		}
	}
	for _, m := range f.macros {
		c.bound = m.params
		c.rule(m.body)
	}
	if c.bound = nil; f.main != nil && len(f.main.params) > 0 {
		c.errs.Add(f.main.pos, "the main rule cannot have parameters")
	}
	for _, p := range f.properties {
		c.property(p)
	}
	for _, block := range f.inits {
		used := f == c.root && block == f.start
		for _, d := range block.extents {
			c.extent(d, used)
		}
		for _, d := range block.values {
			c.define(d, used)
		}
		for _, p := range block.programs {
			p.agents = c.resolve(p.agents)
			c.rule(p.call)
		}
	}
}

func (c *checker) property(p *property) {
	for _, n := range p.over {
		if c.domains[n.text] == nil && c.predefined[n.text] == nil && c.functions[n.text] == nil && c.macros[n.text] == nil && library[n.text] == nil {
			c.errs.Add(n.pos, "there is no function, domain or rule %s%s", n.text, source.Suggest(n.text, keys(c.functions)))
		}
	}
	for _, t := range p.terms {
		c.expect(t, booleans)
	}
}

// extent checks the definition of a domain, and records it if it is used.
func (c *checker) extent(def *definition, used bool) {
	d := c.resolve(&domain{name: def.name})
	if d.kind != concreteDomain && d.kind != abstractDomain {
		c.errs.Add(def.pos, "the members of %s cannot be defined", def.text)
		return
	}
	if c.expect(def.body, structure(setDomain, d)); used && d.extent != nil {
		c.errs.Add(def.pos, "the domain %s is defined twice", def.text)
	} else if used {
		d.extent = def.body
	}
}

// define checks the definition or initial value of a function, and records it if it is used.
func (c *checker) define(d *definition, used bool) *function {
	c.resolveParams(d.params)
	fn := c.overload(d.text, typesOf(d.params))
	if fn == nil {
		c.noFunction(d.name, typesOf(d.params))
		return nil
	}
	c.bound, c.reading = d.params, d
	c.expect(d.body, fn.result)
	if c.bound, c.reading = nil, nil; used && fn.definition != nil {
		c.errs.Add(d.pos, "%s is defined twice", d.text)
	} else if used {
		fn.definition = d
	}
	return fn
}

// warn reports what ASMETA rejects, although its meaning is plain.
func (c *checker) warn() {
	for _, f := range c.files {
		if base := filepath.Base(f.pos.Name()); strings.TrimSuffix(base, filepath.Ext(base)) != f.text {
			c.warnings.Add(f.pos, "%s is in the file %s; ASMETA needs the two names to be the same", f.text, base)
		}
		for _, fn := range f.functions {
			if fn.definition == nil || fn.role != static && fn.role != derived {
				continue
			}
			if dynamic := c.changing(fn, map[*function]bool{}); dynamic && fn.role == static {
				c.warnings.Add(fn.pos, "the static function %s depends on the state; ASMETA needs it to be derived", fn.text)
			} else if !dynamic && fn.role == derived {
				c.warnings.Add(fn.pos, "the derived function %s does not depend on the state; ASMETA needs it to be static", fn.text)
			}
		}
	}
}

func (c *checker) changing(fn *function, seen map[*function]bool) bool {
	if fn.role != static && fn.role != derived {
		return true
	} else if fn.definition == nil {
		return false
	}
	seen[fn] = true
	return slices.ContainsFunc(c.reads[fn.definition], func(g *function) bool { return !seen[g] && c.changing(g, seen) })
}
