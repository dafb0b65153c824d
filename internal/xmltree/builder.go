package xmltree

import (
	"slices"
	"unsafe"
)

// Builder makes a Document from events in document order. It records the namespace declarations that
// it is given and invents none. The attributes and declarations of an element must precede its children.
type Builder struct {
	doc     Document
	open    NodeID // the element or root that takes the next node
	text    NodeID // the last node, if it is text that may still grow; else None
	offset  uint32
	nameIDs map[Name]NameID // nil while a search of doc.names is cheaper

	stripper *stripper
}

// NewBuilder returns a builder that holds only the root.
func NewBuilder() *Builder {
	// A tiny tree, as most result fragments are, costs this one allocation and its text.
	tiny := &struct {
		Builder
		nodes [4]node
		names [2]Name
	}{}
	b := &tiny.Builder
	b.doc.nodes, b.doc.names = tiny.nodes[:1], tiny.names[:1]
	b.doc.nodes[0] = node{parent: None, lo: 1}
	b.text = None
	return b
}

// NewSourceBuilder returns a builder for about the given number of nodes read from source.
// Values that are substrings of its text are not copied.
func NewSourceBuilder(source *Source, nodes int) *Builder {
	b := NewBuilder()
	b.doc.URI, b.doc.input = source.File, source.Text
	b.doc.nodes = append(make([]node, 0, withSlack(nodes+1)), b.doc.nodes...)
	b.doc.spans = []span{{0, source}}
	return b
}

// SetSource says which entity the following nodes come from.
func (b *Builder) SetSource(source *Source) {
	if n := len(b.doc.spans); n == 0 || b.doc.spans[n-1].source != source {
		b.doc.spans = append(b.doc.spans, span{NodeID(len(b.doc.nodes)), source})
	}
}

// At says where in their source the following nodes start.
func (b *Builder) At(offset int) { b.offset = uint32(offset) }

// Size returns roughly how many bytes the tree occupies so far.
func (b *Builder) Size() int { return b.doc.Size() }

// CanAddAttribute reports whether an element is open and has no child yet.
func (b *Builder) CanAddAttribute() bool {
	return b.open > 0 && int(b.doc.nodes[b.open].lo) == len(b.doc.nodes)
}

// Intern returns the ID of name in this document.
func (b *Builder) Intern(name Name) NameID {
	const fewNames = 12
	if b.nameIDs == nil {
		if i := slices.Index(b.doc.names, name); i >= 0 {
			return NameID(i)
		}
		if len(b.doc.names) >= fewNames {
			b.nameIDs = make(map[Name]NameID, 4*fewNames)
			for i, known := range b.doc.names {
				b.nameIDs[known] = NameID(i)
			}
		}
	} else if id, ok := b.nameIDs[name]; ok {
		return id
	}
	id := NameID(len(b.doc.names))
	b.doc.names = append(b.doc.names, name)
	if b.nameIDs != nil {
		b.nameIDs[name] = id
	}
	return id
}

// StartElement opens an element and returns it.
func (b *Builder) StartElement(name Name) NodeID { return b.OpenElement(b.Intern(name)) }

// OpenElement is StartElement for an interned name.
func (b *Builder) OpenElement(name NameID) NodeID {
	b.closeText()
	n := NodeID(len(b.doc.nodes))
	b.doc.nodes = append(roomy(b.doc.nodes), node{
		head: uint32(name)<<nameShift | uint32(Element), parent: b.open, offset: b.offset, lo: uint32(n) + 1,
	})
	b.open = n
	return n
}

// EndElement closes the open element.
func (b *Builder) EndElement() {
	b.closeText()
	if b.stripper != nil {
		b.stripper.leave(b.open)
	}
	x := &b.doc.nodes[b.open]
	x.hi, b.open = uint32(len(b.doc.nodes)), x.parent
}

// Declare adds a namespace declaration to the open element, in place of any for the same prefix.
func (b *Builder) Declare(binding Binding) {
	d := &b.doc
	for i, old := range d.Declarations(b.open) {
		if old.Prefix == binding.Prefix {
			replaced := slices.Clone(d.Declarations(b.open))
			replaced[i] = binding
			b.SetDeclarations(replaced)
			return
		}
	}
	if last := len(d.scopes) - 1; d.nodes[b.open].has(declares) {
		// The last scope always ends the list of bindings, and earlier ones keep their own bounds.
		d.bindings = append(d.bindings, binding)
		d.scopes[last].hi++
		return
	}
	b.SetDeclarations([]Binding{binding})
}

// SetDeclarations gives the open element all its namespace declarations. Their prefixes must differ.
func (b *Builder) SetDeclarations(bindings []Binding) {
	d := &b.doc
	if d.nodes[b.open].has(declares) {
		d.scopes = d.scopes[:len(d.scopes)-1]
	}
	d.nodes[b.open].head |= uint32(declares)
	// XHTML 1.1 defaults the same declaration on every element, so equal lists are shared.
	if lo := len(d.bindings) - len(bindings); lo < 0 || !slices.Equal(d.bindings[lo:], bindings) {
		d.bindings = append(d.bindings, bindings...)
	}
	d.scopes = append(d.scopes, scope{b.open, int32(len(d.bindings) - len(bindings)), int32(len(d.bindings))})
}

