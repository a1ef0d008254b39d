package check

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// A checker resolves the names of a model, and checks its types.
type checker struct {
	*Model
	*scope
	errs source.Errors
	// bound lists the variables in scope, the innermost last.
	bound []*syntax.Variable
	// reads holds the functions that each definition applies; reading is the definition being checked.
	reads   map[*syntax.Definition][]*syntax.Function
	reading *syntax.Definition
	// inScenario lets rules update monitored functions.
	inScenario    bool
	inTimeLibrary bool
}

func (m *Model) check() source.Errors {
	c := &checker{Model: m, reads: map[*syntax.Definition][]*syntax.Function{}}
	m.predefined = map[string]*syntax.Domain{"D": syntax.Any}
	for _, d := range []*syntax.Domain{
		syntax.Any, syntax.Undef, syntax.Boolean, syntax.Integer, syntax.Natural, syntax.Real, syntax.Complex, syntax.String, syntax.Char,
		syntax.Predefined("Agent", syntax.AbstractDomain), syntax.Predefined("Reserve", syntax.AbstractDomain),
	} {
		m.predefined[d.Text] = d
	}
	for _, digit := range "123456789" {
		m.predefined["D"+string(digit)] = syntax.Any
	}
	m.mentioned = map[string]bool{}
	scopes := map[*syntax.File]*scope{}
	for _, f := range m.Files {
		c.scope = newScope(f, scopes)
		scopes[f] = c.scope
		c.inTimeLibrary = strings.HasPrefix(f.Text, "TimeLibrary")
		c.signature(f)
		c.definitions(f)
	}
	m.scope = c.scope
	if len(c.errs) == 0 {
		c.warn()
	}
	return c.errs
}

func (c *checker) resolve(d *syntax.Domain) *syntax.Domain {
	if d.Kind != syntax.NamedDomain {
		if d.Kind >= syntax.ProdDomain {
			c.resolveAll(d.Args)
		}
		return d
	}
	// A model may declare a library domain again, as it must if it does not import the library.
	switch own, known := c.domains[d.Text], c.predefined[d.Text]; {
	case own != nil && (known == nil || own.Kind != known.Kind):
		return own
	case known != nil:
		return known
	}
	c.errs.Add(d.Pos, "there is no domain %s%s", d.Text, source.Suggest(d.Text, append(keys(c.domains), keys(c.predefined)...)))
	return syntax.Any
}

func (c *checker) resolveAll(domains []*syntax.Domain) {
	for i, d := range domains {
		domains[i] = c.resolve(d)
	}
}

func (c *checker) resolveParams(params []*syntax.Variable) {
	for _, v := range params {
		v.Type = c.resolve(v.Type)
	}
}

func (c *checker) signature(f *syntax.File) {
	literals := map[string]bool{}
	for _, d := range f.Domains {
		if c.domains[d.Text] != d {
			c.errs.Add(d.Pos, "the domain %s is declared twice", d.Text)
		}
		for _, l := range d.Literals {
			if literals[l.Text] {
				c.errs.Add(l.Pos, "%s is a literal of %s already", l.Text, c.literals[l.Text])
			}
			literals[l.Text] = true
		}
		c.resolveAll(d.Args)
		if d.Kind == syntax.ConcreteDomain && syntax.ExtentOf(d.Args[0], d, 0) > syntax.MaxNesting {
			c.errs.Add(d.Pos, "the domain %s is made of itself, or of more than the limit of %d domains", d.Text, syntax.MaxNesting)
			d.Args[0] = syntax.Any
		}
	}
	for _, fn := range f.Functions {
		c.resolveAll(fn.Params)
		fn.Result = c.resolve(fn.Result)
	}
	for _, fn := range f.Functions {
		if first := nearest(c.functions[fn.Text], (*syntax.Function).Parameters, fn.Params); first != fn && first != nil {
			c.errs.Add(fn.Pos, "the function %s is declared twice", fn.Text)
		}
	}
	for _, m := range f.Macros {
		c.resolveParams(m.Params)
	}
	for _, m := range f.Macros {
		if first := nearest(c.macros[m.Text], (*syntax.Macro).Parameters, m.Parameters()); first != m && first != nil {
			c.errs.Add(m.Pos, "the rule %s is defined twice", m.Text)
		}
	}
}

