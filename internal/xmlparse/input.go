package xmlparse

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// input is the place in one entity. Its text is legal UTF-8 with no NUL, so a zero byte can mean its end.
type input struct {
	text string
	at   int

	// source is the file being read. For an internal entity it is the file that has the outermost
	// reference, and origin is the offset of that reference.
	source   *xmltree.Source
	internal bool
	origin   int

	entity *schema.Entity // nil for the document and the external subset
	serial int            // tells one expansion from another
	// outside says that this text lies in, or was called from, a file other than the document.
	outside bool
	// whole says that a parameter entity stands between declarations, and so holds whole ones.
	whole bool
}

// offset turns an index of text into an offset in source.
func (in *input) offset(at int) int {
	if in.internal {
		return in.origin
	}
	return at
}

func (in *input) pos(at int) diag.Pos { return in.source.Pos(in.offset(at)) }

func (in *input) atEnd() bool { return in.at >= len(in.text) }

func (in *input) peek() byte { return in.peekAt(0) }

func (in *input) peekAt(ahead int) byte {
	if i := in.at + ahead; i < len(in.text) {
		return in.text[i]
	}
	return 0
}

func (in *input) lookingAt(s string) bool { return strings.HasPrefix(in.text[in.at:], s) }

func (in *input) skip(s string) bool {
	found := in.lookingAt(s)
	if found {
		in.at += len(s)
	}
	return found
}

// space skips white space, and reports whether there was any.
func (in *input) space() bool {
	text, i := in.text, in.at
	for i < len(text) && text[i] <= ' ' { // the only such characters that can occur are white space
		i++
	}
	found := i > in.at
	in.at = i
	return found
}

// asciiName has a "1" at each ASCII character that may continue a name.
const asciiName = "" +
	"00000000000000000000000000000000" + "00000000000001101111111111100000" +
	"01111111111111111111111111100001" + "01111111111111111111111111100000"

// token reads name characters, maybe none.
func (in *input) token() string {
	text, start := in.text, in.at
	i := start
	for i < len(text) {
		if c := text[i]; c < utf8.RuneSelf {
			if asciiName[c] == '0' {
				break
			}
			i++
			continue
		}
		r, size := utf8.DecodeRuneInString(text[i:])
		if !xmltree.IsNameChar(r) {
			break
		}
		i += size
	}
	in.at = i
	return text[start:i]
}

func startsName(s string) bool {
	r, size := utf8.DecodeRuneInString(s)
	return size > 0 && xmltree.IsNameStart(r)
}

// name reads production 5.
func (p *parser) name(what string) string {
	if !startsName(p.text[p.at:]) {
		p.expected(what)
	}
	return p.token()
}

func (p *parser) expect(s string) {
	if !p.skip(s) {
		p.expected(strconv.Quote(s))
	}
}

// equals reads production 25.
func (p *parser) equals() {
	p.space()
	p.expect("=")
	p.space()
}

// until returns the text before the next end and steps past that. The construct began at start.
func (p *parser) until(end string, start int, construct string) string {
	i := strings.Index(p.text[p.at:], end)
	if i < 0 {
		p.failAt(start, "this %s is never closed", construct)
	}
	text := p.text[p.at : p.at+i]
	p.at += i + len(end)
	return text
}

func isQuote(c byte) bool { return c == '"' || c == '\'' }

// quoted reads a literal and returns what is between its quotes, uninterpreted.
func (p *parser) quoted(what string) string {
	if !isQuote(p.peek()) {
		p.expected(what + " in quotes")
	}
	p.at++
	return p.until(p.text[p.at-1:p.at], p.at-1, "quoted text")
}

func (p *parser) expected(what string) {
	found := "the end of the file"
	if r, size := utf8.DecodeRuneInString(p.text[p.at:]); size > 0 {
		found = strconv.Quote(string(r))
	} else if p.entity != nil {
		found = "the end of the entity"
	}
	p.fail("expected %s, but found %s", what, found)
}

func (p *parser) fail(format string, args ...any) { p.failAt(p.at, format, args...) }

func (p *parser) failAt(at int, format string, args ...any) {
	panic(fatal{p.errorAt(at, format, args...)})
}

func (p *parser) errorAt(at int, format string, args ...any) *diag.Diagnostic {
	d := diag.Errorf(p.pos(at), format, args...)
	if p.internal {
		d.Message += fmt.Sprintf(" (in the entity %s)", p.entity.Name)
		d.Notes = []diag.Note{{Pos: p.entity.Pos, Message: p.entity.Name + " is declared here"}}
	}
	return d
}

// maxComplaints bounds the warnings and the faults kept for one document, which entities could multiply.
const maxComplaints = 1000

func (p *parser) warn(d *diag.Diagnostic) {
	if d.Severity = diag.Warning; len(p.warnings) < maxComplaints {
		p.warnings = append(p.warnings, d)
	}
}

// invalidAt records a validity constraint that the document breaks.
func (p *parser) invalidAt(at int, format string, args ...any) {
	if p.validating && len(p.invalid) < maxComplaints {
		p.invalid = append(p.invalid, p.errorAt(at, format, args...))
	}
}

// faultAt records a validity constraint that the DTD breaks.
func (p *parser) faultAt(at int, format string, args ...any) {
	if len(p.dtd.Faults) < maxComplaints {
		p.dtd.Faults = append(p.dtd.Faults, p.errorAt(at, format, args...))
	}
}
