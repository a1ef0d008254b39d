package sim

import (
	"math/big"

	"github.com/blprove/blprove/internal/asm"
)

// An operand is what narrowing knows of a value: all of it, that it is a subject plus an offset, or only a type.
type operand struct {
	// value is nil unless it is known.
	value asm.Value
	// subject is the narrower of the subject, or nil. To any other the value is unknown. The offset is whole.
	subject *narrower
	offset  *big.Rat
	// within has the value, if that is not known.
	within asm.Type
}

var unknown = operand{within: asm.AnyType}

// known returns the values of operands, if all have one.
func known(operands []operand) (values []asm.Value, ok bool) {
	for _, x := range operands {
		if x.value == nil {
			return nil, false
		}
		values = append(values, x.value)
	}
	return values, true
}

// compared returns exactly the values of x's subject for which "x op y" is true.
func (x operand) compared(op asm.Op, y asm.Value) integers {
	number, ok := y.(asm.Number)
	if !ok {
		return allIf(op == asm.Ne)
	}
	return solutions(op, arithmetic(asm.Sub, number.Rat, x.offset))
}

// inside returns exactly the values of x's subject for which x is among some numbers, which may be nil.
func (x operand) inside(numbers *asm.Numbers) integers {
	if numbers == nil || numbers.Real {
		return allIf(numbers != nil)
	}
	back := func(end *big.Int) *big.Int {
		if end == nil {
			return nil
		}
		return new(big.Int).Sub(end, x.offset.Num())
	}
	return between(back(numbers.Lo), back(numbers.Hi))
}

// shifted returns "x op y", for + or -.
func (x operand) shifted(op asm.Op, y operand) operand {
	k, ok := y.value.(asm.Number)
	if x.subject == nil || !ok || !k.Rat.IsInt() {
		return unknown
	}
	return operand{subject: x.subject, offset: arithmetic(op, x.offset, k.Rat), within: asm.IntType}
}

// A partialEnv binds variables to operands, inside an Env.
type partialEnv struct {
	known *Env
	last  *partialBinding
}

type partialBinding struct {
	variable *asm.Variable
	operand  operand
	outer    *partialBinding
}

func (env partialEnv) bind(v *asm.Variable, x operand) partialEnv {
	return partialEnv{env.known, &partialBinding{v, x, env.last}}
}

func (env partialEnv) bindAll(vars []*asm.Variable, operands []operand) partialEnv {
	for i, v := range vars {
		env = env.bind(v, operands[i])
	}
	return env
}

func (env partialEnv) bindValues(vars []*asm.Variable, values []asm.Value) partialEnv {
	for i, v := range vars {
		env = env.bind(v, operand{value: values[i]})
	}
	return env
}

func (env partialEnv) lookup(v *asm.Variable) operand {
	for b := env.last; b != nil; b = b.outer {
		if b.variable == v {
			return b.operand
		}
	}
	return operand{value: env.known.lookup(v)}
}

// prime goes to the state after the step, if asked to, and returns the way back.
func (n *narrower) prime(primed bool) (back func()) {
	before := n.e.prime(primed)
	return func() { n.e.state = before }
}

func (n *narrower) operands(ts []asm.Term, env partialEnv) []operand {
	operands := make([]operand, len(ts))
	for i, t := range ts {
		operands[i] = n.operand(t, env)
	}
	return operands
}

// operand evaluates t as far as it is known.
func (n *narrower) operand(t asm.Term, env partialEnv) operand {
	switch t := t.(type) {
	case *asm.Literal, asm.Me, asm.Now:
		return operand{value: n.e.term(t, nil)}
	case *asm.Variable:
		return env.lookup(t)
	case *asm.Read:
		if args, ok := known(n.operands(t.Args, env)); ok {
			defer n.prime(t.Primed)()
			return operand{value: n.e.readAt(t.Func, args)}
		}
	case *asm.Use:
		if args, ok := known(n.operands(t.Args, env)); ok {
			defer n.prime(t.Primed)()
			return operand{value: n.e.use(t.Derived, args)}
		}
	case *asm.Operation:
		return n.computed(t, n.operands(t.Args, env))
	case *asm.Conditional:
		switch condition := n.operand(t.If, env).value; {
		case isTrue(condition):
			return n.operand(t.Then, env)
		case condition != nil:
			return n.operand(t.Else, env)
		}
	case *asm.Binding:
		return n.operand(t.Body, env.bind(t.Var, n.operand(t.Value, env)))
	}
	return unknown
}

func (n *narrower) computed(t *asm.Operation, args []operand) operand {
	switch values, ok := known(args); {
	case ok:
		return operand{value: n.e.operation(t, values)}
	case t.Op == asm.Add && args[0].value != nil:
		return args[1].shifted(asm.Add, args[0])
	case t.Op == asm.Add || t.Op == asm.Sub:
		return args[0].shifted(t.Op, args[1])
	}
	return unknown
}
