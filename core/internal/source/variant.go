package source

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// A DTD spells names with prefixes, and declares xmlns and xml:space as attributes. This file gives
// an element one label for each way in which it can set them.

// scope is what an element inherits.
type scope struct {
	bindings []xmltree.Binding
	preserve bool
}

type scopeID int32

func (t *Type) scopeID(s scope) scopeID {
	i := slices.IndexFunc(t.scopes, func(known scope) bool {
		return known.preserve == s.preserve && slices.Equal(known.bindings, s.bindings)
	})
	if i < 0 {
		i, t.scopes = len(t.scopes), append(t.scopes, s)
	}
	return scopeID(i)
}

type variantKey struct {
	name      string
	inherited scopeID
}

type elementKey struct {
	name  string
	scope scopeID
	space string
}

// DeclaredPrefix returns the prefix that an attribute of this name binds.
func DeclaredPrefix(attribute string) (prefix string, ok bool) {
	if attribute == "xmlns" {
		return "", true
	}
	return strings.CutPrefix(attribute, "xmlns:")
}

// maxScopes bounds the ways in which one element can bind its prefixes, and the scopes in all.
const maxScopes = 1000

func (t *Type) elementsNamed(name string, inherited scopeID) []ata.Label {
	labels, ok := t.variants[variantKey{name, inherited}]
	if ok {
		return labels
	}
	decl, outer := t.Schema.ByName[name], t.scopes[inherited]
	scopes := [][]xmltree.Binding{outer.bindings}
	for _, a := range decl.Attributes {
		if prefix, ok := DeclaredPrefix(a.Name); ok && prefix != "xml" {
			scopes = t.rebind(scopes, prefix, a)
		}
		if len(scopes) > maxScopes || len(t.scopes) > maxScopes {
			t.overflowed = true
			return nil
		}
	}
	prefix, local, ok := xmltree.SplitQName(name)
	if !ok {
		prefix, local = "", name
	}
	for _, bindings := range scopes {
		qname := xmltree.Name{Space: Lookup(bindings, prefix), Prefix: prefix, Local: local}
		needsPrefix := func(a *schema.Attribute) bool {
			own, _, found := strings.Cut(a.Name, ":")
			return found && own != "xmlns" && a.Presence == schema.Required && Lookup(bindings, own) == ""
		}
		if prefix != "" && qname.Space == "" || slices.ContainsFunc(decl.Attributes, needsPrefix) {
			continue // such a document is not namespace-well-formed
		}
		for _, space := range t.spaceSettings(decl) {
			own := scope{bindings, space == "preserve" || outer.preserve && space != "default"}
			key := elementKey{name, t.scopeID(own), space}
			id, ok := t.elements[key]
			if !ok {
				id = t.add(&Label{Kind: xmltree.Element, Name: qname, Element: decl, Scope: bindings, Space: space, preserve: own.preserve})
				t.elements[key] = id
			}
			if !slices.Contains(labels, id) {
				labels = append(labels, id)
			}
		}
	}
	t.variants[variantKey{name, inherited}] = labels
	return labels
}

// rebind returns the scopes that an xmlns attribute can make of the given ones.
func (t *Type) rebind(scopes [][]xmltree.Binding, prefix string, a *schema.Attribute) (result [][]xmltree.Binding) {
	uris := valuesOf(a)
	if uris == nil {
		uris = slices.Concat([]string{a.Default, "", otherNamespace, anotherNamespace}, t.options.Namespaces(prefix))
		if !a.HasDefault() {
			uris = uris[1:]
		}
	}
	if a.Presence == schema.Implied {
		result = slices.Clone(scopes)
	}
	for _, old := range scopes {
		for _, uri := range uris {
			bindings := slices.DeleteFunc(slices.Clone(old), func(b xmltree.Binding) bool { return b.Prefix == prefix })
			if uri != "" {
				bindings = append(bindings, xmltree.Binding{Prefix: prefix, URI: uri})
				slices.SortFunc(bindings, func(a, b xmltree.Binding) int { return strings.Compare(a.Prefix, b.Prefix) })
			} else if prefix != "" && !a.HasDefault() {
				continue
			}
			if !slices.ContainsFunc(result, func(known []xmltree.Binding) bool { return slices.Equal(known, bindings) }) {
				result = append(result, bindings)
			}
		}
	}
	return result
}

// Inherit is the Label.Space of an element whose xml:space is absent, or has no meaning.
const Inherit = "inherit"

func (t *Type) spaceSettings(decl *schema.Element) []string {
	a := decl.Attribute("xml:space")
	if a == nil || t.options.Strips == nil {
		return []string{""}
	}
	values := valuesOf(a)
	var settings []string
	if values == nil || a.Presence == schema.Implied || slices.ContainsFunc(values, func(v string) bool { return v != "default" && v != "preserve" }) {
		settings = append(settings, Inherit)
	}
	for _, v := range [...]string{"default", "preserve"} {
		if values == nil || slices.Contains(values, v) {
			settings = append(settings, v)
		}
	}
	return settings
}

// valuesOf lists an attribute's values, its default first, or returns nil if there are too many.
func valuesOf(a *schema.Attribute) []string {
	switch {
	case a.Presence == schema.Fixed:
		return []string{a.Default}
	case len(a.Values) == 0:
		return nil
	case a.HasDefault():
		return append([]string{a.Default}, slices.DeleteFunc(slices.Clone(a.Values), func(v string) bool { return v == a.Default })...)
	}
	return a.Values
}

type attributeKey struct {
	name             xmltree.Name
	kind             schema.AttributeType
	presence         schema.Presence
	values, fallback string
}

// attribute returns the label that all equal definitions share, or NoLabel if it makes no node.
func (t *Type) attribute(a *schema.Attribute, bindings []xmltree.Binding) ata.Label {
	if _, isNamespace := DeclaredPrefix(a.Name); isNamespace {
		return NoLabel
	}
	name := xmltree.Name{Local: a.Name}
	if prefix, local, found := strings.Cut(a.Name, ":"); found {
		if uri := Lookup(bindings, prefix); uri != "" {
			name = xmltree.Name{Space: uri, Prefix: prefix, Local: local}
		} else if !a.HasDefault() { // the parser puts a default with an unbound prefix in no namespace
			return NoLabel
		}
	}
	key := attributeKey{name, a.Type, a.Presence, strings.Join(a.Values, " "), a.Default}
	id, ok := t.attributes[key]
	if !ok {
		l := &Label{Kind: xmltree.Attribute, Name: name, Attribute: a, Values: valuesOf(a)}
		for _, v := range l.Values {
			l.Class |= text.Of(v)
		}
		if l.Values == nil {
			l.Class = text.Delivered(a.Type)
		}
		id = t.add(l)
		t.attributes[key] = id
	}
	return id
}
