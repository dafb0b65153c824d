package xpath

import (
	"errors"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// ParseTemplate parses an attribute value template (XSLT 1.0 section 7.6.2) into a literal, or a
// call of string() or concat().
func ParseTemplate(source string, scope *Scope) (Expr, error) {
	if !strings.ContainsAny(source, "{}") {
		return &Literal{Value: source}, nil
	}
	var parts []Expr
	var text []byte
	flush := func() {
		if len(text) > 0 {
			parts, text = append(parts, &Literal{Value: string(text)}), text[:0]
		}
	}
	for i := 0; i < len(source); i++ {
		switch c := source[i]; {
		case c != '{' && c != '}':
			text = append(text, c)
		case i+1 < len(source) && source[i+1] == c:
			text = append(text, c)
			i++
		case c == '}':
			return nil, &Error{Offset: i, Message: "this } closes nothing; write }} for the character"}
		default:
			end := closingBrace(source, i+1)
			if end < 0 {
				return nil, &Error{Offset: i, Message: "this { is not closed; write {{ for the character"}
			}
			e, err := Parse(source[i+1:end], scope)
			if fault, ok := errors.AsType[*Error](err); ok {
				fault.Offset += i + 1
				return nil, fault
			}
			flush()
			parts, i = append(parts, e), end
		}
	}
	flush()
	if len(parts) > 1 {
		return &Call{Name: xmltree.Name{Local: "concat"}, Args: parts}, nil
	}
	if literal, ok := parts[0].(*Literal); ok {
		return literal, nil
	}
	return &Call{Name: xmltree.Name{Local: "string"}, Args: parts}, nil
}

// closingBrace finds the first } outside a string literal, or returns -1.
func closingBrace(s string, i int) int {
	var quote byte
	for ; i < len(s); i++ {
		switch c := s[i]; {
		case c == quote:
			quote = 0
		case quote != 0:
		case c == '"' || c == '\'':
			quote = c
		case c == '}':
			return i
		}
	}
	return -1
}
