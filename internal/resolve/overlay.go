package resolve

import (
	"slices"

	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/source"
	"github.com/blprove/blprove/internal/syntax"
)

// edit applies the redefinitions, then the repairs' patches, then the settings.
func (r *resolver) edit(decls []syntax.Decl) []syntax.Decl {
	var flat []syntax.Decl
	var patches []syntax.Patch
	for _, d := range decls {
		repair, ok := d.(*syntax.Repair)
		if !ok {
			flat = append(flat, d)
			continue
		}
		on := !r.opts.AsPrinted && !slices.Contains(r.opts.Defects, repair.Name)
		r.m.Repairs = append(r.m.Repairs, &asm.Repair{Pos: repair.Pos, Name: repair.Name, Text: repair.Text, Applied: on})
		if on {
			flat, patches = append(flat, repair.Decls...), append(patches, repair.Patches...)
		}
	}
	flat = r.redefine(flat)
	for i := 0; i < len(patches) && !r.oversized; i++ {
		r.patch(flat, patches[i])
	}
	for _, d := range flat {
		if f, ok := d.(*syntax.Function); ok && f.Keyword == syntax.KwConst {
			r.m.Constants = append(r.m.Constants, f.Name)
			r.set(f)
		}
	}
	return flat
}

// redefine puts each redefinition in the place of the declaration before it.
func (r *resolver) redefine(decls []syntax.Decl) []syntax.Decl {
	var kept []syntax.Decl
	place := map[string]int{}
	for _, d := range decls {
		head := d.Head()
		keyword, again := redefinable(d)
		i, known := place[string(keyword)+" "+head.Name]
		switch {
		case !again:
			place[string(keyword)+" "+head.Name] = len(kept)
			kept = append(kept, d)
		case !known:
			r.errs.Add(head.Pos, "there is no earlier %s %s to redefine", keyword, head.Name)
		default:
			if f, ok := d.(*syntax.Function); ok && f.Result == nil {
				f.Result = kept[i].(*syntax.Function).Result
			}
			kept[i] = d
		}
	}
	return kept
}

func redefinable(d syntax.Decl) (keyword syntax.Keyword, again bool) {
	switch d := d.(type) {
	case *syntax.Macro:
		return "macro", d.Redefine
	case *syntax.Function:
		return d.Keyword, d.Redefine
	}
	return "", false
}

func (r *resolver) set(f *syntax.Function) {
	text, ok := r.opts.Set[f.Name]
	if !ok {
		return
	}
	term, errs := syntax.ParseTerm(&source.File{Name: "--set " + f.Name, Text: text})
	if r.errs.Merge(errs); len(errs) == 0 {
		f.Value = term
	}
}

func (r *resolver) patch(decls []syntax.Decl, p syntax.Patch) {
	var known []string
	for _, d := range decls {
		body := bodyOf(d)
		if body == nil {
			continue
		}
		if known = append(known, d.Head().Name); d.Head().Name != p.Target.Name {
			continue
		}
		rw := rewriter{patch: p, room: MaxExpansion}
		*body = rw.rewrite(*body)
		if r.oversized = rw.room < 0; r.oversized {
			r.errs.Add(p.Old.Pos, "the repairs make %s larger than the limit of %d terms and rules", p.Target.Name, MaxExpansion)
		} else if rw.matches == 0 {
			r.errs.Add(p.Old.Pos, "this does not occur in %s", p.Target.Name)
		}
		return
	}
	r.errs.Add(p.Target.Pos, "there is no module, macro or definition %s%s", p.Target.Name, source.Suggest(p.Target.Name, known))
}

func bodyOf(d syntax.Decl) **syntax.Node {
	switch d := d.(type) {
	case *syntax.Module:
		return &d.Body
	case *syntax.Macro:
		return &d.Body
	case *syntax.Function:
		if d.Value != nil {
			return &d.Value
		}
	}
	return nil
}

type rewriter struct {
	patch   syntax.Patch
	matches int
	// room counts down the nodes of the result, since patches of patches can double it each time.
	room int
}

// rewrite returns a copy of n with the patch applied. It does not look into what it put in.
func (rw *rewriter) rewrite(n *syntax.Node) *syntax.Node {
	if rw.room--; n == nil || rw.room < 0 {
		return n
	}
	old := asRules(rw.patch.Old)
	if rw.patch.Old.Kind != syntax.Block && syntax.Equal(n, rw.patch.Old) {
		rw.matches++
		return rw.patch.New
	}
	out := *n
	out.Kids = nil
	for rest := n.Kids; len(rest) > 0; {
		if n.Kind == syntax.Block && len(old) > 0 && len(old) <= len(rest) && slices.EqualFunc(rest[:len(old)], old, syntax.Equal) {
			rw.matches++
			out.Kids, rest = append(out.Kids, asRules(rw.patch.New)...), rest[len(old):]
		} else {
			out.Kids, rest = append(out.Kids, rw.rewrite(rest[0])), rest[1:]
		}
	}
	return &out
}

// asRules reads a side of a patch as rules. Macro calls and conditionals parse as terms too.
func asRules(n *syntax.Node) []*syntax.Node {
	if n == nil || n.Kind == syntax.Block {
		return kids(n)
	}
	rule := *n
	switch n.Kind {
	case syntax.Name:
		rule.Kind = syntax.Call
	case syntax.IfTerm:
		branch := func(b *syntax.Node) *syntax.Node {
			if b == nil {
				return nil
			}
			return &syntax.Node{Pos: b.Pos, Kind: syntax.Block, Kids: asRules(b)}
		}
		rule.Kind, rule.Kids = syntax.If, []*syntax.Node{n.Kids[0], branch(n.Kids[1]), branch(n.Kids[2])}
	}
	return []*syntax.Node{&rule}
}

func kids(n *syntax.Node) []*syntax.Node {
	if n == nil {
		return nil
	}
	return n.Kids
}
