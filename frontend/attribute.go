package frontend

import (
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/spell"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// recorded is a diagnostic that has been reported, and to which help or notes can still be added.
type recorded diag.Diagnostic

// errorf records a static error. Reading goes on, so that all of them are reported together.
func (m *module) errorf(pos diag.Pos, format string, args ...any) *recorded {
	d := diag.Errorf(pos, format, args...)
	m.problems = append(m.problems, d)
	return (*recorded)(d)
}

func (m *module) warnf(pos diag.Pos, format string, args ...any) *recorded {
	d := m.errorf(pos, format, args...)
	d.Severity = diag.Warning
	return d
}

// checkAttributes reports the attributes that an XSLT element does not have (section 2.1). One
// that is neither a slip nor of a later version is only a warning, since xsltproc ignores it.
func (m *module) checkAttributes(e *node) {
	known := attributesOf(e.name.Local)
	for name := range e.attributes() {
		if name.Space != "" || known.has(name.Local) {
			continue
		}
		version := laterAttribute(e.name.Local, name.Local)
		switch {
		case version != "" && e.forwards:
			m.warnf(e.pos, "the attribute %s of %s needs XSLT %s, and is ignored", name, e.name, version).Help = onlyOne
		case version != "":
			m.errorf(e.pos, "the attribute %s of %s needs XSLT %s", name, e.name, version).Help = onlyOne
		case !e.forwards:
			d := m.errorf(e.pos, "%s has no attribute %s", e.name, name)
			if d.Help = spell.Hint(name.Local, known.list()); d.Help == "" {
				d.Severity = diag.Warning
			}
		}
	}
}

const onlyOne = "xsltc implements XSLT 1.0"

// required returns an attribute that must be there.
func (m *module) required(e *node, name string) (string, bool) {
	value, ok := e.attribute("", name)
	if !ok {
		d := m.errorf(e.pos, "%s needs a %s attribute", e.name, name)
		if e.name.Local == "value-of" && len(e.children) > 0 {
			d.Help = "xsl:value-of with content needs XSLT 2.0; " + onlyOne
		}
	}
	return value, ok
}

// choice returns an optional attribute that has one of a few values, or "".
func (m *module) choice(e *node, name string, values words) string {
	value, ok := e.attribute("", name)
	if value = trim(value); ok && !values.has(value) {
		m.badValue(e, name, value, "one of: "+strings.Join(values.list(), ", "))
		return ""
	}
	return value
}

// badValue reports the value of an optional attribute, which forwards-compatible mode ignores (section 2.5).
func (m *module) badValue(e *node, name, value, want string) {
	if e.forwards {
		m.warnf(e.pos, "%s=%q of %s is ignored: in XSLT 1.0 it must be %s", name, value, e.name, want).Help = onlyOne
		return
	}
	m.errorf(e.pos, "%s=%q of %s must be %s", name, value, e.name, want)
}

func (m *module) yes(e *node, name string) bool { return m.choice(e, name, "yes no") == "yes" }

// requiredName expands the name attribute of a declaration or of a reference to one.
func (m *module) requiredName(e *node) (xmltree.Name, bool) {
	text, ok := m.required(e, "name")
	if !ok {
		return xmltree.Name{}, false
	}
	return m.expand(e, trim(text), false)
}

// optionalName expands an attribute such as mode, and gives the zero name without it.
func (m *module) optionalName(e *node, attribute string) xmltree.Name {
	text, ok := e.attribute("", attribute)
	if !ok {
		return xmltree.Name{}
	}
	if _, _, ok := xmltree.SplitQName(trim(text)); !ok {
		m.badValue(e, attribute, text, "a qualified name")
		return xmltree.Name{}
	}
	name, _ := m.expand(e, trim(text), false)
	return name
}

// expand resolves a qualified name. Only names of elements take the default namespace (section 2.4).
func (m *module) expand(e *node, text string, useDefault bool) (xmltree.Name, bool) {
	prefix, local, ok := xmltree.SplitQName(text)
	if !ok {
		m.errorf(e.pos, "%q is not a qualified name", text)
		return xmltree.Name{}, false
	}
	name := xmltree.Name{Prefix: prefix, Local: local}
	if prefix != "" || useDefault {
		name.Space, ok = m.namespace(e, prefix)
	}
	return name, ok
}

// namespace resolves a prefix. The empty one is always declared, if only as no namespace.
func (m *module) namespace(e *node, prefix string) (string, bool) {
	uri, ok := e.lookup(prefix)
	if !ok && prefix != "" {
		m.errorf(e.pos, "the prefix %s is not declared", prefix).Help = "add xmlns:" + prefix + `="..." to the stylesheet`
		return "", false
	}
	return uri, true
}

// prefixOrDefault resolves a prefix where "#default" stands for the empty one.
func (m *module) prefixOrDefault(e *node, prefix string) (string, bool) {
	if prefix == "#default" {
		prefix = ""
	}
	return m.namespace(e, prefix)
}

// designate applies the attributes that hold for a subtree of the stylesheet: on xsl:stylesheet
// they are in no namespace, and elsewhere in XSLT's (sections 2.5, 7.1.1 and 14.1).
func (m *module) designate(e *node, space string) {
	if version, ok := e.attribute(space, "version"); ok {
		number, err := strconv.ParseFloat(trim(version), 64)
		e.forwards = err != nil || number != 1
	}
	for i, attribute := range [...]string{"extension-element-prefixes", "exclude-result-prefixes"} {
		value, _ := e.attribute(space, attribute)
		for _, prefix := range fields(value) {
			if prefix == "#all" {
				m.badValue(e, attribute, value, `a list of prefixes ("#all" needs XSLT 2.0)`)
			} else if uri, ok := m.prefixOrDefault(e, prefix); ok && uri != "" {
				e.designated = &designation{uri: uri, isExtension: i == 0, next: e.designated}
			}
		}
	}
}

// attributeSets reads use-attribute-sets.
func (m *module) attributeSets(e *node, space string) []xmltree.Name {
	value, _ := e.attribute(space, "use-attribute-sets")
	var names []xmltree.Name
	for _, text := range fields(value) {
		if name, ok := m.expand(e, text, false); ok {
			names = append(names, name.Expanded())
			m.setUses = append(m.setUses, use{name, e.pos})
		}
	}
	return names
}

const whiteSpace = " \t\r\n"

func trim(text string) string { return strings.Trim(text, whiteSpace) }

func fields(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(whiteSpace, r) })
}