func (c *checker) definitions(f *syntax.File) {
	for _, d := range f.Extents {
		c.extent(d, true)
	}
	for _, d := range f.Definitions {
		if fn := c.define(d, true); fn != nil && fn.Role != syntax.Static && fn.Role != syntax.Derived {
			c.errs.Add(d.Pos, "%s is %s; give its initial value under \"default init\"", fn.Text, fn.Role)
		}
	}
	for _, m := range f.Macros {
		c.bound = m.Params
		c.rule(m.Body)
	}
	c.bound = nil
	if f.Main != nil && len(f.Main.Params) > 0 {
		c.errs.Add(f.Main.Pos, "the main rule cannot have parameters")
	}
	for _, p := range f.Properties {
		c.property(p)
	}
	for _, block := range f.Inits {
		used := f == c.Root && block == f.Start
		for _, d := range block.Extents {
			c.extent(d, used)
		}
		for _, d := range block.Values {
			c.define(d, used)
		}
		for _, p := range block.Programs {
			p.Agents = c.resolve(p.Agents)
			c.rule(p.Call)
		}
	}
}

func (c *checker) property(p *syntax.Property) {
	for _, n := range p.Over {
		if c.domains[n.Text] == nil && c.predefined[n.Text] == nil && c.functions[n.Text] == nil && c.macros[n.Text] == nil && library[n.Text] == nil {
			c.errs.Add(n.Pos, "there is no function, domain or rule %s%s", n.Text, source.Suggest(n.Text, keys(c.functions)))
		}
	}
	for _, t := range p.Terms {
		c.expect(t, syntax.Boolean)
	}
}

// extent checks the definition of a domain, and records it if it is used.
func (c *checker) extent(def *syntax.Definition, used bool) {
	d := c.resolve(&syntax.Domain{Name: def.Name})
	if d.Kind != syntax.ConcreteDomain && d.Kind != syntax.AbstractDomain {
		c.errs.Add(def.Pos, "the members of %s cannot be defined", def.Text)
		return
	}
	c.expect(def.Body, syntax.Structure(syntax.SetDomain, d))
	if used && d.Extent != nil {
		c.errs.Add(def.Pos, "the domain %s is defined twice", def.Text)
	} else if used {
		d.Extent = def.Body
	}
}

// define checks the definition or initial value of a function, and records it if it is used.
func (c *checker) define(d *syntax.Definition, used bool) *syntax.Function {
	c.resolveParams(d.Params)
	fn := c.overload(d.Text, syntax.TypesOf(d.Params))
	if fn == nil {
		c.noFunction(d.Name, syntax.TypesOf(d.Params))
		return nil
	}
	c.bound, c.reading = d.Params, d
	c.expect(d.Body, fn.Result)
	c.bound, c.reading = nil, nil
	if used && fn.Definition != nil {
		c.errs.Add(d.Pos, "%s is defined twice", d.Text)
	} else if used {
		fn.Definition = d
	}
	return fn
}

// warn reports what ASMETA rejects, although its meaning is plain.
func (c *checker) warn() {
	for _, f := range c.Files {
		if base := filepath.Base(f.Pos.Name()); strings.TrimSuffix(base, filepath.Ext(base)) != f.Text {
			c.Warnings.Add(f.Pos, "%s is in the file %s; ASMETA needs the two names to be the same", f.Text, base)
		}
		for _, fn := range f.Functions {
			if fn.Definition == nil || fn.Role != syntax.Static && fn.Role != syntax.Derived {
				continue
			}
			if dynamic := c.changing(fn, map[*syntax.Function]bool{}); dynamic && fn.Role == syntax.Static {
				c.Warnings.Add(fn.Pos, "the static function %s depends on the state; ASMETA needs it to be derived", fn.Text)
			} else if !dynamic && fn.Role == syntax.Derived {
				c.Warnings.Add(fn.Pos, "the derived function %s does not depend on the state; ASMETA needs it to be static", fn.Text)
			}
		}
	}
}

func (c *checker) changing(fn *syntax.Function, seen map[*syntax.Function]bool) bool {
	if fn.Role != syntax.Static && fn.Role != syntax.Derived {
		return true
	} else if fn.Definition == nil {
		return false
	}
	seen[fn] = true
	return slices.ContainsFunc(c.reads[fn.Definition], func(g *syntax.Function) bool { return !seen[g] && c.changing(g, seen) })
}
