package diag

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/width"
)

// Printable spells out whatever a terminal or a browser would act on: control characters, line ends,
// marks that reorder text, and bytes that are not UTF-8. A tab stays.
func Printable(text string) string {
	var out strings.Builder
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&out, `\x%02x`, text[0])
		case r != '\t' && unicode.In(r, unicode.Cc, unicode.Bidi_Control, unicode.Zl, unicode.Zp):
			quoted := strconv.QuoteRuneToASCII(r)
			out.WriteString(quoted[1 : len(quoted)-1])
		default:
			out.WriteString(text[:size])
		}
		text = text[size:]
	}
	return out.String()
}

// PrintableLines is Printable for text that keeps its line feeds.
func PrintableLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = Printable(line)
	}
	return strings.Join(lines, "\n")
}

// Style is the parameter of a terminal's "select graphic rendition".
type Style string

// The styles.
const (
	Bold    Style = "1"
	Faint   Style = "2"
	Red     Style = "1;31"
	Green   Style = "1;32"
	Yellow  Style = "1;33"
	Magenta Style = "1;35"
	Cyan    Style = "1;36"
)

// Style returns the colour of a severity.
func (s Severity) Style() Style {
	switch s {
	case Error:
		return Red
	case Unproven:
		return Magenta
	}
	return Yellow
}

// Renderer writes diagnostics as text for people. All that it is given goes through Printable.
type Renderer struct {
	Sources *Sources
	Color   bool
}

// Paint returns text in a style.
func (r Renderer) Paint(style Style, text string) string {
	if !r.Color || text == "" {
		return Printable(text)
	}
	return "\x1b[" + string(style) + "m" + Printable(text) + "\x1b[0m"
}

// Error renders any error: each diagnostic that it holds, or else its message.
func (r Renderer) Error(err error) string {
	var out strings.Builder
	for _, d := range All(err) {
		out.WriteString(r.Diagnostic(d))
	}
	return out.String()
}

// All returns the diagnostics that an error holds. Any other error gives one with no position.
func All(err error) List {
	if list, ok := errors.AsType[List](err); ok {
		return list
	}
	if d, ok := errors.AsType[*Diagnostic](err); ok {
		return List{d}
	}
	return List{Errorf(Pos{}, "%v", err)}
}

// Diagnostic renders the message of d, its source line, its notes and its help.
func (r Renderer) Diagnostic(d *Diagnostic) string { return r.Head(d) + r.Tail(d) }

// Head renders the message of d and its source line.
func (r Renderer) Head(d *Diagnostic) string {
	place := "xsltc"
	if d.Pos.File != "" {
		place = d.Pos.String()
	}
	head := r.Paint(Bold, place+":") + " " + r.Paint(d.Severity.Style(), string(d.Severity)+":") + " " + r.Paint(Bold, d.Message)
	if d.Code != "" {
		head += "  " + r.Paint(Faint, "["+d.Code+"]")
	}
	return head + "\n" + r.excerpt(d.Pos, d.Severity.Style())
}

// Tail renders the notes and the help of d.
func (r Renderer) Tail(d *Diagnostic) string {
	var out strings.Builder
	for _, note := range d.Notes {
		text := note.Message
		if note.Pos.File != "" {
			text = note.Pos.String() + ": " + text
		}
		fmt.Fprintf(&out, "  %s %s\n", r.Paint(Cyan, "note:"), Printable(text))
	}
	if d.Help != "" {
		fmt.Fprintf(&out, "  %s %s\n", r.Paint(Green, "help:"), Printable(d.Help))
	}
	return out.String()
}

// excerpt shows the line of a position with a mark under it. A long line is cut around the mark.
func (r Renderer) excerpt(pos Pos, style Style) string {
	before, after, ok := r.Sources.Split(pos)
	if !ok {
		return ""
	}
	const reachBefore, reachAfter = 48, 96
	show := func(text string) string { return strings.ReplaceAll(Printable(text), "\t", "    ") }
	before, after = show(Last(before, reachBefore)), First(after, reachAfter)
	gutter := fmt.Sprintf("%5d |", pos.Line)
	text := r.Paint(Faint, gutter) + " " + before + show(after) + "\n"
	if pos.Col > 0 {
		mark := strings.Repeat("^", max(columns(show(Token(after))), 1))
		text += r.Paint(Faint, fmt.Sprintf("%*s", len(gutter), "|")) + " " + strings.Repeat(" ", columns(before)) + r.Paint(style, mark) + "\n"
	}
	return text
}

// First cuts text after n characters, and marks the cut.
func First(text string, n int) string {
	for i := range text {
		if n--; n < 0 {
			return text[:i] + "..."
		}
	}
	return text
}

// Last cuts text before its last n characters, and marks the cut.
func Last(text string, n int) string {
	start := len(text)
	for ; n > 0 && start > 0; n-- {
		_, size := utf8.DecodeLastRuneInString(text[:start])
		start -= size
	}
	if start == 0 {
		return text
	}
	return "..." + text[start:]
}

// columns is the width of text on a terminal.
func columns(text string) (n int) {
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf):
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		default:
			n++
		}
	}
	return n
}
