// Package bridge carries documents to and from the trees of github.com/antchfx/xmlquery. A tree
// comes in as text, so that one which was built by hand meets the same checks as any document.
package bridge

import (
	"encoding/xml"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/antchfx/xmlquery"
	"github.com/antchfx/xpath"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// selecting guards every expression, since one keeps its state of evaluation in itself.
var selecting sync.Mutex

// Select returns the nodes that expr selects from node.
func Select(node *xmlquery.Node, expr *xpath.Expr) (selected []*xmlquery.Node, err error) {
	if node == nil || expr == nil {
		return nil, errors.New("the node or the expression is nil")
	}
	selecting.Lock()
	defer selecting.Unlock()
	defer func() {
		if cause := recover(); cause != nil { // its way to report a wrong argument
			err = fmt.Errorf("cannot evaluate %s: %v", expr, cause)
		}
	}()
	if _, ok := expr.Evaluate(xmlquery.CreateXPathNavigator(node)).(*xpath.NodeIterator); !ok {
		return nil, fmt.Errorf("%s selects no nodes, but has a value", expr)
	}
	return xmlquery.QuerySelectorAll(node, expr), nil
}

// Text writes a document node or an element as a document. The DOCTYPE is left out: xmlquery has
// already expanded what it can.
func Text(node *xmlquery.Node) ([]byte, error) {
	if node == nil || node.Type != xmlquery.DocumentNode && node.Type != xmlquery.ElementNode {
		return nil, errors.New("only a document node or an element can be transformed")
	}
	inherited := map[string]string{}
	for above := node.Parent; above != nil; above = above.Parent {
		for prefix, uri := range declarations(above) {
			if _, hidden := inherited[prefix]; !hidden {
				inherited[prefix] = uri
			}
		}
	}
	w := &writer{}
	w.node(node, nil, inherited)
	return w.out, w.err
}

func declarations(n *xmlquery.Node) map[string]string {
	declared := map[string]string{}
	for _, a := range n.Attr {
		if prefix, ok := declaredPrefix(a); ok {
			declared[prefix] = a.Value
		}
	}
	return declared
}

func declaredPrefix(a xmlquery.Attr) (string, bool) {
	if a.Name.Space == "xmlns" {
		return a.Name.Local, true
	}
	return "", a.Name.Space == "" && a.Name.Local == "xmlns"
}

type writer struct {
	out []byte
	err error
}

// node writes n where scope is declared, and adds the namespaces that it inherits from elsewhere.
func (w *writer) node(n *xmlquery.Node, scope, inherited map[string]string) {
	switch n.Type {
	case xmlquery.DocumentNode:
		w.children(n, scope)
	case xmlquery.ElementNode:
		w.element(n, scope, inherited)
	case xmlquery.TextNode, xmlquery.CharDataNode:
		if scope != nil || !xmltree.IsSpace(strings.TrimPrefix(n.Data, "\ufeff")) {
			w.escaped(n.Data)
		}
	case xmlquery.CommentNode:
		w.delimited("<!--", n.Data, "-->")
	case xmlquery.ProcessingInstruction:
		if n.ProcInst != nil {
			w.delimited("<?"+w.name("", n.ProcInst.Target)+" ", n.ProcInst.Inst, "?>")
		}
	}
}

func (w *writer) children(n *xmlquery.Node, scope map[string]string) {
	for child := n.FirstChild; child != nil; child = child.NextSibling {
		w.node(child, scope, nil)
	}
}

func (w *writer) element(n *xmlquery.Node, outer, inherited map[string]string) {
	scope := map[string]string{"xml": xmltree.XMLNamespace}
	maps.Copy(scope, outer)
	maps.Copy(scope, inherited)
	maps.Copy(scope, declarations(n))
	// xmlquery keeps one prefix for each namespace, which is not always one that is in scope.
	prefixOf := func(prefix, uri string, mayBeDefault bool) string {
		if uri == "" || scope[prefix] == uri && (prefix != "" || mayBeDefault) {
			return prefix
		}
		for _, other := range slices.Sorted(maps.Keys(scope)) {
			if scope[other] == uri && (other != "" || mayBeDefault) {
				return other
			}
		}
		for !mayBeDefault && (prefix == "" || scope[prefix] != "") {
			prefix += "n"
		}
		scope[prefix] = uri
		return prefix
	}
	name := w.name(prefixOf(n.Prefix, n.NamespaceURI, true), n.Data)
	w.out = append(w.out, "<"+name...)
	for _, a := range n.Attr {
		if _, declares := declaredPrefix(a); !declares {
			w.attribute(w.name(prefixOf(a.Name.Space, a.NamespaceURI, false), a.Name.Local), a.Value)
		}
	}
	for _, prefix := range slices.Sorted(maps.Keys(scope)) {
		switch {
		case prefix == "xml" || scope[prefix] == outer[prefix]:
		case prefix == "":
			w.attribute("xmlns", scope[prefix])
		default:
			w.attribute(w.name("xmlns", prefix), scope[prefix])
		}
	}
	w.out = append(w.out, '>')
	w.children(n, scope)
	w.out = append(w.out, "</"+name+">"...)
}

func (w *writer) name(prefix, local string) string {
	name := xmltree.Name{Prefix: prefix, Local: local}.String()
	if !xmltree.IsName(name) {
		w.err = fmt.Errorf("%q is not a name", name)
	}
	return name
}

func (w *writer) attribute(name, value string) {
	w.out = append(w.out, " "+name+`="`...)
	w.escaped(value)
	w.out = append(w.out, '"')
}

func (w *writer) escaped(text string) {
	for _, c := range []byte(text) {
		if strings.IndexByte("<>&\"\t\n\r", c) >= 0 {
			w.out = fmt.Appendf(w.out, "&#%d;", c)
		} else {
			w.out = append(w.out, c)
		}
	}
}

func (w *writer) delimited(start, text, end string) {
	if strings.Contains(text, end) {
		w.err = fmt.Errorf("%q cannot stand within %s%s", text, start, end)
	}
	w.out = append(w.out, start+text+end...)
}

// Node returns a tree as xmlquery would have parsed it.
func Node(doc *xmltree.Document) *xmlquery.Node {
	nodes := make([]*xmlquery.Node, doc.Len())
	nodes[0] = &xmlquery.Node{Type: xmlquery.DocumentNode}
	for id := xmltree.NodeID(1); int(id) < doc.Len(); id++ {
		name, value, parent := doc.Name(id), doc.Value(id), nodes[doc.Parent(id)]
		n := &xmlquery.Node{Data: value}
		switch doc.Kind(id) {
		case xmltree.Attribute:
			parent.Attr = append(parent.Attr, xmlquery.Attr{Name: xml.Name{Space: name.Prefix, Local: name.Local}, Value: value, NamespaceURI: name.Space})
			continue
		case xmltree.Element:
			n.Type, n.Data, n.Prefix, n.NamespaceURI = xmlquery.ElementNode, name.Local, name.Prefix, name.Space
			for _, b := range doc.Declarations(id) {
				declaration := xmlquery.Attr{Name: xml.Name{Local: "xmlns"}, Value: b.URI}
				if b.Prefix != "" {
					declaration.Name, declaration.NamespaceURI = xml.Name{Space: "xmlns", Local: b.Prefix}, "xmlns"
				}
				n.Attr = append(n.Attr, declaration)
			}
		case xmltree.Comment:
			n.Type = xmlquery.CommentNode
		case xmltree.ProcessingInstruction:
			n.Type, n.Data, n.ProcInst = xmlquery.ProcessingInstruction, name.Local, &xmlquery.ProcInstData{Target: name.Local, Inst: value}
		default:
			n.Type = xmlquery.TextNode
		}
		nodes[id] = n
		xmlquery.AddChild(parent, n)
	}
	return nodes[0]
}
