package frontend

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// module is one xsl:stylesheet. It is read on its own, whatever imports it, so modules are read
// in parallel and each of them once.
type module struct {
	address
	loader *loader
	tree   *xmltree.Document
	pos    diag.Pos
	err    error // why it could not be parsed

	items    []item
	problems diag.List

	// What the linker resolves.
	globalUses            []globalUse
	templateUses, setUses []use

	// Where reading is.
	frame       *frame
	global      *syntax.Global
	holder      *node // of the expression that is being parsed
	expressions xpath.Scope
}

// address is a file and, for an embedded stylesheet, the ID of an element in it (section 2.7).
type address struct{ location, id string }

// item is a top-level element: a declaration, or else a reference to a module.
type item struct {
	declaration
	module   *module
	isImport bool
	pos      diag.Pos
}

// loader reads the modules of one stylesheet.
type loader struct {
	ctx     context.Context
	options xmlparse.Options
	cores   chan struct{}
	pending sync.WaitGroup

	mutex   sync.Mutex
	modules map[address]*module
}

func newLoader(ctx context.Context, options xmlparse.Options) *loader {
	return &loader{ctx: ctx, options: options, cores: make(chan struct{}, runtime.GOMAXPROCS(0)), modules: map[address]*module{}}
}

// request returns the module at an address, which is complete once nothing is pending. A nil tree
// is read from the address.
func (l *loader) request(at address, tree *xmltree.Document) *module {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if m, ok := l.modules[at]; ok {
		return m
	}
	m := &module{address: at, loader: l, tree: tree}
	l.modules[at] = m
	l.pending.Go(func() {
		l.cores <- struct{}{}
		defer func() { <-l.cores }()
		m.err = m.read()
	})
	return m
}

func (m *module) read() error {
	if err := m.loader.ctx.Err(); err != nil {
		return err
	}
	if m.tree == nil {
		options := m.loader.options
		options.Warn = func(d *diag.Diagnostic) { m.problems = append(m.problems, d) }
		var err error
		if m.tree, err = xmlparse.ParseLocation(m.location, options); err != nil {
			return err
		}
	}
	root := m.tree.DocumentElement()
	if m.id != "" {
		if root = embedded(m.tree, m.id); root == xmltree.None {
			return fmt.Errorf("no element of %s has the ID %q", m.location, m.id)
		}
	}
	outer := m.tree.InScope(m.tree.Parent(root))
	slices.Reverse(outer)
	m.stylesheet(prune(m.tree, root, outer, false))
	return nil
}

// embedded finds a stylesheet by its ID, which need not be declared as one.
func embedded(tree *xmltree.Document, id string) xmltree.NodeID {
	for n := range xmltree.NodeID(tree.Len()) {
		if name := tree.Name(n); tree.Kind(n) == xmltree.Attribute && name.String() == "id" && tree.Value(n) == id &&
			tree.Name(tree.Parent(n)).Space == xsltNamespace {
			return tree.Parent(n)
		}
	}
	return tree.ElementByID(id)
}

// locate resolves a reference that the node n of a tree makes.
func (l *loader) locate(tree *xmltree.Document, n xmltree.NodeID, href string) address {
	file, id, _ := strings.Cut(trim(href), "#")
	if file == "" {
		return address{tree.URI, id}
	}
	return address{l.options.Loader.Locate(tree.Base(n), file), id}
}

// refer reads xsl:import or xsl:include.
func (m *module) refer(e *node, isImport bool) {
	m.checkAttributes(e)
	m.empty(e)
	if href, ok := m.required(e, "href"); ok {
		target := m.loader.request(m.loader.locate(m.tree, e.id, href), nil)
		m.items = append(m.items, item{module: target, isImport: isImport, pos: e.pos})
	}
}

// failure places the reason why a module could not be parsed, given where it was asked for.
func (m *module) failure(from diag.Pos) *diag.Diagnostic {
	d, ok := errors.AsType[*diag.Diagnostic](m.err)
	if !ok {
		return diag.Errorf(from, "%v", m.err)
	}
	placed := *d
	if d.Pos.Line == 0 {
		placed.Pos, placed.Message = from, d.Error()
	} else {
		placed.Notes = append(slices.Clip(d.Notes), diag.Note{Pos: from, Message: "the module is named here"})
	}
	return &placed
}

// association finds the <?xml-stylesheet?> of a document that is not itself a stylesheet
// ("Associating Style Sheets with XML documents 1.0").
func association(tree *xmltree.Document) (instruction xmltree.NodeID, href string) {
	root := tree.DocumentElement()
	if tree.Name(root).Space == xsltNamespace || tree.FindAttribute(root, xsltNamespace, "version") != xmltree.None {
		return xmltree.None, ""
	}
	pseudoAttribute := regexp.MustCompile(`([\w-]+)\s*=\s*("[^"]*"|'[^']*')`)
	unescape := strings.NewReplacer("&amp;", "&", "&lt;", "<", "&gt;", ">", "&quot;", `"`, "&apos;", "'")
	const types words = "text/xsl text/xml application/xml application/xslt+xml"
	for n := tree.FirstChild(0); n != root; n = tree.NextSibling(n) {
		if tree.Name(n).Local != "xml-stylesheet" {
			continue
		}
		values := map[string]string{}
		for _, match := range pseudoAttribute.FindAllStringSubmatch(tree.Value(n), -1) {
			values[match[1]] = unescape.Replace(match[2][1 : len(match[2])-1])
		}
		if types.has(values["type"]) && values["href"] != "" && values["alternate"] != "yes" {
			return n, values["href"]
		}
	}
	return xmltree.None, ""
}
