package schema

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// Validate returns the rules that doc breaks, in document order but with dangling IDREFs last.
// The content of an element gives one violation at most.
func (s *Schema) Validate(doc *xmltree.Document) []Violation {
	v := validator{schema: s, doc: doc, names: make([]spelledName, len(doc.Names()))}
	for i, name := range doc.Names() {
		spelling := name.String()
		if s.HTML {
			spelling = strings.ToLower(spelling)
		}
		v.names[i] = spelledName{spelling, s.ByName[spelling]}
	}
	v.root()
	for n := range xmltree.NodeID(doc.Len()) {
		if doc.Kind(n) != xmltree.Element {
			continue
		}
		if e := v.names[doc.NameID(n)].element; e == nil {
			v.report(UndeclaredElement, n, xmltree.None, "", "<%s> is not declared", v.name(n))
		} else {
			v.attributes(n, e)
			v.content(n, e)
		}
	}
	for _, r := range v.references {
		if !v.ids[r.id] {
			n := doc.Parent(r.attribute)
			v.report(DanglingIDREF, n, r.attribute, v.name(r.attribute),
				"%s of <%s> refers to the ID %q, which no element has", v.name(r.attribute), v.name(n), r.id)
		}
	}
	return v.violations
}

type validator struct {
	schema     *Schema
	doc        *xmltree.Document
	names      []spelledName // by NameID
	ids        map[string]bool
	references []reference
	violations []Violation
}

type spelledName struct {
	spelling string
	element  *Element
}

type reference struct {
	attribute xmltree.NodeID
	id        string
}

func (v *validator) name(n xmltree.NodeID) string { return v.names[v.doc.NameID(n)].spelling }

func (v *validator) report(kind ViolationKind, element, child xmltree.NodeID, attribute, format string, args ...any) {
	v.violations = append(v.violations, Violation{kind, element, child, attribute, fmt.Sprintf(format, args...)})
}

// root also checks what a parser guarantees and a result tree does not: one element, and no text beside it.
func (v *validator) root() {
	doc, roots := v.doc, v.schema.Roots
	first := doc.DocumentElement()
	if first == xmltree.None {
		v.report(WrongRoot, 0, xmltree.None, "", "there is no root element")
		return
	}
	if len(roots) > 0 && !slices.Contains(roots, v.name(first)) {
		v.report(WrongRoot, first, xmltree.None, "", "the root is <%s>, but must be <%s>", v.name(first), strings.Join(roots, "> or <"))
	}
	for c := doc.FirstChild(0); c != xmltree.None; c = doc.NextSibling(c) {
		if doc.Kind(c) == xmltree.Element && c != first || doc.Kind(c) == xmltree.Text && !xmltree.IsSpace(doc.Value(c)) {
			v.report(WrongRoot, 0, c, "", "there is %s beside the root element", v.describe(c))
			return
		}
	}
}

func (v *validator) describe(n xmltree.NodeID) string {
	switch v.doc.Kind(n) {
	case xmltree.Element:
		return "<" + v.name(n) + ">"
	case xmltree.Comment:
		return "a comment"
	case xmltree.ProcessingInstruction:
		return "a processing instruction"
	}
	return "text"
}

// content checks the constraint "Element Valid" (XML 1.0 section 3).
func (v *validator) content(n xmltree.NodeID, e *Element) {
	doc := v.doc
	var state StateID
	for c := doc.FirstChild(n); c != xmltree.None; c = doc.NextSibling(c) {
		switch kind := doc.Kind(c); {
		case e.Content == Empty:
			v.report(WrongContent, n, c, "", "<%s> holds %s, but must be empty", e.Name, v.describe(c))
			return
		case kind == xmltree.Text && e.Content == Children && !xmltree.IsSpace(doc.Value(c)):
			v.report(WrongContent, n, c, "", "<%s> holds text, but needs %s", e.Name, e.BriefModel())
			return
		case kind == xmltree.Element:
			next, ok := e.Automaton.Step(state, v.name(c))
			if !ok {
				v.report(WrongContent, n, c, "", "<%s> cannot hold <%s> here: expected %s", e.Name, v.name(c), expected(e, state))
				return
			}
			state = next
		}
	}
	if !e.Automaton.States[state].Final {
		v.report(WrongContent, n, xmltree.None, "", "<%s> ends too early: expected %s", e.Name, expected(e, state))
	}
}

