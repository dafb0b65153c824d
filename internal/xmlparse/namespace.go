package xmlparse

import (
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

const xmlnsNamespace = "http://www.w3.org/2000/xmlns/"

// names holds all that is known about each spelling, so that a tag costs one look-up for each name in it.
type names struct {
	spellings map[string]*qname
	recent    [256]*qname // in front of spellings, by a cheap hash
	xmlID     *qname

	prefixes map[string]*prefix
	shadowed []shadowedPrefix
	// lastTags gives the last tag that had an attribute of each expanded name.
	lastTags map[xmltree.Name]*int
}

// prefix is a prefix with its present namespace. An empty URI means that it is not declared.
type prefix struct{ name, uri string }

type shadowedPrefix struct {
	prefix *prefix
	uri    string
}

// qname is a name as it is spelled in tags.
type qname struct {
	spelling, local string
	prefix          *prefix
	malformed       bool    // a name, but no qualified name
	declares        *prefix // of xmlns and xmlns:*

	// The interned name for the namespace that the prefix last had, and for no namespace. 0 is not known yet.
	uri             string
	id, unqualified xmltree.NameID

	element         *elementType // nil until a tag has this name
	lastTag         int          // the last tag that had an attribute of this spelling
	expandedLastTag *int         // its entry in names.lastTags
}

func (q *qname) holds(content schema.Content) bool {
	return q.element.declaration != nil && q.element.declaration.Content == content
}

func (n *names) startNames() {
	n.spellings, n.prefixes, n.lastTags = map[string]*qname{}, map[string]*prefix{}, map[xmltree.Name]*int{}
	n.prefix("xml").uri = xmltree.XMLNamespace
	n.xmlID = n.intern("xml:id")
}

func (n *names) prefix(name string) *prefix {
	if n.prefixes[name] == nil {
		n.prefixes[name] = &prefix{name: name}
	}
	return n.prefixes[name]
}

func (n *names) intern(spelling string) *qname {
	if q := n.spellings[spelling]; q != nil {
		return q
	}
	prefix, local, ok := xmltree.SplitQName(spelling)
	if !ok {
		prefix, local = "", spelling
	}
	q := &qname{spelling: spelling, local: local, prefix: n.prefix(prefix), malformed: !ok}
	if spelling == "xmlns" {
		q.declares = q.prefix
	} else if prefix == "xmlns" {
		q.declares = n.prefix(local)
	}
	n.spellings[spelling] = q
	return q
}

// qname reads the name of an element or attribute.
func (p *parser) qname(what string) *qname {
	start := p.at
	s := p.token()
	if s == "" {
		p.expected(what)
	}
	slot := &p.recent[s[0]*31+s[len(s)-1]*7+s[len(s)/2]+byte(len(s))*17]
	if q := *slot; q != nil && q.spelling == s {
		return q
	}
	if !startsName(s) {
		p.at = start
		p.expected(what)
	}
	*slot = p.intern(s)
	return *slot
}

// declareNamespaces puts the declarations of a tag into force (Namespaces in XML 1.0 section 3).
func (p *parser) declareNamespaces() {
	p.declarations = p.declarations[:0]
	for i := range p.attributes {
		a := &p.attributes[i]
		declared := a.name.declares
		switch {
		case declared == nil:
			continue
		case declared.name == "xmlns" || a.value == xmlnsNamespace || (declared.name == "xml") != (a.value == xmltree.XMLNamespace):
			p.failAt(a.at, "%s=%q is not allowed: the prefixes xml and xmlns, and their namespaces, are reserved", a.name.spelling, a.value)
		case declared.name != "" && a.value == "":
			p.failAt(a.at, "%s cannot be empty: only the default namespace can be undeclared", a.name.spelling)
		}
		p.shadowed = append(p.shadowed, shadowedPrefix{declared, declared.uri})
		declared.uri = a.value
		p.declarations = append(p.declarations, xmltree.Binding{Prefix: declared.name, URI: a.value})
	}
}

func (n *names) restoreNamespaces(length int) {
	for _, s := range n.shadowed[length:] {
		s.prefix.uri = s.uri
	}
	n.shadowed = n.shadowed[:length]
}

func (p *parser) elementName(q *qname, at int) xmltree.NameID {
	if q.id == 0 || q.uri != q.prefix.uri {
		p.resolve(q, at)
	}
	return q.id
}

func (p *parser) attributeName(a *attribute) xmltree.NameID {
	q := a.name
	// A DTD may default an attribute whose prefix the document never declares, nor uses. Like libxml2,
	// we keep it under its whole spelling.
	orphan := q.prefix.name != "" && q.prefix.uri == "" && a.flags&xmltree.Defaulted != 0
	if q.prefix.name == "" || orphan {
		if q.unqualified == 0 {
			if orphan {
				p.warn(p.errorAt(a.at, "the DTD supplies the attribute %s, but its prefix is not declared; it is in no namespace", q.spelling))
			}
			q.unqualified = p.internName(q, xmltree.Name{Local: q.spelling}, a.at)
		}
		return q.unqualified
	}
	id := p.elementName(q, a.at)
	if *q.expandedLastTag == p.tags {
		p.failAt(a.at, "%s repeats an attribute of this tag under another prefix", q.spelling)
	}
	*q.expandedLastTag = p.tags
	return id
}

// resolve interns q with the namespace that its prefix has now.
func (p *parser) resolve(q *qname, at int) {
	name := xmltree.Name{Space: q.prefix.uri, Prefix: q.prefix.name, Local: q.local}
	if name.Prefix != "" {
		if name.Space == "" {
			p.failAt(at, `the prefix of %s is not declared: add xmlns:%s="..."`, q.spelling, name.Prefix)
		}
		if p.lastTags[name.Expanded()] == nil {
			p.lastTags[name.Expanded()] = new(int)
		}
		q.expandedLastTag = p.lastTags[name.Expanded()]
	}
	q.uri, q.id = name.Space, p.internName(q, name, at)
}

func (p *parser) internName(q *qname, name xmltree.Name, at int) xmltree.NameID {
	if q.malformed {
		p.failAt(at, "%s is no qualified name: a colon can stand only once, between a prefix and a name", q.spelling)
	}
	id := p.builder.Intern(name)
	if id >= xmltree.MaxNames {
		p.failAt(at, "the document is past the limit of %d different names", xmltree.MaxNames)
	}
	return id
}
