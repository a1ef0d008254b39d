package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/blprove/blprove/internal/source"
)

// A Keyword is a reserved word or a punctuation mark, as it is spelled.
type Keyword string

// The keywords that later passes tell apart.
const (
	KwConst     Keyword = "const"
	KwFunction  Keyword = "function"
	KwExternal  Keyword = "external"
	KwGhost     Keyword = "ghost"
	KwDerived   Keyword = "derived"
	KwAssume    Keyword = "assume"
	KwInitially Keyword = "initially"
	KwHint      Keyword = "hint"
	KwAlways    Keyword = "always"
	KwNever     Keyword = "never"
	KwOn        Keyword = "on"
)

// Tokens that are not keywords.
const (
	tokName   Keyword = "a name"
	tokNumber Keyword = "a number"
	tokString Keyword = "a string"
	tokEnd    Keyword = "the end of the file"
)

const declarationWords = `import universe enum const function external ghost derived macro module redefine assume
	initially deadline fairness observer simultaneous repair endrepair defect hint claim`

// Words such as on, by, for and map are special only where a name cannot stand, and are not reserved.
const otherWords = `if then elseif else endif choose satisfying ifnone endchoose forall exists endforall let endlet skip
	in not and or implies iff div mod where choosing reads writes leadsto replace with`

var (
	declarations = wordSet(declarationWords)
	reserved     = wordSet(declarationWords + " " + otherWords)
)

func wordSet(words string) map[Keyword]bool {
	set := map[Keyword]bool{}
	for _, w := range strings.Fields(words) {
		set[Keyword(w)] = true
	}
	return set
}

// Longer marks come first.
var marks = strings.Fields(`:= != <= >= .. ( ) [ ] , : . | = < > + - * / '`)

// pasted holds the characters that come with text copied from a typeset page.
var pasted = map[rune]Keyword{
	'≤': "<=", '⩽': "<=", '≥': ">=", '⩾': ">=", '≠': "!=", '≔': ":=", '−': "-", '×': "*", '·': "*", '∗': "*",
	'′': "'", '’': "'", '∧': "and", '∨': "or", '¬': "not", '⇒': "implies", '∀': "forall", '∃': "exists", '∈': "in",
}

var greek = map[string]string{"δ": "delta", "ε": "epsilon"}

type token struct {
	pos  source.Pos
	kind Keyword
	text string
	// first is set on the first token of a line.
	first bool
}

func (t token) String() string {
	if t.kind == tokEnd || t.kind == tokString {
		return string(t.kind)
	}
	return strconv.Quote(t.text)
}

// MaxTokens bounds the memory that reading one file takes.
const MaxTokens = 1_000_000

type scanner struct {
	rest   string
	pos    source.Pos
	errs   *source.Errors
	tokens []token
}

func scan(file *source.File, errs *source.Errors) []token {
	s := scanner{rest: file.Text, pos: source.Pos{File: file, Line: 1, Col: 1}, errs: errs}
	for s.rest != "" && len(*errs) < source.MaxErrors {
		if s.next(); len(s.tokens) > MaxTokens {
			errs.Add(s.pos, "the file has more than the limit of %d words and symbols", MaxTokens)
			s.tokens = nil
			break
		}
	}
	s.emit(s.pos, tokEnd, "")
	return s.tokens
}

func (s *scanner) emit(pos source.Pos, kind Keyword, text string) {
	first := len(s.tokens) == 0 || s.tokens[len(s.tokens)-1].pos.Line < pos.Line
	s.tokens = append(s.tokens, token{pos, kind, text, first})
}

func (s *scanner) take(n int) string {
	text := s.rest[:n]
	s.rest = s.rest[n:]
	s.pos.Col += utf8.RuneCountInString(text)
	return text
}

func (s *scanner) takeWhile(ok func(rune) bool) string {
	n := strings.IndexFunc(s.rest, func(r rune) bool { return !ok(r) })
	if n < 0 {
		n = len(s.rest)
	}
	return s.take(n)
}

func isDigit(r rune) bool  { return '0' <= r && r <= '9' }
func isLetter(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func (s *scanner) next() {
	pos := s.pos
	r, size := utf8.DecodeRuneInString(s.rest)
	switch {
	case r == '\n':
		s.take(size)
		s.pos.Line, s.pos.Col = s.pos.Line+1, 1
	case unicode.IsSpace(r) || unicode.Is(unicode.Cf, r):
		s.take(size)
	case strings.HasPrefix(s.rest, "--"):
		s.takeWhile(func(r rune) bool { return r != '\n' })
	case isLetter(r):
		s.word()
	case isDigit(r):
		s.number()
	case r == '"' || r == '“':
		s.quoted(r, size)
	case strings.HasPrefix(s.rest, "=\u0338"), strings.HasPrefix(s.rest, "\u0338="):
		s.take(len("=\u0338"))
		s.emit(pos, "!=", "!=")
	case pasted[r] != "":
		s.take(size)
		s.emit(pos, pasted[r], string(pasted[r]))
	default:
		for _, m := range marks {
			if strings.HasPrefix(s.rest, m) {
				s.emit(pos, Keyword(m), s.take(len(m)))
				return
			}
		}
		s.take(size)
		s.errs.Add(pos, "unexpected character %q", r)
	}
}

func (s *scanner) word() {
	pos := s.pos
	// NFKC undoes ligatures and the variant forms of Greek letters.
	word := norm.NFKC.String(s.takeWhile(func(r rune) bool { return isLetter(r) || isDigit(r) || unicode.IsMark(r) }))
	if name, ok := greek[word]; ok {
		word = name
	}
	if reserved[Keyword(word)] {
		s.emit(pos, Keyword(word), word)
	} else {
		s.emit(pos, tokName, word)
	}
}

// MaxDigits is the length of the longest number.
const MaxDigits = 1000

func (s *scanner) number() {
	pos := s.pos
	text := s.takeWhile(isDigit)
	if len(s.rest) > 1 && s.rest[0] == '.' && isDigit(rune(s.rest[1])) {
		text += s.take(1) + s.takeWhile(isDigit)
	}
	if len(text) > MaxDigits {
		s.errs.Add(pos, "this number is longer than the limit of %d digits", MaxDigits)
	}
	s.emit(pos, tokNumber, text)
	r, _ := utf8.DecodeRuneInString(s.rest)
	if greek[norm.NFKC.String(string(r))] != "" {
		s.emit(s.pos, "*", "*") // 2δ
	} else if isLetter(r) {
		s.errs.Add(s.pos, "a number cannot be followed by a letter; write * for a product")
	}
}

func (s *scanner) quoted(open rune, size int) {
	pos, closing := s.pos, '"'
	if open != '"' {
		closing = '”'
	}
	s.take(size)
	text := s.takeWhile(func(r rune) bool { return r != closing && r != '\n' })
	if strings.HasPrefix(s.rest, string(closing)) {
		s.take(utf8.RuneLen(closing))
	} else {
		s.errs.Add(pos, "this string is not closed on its line")
	}
	s.emit(pos, tokString, text)
}
