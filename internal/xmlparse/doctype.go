package xmlparse

import (
	"maps"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/uri"
	"github.com/xsltc/xsltc/internal/xhtml"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// prolog is the state of reading a DTD, and what the rest of the document needs of it.
type prolog struct {
	doctype    *xmltree.Doctype // nil until one is read
	dtd        *schema.Declarations
	parameters map[string]*schema.Entity
	warnings   diag.List
	filesRead  map[string]bool

	sharesDTD  bool // dtd belongs to the loader or is built in
	version    string
	standalone bool
	inSubset   bool
	// hasExternalMarkup says that there is an external subset or a parameter entity reference.
	hasExternalMarkup bool
	valuesUseEntities bool   // an attribute value has referred to a declared entity
	unread            string // a part of the DTD that was skipped
}

// inExternalMarkup reports whether a declaration that starts here is an external one (section 2.9).
func (p *parser) inExternalMarkup() bool { return p.inSubset && (p.outside || p.entity != nil) }

// doctypeDeclaration reads production 28, and then the external subset.
func (p *parser) doctypeDeclaration() {
	start := p.at
	p.at += len("<!DOCTYPE")
	if !p.space() {
		p.expected("white space")
	}
	p.doctype = &xmltree.Doctype{Name: p.name("the name of the root element")}
	if p.space() && (p.lookingAt("SYSTEM") || p.lookingAt("PUBLIC")) {
		p.doctype.PublicID, p.doctype.SystemID = p.externalID(false)
		p.hasExternalMarkup = true
		p.space()
	}
	if p.skip("[") {
		first := p.at
		p.subset()
		p.doctype.InternalSubset = p.text[first:p.at]
		p.expect("]")
		p.space()
	}
	p.expect(">")
	switch {
	case p.options.Type != nil:
		p.replaceDTD(p.options.Type.Declarations, start)
	case p.doctype.PublicID == "" && p.doctype.SystemID == "":
	case p.options.NoExternalDTD:
		p.unread = "the DTD"
	default:
		p.externalSubset(p.doctype.PublicID, p.doctype.SystemID, start)
	}
}

// replaceDTD keeps the entities and notations of the internal subset, and takes all else from given.
func (p *parser) replaceDTD(given *schema.Declarations, at int) {
	for _, element := range slices.Sorted(maps.Keys(p.dtd.Attributes)) {
		for _, a := range p.dtd.Attributes[element] {
			same := func(b *schema.Attribute) bool { return b.Name == a.Name && b.HasDefault() && b.Default == a.Default }
			if a.HasDefault() && !slices.ContainsFunc(given.Attributes[element], same) {
				p.warn(p.errorAt(at, "the internal subset's default for %s of <%s> is ignored: the given type replaces the DTD", a.Name, element))
			}
		}
	}
	kept := schema.NewDeclarations()
	kept.Entities, kept.Unparsed = p.dtd.Entities, p.dtd.Unparsed
	for name, pos := range p.dtd.Notations {
		if _, known := given.Notations[name]; !known {
			kept.AddNotation(name, pos)
		}
	}
	p.dtd = kept.Then(given)
}

// externalSubset reads production 30. Where the internal subset cannot change what that says, it comes
// from the built-in types or from the loader's cache.
func (p *parser) externalSubset(public, system string, at int) {
	loader := p.options.Loader
	customized := len(p.parameters) > 0
	builtin := xhtml.Identified(public, system)
	if builtin != nil && !customized && !loader.Overrides(p.source.File, public, system) {
		p.appendShared(builtin.Declarations())
		return
	}
	location := loader.LocateEntity(p.source.File, public, system)
	if builtin != nil && !loader.Exists(location) {
		p.warn(p.errorAt(at, "the DTD %s is not installed; the built-in %s stands in, and ignores the internal subset's parameter entities", system, builtin.Name))
		p.appendShared(builtin.Declarations())
		return
	}
	if !customized {
		// On an error, reading in place finds it again, or finds the internal subset to cure it.
		shared, err := resource.Shared(loader, subsetKey{location, p.strict}, func() (*prolog, error) {
			return readSubset(location, p.options, p.strict)
		})
		if err == nil && (!shared.valuesUseEntities || len(p.dtd.Entities) == 0) {
			p.appendShared(shared.dtd)
			p.unread = shared.unread
			p.warnings = append(p.warnings, shared.warnings...)
			return
		}
	}
	source, err := p.readEntity(location, at)
	if err != nil {
		p.skipUnreadable(at, "the DTD", err)
		return
	}
	p.subsetIn(source)
}

func (p *parser) appendShared(external *schema.Declarations) {
	p.dtd = p.dtd.Then(external)
	p.sharesDTD = p.dtd == external
}

type subsetKey struct {
	location string
	strict   bool
}

func readSubset(location string, options Options, strict bool) (*prolog, error) {
	data, err := options.Loader.Read(location)
	if err != nil {
		return nil, err
	}
	options.Warn = nil // each document that uses the subset repeats its warnings
	p := newParser(options)
	p.strict = strict
	return run(p, func() *prolog {
		p.subsetIn(decodeOrFail(data, location, ""))
		return &p.prolog
	})
}

func (p *parser) subsetIn(source *xmltree.Source) {
	p.hasExternalMarkup = true
	p.push(input{text: source.Text, source: source, outside: true, whole: true})
	if p.subset(); !p.atEnd() {
		p.expected("a declaration")
	}
	p.leave()
}

// useBuiltinEntities stands in for one of XHTML's sets of character entities, if e is one. A copy of an
// XHTML DTD often travels without them, and other DTDs borrow them.
func (p *parser) useBuiltinEntities(e *schema.Entity) bool {
	set := xhtml.EntitySet(e.PublicID)
	for _, entity := range set {
		p.dtd.AddEntity(entity)
	}
	return set != nil
}

// externalID reads production 75, or for a notation also production 83.
func (p *parser) externalID(systemOptional bool) (public, system string) {
	if p.skip("PUBLIC") {
		p.requireSeparator()
		start := p.at
		public = p.quoted("a public identifier")
		if i := strings.IndexFunc(public, isNoPublicIDChar); i >= 0 {
			p.failAt(start+1+i, "a public identifier cannot hold this character")
		}
		public = strings.Join(strings.Fields(public), " ")
		spaced := p.separator()
		if systemOptional && !isQuote(p.peek()) {
			return public, ""
		}
		if !spaced {
			p.expected("white space and a system identifier")
		}
	} else {
		if !p.skip("SYSTEM") {
			p.expected("SYSTEM or PUBLIC")
		}
		p.requireSeparator()
	}
	return public, p.quoted("a system identifier")
}

// isNoPublicIDChar is the complement of production 13.
func isNoPublicIDChar(r rune) bool {
	alphanumeric := r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z' || r >= '0' && r <= '9'
	return !alphanumeric && !strings.ContainsRune(" \r\n-'()+,./:=?;!*#@$_%", r)
}

// finishDoctype returns what the tree keeps of the DTD.
func (p *parser) finishDoctype() *xmltree.Doctype {
	doctype := p.doctype
	for _, e := range p.dtd.Unparsed {
		if doctype == nil {
			doctype = &xmltree.Doctype{}
		}
		if doctype.UnparsedEntities == nil {
			doctype.UnparsedEntities = map[string]string{}
		}
		doctype.UnparsedEntities[e.Name] = uri.Reference(uri.Resolve(e.Pos.File, e.SystemID))
	}
	return doctype
}
