package frontend

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// declaration adds one top-level element to the stylesheet, at the level of its module.
type declaration func(*linker, syntax.Level)

// stylesheet reads the root of a module (sections 2.2 and 2.3).
func (m *module) stylesheet(e *node) {
	m.pos = e.pos
	if !e.is("stylesheet") && !e.is("transform") {
		m.simplified(e)
		return
	}
	if _, ok := e.attribute("", "version"); !ok {
		m.warnf(e.pos, "%s needs a version attribute", e.name).Help = `add version="1.0"`
	}
	m.designate(e, "")
	m.checkAttributes(e)
	opening := true
	for _, child := range e.children {
		child.inherited = e.inherited
		switch {
		case child.isBlank():
			continue
		case child.is("import"):
			if !opening {
				m.errorf(child.pos, "%s must come before every other top-level element", child.name)
			}
			m.refer(child, true)
			continue
		case child.is("include"):
			m.refer(child, false)
		case child.name.Space == xsltNamespace:
			m.topLevel(child)
		case child.isText():
			m.misplaced(child, declarationNames)
		case child.name.Space == "" && !e.forwards:
			m.errorf(child.pos, "the top-level element %s must be in a namespace", child.name)
		case child.name.Space == xpath.FunctionsNamespace && child.name.Local == "function":
			m.function(child)
		}
		opening = false
	}
}

// simplified reads a literal result element as the one template of a stylesheet.
func (m *module) simplified(e *node) {
	if _, ok := e.attribute(xsltNamespace, "version"); !ok || e.name.Space == xsltNamespace {
		d := m.errorf(e.pos, "this is not a stylesheet: its root is <%s>", e.name)
		switch {
		case e.is("package"):
			d.Help = "xsl:package needs XSLT 3.0; " + onlyOne
		case e.name.Local == "stylesheet", e.name.Local == "transform":
			d.Help = fmt.Sprintf("its namespace must be %q, not %q", xsltNamespace, e.name.Space)
		default:
			d.Help = "a stylesheet starts with xsl:stylesheet, or has xsl:version on its root; name it before the documents"
		}
		return
	}
	root := xpath.Match{Test: xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Root)}}
	t := &syntax.Template{Pos: e.pos, Pattern: "/", Matches: []xpath.Alternative{{Match: root, Priority: 0.5}}}
	t.Slots = m.inFrame(&frame{template: t}, func() { t.Body = m.body(&node{}, []*node{e}) })
	m.declare(func(l *linker, level syntax.Level) { l.addTemplate(t, level) })
}

func (m *module) declare(d declaration) { m.items = append(m.items, item{declaration: d}) }

func (m *module) topLevel(e *node) {
	name := e.name.Local
	if !declarationNames.has(name) {
		if !e.forwards {
			m.misplaced(e, declarationNames)
		} else if version := laterElement(name); version != "" {
			m.warnf(e.pos, "%s needs XSLT %s, and is ignored", e.name, version).Help = onlyOne
		}
		return
	}
	m.checkAttributes(e)
	switch name {
	case "template":
		m.template(e)
	case "variable", "param":
		g := &syntax.Global{IsParam: name == "param"}
		m.global = g
		g.Slots = m.inFrame(&frame{}, func() { g.Param = m.binding(e) })
		m.global = nil
		m.declare(func(l *linker, level syntax.Level) { l.addGlobal(g, level) })
	case "attribute-set":
		m.attributeSet(e)
	case "key":
		m.key(e)
	case "strip-space", "preserve-space":
		m.space(e)
	case "output":
		m.output(e)
	case "decimal-format":
		m.decimalFormat(e)
	case "namespace-alias":
		m.namespaceAlias(e)
	}
}

func (m *module) template(e *node) {
	t := &syntax.Template{Pos: e.pos, Name: m.optionalName(e, "name"), Mode: m.optionalName(e, "mode").Expanded()}
	_, hasName := e.attribute("", "name")
	_, hasMode := e.attribute("", "mode")
	var hasMatch bool
	switch t.Pattern, hasMatch = e.attribute("", "match"); {
	case hasMatch:
		t.Matches = m.alternatives(e, "match")
	case !hasName:
		m.errorf(e.pos, "%s needs a match or a name attribute", e.name)
	case hasMode:
		m.warnf(e.pos, "the mode of %s has no effect without a match attribute", e.name)
	}
	if text, ok := e.attribute("", "priority"); ok {
		priority, err := strconv.ParseFloat(trim(text), 64)
		if err != nil || math.IsNaN(priority) || math.IsInf(priority, 0) {
			m.badValue(e, "priority", text, "a number")
		} else {
			for i := range t.Matches {
				t.Matches[i].Priority = priority
			}
		}
	}
	e.conditional = !hasMatch || hasMode // it runs only if something asks for it
	m.declareTemplate(e, t)
}

// declareTemplate reads the parameters and the body of e into t.
func (m *module) declareTemplate(e *node, t *syntax.Template) {
	t.Slots = m.inFrame(&frame{template: t}, func() {
		params, rest := m.leading(e, "param")
		for range params {
			m.frame.reserve()
		}
		for i, child := range params {
			p := m.binding(child)
			m.declareLocal(child, m.frame.locals[i], p.Name)
			t.Params = append(t.Params, p)
		}
		t.Body = m.body(e, rest)
	})
	m.declare(func(l *linker, level syntax.Level) { l.addTemplate(t, level) })
}

