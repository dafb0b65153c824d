package xmlparse

import (
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// The bytes at which a scan of text, or of an attribute value, must stop and look.
const (
	endsPlainText = 1 << iota
	endsPlainValue
)

var byteClass = [256]uint8{
	'<': endsPlainText | endsPlainValue, '>': endsPlainText | endsPlainValue,
	'&': endsPlainText | endsPlainValue, '\r': endsPlainText | endsPlainValue,
	'"': endsPlainValue, '\'': endsPlainValue, '\t': endsPlainValue, '\n': endsPlainValue,
}

// content reads production 43: in the document up to the root's end tag, in an entity to its end.
// Floor is the number of elements that were opened outside this input.
func (p *parser) content(floor int) {
	for len(p.open) > 0 {
		p.builder.At(p.offset(p.at))
		switch p.peek() {
		case '<':
			switch p.peekAt(1) {
			case '/':
				p.endTag(floor)
			case '?':
				p.builder.ProcessingInstruction(p.processingInstruction())
			case '!':
				p.commentOrSection()
			default:
				p.startTag()
			}
		case '&':
			p.reference()
		case 0:
			if len(p.open) > floor {
				top := p.open[len(p.open)-1]
				p.failAt(top.start, "<%s> is never closed", top.name.spelling)
			}
			return
		default:
			p.characterData()
		}
	}
}

// characterData reads production 14.
func (p *parser) characterData() {
	text, start := p.text, p.at
	flags := xmltree.Plain
	i := start
	for ; i < len(text); i++ {
		c := text[i]
		if byteClass[c]&endsPlainText == 0 {
			continue
		}
		if c == '<' || c == '&' {
			break
		}
		if c == '>' && strings.HasSuffix(text[start:i], "]]") {
			p.failAt(i-len("]]"), `text cannot hold "]]>": write ]]&gt;`)
		}
		flags = 0
	}
	p.at = i
	p.builder.AddText(text[start:i], flags)
}

func (p *parser) commentOrSection() {
	start := p.at
	switch {
	case p.lookingAt("<!--"):
		p.builder.Comment(p.comment())
	case p.skip("<![CDATA["):
		text := p.until("]]>", start, "CDATA section")
		p.checkDisguisedText(start, text, "a CDATA section")
		p.builder.Text(text)
	default:
		p.fail(`inside an element, "<!" can start only a comment or a CDATA section`)
	}
}

// reference reads production 67 in content.
func (p *parser) reference() {
	start := p.at
	if p.peekAt(1) == '#' {
		r := p.characterReference()
		text, flags := string(r), xmltree.Plain
		if r < utf8.RuneSelf && byteClass[r]&endsPlainText != 0 {
			flags = 0
		}
		p.checkDisguisedText(start, text, "a character reference")
		p.builder.AddText(text, flags)
		return
	}
	name := p.referenceName()
	if text := predefined(name); text != "" {
		p.builder.Text(text)
		return
	}
	e := p.generalEntity(name, start)
	if e == nil {
		return
	}
	if top := p.open[len(p.open)-1].name; p.validating && e.Text == "" && top.holds(schema.Empty) {
		p.invalidAt(start, "<%s> holds an entity reference, but must be empty", top.spelling)
	}
	if !e.InFile && !strings.ContainsAny(e.Text, "<>&\r") {
		p.charge(len(e.Text), start)
		p.builder.AddText(e.Text, xmltree.Plain)
		return
	}
	p.enter(e, start)
	p.builder.SetSource(p.source)
	p.content(len(p.open))
	p.leave()
	p.builder.SetSource(p.source)
}

// checkDisguisedText catches what a tree no longer shows: only white space that is written as such may
// stand between child elements, and nothing at all in an empty element (section 3, "Element Valid").
func (p *parser) checkDisguisedText(at int, text, construct string) {
	if !p.validating {
		return
	}
	top := p.open[len(p.open)-1].name
	if top.holds(schema.Children) && xmltree.IsSpace(text) || top.holds(schema.Empty) && text == "" {
		p.invalidAt(at, "<%s> holds %s, but allows no text", top.spelling, construct)
	}
}
