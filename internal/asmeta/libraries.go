package asmeta

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/source"
)

// declaresBuiltins reports whether a base name in lower case is that of a library whose stock file only
// declares what ASMETA computes itself.
func declaresBuiltins(base string) bool {
	return base == "standardlibrary" || base == "ctllibrary" || base == "ltllibrary"
}

var stockDomains = wordSet("Any D D1 D2 D3 D4 D5 D6 D7 D8 D9 Complex Real Integer Natural Char String Boolean Undef Agent Reserve")

// dropBuiltins leaves of such a library what a project has added to it, or has given a meaning of its own.
func dropBuiltins(f *file) {
	f.domains = slices.DeleteFunc(f.domains, func(d *domain) bool { return stockDomains[d.text] })
	f.functions = slices.DeleteFunc(f.functions, func(fn *function) bool {
		stock := fn.role == static || fn.text == "self" || fn.text == "result" || fn.text == "program" || strings.HasPrefix(fn.text, "currTime")
		return stock && signatures(fn.text) != nil && !defines(f, fn)
	})
}

// defines compares types as they are written, since it comes before they are resolved.
func defines(f *file, fn *function) bool {
	return slices.ContainsFunc(f.definitions, func(d *definition) bool {
		written := describe(typesOf(d.params))
		return d.text == fn.text && (written == describe(fn.params) || written == "Prod("+describe(fn.params)+")")
	})
}

func isEmpty(f *file) bool {
	imports := slices.ContainsFunc(f.imports, func(imp *importDecl) bool { return imp.file != nil })
	return !imports && len(f.domains)+len(f.functions)+len(f.extents)+len(f.definitions)+len(f.macros)+len(f.properties) == 0
}

// timeIdentity is the same for all copies of one time library, which the modules of a model may each have.
func timeIdentity(text *source.File) string {
	return "\x00" + strings.ReplaceAll(text.Text, "\r", "")
}
