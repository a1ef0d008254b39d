package spectest

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing/fstest"

	"pgregory.net/rapid"
)

// An AsmetaL draws small finite models, in which locations may be undef and rules may clash or abort.
type AsmetaL struct {
	T *rapid.T
	// vars are the numeric variables in scope, and count all that were made.
	vars  []string
	count int
}

func (g *AsmetaL) pick(options ...string) string { return rapid.SampledFrom(options).Draw(g.T, "") }

// fill replaces each %N, %B, %R and %F in a template by a number, a Boolean, a rule and a formula.
func (g *AsmetaL) fill(template string, depth int, formula func(int) string) string {
	parts := strings.Split(template, "%")
	for i, part := range parts[1:] {
		draw := map[byte]func(int) string{'N': g.number, 'B': g.boolean, 'R': g.rule, 'F': formula}[part[0]]
		parts[i+1] = draw(depth-1) + part[1:]
	}
	return strings.Join(parts, "")
}

func (g *AsmetaL) number(depth int) string {
	if depth <= 0 {
		return g.pick(slices.Concat([]string{"a", "b", "k", "0", "1", "2"}, g.vars, g.vars)...)
	}
	return g.fill(g.pick("%N", "%N", "((%N + %N) mod 3)", "((%N + 1) mod 3)", "cell(%N)", "abs(%N - %N)", "max(%N, %N)", "idiv(%N, %N)", "(%N + 1)",
		"(if %B then %N else %N endif)", "(switch %N case 0: %N case 1: %N endswitch)", "at({0 -> 2, 1 -> 0, 2 -> 1}, %N)", "size(seen) mod 3"), depth, nil)
}

func (g *AsmetaL) boolean(depth int) string {
	if depth <= 0 {
		return g.pick("p", "q", "m", "(a = 0)", "(b < k)", "true")
	}
	return g.fill(g.pick("%B", "(not %B)", "(%B and %B)", "(%B or %B)", "(%B implies %B)", "(%B xor %B)", "(%N = %N)", "(%N < %N)", "(%N > %N)",
		"isDef(%B)", "(exists $i in Small with cell($i) >= %N)", "(forall $i in seen with $i != %N)", "contains({%N, %N}, %N)"), depth, nil)
}

func (g *AsmetaL) rule(depth int) string {
	if depth <= 0 {
		return g.fill(g.pick("a := %N", "b := %N", "cell(%N) := %N", "p := %B", "q := %B", "r_put[a, %N]", "seen := including(seen, %N)"), 2, nil)
	}
	template := g.pick("%R", "par %R %R endpar", "seq %R %R endseq", "seq %R %R %R endseq", "if %B then %R else %R endif",
		"choose $ in Small with %B do %R", "forall $ in Small with $ = %N do %R", "let ($ = a) in %R endlet", "switch %N case 0: %R otherwise %R endswitch")
	if strings.Contains(template, "$") {
		g.count++
		name := fmt.Sprint("$v", g.count)
		defer func(outer []string) { g.vars = outer }(g.vars)
		template, g.vars = strings.ReplaceAll(template, "$", name), append(slices.Clip(g.vars), name)
	}
	return g.fill(template, depth, nil)
}

// CTL draws a formula of CTL.
func (g *AsmetaL) CTL(depth int) string {
	if depth <= 0 {
		return g.boolean(1)
	}
	return g.fill(g.pick("ag(%F)", "ag(%B implies %F)", "ax(%F)", "ex(%F)", "ef(%F)", "af(%F)", "eg(%F)", "aw(%B, %B)", "(not %F)", "(%F and %F)", "(%B iff %F)"), depth, g.CTL)
}

// LTL draws a formula of LTL.
func (g *AsmetaL) LTL(depth int) string {
	if depth <= 0 {
		return g.fill(g.pick("%B", "%B", "y(%B)", "o(%B)"), 1, nil)
	}
	return g.fill(g.pick("g(%F)", "g(%B implies %F)", "x(%F)", "x(%F)", "f(%F)", "u(%B, %B)", "v(%B, %F)", "(not %F)", "(%F or %F)"), depth, g.LTL)
}

// Model draws a model that has the given properties.
func (g *AsmetaL) Model(properties ...string) string {
	return g.fill(`asm m signature:
domain Small subsetof Integer
controlled a: Small controlled b: Small controlled cell: Small -> Small controlled seen: Powerset(Small)
controlled p: Boolean controlled q: Boolean monitored m: Boolean monitored k: Small
definitions:
domain Small = {0:2}
rule r_put($to in Small, $value in Small) = seq b := 1 $to := $value endseq
`+strings.Join(properties, "\n")+`
main rule r_main = %R
default init s0:
function a = 0 function p = true function seen = {} function cell($i in Small) = $i
function b = `+g.pick("1", "1", "k")+"\nfunction q = "+g.pick("false", "false", "m", "undef"), 4, nil)
}

// Files returns a file system of pairs of a name and a text.
func Files(pairs ...string) fstest.MapFS {
	fsys := fstest.MapFS{}
	for pair := range slices.Chunk(pairs, 2) {
		fsys[pair[0]] = &fstest.MapFile{Data: []byte(pair[1])}
	}
	return fsys
}

var importLine = regexp.MustCompile(`(?m)^import .*`)

// AsmetaLFile puts the header of the model m on the first line of a signature with its definitions.
func AsmetaLFile(text string) string {
	return "asm m " + strings.Join(importLine.FindAllString(text, -1), " ") + " signature: " + importLine.ReplaceAllString(text, "")
}
