package xmltree

// NewBuilderLike returns a builder for an edited copy of d, with its URI and doctype.
func NewBuilderLike(d *Document) *Builder {
	b := NewBuilder()
	b.doc.URI, b.doc.Doctype, b.doc.input = d.URI, d.Doctype, d.input
	b.doc.nodes = append(make([]node, 0, withSlack(len(d.nodes))), b.doc.nodes...)
	if source, _ := d.Source(0); source != nil {
		b.doc.spans = []span{{0, source}}
	}
	return b
}

// Copy adds the subtree of n in d, or for the root its children, keeping positions, IDs and marks.
// Each element keeps its own declarations; the top one also gets those that it inherited.
// If replace is not nil it sees each node but attributes first, and returns true once it has added
// something else, or nothing, in place of that subtree.
func (b *Builder) Copy(d *Document, n NodeID, replace func(NodeID) bool) {
	outer := b.open
	var ends []NodeID
	for i, end := max(n, 1), d.End(n); i < end; {
		if d.Kind(i) != Attribute && replace != nil && replace(i) {
			i = d.End(i)
		} else {
			b.copyNode(d, i, i == n)
			if d.Kind(i) == Element {
				ends = append(ends, d.End(i))
			}
			i++
		}
		for ; b.open != outer && ends[len(ends)-1] == i; ends = ends[:len(ends)-1] {
			b.EndElement()
		}
	}
}

// StartCopy opens a copy of the element n in d, with its attributes and the namespaces in scope there.
func (b *Builder) StartCopy(d *Document, n NodeID) {
	b.copyNode(d, n, true)
	for a := d.FirstAttribute(n); a != None; a = d.NextAttribute(a) {
		b.copyNode(d, a, false)
	}
}

func (b *Builder) copyNode(d *Document, n NodeID, top bool) {
	if source, offset := d.Source(n); source != nil {
		b.SetSource(source)
		b.At(offset)
	}
	value := d.Value(n)
	switch d.Kind(n) {
	case Element:
		b.StartElement(d.Name(n))
		bindings := d.Declarations(n)
		if top {
			bindings = d.InScope(n)
			own, _ := d.LookupPrefix(n, "")
			if around, _ := b.doc.LookupPrefix(b.doc.Parent(b.open), ""); own == "" && around != "" {
				bindings = append(bindings, Binding{})
			}
		}
		if len(bindings) > 0 {
			b.SetDeclarations(bindings)
		}
	case Attribute:
		if top {
			b.Attribute(d.Name(n), value)
			return
		}
		b.AddAttribute(b.Intern(d.Name(n)), value, Flags(d.nodes[n].head)&(Plain|Defaulted))
		if d.isID(n) {
			b.MarkID()
		}
	case Text:
		d.TextParts(n, func(text string, raw bool) {
			if raw {
				b.RawText(text)
			} else {
				b.AddText(text, Flags(d.nodes[n].head)&Plain)
			}
		})
	case Comment:
		b.Comment(value)
	case ProcessingInstruction:
		b.ProcessingInstruction(d.Name(n).Local, value)
	}
}