// expected lists what may come next in a state.
func expected(e *Element, state StateID) string {
	const shown = 8
	var options []string
	if e.Content == Mixed || e.Content == Any {
		options = append(options, "text")
	}
	edges := e.Automaton.States[state].Edges
	for _, edge := range edges[:min(shown, len(edges))] {
		options = append(options, "<"+edge.Name+">")
	}
	if len(edges) > shown {
		options = append(options, fmt.Sprintf("one of %d more", len(edges)-shown))
	} else if e.Automaton.States[state].Final {
		options = append(options, "</"+e.Name+">")
	}
	last := len(options) - 1
	if last == 0 {
		return options[0]
	}
	return strings.Join(options[:last], ", ") + " or " + options[last]
}

// BriefModel is the content model, cut short for a message.
func (e *Element) BriefModel() string {
	const shown = 80
	model := e.Model
	if len(model) <= shown {
		return model
	}
	return model[:strings.LastIndexByte(model[:shown], ' ')+1] + "...)"
}

// DeclarationName spells a namespace declaration as the attribute that a DTD takes it for.
func DeclarationName(b xmltree.Binding) string {
	if b.Prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + b.Prefix
}

// attributes checks the constraints of section 3.3.
func (v *validator) attributes(n xmltree.NodeID, e *Element) {
	doc := v.doc
	for _, b := range doc.Declarations(n) {
		name := DeclarationName(b)
		if a := e.Attribute(name); a == nil {
			v.report(WrongNamespaceDeclaration, n, xmltree.None, name, "<%s> has %s=%q, which is not declared for it", e.Name, name, b.URI)
		} else if !a.Accepts(b.URI) {
			v.report(WrongNamespaceDeclaration, n, xmltree.None, name, "<%s> has %s=%q, but needs %s", e.Name, name, b.URI, a.Expects())
		}
	}
	for c := doc.FirstAttribute(n); c != xmltree.None; c = doc.NextAttribute(c) {
		name, value := v.name(c), doc.Value(c)
		if a := e.Attribute(name); a == nil {
			v.report(UndeclaredAttribute, n, c, name, "<%s> has the attribute %s, which is not declared for it", e.Name, name)
		} else if !a.Accepts(value) {
			v.report(WrongAttributeValue, n, c, name, "<%s> has %s=%q, but needs %s", e.Name, name, value, a.Expects())
		} else {
			v.targets(n, c, a, a.Normalize(value))
		}
	}
	for _, a := range e.Attributes {
		if a.Presence == Required && !v.has(n, a.Name) {
			v.report(MissingAttribute, n, xmltree.None, a.Name, "<%s> lacks the required attribute %s", e.Name, a.Name)
		}
	}
}

func (v *validator) has(n xmltree.NodeID, attribute string) bool {
	for c := v.doc.FirstAttribute(n); c != xmltree.None; c = v.doc.NextAttribute(c) {
		if v.name(c) == attribute {
			return true
		}
	}
	return slices.ContainsFunc(v.doc.Declarations(n), func(b xmltree.Binding) bool { return DeclarationName(b) == attribute })
}

// targets checks the values that name something: IDs, references to them, and entities.
func (v *validator) targets(n, c xmltree.NodeID, a *Attribute, value string) {
	switch a.Type {
	case ID:
		if v.ids[value] {
			v.report(DuplicateID, n, c, a.Name, "<%s> has %s=%q, an ID that is already taken", v.name(n), a.Name, value)
		}
		if v.ids == nil {
			v.ids = map[string]bool{}
		}
		v.ids[value] = true
	case IDREF, IDREFS:
		for id := range strings.SplitSeq(value, " ") {
			v.references = append(v.references, reference{c, id})
		}
	case ENTITY, ENTITIES:
		for name := range strings.SplitSeq(value, " ") {
			_, declared := slices.BinarySearch(v.schema.UnparsedEntities, name)
			if !declared && v.doc.UnparsedEntityURI(name) == "" {
				v.report(WrongAttributeValue, n, c, a.Name, "<%s> has %s=%q, but %s is no unparsed entity", v.name(n), a.Name, value, name)
				return
			}
		}
	}
}
