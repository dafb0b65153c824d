package frontend

import (
	"strings"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// constructor reads an instruction that creates nodes of the result (section 7).
func (m *module) constructor(e *node) syntax.Instruction {
	at, leaf := syntax.At{Pos: e.pos}, mtt.At{Pos: e.pos}
	switch e.name.Local {
	case "element":
		return &syntax.Element{At: at, Name: m.constructedName(e), Sets: m.attributeSets(e, ""), Body: m.content(e)}
	case "attribute":
		return &syntax.Attribute{At: at, Name: m.constructedName(e), Body: m.content(e)}
	case "comment":
		return &syntax.Comment{At: at, Body: m.content(e)}
	case "processing-instruction":
		target := m.requiredTemplate(e, "name")
		if name, ok := target.(*xpath.Literal); ok && (!xmltree.IsNCName(name.Value) || strings.EqualFold(name.Value, "xml")) {
			m.errorf(e.pos, "%q cannot be the name of a processing instruction", name.Value)
		}
		return &syntax.ProcessingInstruction{At: at, Target: target, Body: m.content(e)}
	case "copy":
		return &syntax.Copy{At: at, Sets: m.attributeSets(e, ""), Body: m.content(e)}
	case "text":
		text := &mtt.Text{At: leaf, Raw: m.yes(e, "disable-output-escaping")}
		for _, child := range e.children {
			if !child.isText() {
				m.errorf(child.pos, "%s can hold only text", e.name)
			}
			text.Value += child.text
		}
		return &syntax.Leaf{Form: text}
	case "value-of":
		form := &mtt.ValueOf{At: leaf, Select: m.requiredExpr(e, "select"), Raw: m.yes(e, "disable-output-escaping")}
		m.empty(e)
		return &syntax.Leaf{Form: form}
	case "copy-of":
		m.empty(e)
		return &syntax.Leaf{Form: &mtt.CopyOf{At: leaf, Select: m.requiredExpr(e, "select")}}
	}
	return &syntax.Leaf{Form: m.number(e)}
}

// constructedName reads the name of xsl:element or xsl:attribute, and expands it if it is constant.
func (m *module) constructedName(e *node) mtt.Name {
	qname, space := m.requiredTemplate(e, "name"), m.optionalTemplate(e, "namespace")
	text, fixedName := qname.(*xpath.Literal)
	uri, fixedSpace := space.(*xpath.Literal)
	if !fixedName || space != nil && !fixedSpace {
		return mtt.Name{Computed: &mtt.ComputedName{QName: qname, Space: space, Namespaces: e.namespaces}}
	}
	written := trim(text.Value)
	prefix, local, ok := xmltree.SplitQName(written)
	if e.is("attribute") && (written == "xmlns" || prefix == "xmlns" && space == nil) {
		m.errorf(e.pos, "%s cannot create the namespace declaration %s", e.name, written).Help =
			"an element gets its declarations from the namespace of its name"
		return mtt.Name{}
	}
	if space == nil || !ok {
		name, _ := m.expand(e, written, e.is("element"))
		return mtt.Name{Fixed: name}
	}
	switch {
	case uri.Value == xmltree.XMLNamespace:
		prefix = "xml"
	case uri.Value == "", prefix == "xml", prefix == "xmlns":
		prefix = ""
	}
	return mtt.Name{Fixed: xmltree.Name{Space: uri.Value, Prefix: prefix, Local: local}}
}

func (m *module) literalElement(e *node) syntax.Instruction {
	in := &syntax.LiteralElement{At: syntax.At{Pos: e.pos}, Name: e.name, Sets: m.attributeSets(e, xsltNamespace)}
	for _, b := range e.namespaces {
		if excluded, _ := e.designated.find(b.URI); b.URI != xsltNamespace && !excluded {
			in.Namespaces = append(in.Namespaces, b)
		}
	}
	const own words = "version exclude-result-prefixes extension-element-prefixes use-attribute-sets"
	for name, value := range e.attributes() {
		switch {
		case name.Space != xsltNamespace:
			in.Attributes = append(in.Attributes, syntax.LiteralAttribute{Name: name, Value: m.valueTemplate(e, name.String(), value)})
		case !own.has(name.Local) && !e.forwards:
			m.warnf(e.pos, "%s is not an attribute of XSLT 1.0, and is ignored", name).Help = spell.Hint(name.Local, own.list())
		}
	}
	in.Body = m.content(e)
	return in
}

func (m *module) number(e *node) *mtt.Number {
	m.empty(e)
	n := &mtt.Number{
		At:                mtt.At{Pos: e.pos},
		Value:             m.optionalExpr(e, "value"),
		Count:             m.pattern(e, "count"),
		From:              m.pattern(e, "from"),
		Format:            m.optionalTemplate(e, "format"),
		Lang:              m.optionalTemplate(e, "lang"),
		LetterValue:       m.choiceTemplate(e, "letter-value", "alphabetic traditional"),
		GroupingSeparator: m.optionalTemplate(e, "grouping-separator"),
		GroupingSize:      m.optionalTemplate(e, "grouping-size"),
	}
	switch m.choice(e, "level", "single multiple any") {
	case "multiple":
		n.Level = mtt.Multiple
	case "any":
		n.Level = mtt.Any
	}
	return n
}

// document reads exsl:document, whose attributes are those of xsl:output as value templates.
func (m *module) document(e *node) syntax.Instruction {
	target := "href"
	if _, ok := e.attribute("", "file"); ok && e.name.Local == "output" { // as Saxon 5 spells it
		target = "file"
	}
	in := &syntax.Document{At: syntax.At{Pos: e.pos}, Href: m.requiredTemplate(e, target), Namespaces: e.namespaces}
	for _, name := range outputAttributes.list() {
		if value := m.optionalTemplate(e, name); value != nil {
			in.Output = append(in.Output, mtt.OutputSetting{Name: name, Value: value})
		}
	}
	in.Body = m.content(e)
	return in
}
