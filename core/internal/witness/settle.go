package witness

import (
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// plainValue is the value that an attribute has when nothing asks for another.
func plainValue(a *schema.Attribute) string {
	switch {
	case a.HasDefault():
		return a.Default
	case len(a.Values) > 0:
		return a.Values[0]
	case a.Type == schema.ID || isReference(a):
		return ""
	case isDeclaration(a.Name):
		return "urn:x"
	}
	return "x"
}

// admits is Attribute.Accepts, narrowed to what a parser that knows namespaces also takes.
func admits(a *schema.Attribute, value string) bool {
	named := a.Type == schema.ID || isReference(a)
	switch {
	case value == "" && named:
		return a.Presence != schema.Fixed
	case (named || isEntity(a)) && strings.Contains(value, ":"):
		return false
	case a.Name == "xml:id" && value != "":
		return xmltree.IsNCName(value)
	case a.Name == "xml:space" && value != "default" && value != "preserve":
		return false
	case isDeclaration(a.Name) && !a.HasDefault():
		if strings.ContainsAny(value, " \t\n<>\"") || value == "" && a.Name != "xmlns" || value == xmltree.XMLNamespace {
			return false
		}
	}
	return a.Accepts(value) && isText(value)
}

func isText(value string) bool {
	return utf8.ValidString(value) && !strings.ContainsFunc(value, func(r rune) bool { return !xmltree.IsChar(r) })
}

// settle makes an edited specimen valid as a whole, then numbers and weighs it. It returns false if it cannot.
func (g *grammar) settle(s *specimen) bool {
	root := s.root()
	// A new carrier of an ID can bring references of its own.
	const mostCarriers = 8
	for added := 0; ; added++ {
		s.nodes = root.subtree(s.nodes[:0])
		missing := settleIDs(s.nodes)
		if missing == "" {
			break
		}
		if added == mostCarriers || !g.addCarrier(root, missing) && !forgetReferences(s.nodes, missing) {
			return false
		}
	}
	s.weight = 0
	for i, n := range s.nodes {
		if n.kind == xmltree.Element && !declarePrefixes(n) || n.typ == nil && !n.isWritable() {
			return false
		}
		n.index = i
		s.weight += n.ownWeight()
	}
	for _, p := range s.params {
		s.weight += commentWeight + valueWeight(p.value)
	}
	return true
}

func (n *node) isWritable() bool {
	switch n.kind {
	case xmltree.Comment:
		return isText(n.value) && !strings.Contains(n.value+"-", "--") && !strings.Contains(n.value, "\r")
	case xmltree.ProcessingInstruction:
		return isText(n.value) && !strings.Contains(n.value, "?>") && !strings.Contains(n.value, "\r") &&
			n.value == strings.TrimLeft(n.value, " \t\n") && xmltree.IsNCName(n.target) && !strings.EqualFold(n.target, "xml")
	}
	return isText(n.value)
}

func (n *node) ownWeight() weight {
	switch n.kind {
	case xmltree.Text:
		return textWeight + valueWeight(n.value)
	case xmltree.Comment, xmltree.ProcessingInstruction:
		return commentWeight + valueWeight(n.value)
	}
	w := n.typ.ownWeight()
	for _, a := range n.attrs {
		if w += attributeWeight + valueWeight(a.value); isEntity(a.Attribute) {
			w += elementWeight
		}
	}
	return w
}

// valueWeight makes "x" the lightest value, since one that cannot be seen is harder to read.
func valueWeight(value string) weight {
	switch {
	case value == "x":
		return 1
	case value == "":
		return 2
	case xmltree.IsSpace(value):
		return weight(2 + len(value))
	}
	return weight(1 + len(value))
}

// settleIDs makes the IDs unique, and gives each reference a target among the elements that are there.
// It returns an ID that needs a new element, if one does.
func settleIDs(nodes []*node) (missing string) {
	var ids, unnamed, references []*attribute
	taken := func(id string) bool {
		return slices.ContainsFunc(ids, func(a *attribute) bool { return a.value == id })
	}
	for _, n := range nodes {
		for i := range n.attrs {
			switch a := &n.attrs[i]; {
			case isReference(a.Attribute):
				references = append(references, a)
			case a.Type != schema.ID && a.Name != "xml:id":
			case a.value == "" || taken(a.value):
				unnamed = append(unnamed, a)
			default:
				ids = append(ids, a)
			}
		}
		if n.typ != nil {
			for _, a := range n.typ.references {
				if a.HasDefault() && n.attribute(a) == nil {
					references = append(references, &attribute{a, a.Default})
				}
			}
		}
	}
	var dangling []string
	for _, r := range references {
		for id := range strings.FieldsSeq(r.value) {
			if !taken(id) && !slices.Contains(dangling, id) {
				dangling = append(dangling, id)
			}
		}
	}
	serial := 0
	fresh := func() string {
		for ; taken(idNumber(serial)) || slices.Contains(dangling, idNumber(serial)); serial++ {
		}
		return idNumber(serial)
	}
	for _, a := range unnamed {
		if len(dangling) > 0 {
			a.value, dangling = dangling[0], dangling[1:]
		} else {
			a.value = fresh()
		}
		ids = append(ids, a)
	}
	for _, r := range references {
		if r.value != "" {
			continue
		}
		if len(ids) > 0 {
			r.value = ids[0].value
			continue
		}
		if len(dangling) == 0 {
			dangling = append(dangling, fresh())
		}
		r.value = dangling[0]
	}
	for _, n := range nodes {
		if len(dangling) > 0 && n.typ != nil && n.typ.id != nil && n.attribute(n.typ.id) == nil && !slices.Contains(n.absent, n.typ.id.Name) {
			n.set(n.typ.id, dangling[0])
			dangling = dangling[1:]
		}
	}
	if len(dangling) > 0 {
		return dangling[0]
	}
	return ""
}

func idNumber(n int) string {
	const letters = 23 // "x" is left to plain text
	if n < letters {
		return string(rune('a' + n))
	}
	return "i" + strconv.Itoa(n)
}

func (g *grammar) addCarrier(root *node, id string) bool {
	return slices.ContainsFunc(g.carriers, func(t *elementType) bool {
		carrier := t.minimal()
		return carrier.set(t.id, id) && root.graft(nil, carrier)
	})
}

// forgetReferences frees or drops the references to an ID that no element can carry.
func forgetReferences(nodes []*node, id string) (changed bool) {
	for _, n := range nodes {
		for _, a := range slices.Clone(n.attrs) {
			if isReference(a.Attribute) && slices.Contains(strings.Fields(a.value), id) {
				changed = n.unset(a.Attribute) || n.set(a.Attribute, "") || changed
			}
		}
	}
	return changed
}

// declarePrefixes binds the prefixes that n uses, at the nearest element that may declare them.
func declarePrefixes(n *node) bool {
	for _, a := range slices.Clone(n.attrs) {
		if !isDeclaration(a.Name) && !n.declare(splitName(a.Name).Prefix) && !n.unset(a.Attribute) {
			return false
		}
	}
	return n.declare(splitName(n.typ.Name).Prefix)
}

func (n *node) declare(prefix string) bool {
	if prefix == "" || prefix == "xml" {
		return true
	}
	name := "xmlns:" + prefix
	var nearest *node
	for e := n; e != nil; e = e.parent {
		if a := e.typ.Attribute(name); a != nil && (a.HasDefault() || e.attribute(a) != nil) {
			return true
		} else if a != nil && nearest == nil && !slices.Contains(e.absent, name) {
			nearest = e
		}
	}
	return nearest != nil && nearest.set(nearest.typ.Attribute(name), "urn:"+prefix)
}
