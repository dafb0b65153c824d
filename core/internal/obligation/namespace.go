package obligation

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/skeleton"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// An element is written with a declaration for each binding that its parent lacks, and a DTD judges
// that as an attribute. So the fault is pending until the nearest ancestor that binds the prefix is known.

// declaration is an xmlns attribute that must not be written or, if required is set, must be.
type declaration struct {
	xmltree.Binding
	required bool
	exists   bool // the zero declaration is none
}

// isFault reports whether the obligation is broken under an ancestor that binds the prefix so.
func (d *declaration) isFault(inherited string) bool { return (inherited == d.URI) == d.required }

// uriSet is a set of indexes into the namespaces of a prefix.
type uriSet uint16

const (
	unbound  uriSet = 1 << 14
	otherURI uriSet = 1 << 15 // one past the first few, or any at all
)

// scopes finds in one pass for each prefix what elements can inherit, which settles nearly every declaration.
type scopes struct {
	*lister
	documents []skeleton.Node
	inherited map[string][]uriSet // by prefix and term
}

func (s *scopes) setOf(b xmltree.Binding) uriSet {
	if b.URI == "" {
		return unbound
	}
	if i := slices.Index(s.uris[b.Prefix], b.URI); i >= 0 && uriSet(1)<<min(i, 14) < unbound {
		return 1 << i
	}
	return otherURI
}

func (s *scopes) inheritedAt(n skeleton.Node, prefix string) uriSet {
	sets := s.inherited[prefix]
	if sets != nil {
		return sets[n]
	}
	sets = make([]uriSet, len(s.Terms))
	var changed []skeleton.Node
	add := func(n skeleton.Node, set uriSet) {
		if set&^sets[n] != 0 {
			sets[n] |= set
			changed = append(changed, n)
		}
	}
	for _, document := range s.documents {
		add(s.Terms[document].Left, unbound)
	}
	for i := 0; i < len(changed); i++ {
		set := sets[changed[i]]
		if t := s.Terms[changed[i]]; t.Form == skeleton.Element {
			if b, binds := bindingOf(s.Elements[t.Ref], prefix); binds {
				set = s.setOf(b)
			} else if c := s.Elements[t.Ref]; c.Name.Unknown {
				if uri, known := c.MayBind(prefix); known {
					set |= s.setOf(xmltree.Binding{Prefix: prefix, URI: uri})
				} else {
					set |= otherURI
				}
			}
		}
		contents(s.Skeleton, changed[i], func(part skeleton.Node) { add(part, set) })
	}
	s.inherited[prefix] = sets
	return sets[n]
}

func bindingOf(c skeleton.Constructor, prefix string) (xmltree.Binding, bool) {
	for _, b := range c.Bindings {
		if b.Prefix == prefix {
			return b, true
		}
	}
	return xmltree.Binding{}, false
}

// obligations lists what an element owes for its own bindings, and for those that attributes may add.
func (s *scopes) obligations(n skeleton.Node, fault witness.Fault, decl *schema.Element, added []xmltree.Binding) {
	c := s.Elements[s.Terms[n].Ref]
	for i, b := range slices.Concat(c.Bindings, added) {
		fault.Attribute = schema.DeclarationName(b)
		if declared := decl.Attribute(fault.Attribute); declared != nil && declared.Accepts(b.URI) {
			continue
		}
		if set := s.setOf(b); set == otherURI || s.inheritedAt(n, b.Prefix) != set {
			key := obligationKey{fault: fault, namespace: declaration{Binding: b, exists: true}}
			if i >= len(c.Bindings) {
				key.rule = s.rules.attribute(fault.Type, attributeKey{prefix: b.Prefix, forbidden: true})
			}
			s.add(n, key)
		}
	}
	for _, declared := range decl.Attributes {
		prefix, isNamespace := source.DeclaredPrefix(declared.Name)
		if !isNamespace || declared.Presence != schema.Required {
			continue
		}
		fault.Attribute = declared.Name
		b, binds := bindingOf(c, prefix)
		switch {
		case !binds:
			s.add(n, obligationKey{fault: fault})
		case s.onAttributes[prefix]: // an ancestor's attribute may declare it first
			s.add(n, obligationKey{fault: fault})
		case s.inheritedAt(n, prefix)&(s.setOf(b)|otherURI) != 0:
			s.add(n, obligationKey{fault: fault, namespace: declaration{b, true, true}})
		}
	}
}
