package frontend

import (
	"fmt"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xpath"
)

// body reads some children of parent as a template. The variables that they bind end with them.
func (m *module) body(parent *node, children []*node) syntax.Body {
	visible := len(m.frame.visible)
	body := make(syntax.Body, 0, len(children))
	for _, e := range children {
		e.inherited = parent.inherited
		switch {
		case e.isText():
			body = append(body, &syntax.Leaf{Form: &mtt.Text{At: mtt.At{Pos: e.pos}, Value: e.text}})
		case e.name.Space == xsltNamespace:
			body = m.instruction(body, e)
		default:
			m.designate(e, xsltNamespace)
			body = m.foreign(body, e)
		}
	}
	m.frame.visible = m.frame.visible[:visible]
	return body
}

func (m *module) content(e *node) syntax.Body { return m.body(e, e.children) }

// foreign reads an element that is not XSLT's: an extension, or else a literal result element.
func (m *module) foreign(body syntax.Body, e *node) syntax.Body {
	switch _, isExtension := e.designated.find(e.name.Space); {
	case !isExtension:
		return append(body, m.literalElement(e))
	case xpath.WritesDocument(e.name):
		return append(body, m.document(e))
	case e.name.Expanded() == mtt.FunctionResult().Expanded():
		return append(body, m.result(e))
	}
	return m.fallback(body, e, fmt.Sprintf("the extension element %s is not available, and has no xsl:fallback", e.name))
}

// instruction appends an element of XSLT to body.
func (m *module) instruction(body syntax.Body, e *node) syntax.Body {
	name := e.name.Local
	if _, ok := e.attribute("", "href"); ok && name == "document" { // the draft of XSLT 1.1, which xsltproc has
		return append(body, m.document(e))
	}
	if !instructionNames.has(name) {
		if !e.forwards {
			m.misplaced(e, instructionNames)
			return body
		}
		reason := fmt.Sprintf("%s is not an instruction of XSLT 1.0, and has no xsl:fallback", e.name)
		if version := laterElement(name); version != "" && !e.has("fallback") {
			reason = fmt.Sprintf("%s needs XSLT %s", e.name, version)
			m.needsLater(e.pos, reason, e.conditional).Help = onlyOne
		}
		return m.fallback(body, e, reason)
	}
	m.checkAttributes(e)
	if name == "fallback" {
		return body
	}
	if name == "variable" {
		return append(body, m.variable(e))
	}
	return append(body, m.known(e))
}

func (m *module) known(e *node) syntax.Instruction {
	at := syntax.At{Pos: e.pos}
	switch e.name.Local {
	case "apply-templates":
		return m.applyTemplates(e)
	case "apply-imports":
		m.empty(e)
		if t := m.frame.template; t != nil {
			t.AppliesImports = true
		}
		return &syntax.ApplyImports{At: at}
	case "call-template":
		return m.callTemplate(e)
	case "for-each":
		return m.forEach(e)
	case "if":
		return &syntax.Choose{At: at, Branches: []syntax.Branch{m.branch(e)}}
	case "choose":
		return m.choose(e)
	case "message":
		return &syntax.Message{At: at, Terminate: m.yes(e, "terminate"), Body: m.content(e)}
	}
	return m.constructor(e)
}

// fallback reads an instruction that cannot be performed (section 15). With nothing to fall back
// on, it stops the run for the given reason.
func (m *module) fallback(body syntax.Body, e *node, reason string) syntax.Body {
	if !e.has("fallback") {
		return append(body, &syntax.Leaf{Form: &mtt.Fail{At: mtt.At{Pos: e.pos}, Reason: reason}})
	}
	for _, child := range e.children {
		if child.is("fallback") {
			body = append(body, m.body(e, child.children)...)
		}
	}
	return body
}

// misplaced reports a child that its parent cannot have. Those that it can have are expected.
func (m *module) misplaced(e *node, expected words) {
	name := e.name.Local
	switch {
	case e.isText():
		m.errorf(e.pos, "text is not allowed here")
	case e.name.Space != xsltNamespace:
		m.errorf(e.pos, "%s is not allowed here", e.name)
	case placeOf(name) != "":
		m.errorf(e.pos, "%s is not allowed here", e.name).Help = "it belongs " + placeOf(name)
	case laterElement(name) != "":
		m.errorf(e.pos, "%s needs XSLT %s", e.name, laterElement(name)).Help = onlyOne
	default:
		m.errorf(e.pos, "%s is not an element of XSLT 1.0", e.name).Help = spell.Hint(name, expected.list())
	}
}

// only returns the children of an element that holds nothing but some elements of XSLT.
func (m *module) only(e *node, allowed words) []*node {
	var children []*node
	for _, child := range e.children {
		child.inherited = e.inherited
		switch {
		case child.name.Space == xsltNamespace && allowed.has(child.name.Local):
			m.checkAttributes(child)
			children = append(children, child)
		case child.isBlank(), child.is("fallback"):
		case e.is("apply-imports") && child.is("with-param"):
			m.errorf(child.pos, "%s in %s needs XSLT 2.0", child.name, e.name).Help = onlyOne
		default:
			m.misplaced(child, allowed)
		}
	}
	return children
}

func (m *module) empty(e *node) { m.only(e, "") }

// leading splits off the elements of one name that open the content of e.
func (m *module) leading(e *node, name string) (found, rest []*node) {
	rest = e.children
	for i, child := range e.children {
		if child.is(name) {
			child.inherited = e.inherited
			m.checkAttributes(child)
			found, rest = append(found, child), e.children[i+1:]
		} else if !child.isBlank() {
			break
		}
	}
	return found, rest
}
