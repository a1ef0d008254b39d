package check

import (
	"slices"
	"strings"

	"github.com/blprove/blprove/internal/asmeta/syntax"
	"github.com/blprove/blprove/internal/source"
)

// declaresBuiltins reports whether a base name in lower case is that of a library whose stock file only
// declares what ASMETA computes itself.
func declaresBuiltins(base string) bool {
	return base == "standardlibrary" || base == "ctllibrary" || base == "ltllibrary"
}

var stockDomains = syntax.WordSet("Any D D1 D2 D3 D4 D5 D6 D7 D8 D9 Complex Real Integer Natural Char String Boolean Undef Agent Reserve")

var stockLocations = syntax.WordSet("result self program currTimeNanosecs currTimeMillisecs currTimeSecs")

// dropBuiltins leaves of such a library what a project has added to it, or has given a meaning of its own.
func dropBuiltins(f *syntax.File) {
	f.Domains = slices.DeleteFunc(f.Domains, func(d *syntax.Domain) bool { return stockDomains[d.Text] })
	f.Functions = slices.DeleteFunc(f.Functions, func(fn *syntax.Function) bool {
		if defines(f, fn) {
			return false
		}
		// Only ASMETA itself could compute a static function that has arguments and no definition.
		return fn.Role == syntax.Static && len(fn.Params) > 0 || stockLocations[fn.Text]
	})
}

// defines compares types as they are written, since it comes before they are resolved.
func defines(f *syntax.File, fn *syntax.Function) bool {
	return slices.ContainsFunc(f.Definitions, func(d *syntax.Definition) bool {
		written := syntax.Describe(syntax.TypesOf(d.Params))
		return d.Text == fn.Text && (written == syntax.Describe(fn.Params) || written == "Prod("+syntax.Describe(fn.Params)+")")
	})
}

func isEmpty(f *syntax.File) bool {
	imports := slices.ContainsFunc(f.Imports, func(imp *syntax.Import) bool { return imp.File != nil })
	return !imports && len(f.Domains)+len(f.Functions)+len(f.Extents)+len(f.Definitions)+len(f.Macros)+len(f.Properties) == 0
}

// timeIdentity is the same for all copies of one time library, which the modules of a model may each have.
func timeIdentity(text *source.File) string {
	return "\x00" + strings.ReplaceAll(text.Text, "\r", "")
}
