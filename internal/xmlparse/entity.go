package xmlparse

import (
	"errors"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// characterReference reads production 66.
func (p *parser) characterReference() rune {
	start := p.at
	p.at += len("&#")
	base := 10
	if p.skip("x") {
		base = 16
	}
	n, err := strconv.ParseUint(p.token(), base, 31)
	if errors.Is(err, strconv.ErrSyntax) || !p.skip(";") {
		p.failAt(start, "a character reference is spelled like &#160; or &#xA0;")
	}
	if !xmltree.IsChar(rune(n)) {
		p.failAt(start, "%s refers to a character that is not allowed in XML", p.text[start:p.at])
	}
	return rune(n)
}

// referenceName reads production 68 or 69.
func (p *parser) referenceName() string {
	start := p.at
	p.at++
	name := p.token()
	if !startsName(name) || !p.skip(";") {
		if p.text[start] == '%' {
			p.failAt(start, `"%%" starts no reference such as %%name; here: write &#37; for the character`)
		}
		p.failAt(start, `"&" starts no reference such as &name; here: write &amp; for the character`)
	}
	return name
}

// predefined returns the text of an entity of section 4.6, or the empty string.
func predefined(name string) string {
	switch name {
	case "lt":
		return "<"
	case "gt":
		return ">"
	case "amp":
		return "&"
	case "apos":
		return "'"
	case "quot":
		return `"`
	}
	return ""
}

// generalEntity returns the parsed entity that the reference at start names (section 4.1). It returns
// nil only where validation has recorded the reference as invalid.
func (p *parser) generalEntity(name string, start int) *schema.Entity {
	e := p.dtd.Entities[name]
	switch {
	case e == nil && p.validating && p.hasExternalMarkup && !p.standalone:
		p.invalidAt(start, "the entity &%s; is not declared", name)
	case e == nil:
		d := p.errorAt(start, "the entity &%s; is not declared", name)
		if d.Help = "declare it in the DTD, or write the character itself"; p.unread != "" {
			d.Message += "; it may be in " + p.unread + ", which was not read"
			d.Help = ""
		}
		if p.options.Undeclared == nil || !p.hasExternalMarkup || p.standalone || p.inSubset {
			panic(fatal{d})
		}
		p.options.Undeclared(d)
		return &schema.Entity{Name: name, Text: Hole}
	case e.Notation != "":
		p.failAt(start, "&%s; is an unparsed entity, which only an ENTITY attribute can name", name)
	case e.External && p.standalone && !p.inExternalMarkup():
		p.failAt(start, `&%s; is declared outside the document, which says standalone="yes"`, name)
	}
	return e
}

// enter starts to read the entity e, whose reference is at start. It fails if its file cannot be read.
func (p *parser) enter(e *schema.Entity, start int) {
	if err := p.tryEnter(e, start); err != nil {
		panic(fatal{p.unreadable(start, "the entity "+e.Name, err)})
	}
}

func (p *parser) tryEnter(e *schema.Entity, start int) error {
	if p.expanding[e] {
		p.failAt(start, "the entity %s refers to itself", e.Name)
	}
	p.checkNesting(len(p.outer), start, "the nesting of entities")
	next := input{text: e.Text, source: p.source, internal: true, origin: p.offset(start), outside: p.outside}
	if e.InFile {
		// A file's first inclusion is free: it amplifies nothing, and books are made that way.
		source := p.sources[e]
		if source == nil {
			var err error
			if source, err = p.readEntity(p.options.Loader.LocateEntity(e.Pos.File, e.PublicID, e.SystemID), start); err != nil {
				return err
			}
			p.sources[e] = source
		} else {
			p.charge(cost(source.Text), start)
		}
		next = input{text: source.Text, source: source, outside: true}
	} else {
		p.charge(cost(e.Text), start)
	}
	next.entity = e
	p.expanding[e] = true
	p.push(next)
	return nil
}

// readEntity reads a file that the reference at start leads to.
func (p *parser) readEntity(location string, start int) (*xmltree.Source, error) {
	data, err := p.options.Loader.Read(location)
	if err != nil {
		return nil, err
	}
	source := decodeOrFail(data, location, "")
	if p.filesRead[location] {
		p.charge(cost(source.Text), start)
	}
	if p.filesRead == nil {
		p.filesRead = map[string]bool{}
	}
	p.filesRead[location] = true
	return source, nil
}

func (p *parser) push(next input) {
	p.inputs++
	next.serial = p.inputs
	p.outer = append(p.outer, p.input)
	p.input = next
	if !next.internal {
		p.xmlDeclaration(true)
	}
}

// leave returns to the input that holds the reference.
func (p *parser) leave() {
	delete(p.expanding, p.entity)
	last := len(p.outer) - 1
	p.input, p.outer = p.outer[last], p.outer[:last]
}

// unreadable places the failure to read something, and keeps the code of a limit or a refusal.
func (p *parser) unreadable(at int, what string, err error) *diag.Diagnostic {
	return locate(p.pos(at), what, err)
}

func locate(pos diag.Pos, what string, err error) *diag.Diagnostic {
	d := diag.Errorf(pos, "%s is not available: %v", what, err)
	if cause, ok := errors.AsType[*diag.Diagnostic](err); ok {
		d.Code = cause.Code
	}
	return d
}

// skipUnreadable goes on without a part of the DTD, where that is allowed.
func (p *parser) skipUnreadable(at int, what string, err error) {
	d := p.unreadable(at, what, err)
	d.Help = "put the file there, or say where it is with --catalog or --path"
	if resource.IsFatal(err) {
		d.Help = ""
		panic(fatal{d})
	}
	if p.strict {
		panic(fatal{d})
	}
	d.Message += "; its entities and attribute defaults are missing"
	p.unread = what
	p.warn(d)
}

// cost estimates the bytes that text adds to a tree: its own, and a node for each tag and attribute.
func cost(text string) int {
	return len(text) + xmltree.NodeSize*(strings.Count(text, "<")+strings.Count(text, "="))
}

// charge counts text that an entity adds.
func (p *parser) charge(size, at int) {
	if p.expanded += int64(size); p.expanded > p.options.Limits.EntityBytes {
		panic(fatal{limits.Exceeded(p.pos(at), "the text that entities and defaults add, in bytes,", p.options.Limits.EntityBytes, limits.EntityBytesFlag)})
	}
}

func (p *parser) checkNesting(depth, at int, what string) {
	if depth >= p.options.Limits.Nesting {
		panic(fatal{limits.Exceeded(p.pos(at), what, int64(p.options.Limits.Nesting), limits.NestingFlag)})
	}
}

// attributeValue reads production 10 and normalises it as CDATA (section 3.3.3).
func (p *parser) attributeValue() (string, xmltree.Flags) {
	quote := p.peek()
	if !isQuote(quote) {
		p.expected("an attribute value in quotes")
	}
	text, start := p.text, p.at+1
	i := start
	for i < len(text) && byteClass[text[i]]&endsPlainValue == 0 {
		i++
	}
	if i < len(text) && text[i] == quote {
		p.at = i + 1
		return text[start:i], xmltree.Plain
	}
	var value strings.Builder
	p.at = start
	for depth := len(p.outer); ; {
		switch c := p.peek(); {
		case c == 0 && len(p.outer) > depth:
			p.leave()
		case c == 0:
			p.failAt(start-1, "this attribute value is never closed")
		case c == quote && len(p.outer) == depth:
			p.at++
			return value.String(), 0
		case c == '<':
			p.fail(`an attribute value cannot hold "<": write &lt; or close the quotes`)
		case c == '&':
			p.referenceInValue(&value)
		default:
			value.WriteByte(max(c, ' ')) // white space becomes a space
			p.at++
		}
	}
}

func (p *parser) referenceInValue(value *strings.Builder) {
	if p.peekAt(1) == '#' {
		value.WriteRune(p.characterReference())
		return
	}
	start := p.at
	name := p.referenceName()
	if text := predefined(name); text != "" {
		value.WriteString(text)
		return
	}
	p.valuesUseEntities = true
	if e := p.generalEntity(name, start); e != nil {
		if e.InFile {
			p.failAt(start, "an attribute value cannot refer to the external entity &%s;", name)
		}
		p.enter(e, start)
	}
}

// entityValue reads production 9 and builds the replacement text (section 4.5).
func (p *parser) entityValue() string {
	quote, start := p.peek(), p.at
	p.at++
	var value strings.Builder
	for depth := len(p.outer); ; {
		text, i := p.text, p.at
		for i < len(text) && (text[i] > '\'' || text[i] < '"') { // both quotes, "%" and "&" lie between
			i++
		}
		if value.Len() == 0 && len(p.outer) == depth && i < len(text) && text[i] == quote {
			start, p.at = p.at, i+1
			return text[start:i]
		}
		value.WriteString(text[p.at:i])
		p.at = i
		switch c := p.peek(); {
		case c == 0 && len(p.outer) > depth:
			p.leave()
		case c == 0:
			p.failAt(start, "this entity value is never closed")
		case c == quote && len(p.outer) == depth:
			p.at++
			return value.String()
		case c == '%':
			p.parameterReference(false)
		case p.lookingAt("&#"):
			value.WriteRune(p.characterReference())
		case c == '&':
			value.WriteString("&" + p.referenceName() + ";")
		default:
			value.WriteByte(c)
			p.at++
		}
	}
}

// parameterReference reads production 69 and enters the entity, if there is one to read.
func (p *parser) parameterReference(betweenDeclarations bool) {
	start := p.at
	name := p.referenceName()
	if !betweenDeclarations && !p.outside {
		p.failAt(start, "in the internal subset, %%%s; can stand only between declarations", name)
	}
	e := p.parameters[name]
	if e == nil {
		d := p.errorAt(start, "the parameter entity %%%s; is not declared", name)
		if !p.outside && (p.standalone || !p.hasExternalMarkup) || p.strict && !p.validating {
			panic(fatal{d})
		}
		p.faultAt(start, "the parameter entity %%%s; is not declared", name)
		if !p.validating {
			p.warn(d)
		}
		return
	}
	p.hasExternalMarkup = true
	if err := p.tryEnter(e, start); err != nil {
		if !p.useBuiltinEntities(e) {
			p.skipUnreadable(start, "the DTD module %"+name+";", err)
		}
		return
	}
	p.whole = betweenDeclarations
}