// Attribute adds an attribute to the open element, in place of any with the same expanded name.
func (b *Builder) Attribute(name Name, value string) {
	if old := b.doc.FindAttribute(b.open, name.Space, name.Local); old != None {
		b.doc.nodes[old] = b.leaf(Attribute, b.Intern(name), value, 0)
		return
	}
	b.AddAttribute(b.Intern(name), value, 0)
}

// AddAttribute adds an attribute that the open element does not have yet.
func (b *Builder) AddAttribute(name NameID, value string, flags Flags) {
	b.doc.nodes = append(roomy(b.doc.nodes), b.leaf(Attribute, name, value, flags))
	b.doc.nodes[b.open].lo++
}

// MarkID says that the attribute just added is an ID.
func (b *Builder) MarkID() {
	if b.doc.ids == nil {
		b.doc.ids = &idIndex{}
	}
	b.doc.ids.attributes = append(b.doc.ids.attributes, NodeID(len(b.doc.nodes)-1))
}

// Text adds character data, joined to any just before it.
func (b *Builder) Text(text string) { b.AddText(text, 0) }

// AddText is Text with what is known of the text: Plain, or nothing.
func (b *Builder) AddText(text string, flags Flags) {
	if text == "" {
		return
	}
	d := &b.doc
	if b.text == None {
		b.text = NodeID(len(d.nodes))
		d.nodes = append(roomy(d.nodes), b.leaf(Text, 0, text, flags))
		return
	}
	x := &d.nodes[b.text]
	if !x.has(inArena) {
		lo := len(d.arena)
		d.arena = append(roomy(d.arena), d.input[x.lo:x.hi]...)
		x.head, x.lo = x.head|uint32(inArena), uint32(lo)
	}
	d.arena = append(roomy(d.arena), text...)
	x.hi = uint32(len(d.arena))
	x.head &^= uint32(Plain &^ flags)
}

// RawText adds character data for which output escaping is disabled (XSLT 1.0 section 16.4).
func (b *Builder) RawText(text string) {
	if text == "" {
		return
	}
	b.Text(text)
	x := &b.doc.nodes[b.text]
	x.head |= uint32(hasRaw)
	size := int(x.hi - x.lo)
	b.doc.raw = append(b.doc.raw, rawPart{b.text, size - len(text), size})
}

// Comment adds a comment.
func (b *Builder) Comment(text string) {
	b.closeText()
	b.doc.nodes = append(roomy(b.doc.nodes), b.leaf(Comment, 0, text, 0))
}

// ProcessingInstruction adds a processing instruction.
func (b *Builder) ProcessingInstruction(target, data string) {
	b.closeText()
	b.doc.nodes = append(roomy(b.doc.nodes), b.leaf(ProcessingInstruction, b.Intern(Name{Local: target}), data, 0))
}

// Finish closes whatever is open and returns the document. The builder must not be used again.
func (b *Builder) Finish() *Document {
	for b.open > 0 {
		b.EndElement()
	}
	b.doc.nodes[0].hi = uint32(len(b.doc.nodes))
	b.nameIDs, b.stripper = nil, nil
	return &b.doc
}

func (b *Builder) leaf(kind Kind, name NameID, value string, flags Flags) node {
	d := &b.doc
	// The addresses only say whether value lies inside the input. They are never followed.
	lo := uintptr(unsafe.Pointer(unsafe.StringData(value))) - uintptr(unsafe.Pointer(unsafe.StringData(d.input)))
	if lo >= uintptr(len(d.input)) || lo+uintptr(len(value)) > uintptr(len(d.input)) {
		lo, flags = uintptr(len(d.arena)), flags|inArena
		d.arena = append(roomy(d.arena), value...)
	}
	return node{
		head: uint32(name)<<nameShift | uint32(flags) | uint32(kind), parent: b.open, offset: b.offset,
		lo: uint32(lo), hi: uint32(lo) + uint32(len(value)),
	}
}

// closeText ends the growing text node, which only now is known to be white space or not.
func (b *Builder) closeText() {
	if b.stripper != nil && b.text != None {
		b.stripText()
	}
	b.text = None
}

const long, slack = 1 << 10, 1 << 8

// withSlack is the capacity at which roomy leaves alone a slice of up to n elements.
func withSlack(n int) int {
	if n < long {
		return n
	}
	return n + slack
}

// roomy doubles a long slice that is nearly full. Append alone grows one by a quarter, and so
// allocates five times the final size.
func roomy[T any](s []T) []T {
	if len(s) < long || cap(s)-len(s) >= slack {
		return s
	}
	return append(make([]T, 0, 2*len(s)), s...)
}
