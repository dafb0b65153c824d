package eval

import (
	"sync"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Declarations holds the keys and decimal formats of a program. Goroutines may share it.
type Declarations struct {
	keys    map[xmltree.Name]*key
	formats []mtt.DecimalFormat
}

// key is all the xsl:key declarations of one name (XSLT 1.0 section 12.2).
type key struct {
	sources []mtt.Key
	once    sync.Once
	rules   []keyRule
	kinds   xpath.Kinds // that some rule can match
}

type keyRule struct {
	match pattern
	use   ValueFunc
}

// keyIndex gives the nodes of one tree by value. It is nil while it is being built.
type keyIndex map[string][]Node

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
			return index[v.String()]
		}
		mark := c.Mark()
		seen := map[string]bool{}
		for _, n := range v.nodes {
			if s := n.String(); !seen[s] {
				seen[s] = true
				c.scratch = append(c.scratch, index[s]...)
			}
		}
		return normalize(c.scratch[mark:])
	}
}

func (k Compiler) keyIndex(c *Context, declared *key, tree *Tree) keyIndex {
	index, started := tree.index().keys[declared]
	if index != nil {
		return index
	}
	if started {
		c.Host.Fail(declared.sources[0].Pos, "the key %s is defined in terms of itself", declared.sources[0].Name)
	}
	declared.once.Do(func() {
		for _, source := range declared.sources {
			at := Compiler{k.Declarations, source.Pos}
			declared.rules = append(declared.rules, keyRule{at.pattern(source.Match), at.Transient(source.Use)})
			for _, m := range source.Match {
				declared.kinds |= m.Test.Kinds
			}
		}
	})
	put(&tree.indexes.keys, declared, nil)
	index = keyIndex{}
	outer := c.Save()
	for id := range xmltree.NodeID(tree.Doc.Len()) {
		if !declared.kinds.Has(tree.Doc.Kind(id)) {
			continue
		}
		for _, rule := range declared.rules {
			if n := (Node{Tree: tree, ID: id}); rule.match.matches(c, n) {
				c.Step()
				mark := c.Mark()
				v := rule.use(c)
				v.eachString(func(s string) { index.add(s, n) })
				c.Release(mark)
			}
		}
	}
	c.Restore(outer)
	tree.indexes.keys[declared] = index
	return index
}

func (index keyIndex) add(value string, n Node) {
	if list := index[value]; len(list) == 0 || list[len(list)-1] != n {
		index[value] = append(list, n)
	}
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
