package xmlparse

import (
	"fmt"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/schema"
)

// declaration reads production 29, other than a comment or a processing instruction.
func (p *parser) declaration() {
	if p.peek() != '<' {
		p.expected("a declaration")
	}
	serial, pos, external := p.serial, p.pos(p.at), p.inExternalMarkup()
	switch {
	case p.skip("<!ELEMENT"):
		p.elementDeclaration(&schema.Element{Pos: pos, External: external})
	case p.skip("<!ATTLIST"):
		p.attributeListDeclaration(external)
	case p.skip("<!ENTITY"):
		p.entityDeclaration(&schema.Entity{Pos: pos, External: external})
	case p.skip("<!NOTATION"):
		p.notationDeclaration(pos)
	default:
		p.fail("expected a declaration: <!ELEMENT, <!ATTLIST, <!ENTITY or <!NOTATION")
	}
	p.separator()
	p.expect(">")
	p.checkSameEntity(serial, "declaration")
}

// elementDeclaration reads production 45.
func (p *parser) elementDeclaration(e *schema.Element) {
	p.requireSeparator()
	e.Name = p.name("the name of an element")
	p.requireSeparator()
	switch serial := p.serial; {
	case p.skip("EMPTY"):
		e.Content, e.Model = schema.Empty, "EMPTY"
	case p.skip("ANY"):
		e.Content, e.Model = schema.Any, "ANY"
	case !p.skip("("):
		p.expected(`EMPTY, ANY or "("`)
	default:
		if p.separator(); p.skip(schema.PCDATA) {
			e.Content, e.Particle = schema.Mixed, p.mixed(serial)
		} else {
			e.Content, e.Particle = schema.Children, p.group(serial, 0)
		}
	}
	p.dtd.AddElement(e)
}

// mixed reads production 51 after its #PCDATA. Serial is that of the input that has the "(".
func (p *parser) mixed(serial int) *schema.Particle {
	model := &schema.Particle{Choice: true, Members: []*schema.Particle{{Name: schema.PCDATA}}}
	seen := map[string]bool{}
	for p.separator(); p.skip("|"); p.separator() {
		p.separator()
		name := p.name("the name of an element")
		if seen[name] {
			p.faultAt(p.at-len(name), "this mixed content lists %s twice", name)
		}
		seen[name] = true
		model.Members = append(model.Members, &schema.Particle{Name: name})
	}
	if !p.skip(")") {
		p.expected(`"|" or ")"`)
	}
	p.checkSameEntity(serial, "group")
	if p.skip("*") {
		model.Occurs = schema.ZeroOrMore
	} else if len(seen) > 0 {
		p.expected(`"*" after mixed content`)
	}
	return model
}

// group reads production 49 or 50 after its "(", with its occurrence.
func (p *parser) group(serial, depth int) *schema.Particle {
	p.checkNesting(depth, p.at, "the nesting of this content model")
	group := &schema.Particle{}
	for connector := byte(0); ; p.at++ {
		p.separator()
		if inner := p.serial; p.skip("(") {
			group.Members = append(group.Members, p.group(inner, depth+1))
		} else {
			group.Members = append(group.Members, &schema.Particle{Name: p.name(`the name of an element or "("`), Occurs: p.occurrence()})
		}
		p.separator()
		switch c := p.peek(); {
		case p.skip(")"):
			p.checkSameEntity(serial, "group")
			group.Choice, group.Occurs = connector == '|', p.occurrence()
			return group
		case c != ',' && c != '|':
			p.expected(`",", "|" or ")"`)
		case connector != 0 && c != connector:
			p.fail(`one group cannot have both "," and "|": add parentheses`)
		default:
			connector = c
		}
	}
}

func (p *parser) occurrence() schema.Occurrence {
	if c := p.peek(); c != '?' && c != '*' && c != '+' {
		return schema.Once
	}
	p.at++
	return schema.Occurrence(p.text[p.at-1 : p.at])
}

// attributeListDeclaration reads production 52.
func (p *parser) attributeListDeclaration(external bool) {
	p.requireSeparator()
	element := p.name("the name of an element")
	for p.separator() && p.peek() != '>' {
		a := &schema.Attribute{Pos: p.pos(p.at), External: external}
		a.Name = p.name(`the name of an attribute or ">"`)
		p.requireSeparator()
		p.attributeType(a)
		p.requireSeparator()
		p.attributeDefault(a)
		p.dtd.AddAttribute(element, a)
	}
}

