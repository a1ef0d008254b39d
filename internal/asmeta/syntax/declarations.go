package syntax

import "slices"

// IsInput reports whether the environment gives fn its values.
func (fn *Function) IsInput() bool { return fn.Role == Monitored || fn.Role == Shared }

// Gives reports whether importing f, as imp does, is meant to bring in a name.
func (imp *Import) Gives(text string) bool {
	has := func(names []Name) bool {
		return slices.ContainsFunc(names, func(n Name) bool { return n.Text == text })
	}
	return (imp.Only == nil || has(imp.Only)) && (imp.File.ExportsAll || has(imp.File.Exports))
}

// Parameters returns the types of the arguments.
func (fn *Function) Parameters() []*Domain { return fn.Params }

// Parameters returns the types of the arguments.
func (m *Macro) Parameters() []*Domain { return TypesOf(m.Params) }

// TypesOf returns the types of some variables.
func TypesOf(vars []*Variable) []*Domain {
	types := make([]*Domain, len(vars))
	for i, v := range vars {
		types[i] = v.Type
	}
	return types
}

// Names reports whether fn is the name of an element of an abstract domain.
func (fn *Function) Names() bool {
	return fn.Role == Static && fn.Definition == nil && len(fn.Params) == 0 && fn.Result.Base().Kind == AbstractDomain
}
