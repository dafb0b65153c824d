package xmlparse

import (
	"errors"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// point evaluates a pointer of the XPointer Framework: an ID, or parts in the schemes element(),
// xmlns() and xpointer(), of which the first that selects something counts.
func (x *includer) point(doc *xmltree.Document, pointer string) ([]xmltree.NodeID, error) {
	if xmltree.IsNCName(pointer) {
		pointer = "element(" + pointer + ")"
	}
	var namespaces []xmltree.Binding
	for pointer != "" {
		scheme, data, rest, ok := cutPointerPart(pointer)
		if !ok {
			return nil, errors.New("expected an ID, or parts such as element(/1/2)")
		}
		switch pointer = rest; scheme {
		case "element":
			if n := childSequence(doc, data); n > 0 {
				return []xmltree.NodeID{n}, nil
			}
		case "xmlns":
			prefix, space, _ := strings.Cut(data, "=")
			namespaces = append(namespaces, xmltree.Binding{Prefix: strings.TrimSpace(prefix), URI: strings.TrimSpace(space)})
		case "xpointer", "xpath1":
			if x.parser.options.Select == nil {
				return nil, errors.New("the xpointer() scheme is not available here")
			}
			if nodes, err := x.parser.options.Select(doc, data, namespaces); err != nil || len(nodes) > 0 {
				return nodes, err
			}
		}
	}
	return nil, errors.New("it selects nothing")
}

// cutPointerPart splits scheme(data) off a pointer, and undoes the escapes in data (section 3.1).
func cutPointerPart(pointer string) (scheme, data, rest string, ok bool) {
	scheme, rest, _ = strings.Cut(pointer, "(")
	var unescaped []byte
	for i, depth := 0, 1; i < len(rest); i++ {
		switch c := rest[i]; {
		case c == '^' && i+1 < len(rest):
			i++
		case c == '(':
			depth++
		case c == ')':
			if depth--; depth == 0 {
				return strings.TrimSpace(scheme), string(unescaped), strings.TrimSpace(rest[i+1:]), true
			}
		}
		unescaped = append(unescaped, rest[i])
	}
	return "", "", "", false
}

// childSequence follows the data of an element() part, such as intro/2/1.
func childSequence(doc *xmltree.Document, data string) xmltree.NodeID {
	steps := strings.Split(data, "/")
	n := xmltree.NodeID(0)
	if steps[0] != "" {
		n = doc.ElementByID(steps[0])
	}
	for _, step := range steps[1:] {
		left, err := strconv.Atoi(step)
		if err != nil || n == xmltree.None {
			return xmltree.None
		}
		for n = doc.FirstChild(n); n != xmltree.None; n = doc.NextSibling(n) {
			if doc.Kind(n) != xmltree.Element {
				continue
			}
			if left--; left == 0 {
				break
			}
		}
	}
	return n
}
