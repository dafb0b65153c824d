package eval

import (
	"strconv"
	"strings"
	"sync/atomic"

	"github.com/xsltc/xsltc/core/internal/numeral"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file holds the functions that XSLT 1.0 adds in sections 12 and 15, but for key().

// Expand resolves a qualified name. The default namespace applies only if useDefault is set.
// If it fails, fault says why.
func Expand(qname string, scope []xmltree.Binding, useDefault bool) (name xmltree.Name, fault string) {
	prefix, local, ok := xmltree.SplitQName(qname)
	name = xmltree.Name{Prefix: prefix, Local: local}
	switch {
	case !ok:
		return name, strconv.Quote(qname) + " is not a valid name"
	case prefix == "xml":
		name.Space = xmltree.XMLNamespace
	case prefix != "" || useDefault:
		for _, b := range scope {
			if b.Prefix == prefix {
				name.Space = b.URI
				break
			}
		}
	}
	if prefix != "" && name.Space == "" {
		return name, "the prefix of " + strconv.Quote(qname) + " is not declared"
	}
	return name, ""
}

func staticContext(call *xpath.Call) xpath.StaticContext {
	if call.Static == nil {
		return xpath.StaticContext{}
	}
	return *call.Static
}

func (k Compiler) expandedName(call *xpath.Call, arg xpath.Expr) func(*Context) xmltree.Name {
	return resolver(k, call, arg, "name", func(name xmltree.Name) (xmltree.Name, bool) { return name, true })
}

// resolver compiles an argument that names a declaration. A literal is looked up only once.
func resolver[T any](k Compiler, call *xpath.Call, arg xpath.Expr, what string, find func(xmltree.Name) (T, bool)) func(*Context) T {
	scope, useDefault := staticContext(call).Namespaces, call.Is("element-available")
	resolve := func(qname string) (found T, fault string) {
		name, fault := Expand(trimSpace(qname), scope, useDefault)
		if fault != "" {
			return found, fault
		}
		found, ok := find(name.Expanded())
		if !ok {
			fault = "there is no " + what + " named " + strconv.Quote(qname)
		}
		return found, fault
	}
	if literal, ok := arg.(*xpath.Literal); ok {
		if found, fault := resolve(literal.Value); fault == "" {
			return func(*Context) T { return found }
		}
	}
	qname := k.String(arg)
	return func(c *Context) T {
		found, fault := resolve(qname(c))
		if fault != "" {
			c.Host.Fail(k.Pos, "%s(): %s", call.Name, fault)
		}
		return found
	}
}

func (d *Declarations) isFunction(name xmltree.Name) bool {
	_, builtIn := xpath.Lookup(name)
	_, defined := d.functions[name]
	return builtIn || defined
}

func isInstruction(name xmltree.Name) bool {
	switch name.Local {
	case "apply-imports", "apply-templates", "attribute", "call-template", "choose", "comment", "copy", "copy-of",
		"element", "fallback", "for-each", "if", "message", "number", "processing-instruction", "text", "value-of", "variable":
		return name.Space == xpath.XSLTNamespace
	}
	return xpath.WritesDocument(name) || name == mtt.FunctionResult().Expanded()
}

func systemProperty(name xmltree.Name) Value {
	if name.Space != xpath.XSLTNamespace {
		return Value{}
	}
	switch name.Local {
	case "version":
		return Value{kind: Number, number: 1}
	case "vendor":
		return Value{text: "xsltc"}
	case "vendor-url":
		return Value{text: "https://github.com/xsltc/xsltc"}
	}
	return Value{}
}

// generateID gives each tree a range of numbers when it is first asked about.
func (c *Context) generateID(n Node) string {
	if !n.Exists() {
		return ""
	}
	index := n.Tree.index()
	if index.firstID == 0 {
		index.firstID = c.ids + 1
		c.ids += n.Tree.Doc.Len()
	}
	id := index.firstID + int(n.ID)
	if n.namespace != 0 {
		if id = index.namespaceIDs[n]; id == 0 {
			c.ids++
			id = c.ids
			put(&index.namespaceIDs, n, id)
		}
	}
	return string(strconv.AppendInt(append(make([]byte, 0, 24), "id"...), int64(id), 10))
}

func (k Compiler) document(call *xpath.Call) NodesFunc {
	references, stylesheet := k.Transient(call.Args[0]), staticContext(call).Base
	var anchor nodeFunc
	if len(call.Args) > 1 {
		anchor = k.first(call.Args[1])
	}
	// A node that was built has the base of the stylesheet (section 11.2).
	isBuilt := func(n Node) bool { return n.Tree.Doc.URI == "" && n.Tree.serial > 1 }
	baseOf := func(n Node) string {
		if isBuilt(n) {
			return stylesheet
		}
		return n.Tree.Doc.Base(n.ID)
	}
	return func(c *Context, _ Want) []Node {
		v, base := references(c), stylesheet
		if anchor != nil {
			if n := anchor(c); n.Exists() && !isBuilt(n) && v.kind != NodeSet && v.String() == "" {
				c.ReadItself = true
				return n.Tree.root[:] // a same-document reference, whatever the base (RFC 2396 section 4.2)
			} else if n.Exists() {
				base = baseOf(n)
			}
		}
		mark := c.Mark()
		if v.kind != NodeSet {
			k.load(c, base, v.String())
			return c.scratch[mark:]
		}
		for _, n := range v.nodes {
			if anchor == nil {
				base = baseOf(n)
			}
			k.load(c, base, n.String())
		}
		return normalize(c.scratch[mark:])
	}
}

// load pushes the root of a document, or the element whose ID is the reference's fragment.
func (k Compiler) load(c *Context, base, reference string) {
	reference, fragment, _ := strings.Cut(trimSpace(reference), "#")
	tree := c.Host.Document(k.Pos, base, reference)
	switch {
	case tree == nil:
	case fragment == "":
		c.push(tree.Root())
	case !xmltree.IsNCName(fragment):
		c.Host.Fail(k.Pos, "document(): the fragment #%s is not an ID, and XPointer is not supported", fragment)
	case tree.Doc.ElementByID(fragment) != xmltree.None:
		c.push(tree.Root().At(tree.Doc.ElementByID(fragment)))
	}
}

func (k Compiler) formatNumber(call *xpath.Call) StringFunc {
	number, source := k.Number(call.Args[0]), k.String(call.Args[1])
	unnamed, _ := k.Declarations.decimalFormat(xmltree.Name{})
	symbols := func(*Context) *mtt.DecimalFormat { return unnamed }
	if len(call.Args) > 2 {
		symbols = resolver(k, call, call.Args[2], "decimal format", k.Declarations.decimalFormat)
	}
	var last atomic.Pointer[numeral.Picture] // the picture of a call hardly ever changes
	return func(c *Context) string {
		x, text, format := number(c), source(c), symbols(c)
		picture := last.Load()
		if picture == nil || picture.Source != text || picture.Symbols != format {
			var err error
			if picture, err = numeral.ParsePicture(text, format); err != nil {
				c.Host.Fail(k.Pos, "format-number(): %v", err)
			}
			last.Store(picture)
		}
		return picture.Format(x)
	}
}

func (d *Declarations) decimalFormat(name xmltree.Name) (*mtt.DecimalFormat, bool) {
	for i := range d.formats {
		if d.formats[i].Name.Expanded() == name {
			return &d.formats[i], true
		}
	}
	return numeral.DefaultSymbols(), name == xmltree.Name{}
}
