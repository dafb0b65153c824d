package listing

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// scanner reads a listing line by line. It reports a fault by a panic with a *diag.Diagnostic,
// which Parse recovers.
type scanner struct {
	path       string
	text       string
	start, end int // of the current line, its line end included
	number     int
	line       string // the current line, without its position
	at         int    // within line

	files     []string
	pos       diag.Pos // in the stylesheet, of the current line
	enclosing diag.Pos
}

// here is the place in the listing itself.
func (s *scanner) here() diag.Pos {
	return diag.Pos{File: s.path, Line: s.number, Col: utf8.RuneCountInString(s.line[:s.at]) + 1}
}

func (s *scanner) fail(format string, args ...any) { failAt(s.here(), format, args...) }

func failAt(pos diag.Pos, format string, args ...any) {
	d := diag.Errorf(pos, "damaged transducer: "+format, args...)
	d.Help = "compile it again from its stylesheet"
	panic(d)
}

// nextLine leaves the current line, which must be used up, for the next that is not blank.
func (s *scanner) nextLine() {
	if s.rest() != "" {
		s.fail("expected the end of the line")
	}
	for s.rest() == "" {
		line, _, whole := strings.Cut(s.text[s.end:], "\n")
		s.start, s.end, s.number = s.end, s.end+len(line)+1, s.number+1
		s.line, s.at = strings.TrimRight(line, " \r"), 0
		if !whole {
			s.fail("the file is truncated")
		}
	}
	s.pos = s.enclosing
	s.position()
}

// position takes "@line:column" or "@file:line:column" off the end of the line.
func (s *scanner) position() {
	i := strings.LastIndex(s.line, " @")
	if i < s.at {
		return
	}
	var numbers []int
	for part := range strings.SplitSeq(s.line[i+2:], ":") {
		n, err := strconv.ParseUint(part, 10, 31)
		if err != nil {
			return
		}
		numbers = append(numbers, int(n))
	}
	if len(numbers) == 3 && numbers[0] < len(s.files) {
		s.pos.File, numbers = s.files[numbers[0]], numbers[1:]
	}
	if len(numbers) != 2 {
		s.at = i + 1
		s.fail("this is no position in a listed file")
	}
	s.line, s.pos.Line, s.pos.Col = s.line[:i], numbers[0], numbers[1]
}

// rest skips spaces, and returns what is left of the line.
func (s *scanner) rest() string {
	for s.at < len(s.line) && s.line[s.at] == ' ' {
		s.at++
	}
	return s.line[s.at:]
}

func endsWord(r rune) bool { return strings.ContainsRune(` (),"={}`, r) }

// peek returns the next word, which is empty before punctuation.
func (s *scanner) peek() string {
	rest := s.rest()
	if i := strings.IndexFunc(rest, endsWord); i >= 0 {
		return rest[:i]
	}
	return rest
}

func (s *scanner) word() string {
	word := s.peek()
	s.at += len(word)
	return word
}

// keyword consumes a word, unless it is the name of a procedure in a call.
func (s *scanner) keyword(word string) bool {
	if s.peek() != word || strings.HasPrefix(s.rest()[len(word):], "(") {
		return false
	}
	s.at += len(word)
	return true
}

func (s *scanner) accept(symbol string) bool {
	if !strings.HasPrefix(s.rest(), symbol) {
		return false
	}
	s.at += len(symbol)
	return true
}

func (s *scanner) expect(symbol string) {
	if !s.accept(symbol) {
		s.fail("expected %q", symbol)
	}
}

// option consumes a comma and a word.
func (s *scanner) option(word string) bool {
	at := s.at
	if s.accept(",") && s.keyword(word) {
		return true
	}
	s.at = at
	return false
}

func (s *scanner) oneOf(words []string) int {
	i := slices.Index(words, s.peek())
	if i < 0 {
		s.fail("expected one of: %s", strings.Join(words, ", "))
	}
	s.word()
	return i
}

// index reads a number below limit.
func (s *scanner) index(limit int) int {
	n, err := strconv.Atoi(s.peek())
	if err != nil || n < 0 || n >= limit {
		s.fail("expected a number below %d", limit)
	}
	s.word()
	return n
}

// bytes reads a quoted string that may hold anything, as the name of a file may.
func (s *scanner) bytes() string {
	quoted, err := strconv.QuotedPrefix(s.rest())
	if err != nil || quoted[0] != '"' {
		s.fail("expected a string in double quotes")
	}
	s.at += len(quoted)
	value, _ := strconv.Unquote(quoted) // QuotedPrefix has checked it
	return value
}

// quoted reads a string of the characters that XML allows.
func (s *scanner) quoted() string {
	value := s.bytes()
	s.requireChars(value)
	return value
}

func (s *scanner) requireChars(text string) {
	if !utf8.ValidString(text) || strings.ContainsFunc(text, func(r rune) bool { return !xmltree.IsChar(r) }) {
		s.fail("%q holds a character that XML does not allow", text)
	}
}

// procName reads the name of a procedure.
func (s *scanner) procName() string {
	if strings.HasPrefix(s.rest(), `"`) {
		return s.quoted()
	}
	if s.peek() == "" {
		s.fail("expected an instruction or the name of a procedure")
	}
	return s.word()
}

// embedded reads what a parser of XPath finds at the start of the rest of the line.
func embedded[T any](s *scanner, scope *xpath.Scope, parse func(string, *xpath.Scope) (T, int, error)) T {
	result, end, err := parse(s.rest(), scope)
	if fault, ok := errors.AsType[*xpath.Error](err); ok {
		s.at = min(s.at+fault.Offset, len(s.line))
		s.fail("%s", fault.Message)
	}
	s.at += end
	return result
}
