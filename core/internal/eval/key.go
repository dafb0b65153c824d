package eval

import (
	"sync"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Declarations holds the keys, functions and decimal formats of a program. Goroutines may share it.
type Declarations struct {
	keys      map[xmltree.Name]*key
	functions map[xmltree.Name]mtt.ProcID
	formats   []mtt.DecimalFormat
}

// key is all the xsl:key declarations of one name (XSLT 1.0 section 12.2).
type key struct {
	sources []mtt.Key
	once    sync.Once
	rules   []keyRule
	kinds   xpath.Kinds // that some rule can match
	// readsRun says that its table may depend on more than the document.
	readsRun bool
}

type keyRule struct {
	match pattern
	use   ValueFunc
}

// keyTable gives the nodes of a document by value.
type keyTable map[string][]xmltree.NodeID

// keyIndex is a key of one tree.
type keyIndex struct {
	tree *Tree
	ids  keyTable
	long map[string][]Node
}

// NewDeclarations collects the declarations of a program. Keys are compiled on first use.
func NewDeclarations(program *mtt.Program) *Declarations {
	d := &Declarations{formats: program.DecimalFormats}
	for _, source := range program.Keys {
		name := source.Name.Expanded()
		if d.keys[name] == nil {
			put(&d.keys, name, &key{})
		}
		d.keys[name].sources = append(d.keys[name].sources, source)
	}
	for id, proc := range program.Procs {
		if proc.Function.Local != "" {
			put(&d.functions, proc.Function.Expanded(), mtt.ProcID(id))
		}
	}
	return d
}

func (k Compiler) keyCall(call *xpath.Call) NodesFunc {
	find := resolver(k, call, call.Args[0], "key", func(name xmltree.Name) (*key, bool) {
		found := k.Declarations.keys[name]
		return found, found != nil
	})
	value := k.Transient(call.Args[1])
	return func(c *Context, _ Want) []Node {
		index := k.keyIndex(c, find(c), c.Node.Tree)
		v := value(c)
		if v.kind != NodeSet || len(v.nodes) == 1 {
			return index.nodes(c, v.String())
		}
		mark := c.Mark()
		seen := map[string]bool{}
		for _, n := range v.nodes {
			if s := n.String(); !seen[s] {
				seen[s] = true
				top := c.Mark()
				c.settle(top, index.nodes(c, s))
			}
		}
		return normalize(c.scratch[mark:])
	}
}

func (k Compiler) keyIndex(c *Context, declared *key, tree *Tree) *keyIndex {
	index, started := tree.index().keys[declared]
	if index != nil {
		return index
	}
	if started {
		c.Host.Fail(declared.sources[0].Pos, "the key %s is defined in terms of itself", declared.sources[0].Name)
	}
	declared.once.Do(func() { declared.compile(k.Declarations) })
	put(&tree.indexes.keys, declared, nil)
	index = &keyIndex{tree: tree}
	if tree.Shared != nil && tree.Vet == nil && !declared.readsRun {
		index.ids = tree.Shared.table(c, declared, tree.Doc)
	} else {
		index.ids = declared.table(c, tree)
	}
	tree.indexes.keys[declared] = index
	return index
}

func (k *key) compile(d *Declarations) {
	inspect := func(e xpath.Expr) {
		k.readsRun = k.readsRun || xpath.ReadsOf(e)&(xpath.ReadsGlobal|xpath.ReadsChance) != 0 ||
			xpath.Calls(e, "document") || xpath.Calls(e, "generate-id") || xpath.Calls(e, "key")
	}
	for _, source := range k.sources {
		at := Compiler{d, source.Pos}
		k.rules = append(k.rules, keyRule{at.pattern(source.Match), at.Transient(source.Use)})
		inspect(source.Use)
		for _, m := range source.Match {
			k.kinds |= m.Test.Kinds
			inspect(m.Guard)
		}
	}
}

func (k *key) table(c *Context, tree *Tree) keyTable {
	table, outer := keyTable{}, c.Save()
	for id := range xmltree.NodeID(tree.Doc.Len()) {
		if !k.kinds.Has(tree.Doc.Kind(id)) {
			continue
		}
		for _, rule := range k.rules {
			if rule.match.matches(c, Node{Tree: tree, ID: id}) {
				c.Step()
				mark := c.Mark()
				v := rule.use(c)
				v.eachString(func(s string) {
					if list := table[s]; len(list) == 0 || list[len(list)-1] != id {
						table[s] = append(list, id)
					}
				})
				c.Release(mark)
			}
		}
	}
	c.Restore(outer)
	return table
}

// nodes returns the nodes that have a value. A long list is made only once.
func (index *keyIndex) nodes(c *Context, value string) []Node {
	const shortList = 8
	ids, mark := index.ids[value], c.Mark()
	if len(ids) > shortList && index.long[value] != nil {
		return index.long[value]
	}
	for _, id := range ids {
		c.push(Node{Tree: index.tree, ID: id})
	}
	if len(ids) > shortList {
		put(&index.long, value, c.keep(c.scratch[mark:]))
	}
	return c.scratch[mark:]
}

// SharedKeys holds the key tables of one document for many runs. The zero SharedKeys is empty.
type SharedKeys struct{ tables sync.Map }

// unmetered is a Host that is not told of steps.
type unmetered struct{ Host }

func (h unmetered) Poll(_, bytes int) int { return h.Host.Poll(0, bytes) + 1 }

// table charges a run no steps, so that they do not depend on which run came first.
func (s *SharedKeys) table(c *Context, declared *key, doc *xmltree.Document) keyTable {
	known, ok := s.tables.Load(declared)
	if !ok {
		apart := &Context{Host: unmetered{c.Host}}
		apart.Input = apart.NewTree(doc)
		known, _ = s.tables.LoadOrStore(declared, declared.table(apart, apart.Input))
	}
	return known.(keyTable)
}

// eachString visits the string-value of each member of a node-set, or else the value as a string.
func (v *Value) eachString(visit func(string)) {
	if v.kind != NodeSet {
		visit(v.String())
		return
	}
	for _, n := range v.nodes {
		visit(n.String())
	}
}
