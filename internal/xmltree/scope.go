package xmltree

import (
	"slices"
	"sort"
)

// scope says that an element declares Document.bindings[lo:hi].
type scope struct {
	element NodeID
	lo, hi  int32
}

// Declarations returns the xmlns attributes of n, defaulted ones too. xmlns="" has an empty URI.
// The caller must not change the result.
func (d *Document) Declarations(n NodeID) []Binding {
	if x := &d.nodes[n]; x.kind() != Element || !x.has(declares) {
		return nil
	}
	s := d.scopes[sort.Search(len(d.scopes), func(i int) bool { return d.scopes[i].element >= n })]
	return d.bindings[s.lo:s.hi:s.hi]
}

// InScope returns the namespaces in scope at n, innermost first, without the implicit xml prefix.
func (d *Document) InScope(n NodeID) []Binding {
	var found []Binding
	for ; n > 0; n = d.Parent(n) {
		for _, b := range d.Declarations(n) {
			if b.Prefix != "xml" && !slices.ContainsFunc(found, func(inner Binding) bool { return inner.Prefix == b.Prefix }) {
				found = append(found, b)
			}
		}
	}
	return slices.DeleteFunc(found, func(b Binding) bool { return b.URI == "" })
}

// LookupPrefix returns the namespace that prefix has at n. The empty prefix always has one, maybe empty.
func (d *Document) LookupPrefix(n NodeID, prefix string) (uri string, ok bool) {
	if prefix == "xml" {
		return XMLNamespace, true
	}
	for ; n > 0; n = d.Parent(n) {
		for _, b := range d.Declarations(n) {
			if b.Prefix == prefix {
				return b.URI, true
			}
		}
	}
	return "", prefix == ""
}
