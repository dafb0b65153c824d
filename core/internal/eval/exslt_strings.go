package eval

import (
	"fmt"
	"math"
	"net/url"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file holds EXSLT's module strings.

func (k Compiler) optionalString(args []xpath.Expr, i int, otherwise string) StringFunc {
	if i < len(args) {
		return k.String(args[i])
	}
	return func(*Context) string { return otherwise }
}

func (k Compiler) extensionString(call *xpath.Call) StringFunc {
	args := call.Args
	switch call.Name.Local {
	case "object-type":
		return apply1(objectType, k.Value(args[0]))
	case "concat":
		parts := reduce(stringValues, k.nodesArgument(args[0]))
		return func(c *Context) string { return c.Join(parts(c)) }
	case "padding":
		length, fill := k.Number(args[0]), k.optionalString(args, 1, " ")
		return func(c *Context) string { return c.padding(length(c), fill(c)) }
	case "align":
		text, field, alignment := k.String(args[0]), k.String(args[1]), k.optionalString(args, 2, "left")
		return func(c *Context) string { return align([]rune(text(c)), []rune(field(c)), alignment(c)) }
	case "encode-uri":
		return inUTF8(apply2(encodeURI, k.String(args[0]), k.Boolean(args[1])), k.optionalString(args, 2, "UTF-8"))
	default:
		return inUTF8(apply1(decodeURI, k.String(args[0])), k.optionalString(args, 1, "UTF-8"))
	}
}

func stringValues(nodes []Node) []string {
	values := make([]string, len(nodes))
	for i, n := range nodes {
		values[i] = n.String()
	}
	return values
}

func (c *Context) padding(length float64, fill string) string {
	if math.IsNaN(length) || length < 1 || fill == "" {
		return ""
	}
	bytes := length / float64(c.length(fill)) * float64(len(fill))
	c.Charge(int(min(bytes, math.MaxInt/2)))
	whole, rest := int(length)/c.length(fill), int(length)%c.length(fill)
	return strings.Repeat(fill, whole) + fill[:len(fill)-len(c.skip(fill, rest))]
}

func align(text, field []rune, alignment string) string {
	start := 0
	switch spare := max(len(field)-len(text), 0); alignment {
	case "right":
		start = spare
	case "center":
		start = spare / 2
	}
	copy(field[start:], text)
	return string(field)
}

// inUTF8 gives the empty string for any other encoding, as EXSLT says for one that is not supported.
func inUTF8(result, encoding StringFunc) StringFunc {
	return func(c *Context) string {
		if !strings.EqualFold(encoding(c), "UTF-8") {
			return ""
		}
		return result(c)
	}
}

func encodeURI(s string, escapeReserved bool) string {
	kept := "-_.!~*'()"
	if !escapeReserved {
		kept += ";/?:@&=+$,[]"
	}
	var out []byte
	for _, c := range []byte(s) {
		if 'a' <= c|0x20 && c|0x20 <= 'z' || '0' <= c && c <= '9' || strings.IndexByte(kept, c) >= 0 {
			out = append(out, c)
		} else {
			out = fmt.Appendf(out, "%%%02X", c)
		}
	}
	return string(out)
}

// decodeURI leaves alone a percent sign that starts no escape, and gives nothing if the result is not XML text.
func decodeURI(s string) string {
	const escapeLength = len("%20")
	var out []byte
	for i := 0; i < len(s); i++ {
		if s[i] == '%' && i+escapeLength <= len(s) {
			if decoded, err := url.PathUnescape(s[i : i+escapeLength]); err == nil {
				out = append(out, decoded...)
				i += escapeLength - 1
				continue
			}
		}
		out = append(out, s[i])
	}
	if !utf8.Valid(out) || strings.ContainsFunc(string(out), func(r rune) bool { return !xmltree.IsChar(r) }) {
		return ""
	}
	return string(out)
}

func (k Compiler) stringsNodes(call *xpath.Call) NodesFunc {
	if call.Name.Local == "replace" {
		return k.replace(call.Args)
	}
	split, separator := strings.Split, k.optionalString(call.Args, 1, " ")
	if call.Name.Local == "tokenize" {
		split, separator = tokenize, k.optionalString(call.Args, 1, "\t\n\r ")
	}
	text := k.String(call.Args[0])
	return func(c *Context, _ Want) []Node {
		b, s := xmltree.NewBuilder(), text(c)
		c.Charge(len(s) * BytesPerStep / 4)
		for _, token := range split(s, separator(c)) {
			if token != "" {
				b.StartElement(xmltree.Name{Local: "token"})
				b.Text(token)
				b.EndElement()
			}
		}
		return c.children(c.built(b))
	}
}

func tokenize(s, delimiters string) []string {
	if delimiters == "" {
		return strings.Split(s, "")
	}
	return strings.FieldsFunc(s, func(r rune) bool { return strings.ContainsRune(delimiters, r) })
}

// replace gives one text node, as xsltproc does: replacements count by their string-values.
func (k Compiler) replace(args []xpath.Expr) NodesFunc {
	text := k.String(args[0])
	list := func(e xpath.Expr) func(*Context) []string {
		return apply1(func(v Value) (values []string) {
			v.eachString(func(s string) { values = append(values, s) })
			return values
		}, k.Value(e))
	}
	searches, replacements := list(args[1]), list(args[2])
	return func(c *Context, _ Want) []Node {
		b := xmltree.NewBuilder()
		replaceAll(text(c), searches(c), replacements(c), func(s string) {
			c.Charge(len(s))
			b.Text(s)
		})
		return c.children(c.built(b))
	}
}

// replaceAll replaces the longest match at each place. An empty search matches between characters.
func replaceAll(s string, searches, replacements []string, write func(string)) {
	replace := func(i int) {
		if 0 <= i && i < len(replacements) {
			write(replacements[i])
		}
	}
	for afterText := false; s != ""; {
		best := -1
		for i, search := range searches {
			if strings.HasPrefix(s, search) && (best < 0 || len(search) > len(searches[best])) {
				best = i
			}
		}
		if best >= 0 && searches[best] != "" {
			replace(best)
			s, afterText = s[len(searches[best]):], false
			continue
		}
		if afterText {
			replace(best)
		}
		_, size := utf8.DecodeRuneInString(s)
		write(s[:size])
		s, afterText = s[size:], true
	}
}
