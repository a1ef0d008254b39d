package synth

import (
	"context"
	"math/big"
	"strings"

	"github.com/blprove/blprove/encode"
	"github.com/blprove/blprove/internal/asm"
	"github.com/blprove/blprove/internal/linear"
	"github.com/blprove/blprove/internal/logic"
)

// An Inequality compares a sum of multiples of parameters, or of their products, with a number.
type Inequality struct {
	// Coefficients has keys such as "A" and "A * B".
	Coefficients map[string]*big.Rat
	Relation     asm.Op
	Bound        *big.Rat
}

// Data is a solution for programs to read.
type Data struct {
	// Clauses are all true where the condition is, and each is where one of its inequalities is.
	Clauses [][]Inequality
	// Regions has the inequalities that bound each region.
	Regions [][]Inequality
	// Plot is nil unless the condition fits the plane of two parameters, and all borders are straight.
	Plot *Plot
}

// Tabulate returns a solution as data, or nil if its comparisons are not those of polynomials.
func (p *Problem) Tabulate(s *Solution) *Data {
	data, err := p.tabulate(s)
	if err != nil {
		return nil
	}
	return data
}

func (p *Problem) tabulate(s *Solution) (data *Data, err error) {
	defer logic.Recover(&err)
	// It needs no solver, and a partial answer gets its data after time is up.
	e, err := p.vocabulary(context.Background())
	if err != nil {
		return nil, err
	}
	data = &Data{}
	if plane := p.plane(s.Condition); plane != nil {
		data.Plot = plane.plot(e, s)
	}
	for _, c := range s.clauses {
		data.Clauses = append(data.Clauses, p.inequalities(e, c))
	}
	for _, r := range s.Regions {
		data.Regions = append(data.Regions, p.inequalities(e, r.outside.opposites()))
	}
	return data, nil
}

// at evaluates terms about the parameters. Those past the given values are 0.
func (p *Problem) at(e *encode.Encoding, values ...*big.Rat) func(*logic.Term) *logic.Term {
	b, constants := e.System().B, p.constants(e)
	return b.Rewriter(func(f *logic.Func, _ []*logic.Term) *logic.Term {
		for i, v := range values {
			if constants[i].Func == f {
				return b.Number(v, f.Result)
			}
		}
		return b.Default(f.Result)
	}).Rewrite
}

func (p *Problem) inequalities(e *encode.Encoding, comparisons []asm.Term) []Inequality {
	all := []Inequality{}
	for _, t := range comparisons {
		o := t.(*asm.Operation)
		borders, err := linear.Borders(formula(e, asm.Apply(asm.Ge, o.Args...)), p.at(e), p.constants(e))
		if err != nil || len(borders) != 1 {
			logic.Abort(linear.ErrNotLinear)
		}
		q := Inequality{map[string]*big.Rat{}, o.Op, new(big.Rat).Neg(borders[0].Offset())}
		for m, coefficient := range borders[0].Sum {
			var factors []string
			for _, i := range m.Factors() {
				factors = append(factors, p.Parameters[i].Name)
			}
			if m != linear.One {
				q.Coefficients[strings.Join(factors, " * ")] = coefficient
			}
		}
		all = append(all, q)
	}
	return all
}
