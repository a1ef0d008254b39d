package asm

import "slices"

// Parameter reports whether f is a free constant that is always a number.
func (f *Function) Parameter() bool {
	return f.Role == Static && len(f.Params) == 0 && RealType.Covers(f.Result)
}

// ConstantsOf lists the static functions that t reads, looking through derived functions.
func ConstantsOf(t Term) []*Function {
	var found []*Function
	w := Walker{OnTerm: func(p *Term) {
		read, ok := (*p).(*Read)
		if ok && read.Func.Role == Static && !slices.Contains(found, read.Func) {
			found = append(found, read.Func)
		}
	}}
	w.Term(&t)
	return found
}

// OnlyParameters reports whether the value of t follows from those of the parameters, whatever the rest of the instance.
func OnlyParameters(t Term) bool {
	var variables, bound []*Variable
	only := NeedsOf(t) == 0
	w := Walker{OnTerm: func(p *Term) {
		switch t := (*p).(type) {
		case *Read:
			only = only && t.Func.Parameter()
		case *Quantified:
			only = false
		case *Variable:
			variables = append(variables, t)
		case *Binding:
			bound = append(bound, t.Var)
		case *Use:
			bound = append(bound, t.Derived.Params...)
		}
	}}
	w.Term(&t)
	return only && !slices.ContainsFunc(variables, func(v *Variable) bool { return !slices.Contains(bound, v) })
}