func (m *module) attributeSet(e *node) {
	name, _ := m.requiredName(e)
	set := &syntax.AttributeSet{Name: name, Pos: e.pos, Uses: m.attributeSets(e, "")}
	set.Slots = m.inFrame(&frame{}, func() {
		for _, child := range m.only(e, "attribute") {
			set.Body = append(set.Body, m.constructor(child))
		}
	})
	m.declare(func(l *linker, _ syntax.Level) {
		l.sets = append(l.sets, set)
		l.sheet.AttributeSets[name.Expanded()] = append(l.sheet.AttributeSets[name.Expanded()], set)
	})
}

func (m *module) key(e *node) {
	m.empty(e)
	name, _ := m.requiredName(e)
	m.required(e, "match")
	before := len(m.globalUses)
	key := mtt.Key{Name: name, Pos: e.pos, Match: m.pattern(e, "match"), Use: m.requiredExpr(e, "use")}
	if len(m.globalUses) > before && !e.forwards {
		m.errorf(e.pos, "%s cannot refer to a variable in XSLT 1.0", e.name) // section 12.2
	}
	m.declare(func(l *linker, _ syntax.Level) { l.sheet.Keys = append(l.sheet.Keys, key) })
}

// space reads xsl:strip-space or xsl:preserve-space, whose tests compete as template rules do (section 3.4).
func (m *module) space(e *node) {
	m.empty(e)
	list, _ := m.required(e, "elements")
	for _, text := range fields(list) {
		test, err := xpath.ParseNameTest(text, m.scope(e))
		if err != nil {
			m.badExpression(e, "elements", text, err)
			continue
		}
		rule := mtt.SpaceRule{Test: test.Test, Strip: e.is("strip-space")}
		m.declare(func(l *linker, level syntax.Level) {
			l.space = append(l.space, spaceRule{rule, level.Precedence, test.Priority})
		})
	}
}

// output reads xsl:output. Each attribute of a later one replaces that of an earlier (section 16).
func (m *module) output(e *node) {
	m.empty(e)
	text := func(name string) string {
		value, _ := e.attribute("", name)
		return value
	}
	given := mtt.Output{
		Method: trim(text("method")), Version: trim(text("version")), Encoding: trim(text("encoding")),
		MediaType: text("media-type"), DoctypePublic: text("doctype-public"), DoctypeSystem: text("doctype-system"),
		OmitXMLDeclaration: m.choice(e, "omit-xml-declaration", "yes no"),
		Standalone:         m.choice(e, "standalone", "yes no"),
		Indent:             m.choice(e, "indent", "yes no"),
	}
	if given.Method != "" && !words("xml html text").has(given.Method) {
		m.warnf(e.pos, "the output method %q is not one of XSLT 1.0, so xml is used", given.Method).Help = "the methods are xml, html and text"
		given.Method = "xml"
	}
	for _, element := range fields(text("cdata-section-elements")) {
		if name, ok := m.expand(e, element, true); ok {
			given.CDATASectionElements = append(given.CDATASectionElements, name)
		}
	}
	m.declare(func(l *linker, _ syntax.Level) {
		merged := &l.sheet.Output
		for _, name := range mtt.OutputAttributes() {
			if _, ok := e.attribute("", name); ok {
				*merged.Attribute(name) = *given.Attribute(name)
			}
		}
		for _, name := range given.CDATASectionElements {
			if !slices.Contains(merged.CDATASectionElements, name) {
				merged.CDATASectionElements = append(merged.CDATASectionElements, name)
			}
		}
	})
}

// decimalFormat reads xsl:decimal-format, and fills in the defaults of section 12.3.
func (m *module) decimalFormat(e *node) {
	m.empty(e)
	text := func(name, fallback string) string {
		if value, ok := e.attribute("", name); ok {
			return value
		}
		return fallback
	}
	char := func(name, fallback string) rune {
		value := text(name, fallback)
		if utf8.RuneCountInString(value) != 1 {
			m.badValue(e, name, value, "one character")
			value = fallback
		}
		r, _ := utf8.DecodeRuneInString(value)
		return r
	}
	format := mtt.DecimalFormat{
		Name:             m.optionalName(e, "name").Expanded(),
		DecimalSeparator: char("decimal-separator", "."), GroupingSeparator: char("grouping-separator", ","),
		MinusSign: char("minus-sign", "-"), Percent: char("percent", "%"), PerMille: char("per-mille", "‰"),
		ZeroDigit: char("zero-digit", "0"), Digit: char("digit", "#"), PatternSeparator: char("pattern-separator", ";"),
		Infinity: text("infinity", "Infinity"), NaN: text("NaN", "NaN"),
	}
	m.declare(func(l *linker, level syntax.Level) { l.addDecimalFormat(format, e.pos, level) })
}

func (m *module) namespaceAlias(e *node) {
	m.empty(e)
	uri := func(attribute string) string {
		prefix, _ := m.required(e, attribute)
		uri, _ := m.prefixOrDefault(e, trim(prefix))
		return uri
	}
	from, to := uri("stylesheet-prefix"), uri("result-prefix")
	m.declare(func(l *linker, _ syntax.Level) { l.sheet.Aliases[from] = to })
}

// redeclared is the error for a second declaration that no import precedence sets apart from the first.
func redeclared(what string, pos, first diag.Pos) *diag.Diagnostic {
	d := diag.Errorf(pos, "%s is declared twice", what)
	d.Notes = []diag.Note{{Pos: first, Message: "the first declaration is here"}}
	if pos == first {
		d.Notes, d.Help = nil, "this module is included twice"
	}
	return d
}
