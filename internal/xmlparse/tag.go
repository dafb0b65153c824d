package xmlparse

import (
	"fmt"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// tree is the state of reading elements.
type tree struct {
	builder   *xmltree.Builder
	open      []openElement
	defaulted int // bytes that defaults have added
	tags      int // how many start tags have been read

	// These are reused from tag to tag.
	attributes   []attribute
	declarations []xmltree.Binding

	names
}

type openElement struct {
	name     *qname
	start    int // of its tag, in the input that must also close it
	shadowed int // the length of names.shadowed before its tag
}

type attribute struct {
	name  *qname
	value string
	at    int
	flags xmltree.Flags
	isID  bool
}

func (p *parser) startTree(builder *xmltree.Builder, strip func(xmltree.Name) bool) {
	if p.builder = builder; strip != nil {
		builder.StripSpace(strip)
	}
	p.startNames()
}

// startTag reads production 40 or 44.
func (p *parser) startTag() {
	start := p.at
	p.at++
	name := p.qname(`a name after "<" (write &lt; for the character)`)
	p.checkNesting(len(p.open), start, "the nesting of elements")
	p.tags++
	p.attributes = p.attributes[:0]
	empty := p.attributeList(name)
	if name.element == nil {
		p.findDeclarations(name)
	}
	p.applyDeclarations(name.element, start)

	p.open = append(p.open, openElement{name, start, len(p.shadowed)})
	p.declareNamespaces()
	p.builder.At(p.offset(start))
	p.builder.OpenElement(p.elementName(name, start))
	if len(p.declarations) > 0 {
		p.builder.SetDeclarations(p.declarations)
	}
	for i := range p.attributes {
		a := &p.attributes[i]
		if a.name.declares != nil {
			continue
		}
		p.builder.At(p.offset(a.at))
		p.builder.AddAttribute(p.attributeName(a), a.value, a.flags)
		if a.isID {
			p.builder.MarkID()
		}
	}
	// Half the limit, since the arrays are copied as they grow.
	if most := min(p.options.Limits.Memory/2, maxTreeSize); int64(p.builder.Size()) > most {
		panic(fatal{limits.Exceeded(p.pos(start), "the size of the tree in bytes", most, limits.MemoryFlag)})
	}
	if empty {
		p.closeElement()
	}
}

// maxTreeSize keeps the offsets in a tree within 32 bits.
const maxTreeSize = 3 << 30

// attributeList reads the rest of a start tag, and reports whether that is an empty-element tag.
func (p *parser) attributeList(element *qname) (empty bool) {
	for {
		spaced := p.space()
		switch c := p.peek(); {
		case c == '>':
			p.at++
			return false
		case c == '/' && p.peekAt(1) == '>':
			p.at += len("/>")
			return true
		case !spaced:
			p.expected(fmt.Sprintf(`white space, ">" or "/>" in the tag <%s>`, element.spelling))
		}
		at := p.at
		name := p.qname(`an attribute, ">" or "/>"`)
		if name.lastTag == p.tags {
			p.failAt(at, "<%s> has the attribute %s twice", element.spelling, name.spelling)
		}
		name.lastTag = p.tags
		if p.peek() == '=' && p.peekAt(1) > ' ' {
			p.at++
		} else {
			p.equals()
		}
		value, flags := p.attributeValue()
		p.attributes = append(p.attributes, attribute{name: name, value: value, at: at, flags: flags})
	}
}

// elementType is what the DTD says about the tags of one name.
type elementType struct {
	declaration *schema.Element              // nil if there is none
	tokenized   map[*qname]*schema.Attribute // the attributes that are not CDATA
	defaults    []defaultValue
}

type defaultValue struct {
	name       *qname
	definition *schema.Attribute
}

func (p *parser) findDeclarations(name *qname) {
	t := &elementType{declaration: p.dtd.Element(name.spelling)}
	for _, a := range p.dtd.Attributes[name.spelling] {
		if a.Type != schema.CDATA {
			if t.tokenized == nil {
				t.tokenized = map[*qname]*schema.Attribute{}
			}
			t.tokenized[p.intern(a.Name)] = a
		}
		if !a.HasDefault() {
			continue
		}
		if attribute := p.intern(a.Name); !p.options.NoDefaults || attribute.declares != nil {
			t.defaults = append(t.defaults, defaultValue{attribute, a})
		}
	}
	name.element = t
}

// applyDeclarations normalises the attributes of a tag by their types and adds the defaults (section 3.3).
func (p *parser) applyDeclarations(t *elementType, start int) {
	for i := range p.attributes {
		a := &p.attributes[i]
		if definition := t.tokenized[a.name]; definition != nil {
			value := definition.Normalize(a.value)
			if p.standalone && definition.External && value != a.value {
				p.invalidAt(a.at, `an external declaration changes the value of %s, but the document says standalone="yes"`, definition.Name)
			}
			a.value, a.isID = value, definition.Type == schema.ID
		} else if a.name == p.xmlID {
			a.value, a.isID = schema.CollapseSpaces(a.value), true
		}
	}
	for _, d := range t.defaults {
		if d.name.lastTag == p.tags {
			continue
		}
		if p.standalone && d.definition.External {
			p.invalidAt(start, `an external declaration supplies %s, but the document says standalone="yes"`, d.definition.Name)
		}
		// Defaults can amplify a document as entities can, but a large one may rightly have many.
		const freeRatio = 16
		if size := xmltree.NodeSize + len(d.definition.Default); p.defaulted+size < freeRatio*len(p.text) {
			p.defaulted += size
		} else {
			p.charge(size, start)
		}
		p.attributes = append(p.attributes, attribute{name: d.name, value: d.definition.Default, at: start, flags: xmltree.Defaulted})
	}
}

// endTag reads production 42.
func (p *parser) endTag(floor int) {
	start := p.at
	p.at += len("</")
	top := p.open[len(p.open)-1]
	spelling := top.name.spelling
	if len(p.open) > floor && p.peekAt(len(spelling)) == '>' && p.lookingAt(spelling) {
		p.at += len(spelling) + len(">")
		p.closeElement()
		return
	}
	switch name := p.name(`a name after "</"`); {
	case len(p.open) == floor:
		p.failAt(start, "</%s> closes no element that this entity opens", name)
	case name != spelling:
		opened := p.pos(top.start)
		d := p.errorAt(start, "</%s> does not match <%s>, which is open since line %d", name, spelling, opened.Line)
		d.Notes = append(d.Notes, diag.Note{Pos: opened, Message: "<" + spelling + "> starts here"})
		panic(fatal{d})
	}
	p.space()
	p.expect(">")
	p.closeElement()
}

func (p *parser) closeElement() {
	last := len(p.open) - 1
	p.restoreNamespaces(p.open[last].shadowed)
	p.open = p.open[:last]
	p.builder.EndElement()
}