// attributeType reads production 54.
func (p *parser) attributeType(a *schema.Attribute) {
	start := p.at
	a.Type = schema.Enumeration
	if p.peek() != '(' {
		keyword := p.token()
		for a.Type = schema.CDATA; a.Type.String() != keyword; a.Type++ {
			if a.Type == schema.Notation {
				p.failAt(start, "expected an attribute type, such as CDATA, ID, NMTOKEN or (a | b)")
			}
		}
		if a.Type != schema.Notation {
			return
		}
		p.requireSeparator()
	}
	p.expect("(")
	seen := map[string]bool{}
	for more := true; more; more = p.skip("|") {
		p.separator()
		if a.Type == schema.Notation && !startsName(p.text[p.at:]) {
			p.expected("the name of a notation")
		}
		value := p.token()
		switch {
		case value == "":
			p.expected("a name token")
		case seen[value]:
			p.faultAt(p.at-len(value), "the attribute %s lists %s twice", a.Name, value)
		default:
			seen[value], a.Values = true, append(a.Values, value)
		}
		p.separator()
	}
	if !p.skip(")") {
		p.expected(`"|" or ")"`)
	}
}

// attributeDefault reads production 60.
func (p *parser) attributeDefault(a *schema.Attribute) {
	switch {
	case p.skip("#IMPLIED"):
		a.Presence = schema.Implied
		return
	case p.skip("#REQUIRED"):
		a.Presence = schema.Required
		return
	case p.skip("#FIXED"):
		a.Presence = schema.Fixed
		p.requireSeparator()
	case isQuote(p.peek()):
		a.Presence = schema.Defaulted
	default:
		p.expected("#REQUIRED, #IMPLIED, #FIXED or a default in quotes")
	}
	value, _ := p.attributeValue()
	a.Default = a.Normalize(value)
}

// entityDeclaration reads production 70.
func (p *parser) entityDeclaration(e *schema.Entity) {
	p.requireSeparator()
	parameter := p.skip("%")
	if parameter {
		p.requireSeparator()
	}
	e.Name = p.name("the name of an entity")
	p.requireSeparator()
	if isQuote(p.peek()) {
		e.Text = p.entityValue()
	} else {
		e.InFile = true
		e.PublicID, e.SystemID = p.externalID(false)
		if strings.Contains(e.SystemID, "#") {
			p.warn(diag.Errorf(e.Pos, "the fragment in the system identifier %q is ignored", e.SystemID))
		}
		if !parameter && p.separator() && p.skip("NDATA") {
			p.requireSeparator()
			e.Notation = p.name("the name of a notation")
		}
	}
	switch builtin := predefined(e.Name); {
	case parameter:
		if p.parameters[e.Name] == nil {
			p.parameters[e.Name] = e
		}
	case builtin == "":
		p.dtd.AddEntity(e)
	case !redeclares(e.Text, builtin[0]):
		d := diag.Errorf(e.Pos, "the predefined entity %s is redeclared wrongly, and keeps its meaning", e.Name)
		d.Help = fmt.Sprintf(`remove the declaration, or write <!ENTITY %s "&#38;#%d;">`, e.Name, builtin[0])
		p.warn(d)
	}
}

// redeclares reports whether text is a legal replacement text for the predefined entity for c (section 4.6).
func redeclares(text string, c byte) bool {
	if text == string(c) {
		return c != '<' && c != '&'
	}
	if digits, hex := strings.CutPrefix(text, "&#x"); hex {
		return strings.EqualFold(strings.TrimLeft(digits, "0"), fmt.Sprintf("%x;", c))
	}
	digits, decimal := strings.CutPrefix(text, "&#")
	return decimal && strings.TrimLeft(digits, "0") == fmt.Sprintf("%d;", c)
}

// notationDeclaration reads production 82.
func (p *parser) notationDeclaration(pos diag.Pos) {
	p.requireSeparator()
	name := p.name("the name of a notation")
	p.requireSeparator()
	p.externalID(true)
	p.dtd.AddNotation(name, pos)
}
