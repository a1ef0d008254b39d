package syntax_test

import (
	"testing"

	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

func TestTerms(t *testing.T) {
	for text, want := range map[string]string{
		"a + b * c - d":                             "(- (+ a (* b c)) d)",
		"-a div 2":                                  "(div (- a) 2)",
		"not a = b and c or d":                      "(or (and (not (= a b)) c) d)",
		"a implies b implies c iff d":               "(iff (implies a (implies b c)) d)",
		"f'(x, 1.5)":                                "(primed f x 1.5)",
		"x in A | 0..N - 1":                         "(in x (union A (range 0 (- N 1))))",
		"p and forall a, b in T: q or r":            "(and p (quantify forall (group (binder a T) (binder b T)) (or q r)))",
		"if a then b elseif c then d endif":         "(if-term a b (if-term c d -))",
		"let x = 1: x + x":                          "(let-term x 1 (+ x x))",
		"M(_, a) choosing p where p != Me":          "(event (M _ a) (group p) (!= p Me))",
		"writes f(l) := v":                          "(event writes (f l) (group v) -)",
		"CT ≥ t\u00a0+ 2δ + ϵ ∧ x ≠ y":              "(and (>= CT (+ (+ t (* 2 delta)) epsilon)) (!= x y))",
		"ﬁrst ≤ −1 -- a comment, to the line's end": "(<= first (- 1))",
	} {
		tree, errs := syntax.ParseTerm(&source.File{Text: text})
		if len(errs) > 0 || tree.String() != want {
			t.Errorf("%s\n got %s %v\nwant %s", text, tree, errs, want)
		}
	}
}

func TestRules(t *testing.T) {
	for text, want := range map[string]string{
		"x := 1 f(a) := b M N(c)":                          "(block (update x 1) (update (f a) b) call M (call N c))",
		"if a then skip elseif b then M else x := y endif": "(block (if a (block (block)) (block (if b (block call M) (block (update x y))))))",
		"choose p satisfying g M ifnone N endchoose":       "(block (choose (group (binder p -)) g (block call M) (block call N)))",
		"forall a in T let v = a on := v endlet endforall": "(block (forall (group (binder a T)) - (block (let v a (block (update on v))))))",
	} {
		decls, errs := syntax.Parse(&source.File{Text: "module M " + text})
		if len(errs) > 0 || decls[0].(*syntax.Module).Body.String() != want {
			t.Errorf("%s\n got %s %v\nwant %s", text, decls[0].(*syntax.Module).Body, errs, want)
		}
	}
}
