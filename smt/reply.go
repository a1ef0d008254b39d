package smt

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/big"
	"strings"

	"github.com/blprove/blprove/internal/logic"
)

// An sexpr is an atom or a list in a solver's reply.
type sexpr struct {
	atom   string
	list   []sexpr
	isList bool
}

// The limits on one reply. A solver that babbles must not use up the memory.
const (
	maxReplyBytes = 16 << 20
	maxReplyDepth = 2000
)

type replyReader struct {
	in   *bufio.Reader
	room int
}

// readReply reads one S-expression, and no further than needed to see its end.
func readReply(in *bufio.Reader) (sexpr, error) {
	r := replyReader{in, maxReplyBytes}
	c, err := r.skip()
	if err != nil {
		return sexpr{}, err
	}
	return r.expr(c, 0)
}

func (r *replyReader) next() (byte, error) {
	if r.room--; r.room < 0 {
		return 0, errors.New("the reply is too long")
	}
	return r.in.ReadByte()
}

func isSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

// skip returns the first byte that is neither space nor comment.
func (r *replyReader) skip() (byte, error) {
	for comment := false; ; {
		c, err := r.next()
		if comment = c == ';' || comment && c != '\n'; err != nil || !comment && !isSpace(c) {
			return c, err
		}
	}
}

func (r *replyReader) expr(first byte, depth int) (sexpr, error) {
	switch {
	case depth > maxReplyDepth:
		return sexpr{}, errors.New("the reply is nested too deeply")
	case first == ')':
		return sexpr{}, errors.New(`the reply has a stray ")"`)
	case first != '(':
		return r.atom(first)
	}
	e := sexpr{isList: true}
	for {
		c, err := r.skip()
		if err != nil || c == ')' {
			return e, err
		}
		item, err := r.expr(c, depth+1)
		if err != nil {
			return e, err
		}
		e.list = append(e.list, item)
	}
}

func (r *replyReader) atom(first byte) (sexpr, error) {
	quoted := first == '"' || first == '|'
	text := []byte{first}
	for {
		c, err := r.next()
		switch {
		case errors.Is(err, io.EOF) && !quoted:
			return sexpr{atom: string(text)}, nil
		case err != nil:
			return sexpr{}, err
		case quoted && c == first:
			return sexpr{atom: string(text[1:])}, nil
		case !quoted && (isSpace(c) || c == '(' || c == ')'):
			return sexpr{atom: string(text)}, r.in.UnreadByte()
		}
		text = append(text, c)
	}
}

func (e sexpr) String() string {
	if !e.isList {
		return e.atom
	}
	parts := make([]string, len(e.list))
	for i, item := range e.list {
		parts[i] = item.String()
	}
	return "(" + strings.Join(parts, " ") + ")"
}

func (e sexpr) head() string {
	if len(e.list) == 0 {
		return e.atom
	}
	return e.list[0].atom
}

// brief quotes the start of a reply for a message.
func (e sexpr) brief() string { return fmt.Sprintf("%.300q", e.String()) }

// ErrIrrational is the cause of errors about a model that needs a number which is no fraction.
var ErrIrrational = errors.New("the solver's model has an irrational number")

// A valueReader turns the values of a model into literals.
type valueReader struct {
	b     *logic.Builder
	ctors map[string]*logic.Ctor
}

// value reads e as a literal. Bound holds what the enclosing lets have named.
func (v valueReader) value(e sexpr, bound map[string]*logic.Term) (*logic.Term, error) {
	head := e.head()
	switch {
	case !e.isList && bound[head] != nil:
		return bound[head], nil
	case !e.isList && (head == "true" || head == "false"):
		return v.b.Truth(head == "true"), nil
	case !e.isList && head != "" && strings.Trim(head, "0123456789.") == "":
		if x, ok := new(big.Rat).SetString(head); ok {
			return v.b.Number(x, logic.Real), nil
		}
	case head == "root-obj" || head == "witness" || head == "_":
		return nil, ErrIrrational
	case head == "as" && len(e.list) == 3:
		return v.value(e.list[1], bound)
	case head == "let" && len(e.list) == 3:
		return v.let(e, bound)
	default:
		return v.application(e, bound)
	}
	return nil, fmt.Errorf("%s is not a value", e.brief())
}

func (v valueReader) let(e sexpr, bound map[string]*logic.Term) (*logic.Term, error) {
	for _, pair := range e.list[1].list {
		if len(pair.list) != 2 {
			return nil, fmt.Errorf("%s is not a binding", pair.brief())
		}
		t, err := v.value(pair.list[1], bound)
		if err != nil {
			return nil, err
		}
		bound[pair.head()] = t // solvers never reuse a name within one value
	}
	return v.value(e.list[2], bound)
}

func (v valueReader) application(e sexpr, bound map[string]*logic.Term) (*logic.Term, error) {
	var args []*logic.Term
	numeric := true
	for i := 1; i < len(e.list); i++ {
		t, err := v.value(e.list[i], bound)
		if err != nil {
			return nil, err
		}
		args, numeric = append(args, t), numeric && t.Op == logic.OpNumber
	}
	switch c, head := v.ctors[e.head()], e.head(); {
	case head == "-" && numeric && len(args) == 1:
		return v.b.Sub(v.b.Int(0), args[0]), nil
	case head == "/" && numeric && len(args) == 2 && args[1].Num.Sign() != 0:
		return v.b.Divide(args[0], args[1]), nil
	case c != nil && len(c.Fields) == len(args):
		for i, s := range c.Fields {
			if args[i] = v.ofSort(args[i], s); args[i] == nil {
				return nil, fmt.Errorf("%s is ill-sorted", e.brief())
			}
		}
		return v.b.Construct(c, args...), nil
	}
	return nil, fmt.Errorf("%s is not a value", e.brief())
}

// ofSort returns the literal t as one of sort s, or nil if it is none.
func (v valueReader) ofSort(t *logic.Term, s *logic.Sort) *logic.Term {
	if s == logic.Int && t.Op == logic.OpNumber && t.Num.IsInt() {
		return v.b.ToInt(t)
	}
	if t.Sort != s {
		return nil
	}
	return t
}

// values reads the reply to a get-value for terms of the given sorts.
func (v valueReader) values(reply sexpr, sorts []*logic.Sort) (values []*logic.Term, err error) {
	defer logic.Recover(&err)
	if len(reply.list) != len(sorts) {
		return nil, fmt.Errorf("%s is not a list of %d values", reply.brief(), len(sorts))
	}
	for i, pair := range reply.list {
		if len(pair.list) != 2 {
			return nil, fmt.Errorf("%s is not a term and its value", pair.brief())
		}
		t, err := v.value(pair.list[1], map[string]*logic.Term{})
		if err != nil {
			return nil, err
		}
		if t = v.ofSort(t, sorts[i]); t == nil {
			return nil, fmt.Errorf("%s is not of sort %s", pair.list[1].brief(), sorts[i].Name)
		}
		values = append(values, t)
	}
	return values, nil
}
