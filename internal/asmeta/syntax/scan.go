package syntax

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/blprove/blprove/internal/source"
)

type tokenKind uint8

const (
	tokEnd tokenKind = iota
	// tokWord is a name, and tokMark a reserved word or punctuation.
	tokWord
	tokMark
	tokVariable
	tokNumber
	tokString
	tokChar
)

type token struct {
	kind tokenKind
	text string
	pos  source.Pos
	// start and end are offsets into the scanner's text.
	start, end int
}

func (t token) String() string {
	if t.kind == tokEnd {
		return "the end of the file"
	}
	return fmt.Sprintf("%.40q", t.text)
}

// WordSet returns the words of a text as a set.
func WordSet(words string) map[string]bool {
	set := map[string]bool{}
	for w := range strings.FieldsSeq(words) {
		set[w] = true
	}
	return set
}

var (
	reserved = WordSet(`asm module import export signature definitions domain function rule macro turbo main init default
		invariant over static derived dynamic controlled monitored shared out local abstract enum anydomain subsetof
		skip par endpar seq endseq if then else endif switch case otherwise endswitch let in endlet forall choose with do
		ifnone extend while whilerec iterate enditerate exists exist true false undef
		CTLSPEC LTLSPEC INVAR JUSTICE COMPASSION ctlspec ltlspec invar justice compassion`)
	pairs = WordSet(":= -> != <= >= ..")
)

// maxNumberLength keeps exact arithmetic quick.
const maxNumberLength = 400

// A scanner reads tokens on demand, since a path is not made of tokens.
type scanner struct {
	text []rune
	at   int
	pos  source.Pos
}

// fail stops the reading of a file at its first syntax error.
func fail(pos source.Pos, format string, args ...any) {
	panic(source.Error{Pos: pos, Msg: fmt.Sprintf(format, args...)})
}

// Catch returns what work panics with, if that is an E. Errors unwind the deep recursions of this package that way.
func Catch[E error](work func()) (caught *E) {
	defer func() {
		if r := recover(); r != nil {
			e, ok := r.(E)
			if !ok {
				panic(r)
			}
			caught = &e
		}
	}()
	work()
	return nil
}

func (s *scanner) peek(n int) rune {
	if s.at+n < len(s.text) {
		return s.text[s.at+n]
	}
	return -1
}

func (s *scanner) advance(n int) {
	for range n {
		s.pos.Col++
		if s.peek(0) == '\n' {
			s.pos.Line, s.pos.Col = s.pos.Line+1, 1
		}
		s.at++
	}
}

func (s *scanner) while(accept func(rune) bool) {
	for s.peek(0) >= 0 && accept(s.peek(0)) {
		s.advance(1)
	}
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

func isWord(r rune) bool { return r == '_' || isDigit(r) || unicode.IsLetter(r) }

// isBlank includes the invisible characters that come with pasted text.
func isBlank(r rune) bool { return unicode.IsSpace(r) || unicode.Is(unicode.Cf, r) }

func (s *scanner) skipBlanks() {
	for s.while(isBlank); s.peek(0) == '/'; s.while(isBlank) {
		switch start := s.pos; s.peek(1) {
		case '/':
			s.while(func(r rune) bool { return r != '\n' })
		case '*':
			for s.advance(2); s.peek(0) != '*' || s.peek(1) != '/'; s.advance(1) {
				if s.peek(0) < 0 {
					fail(start, "this comment is never closed")
				}
			}
			s.advance(2)
		default:
			return
		}
	}
}

func (s *scanner) scan() token {
	s.skipBlanks()
	t := token{kind: tokMark, pos: s.pos, start: s.at}
	switch r := s.peek(0); {
	case r < 0:
		t.kind = tokEnd
	case isDigit(r):
		t.kind = tokNumber
		s.number()
	case r == '$' && isWord(s.peek(1)):
		t.kind = tokVariable
		s.advance(1)
		s.while(isWord)
	case isWord(r):
		s.while(isWord)
		if !reserved[string(s.text[t.start:s.at])] {
			t.kind = tokWord
		}
	case r == '"':
		t.kind = tokString
		s.quoted(r)
	case r == '\'':
		t.kind = tokChar
		s.quoted(r)
	case pairs[string([]rune{r, s.peek(1)})]:
		s.advance(2)
	case strings.ContainsRune("()[]{}<>=+-*/^,:;|.", r):
		s.advance(1)
	default:
		fail(t.pos, "unexpected character %q (%U)", r, r)
	}
	t.end, t.text = s.at, string(s.text[t.start:s.at])
	return t
}

func (s *scanner) number() {
	start, from := s.pos, s.at
	s.while(isDigit)
	if s.peek(0) == '.' && isDigit(s.peek(1)) {
		s.advance(1)
		s.while(isDigit)
	} else if s.peek(0) == 'n' && !isWord(s.peek(1)) {
		s.advance(1)
	}
	if s.at-from > maxNumberLength {
		fail(start, "this number is longer than the limit of %d digits", maxNumberLength)
	}
}

func (s *scanner) quoted(quote rune) {
	start := s.pos
	for s.advance(1); s.peek(0) != quote; s.advance(1) {
		if s.peek(0) == '\\' && (s.peek(1) == quote || s.peek(1) == '\\') {
			s.advance(1)
		} else if s.peek(0) < 0 {
			fail(start, "this string is never closed")
		}
	}
	s.advance(1)
}

// path reads the name of a file, quoted or bare.
func (s *scanner) path() (string, source.Pos) {
	s.skipBlanks()
	pos, from := s.pos, s.at
	if s.peek(0) == '"' {
		s.quoted('"')
		return string(s.text[from+1 : s.at-1]), pos
	}
	s.while(func(r rune) bool {
		comment := r == '/' && (s.peek(1) == '*' || s.peek(1) == '/' && !isWord(s.peek(2)))
		return !comment && (isWord(r) || strings.ContainsRune(`.-/\:`, r))
	})
	if s.at == from {
		fail(pos, "expected the path of a file")
	}
	return string(s.text[from:s.at]), pos
}
