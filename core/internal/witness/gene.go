package witness

import "slices"

// genes are the parts of shrunk witnesses that did the harm. What broke one instruction often breaks
// another: a block that hides in an inline element, or a language that is no token.
type genes struct {
	subtrees   []*node
	attributes []attribute
	known      map[string]bool
}

func (g *genes) add(f find) {
	isNew := func(key string) bool {
		if g.known == nil {
			g.known = map[string]bool{}
		}
		seen := g.known[key]
		g.known[key] = true
		return !seen
	}
	at := f.nodes[f.at]
	if f.Rule == Attribute {
		for _, a := range slices.Concat(at.attrs, f.nodes[f.culprit].attrs) {
			if isNew(a.Name + "=" + a.value) {
				g.attributes = append(g.attributes, a)
			}
		}
	}
	if f.Rule != Content {
		return
	}
	// The harm is below the node of the instruction, but may take a part of the way there with it.
	for n := f.nodes[f.culprit]; n != at && at.contains(n); n = n.parent {
		if isNew(string(n.write(nil))) {
			g.subtrees = append(g.subtrees, n)
		}
	}
}

// inherit gives an attribute of a witness to n, and often to all its relatives that can have it.
func (m *mutator) inherit(n *node) {
	gene, hosts := pick(m, m.genes.attributes), []*node{n}
	if gene.Attribute == nil {
		m.dress(n)
		return
	}
	if m.oneIn(2) {
		hosts = append(n.elements(), n.parent)
	}
	for _, host := range hosts {
		if host != nil && host.typ.Attribute(gene.Name) != nil {
			host.set(host.typ.Attribute(gene.Name), gene.value)
		}
	}
}

// splice adds subtrees of witnesses all over n, since any part of it may end up in the output element.
func (m *mutator) splice(n *node) {
	const mostHosts, looks = 6, 8
	hosts := n.elements()
	m.Shuffle(len(hosts), func(i, j int) { hosts[i], hosts[j] = hosts[j], hosts[i] })
	added := 0
	for _, host := range hosts {
		for range looks {
			if gene := pick(m, m.genes.subtrees); gene != nil && added < mostHosts && host.insert(len(host.children), nil, gene.clone()) {
				added++
				break
			}
		}
	}
	if gene := pick(m, m.genes.subtrees); gene != nil && (added == 0 || m.oneIn(3)) {
		m.addBelow(n, gene.clone())
	}
}
