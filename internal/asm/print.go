package asm

import (
	"fmt"
	"strings"
)

// The binding strengths of the language, loosest first.
const (
	precBinder = iota
	precIff
	precImplies
	precOr
	precAnd
	precNot
	precCompare
	precAdd
	precMul
	precAtom
)

var precedence = map[Op]int{
	Iff: precIff, Implies: precImplies, Or: precOr, And: precAnd,
	Eq: precCompare, Ne: precCompare, Lt: precCompare, Le: precCompare, Gt: precCompare, Ge: precCompare,
	Add: precAdd, Sub: precAdd, Mul: precMul, Divide: precMul, Div: precMul, Mod: precMul,
}

// Format writes t in the language, so that it can be read back.
func Format(t Term) string { return operand(t, precBinder) }

func operand(t Term, least int) string {
	text, prec := format(t)
	if prec < least {
		return "(" + text + ")"
	}
	return text
}

func format(t Term) (string, int) {
	switch t := t.(type) {
	case *Literal:
		if n, ok := t.Value.(Number); ok && !n.Rat.IsInt() {
			return n.String(), precMul
		}
		return t.Value.String(), precAtom
	case *Variable:
		return t.Name, precAtom
	case Me:
		return "Me", precAtom
	case Now:
		return "CT", precAtom
	case Changed:
		return "changed", precAtom
	case Consistent:
		return "consistent", precAtom
	case *Read:
		return application(t.Func.Name, t.Primed, t.Args), precAtom
	case *Use:
		return application(t.Derived.Name, t.Primed, t.Args), precAtom
	case *Operation:
		return formatOperation(t)
	case *Member:
		return operand(t.Term, precAdd) + " in " + t.Type.String(), precCompare
	case *Conditional:
		return fmt.Sprintf("if %s then %s else %s endif", Format(t.If), Format(t.Then), Format(t.Else)), precAtom
	case *Quantified:
		word := "exists "
		if t.Forall {
			word = "forall "
		}
		return word + FormatBinders(t.Vars) + ": " + Format(t.Body), precBinder
	case *Binding:
		return fmt.Sprintf("let %s = %s: %s", t.Var.Name, Format(t.Value), Format(t.Body)), precBinder
	case *Occurs:
		return formatPattern(t.Pattern), precBinder
	}
	panic(fmt.Sprintf("asm: unknown term %T", t))
}

func formatOperation(t *Operation) (string, int) {
	prec, infix := precedence[t.Op]
	switch {
	case t.Op == Not:
		return "not " + operand(t.Args[0], precAtom), precNot
	case t.Op == MakeList && len(t.Args) == 0:
		return "list()", precAtom
	case t.Op == Nth:
		if name := map[string]string{"1": "First", "2": "Second"}[Format(t.Args[1])]; name != "" {
			return application(name, false, t.Args[:1]), precAtom
		}
	}
	if !infix {
		return application(string(t.Op), false, t.Args), precAtom
	}
	parts := make([]string, len(t.Args))
	for i, a := range t.Args {
		least := prec + 1
		if t.Op == And || t.Op == Or || i == 0 && prec >= precAdd {
			least = prec
		}
		parts[i] = operand(a, least)
	}
	return strings.Join(parts, " "+string(t.Op)+" "), prec
}

func application(name string, primed bool, args []Term) string {
	if primed {
		name += "'"
	}
	if len(args) == 0 {
		return name
	}
	parts := make([]string, len(args))
	for i, a := range args {
		parts[i] = Format(a)
	}
	return name + "(" + strings.Join(parts, ", ") + ")"
}

// FormatBinders writes variables as "a, b in T, c in U".
func FormatBinders(vars []*Variable) string {
	parts := make([]string, len(vars))
	for i, v := range vars {
		parts[i] = v.Name
		if i+1 == len(vars) || vars[i+1].Type.String() != v.Type.String() {
			parts[i] += " in " + v.Type.String()
		}
	}
	return strings.Join(parts, ", ")
}

func formatPattern(p *Pattern) string {
	vars := make([]Term, len(p.Vars))
	for i, v := range p.Vars {
		vars[i] = v
	}
	var text string
	switch s := p.Source; s.Kind {
	case Ran:
		text = application(s.Macro.Name, false, vars)
	case Chose:
		n := len(s.Macro.Params)
		text = application(s.Macro.Name, false, vars[:n]) + " choosing " + strings.Trim(application("", false, vars[n:]), "()")
	case WasRead:
		text = "reads " + application(s.Func.Name, false, vars)
	case WasWritten:
		n := len(vars) - 1
		text = "writes " + application(s.Func.Name, false, vars[:n]) + " := " + Format(vars[n])
	}
	return text + " where " + Format(p.Where)
}
