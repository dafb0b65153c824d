package xmlparse

import "strings"

// subset reads declarations (productions 28b and 31) up to the end of the present input, or up to a
// "]" in it that closes no conditional section.
func (p *parser) subset() {
	p.inSubset = true
	floor := len(p.outer)
	var sections []section
	for {
		p.space()
		start := p.at
		switch {
		case p.atEnd():
			if last := len(sections) - 1; p.whole && last >= 0 && sections[last].whole == p.serial {
				p.fail(`a conditional section is never closed: "]]>" is missing`)
			}
			if len(p.outer) == floor {
				p.inSubset = false
				return
			}
			p.leave()
		case p.peek() == '%':
			p.parameterReference(true)
		case p.lookingAt("<!--"):
			p.comment()
		case p.lookingAt("<?"):
			p.processingInstruction()
		case p.lookingAt("<!["):
			p.checkNesting(len(sections), start, "the nesting of conditional sections")
			if opened, included := p.conditionalSection(); included {
				sections = append(sections, opened)
			}
		case len(sections) > 0 && sections[len(sections)-1].whole == p.wholeInput() && p.skip("]]>"):
			p.checkSameEntity(sections[len(sections)-1].serial, "conditional section")
			sections = sections[:len(sections)-1]
		case p.peek() == ']' && len(p.outer) == floor && len(sections) == 0:
			p.inSubset = false
			return
		default:
			p.declaration()
		}
	}
}

// section is an open INCLUDE section.
type section struct {
	serial int // of the input that has its "<!["
	whole  int // of the input that must close it
}

// wholeInput returns the serial of the innermost input that holds whole declarations.
func (p *parser) wholeInput() int {
	in := &p.input
	for i := len(p.outer) - 1; !in.whole && i >= 0; i-- {
		in = &p.outer[i]
	}
	return in.serial
}

// conditionalSection reads the start of production 62, or all of production 63.
func (p *parser) conditionalSection() (opened section, included bool) {
	if !p.outside {
		p.fail("the internal subset cannot hold a conditional section or a CDATA section")
	}
	opened = section{p.serial, p.wholeInput()}
	p.at += len("<![")
	p.separator()
	if included = p.skip("INCLUDE"); !included && !p.skip("IGNORE") {
		p.expected("INCLUDE or IGNORE")
	}
	p.separator()
	p.expect("[")
	p.checkSameEntity(opened.serial, "conditional section")
	for depth := 1; !included && depth > 0; {
		i := strings.IndexAny(p.text[p.at:], "<]")
		if i < 0 && p.whole {
			p.fail(`a conditional section is never closed: "]]>" is missing`)
		}
		if i < 0 {
			p.leave()
			continue
		}
		switch p.at += i; {
		case p.skip("<!["):
			depth++
		case p.skip("]]>"):
			depth--
		default:
			p.at++
		}
	}
	return opened, included
}

// separator skips white space inside a declaration, and reports whether there was any. The edges of a
// parameter entity count as white space (section 4.4.8), so this is where those are entered and left.
func (p *parser) separator() bool {
	for found := false; ; found = true {
		switch {
		case p.space():
		case p.atEnd() && p.entity != nil && !p.whole:
			p.leave()
		case p.peek() == '%' && p.inSubset && startsName(p.text[p.at+1:]):
			p.parameterReference(false)
		default:
			return found
		}
	}
}

func (p *parser) requireSeparator() {
	if !p.separator() {
		p.expected("white space")
	}
}

// checkSameEntity holds the delimiter just read against the validity constraints on the nesting of
// parameter entities (sections 2.8, 3.2.1 and 3.4).
func (p *parser) checkSameEntity(serial int, construct string) {
	if p.serial != serial {
		p.faultAt(p.at-1, "this %s starts and ends in different entities", construct)
	}
}
