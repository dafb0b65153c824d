package serialize

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/transform"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// sink buffers UTF-8, and encodes it on the way out. Nothing that the encoding lacks is put in it.
type sink struct {
	buffer []byte
	held   bool // the buffer may still be edited
	w      io.Writer
	err    error
	warn   func(string)

	encoding string            // as it was asked for, or empty if it was not or is unknown
	encoder  *transform.Writer // nil for UTF-8
	has      func(rune) bool   // nil if the encoding has every character
	warned   bool
}

func newSink(w io.Writer, name string, warn func(string)) *sink {
	if warn == nil {
		warn = func(string) {}
	}
	s := &sink{w: w, warn: warn, encoding: name}
	target, known := findEncoding(name)
	if !known {
		warn(fmt.Sprintf("the output encoding %q is not known, so UTF-8 is written", name))
		s.encoding = ""
	}
	if target != nil {
		s.encoder = transform.NewWriter(w, target.NewEncoder())
		s.w, s.has = s.encoder, repertoire(target)
	}
	return s
}

func (s *sink) write(text string) { s.buffer = append(s.buffer, text...) }

func (s *sink) mayFlush() {
	const bufferSize = 60 << 10
	if len(s.buffer) >= bufferSize && !s.held {
		s.flush()
	}
}

func (s *sink) flush() {
	if s.err == nil && len(s.buffer) > 0 {
		_, s.err = s.w.Write(s.buffer)
	}
	s.buffer = s.buffer[:0]
}

func (s *sink) close() error {
	if s.flush(); s.err == nil && s.encoder != nil {
		s.err = s.encoder.Close()
	}
	return s.err
}

func (s *sink) lacks(r rune) bool { return r >= utf8.RuneSelf && s.has != nil && !s.has(r) }

func (s *sink) reference(r rune) {
	s.buffer = append(strconv.AppendInt(append(s.buffer, "&#"...), int64(r), 10), ';')
}

// characters writes text with references for what the encoding lacks, and reports whether it used any.
func (s *sink) characters(text string) (replaced bool) {
	if s.has != nil {
		for i := strings.IndexFunc(text, s.lacks); i >= 0; i = strings.IndexFunc(text, s.lacks) {
			r, size := utf8.DecodeRuneInString(text[i:])
			s.write(text[:i])
			s.reference(r)
			text, replaced = text[i+size:], true
		}
	}
	s.write(text)
	return replaced
}

// verbatim writes text at a place where a reader will not expand references.
func (s *sink) verbatim(text string) {
	if s.characters(text) && !s.warned {
		s.warned = true
		s.warn(fmt.Sprintf("the output encoding %s lacks a character of text that cannot be escaped, "+
			"so a character reference stands in its place", s.encoding))
	}
}

func (s *sink) name(name *xmltree.Name) {
	if name.Prefix != "" {
		s.write(name.Prefix)
		s.buffer = append(s.buffer, ':')
	}
	s.write(name.Local)
	if s.has != nil && s.err == nil && strings.ContainsFunc(name.String(), s.lacks) {
		s.err = fmt.Errorf("the name %s cannot be written in the output encoding %s", name, s.encoding)
	}
}

// text writes character data.
func (s *sink) text(text string) {
	done := 0
	for i := range len(text) {
		const special = 1<<'<' | 1<<'>' | 1<<'&' | 1<<'\r'
		if c := text[i]; c < 64 && uint64(special)>>c&1 != 0 {
			s.characters(text[done:i])
			s.write(entity(c))
			done = i + 1
		}
	}
	s.characters(text[done:])
}

// attributeValue writes the text between double quotes.
func (s *sink) attributeValue(text string) {
	done := 0
	for i := 0; i < len(text); i++ {
		const special = 1<<'<' | 1<<'>' | 1<<'&' | 1<<'"' | 1<<'\r' | 1<<'\n' | 1<<'\t'
		if c := text[i]; c < 64 && uint64(special)>>c&1 != 0 {
			s.characters(text[done:i])
			s.write(entity(c))
			done = i + 1
		} else if c >= utf8.RuneSelf && s.encoding == "" { // as xsltproc does when no encoding is named
			r, size := utf8.DecodeRuneInString(text[i:])
			s.write(text[done:i])
			s.buffer = fmt.Appendf(s.buffer, "&#x%X;", r)
			i += size - 1
			done = i + 1
		}
	}
	s.characters(text[done:])
}

func entity(c byte) string {
	switch c {
	case '<':
		return "&lt;"
	case '>':
		return "&gt;"
	case '&':
		return "&amp;"
	case '"':
		return "&quot;"
	case '\r':
		return "&#13;"
	case '\n':
		return "&#10;"
	}
	return "&#9;"
}

func (s *sink) declarations(list []xmltree.Binding) {
	for _, b := range list {
		s.write(" xmlns")
		if b.Prefix != "" {
			s.write(":")
			s.name(&xmltree.Name{Local: b.Prefix})
		}
		s.write(`="`)
		s.attributeValue(b.URI)
		s.write(`"`)
	}
}

func (s *sink) comment(text string) {
	s.write("<!--")
	s.verbatim(text)
	s.write("-->")
}

func (s *sink) instruction(target, data, end string) {
	s.write("<?")
	s.name(&xmltree.Name{Local: target})
	if data != "" {
		s.write(" ")
		s.verbatim(data)
	}
	s.write(end)
}

func (s *sink) doctype(name *xmltree.Name, public, system string) {
	s.write("<!DOCTYPE ")
	s.name(name)
	if public != "" {
		s.write(" PUBLIC")
	} else if system != "" {
		s.write(" SYSTEM")
	}
	for _, id := range []string{public, system} {
		if strings.Contains(id, `"`) && !strings.Contains(id, "'") {
			s.verbatim(" '" + id + "'")
		} else if id != "" {
			s.verbatim(` "` + strings.ReplaceAll(id, `"`, "%22") + `"`)
		}
	}
	s.write(">")
}
