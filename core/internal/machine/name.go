package machine

import (
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
)

const xmlnsNamespace = "http://www.w3.org/2000/xmlns/"

// Usable gives a name a prefix that its namespace can have.
func Usable(name xmltree.Name) xmltree.Name {
	switch {
	case name.Space == xmltree.XMLNamespace:
		name.Prefix = "xml"
	case name.Space == "" || name.Prefix == "xml" || name.Prefix == "xmlns":
		name.Prefix = ""
	}
	return name
}

// ResolveName gives the name of an element or attribute that is computed as written, in the
// namespace space if that is set. A fault stops the run.
func ResolveName(written string, space *string, scope []xmltree.Binding, kind xmltree.Kind) (name xmltree.Name, fault string) {
	name, fault = eval.Expand(written, scope, kind == xmltree.Element)
	if _, _, ok := xmltree.SplitQName(written); ok && space != nil {
		name.Space, fault = *space, ""
	}
	if kind == xmltree.Attribute && written == "xmlns" || name.Space == xmlnsNamespace {
		fault = "a namespace declaration cannot be made as an attribute or element"
	}
	return Usable(name), fault
}

func (k *compiler) name(source mtt.Name, pos diag.Pos, kind xmltree.Kind) func(*run) *xmltree.Name {
	computed := source.Computed
	if computed == nil {
		fixed := Usable(source.Fixed)
		return func(*run) *xmltree.Name { return &fixed }
	}
	qname := k.at(pos).String(computed.QName)
	var space eval.StringFunc
	if computed.Space != nil {
		space = k.at(pos).String(computed.Space)
	}
	return func(r *run) *xmltree.Name {
		written := qname(&r.Context)
		var uri *string
		if space != nil {
			uri = new(space(&r.Context))
		}
		name, fault := ResolveName(written, uri, computed.Namespaces, kind)
		if fault != "" {
			r.Fail(pos, "%s", fault)
		}
		return &name
	}
}
