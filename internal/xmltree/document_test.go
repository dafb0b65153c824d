package xmltree

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/xsltc/xsltc/internal/testenv"
)

// model is the tree as one would write it with pointers.
type model struct {
	kind                 Kind
	value                string
	attributes, children []*model
}

func (m *model) text() string {
	if m.kind > Element {
		return m.value
	}
	var text string
	for _, c := range m.children {
		if c.kind == Element || c.kind == Text {
			text += c.text()
		}
	}
	return text
}

func grow(t *rapid.T, b *Builder, parent *model, depth int) {
	for range rapid.IntRange(0, 4).Draw(t, "children") {
		child := &model{value: rapid.SampledFrom([]string{"", " ", "x"}).Draw(t, "value")}
		switch child.kind = rapid.SampledFrom([]Kind{Element, Text, Text, Comment}).Draw(t, "kind"); child.kind {
		case Text:
			b.Text(child.value)
			if last := len(parent.children) - 1; last >= 0 && parent.children[last].kind == Text {
				parent.children[last].value += child.value
				continue
			} else if child.value == "" {
				continue
			}
		case Comment:
			b.Comment(child.value)
		default:
			b.StartElement(Name{Local: fmt.Sprint("e", rapid.IntRange(0, 30).Draw(t, "name"))})
			for i := range rapid.IntRange(0, 2).Draw(t, "attributes") {
				b.Attribute(Name{Local: fmt.Sprint("a", i)}, "replaced")
				b.Attribute(Name{Local: fmt.Sprint("a", i)}, child.value)
				child.attributes = append(child.attributes, &model{kind: Attribute, value: child.value})
			}
			if depth > 0 {
				grow(t, b, child, depth-1)
			}
			b.EndElement()
		}
		parent.children = append(parent.children, child)
	}
}

// agree checks the subtree of n, and returns the index after it.
func agree(t *rapid.T, d *Document, n NodeID, m *model) NodeID {
	if d.Kind(n) != m.kind || d.StringValue(n) != m.text() {
		t.Fatalf("node %d has kind %d and value %q, want %d and %q", n, d.Kind(n), d.StringValue(n), m.kind, m.text())
	}
	next, a := n+1, d.FirstAttribute(n)
	for _, attribute := range m.attributes {
		if a != next || d.Parent(a) != n || d.NextSibling(a) != None || d.PreviousSibling(a) != None {
			t.Fatalf("attribute %d of %d is linked wrongly", a, n)
		}
		next, a = agree(t, d, a, attribute), d.NextAttribute(a)
	}
	previous, c := None, d.FirstChild(n)
	for _, child := range m.children {
		if c != next || d.Parent(c) != n || d.PreviousSibling(c) != previous {
			t.Fatalf("child %d of %d is linked wrongly", c, n)
		}
		next, previous, c = agree(t, d, c, child), c, d.NextSibling(c)
	}
	if a != None || c != None || d.LastChild(n) != previous || d.End(n) != next {
		t.Fatalf("node %d ends wrongly", n)
	}
	return next
}

func TestArraysAgreeWithPointers(t *testing.T) {
	testenv.Seed(t)
	rapid.Check(t, func(t *rapid.T) {
		b, root := NewBuilder(), &model{}
		grow(t, b, root, 3)
		d := b.Finish()
		agree(t, d, 0, root)
		agree(t, d.Strip(func(Name) bool { return false }), 0, root)
	})
}

func TestNamespacesInScope(t *testing.T) {
	b := NewBuilder()
	outer := b.StartElement(Name{Local: "a"})
	b.Declare(Binding{"", "u"})
	b.Declare(Binding{"p", "v"})
	inner := b.StartElement(Name{Local: "b"})
	b.Declare(Binding{"p", "v"})
	b.Declare(Binding{"", ""})
	b.Declare(Binding{"p", "w"})
	d := b.Finish()
	got := fmt.Sprint(d.Declarations(outer), d.Declarations(inner), d.InScope(inner))
	if want := "[{ u} {p v}] [{p w} { }] [{p w}]"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if _, ok := d.LookupPrefix(inner, "q"); ok {
		t.Error("an undeclared prefix has a namespace")
	}
}

func TestRawPartsStayInOneTextNode(t *testing.T) {
	b := NewBuilder()
	b.AddText("a", Plain)
	b.RawText("<")
	b.Text("b")
	b.Comment("")
	b.RawText("&")
	d := b.Finish().Strip(func(Name) bool { return true })
	var parts []string
	d.TextParts(1, func(text string, raw bool) { parts = append(parts, fmt.Sprintf("%s %t", text, raw)) })
	if want := []string{"a false", "< true", "b false"}; !slices.Equal(parts, want) || d.IsPlain(1) || !d.HasRaw(3) {
		t.Errorf("got %q, want %q", parts, want)
	}
}

func TestStripFollowsTheNearestSpaceAttribute(t *testing.T) {
	b := NewBuilder()
	for _, mode := range []string{"", "preserve", "", "default", "other"} {
		b.StartElement(Name{Local: "e"})
		if mode != "" {
			b.Attribute(Name{Space: XMLNamespace, Prefix: "xml", Local: "space"}, mode)
		}
		b.Text(" ")
	}
	for range 5 {
		b.Comment("")
		b.Text("\n")
		b.EndElement()
	}
	if got := b.Finish().Strip(func(Name) bool { return true }).StringValue(0); got != "  \n\n" {
		t.Errorf("got %q", got)
	}
}

func TestPosCountsCharacters(t *testing.T) {
	source := &Source{Text: strings.Repeat("aé\n", 300) + strings.Repeat("€", 700) + "\nz"}
	line, col := 1, 1
	for offset, r := range source.Text {
		if pos := source.Pos(offset); pos.Line != line || pos.Col != col {
			t.Fatalf("offset %d is at %v, want %d:%d", offset, pos, line, col)
		}
		if col++; r == '\n' {
			line, col = line+1, 1
		}
	}
}

func TestNameClasses(t *testing.T) {
	for s, want := range map[string][4]bool{
		"": {}, "a b": {}, "@": {}, "[": {}, "×": {}, "1a": {true}, "-": {true}, "·": {true},
		":a": {true, true}, "a:b:c": {true, true}, "a:1": {true, true}, "a:b": {true, true, true}, "_é.1": {true, true, true, true},
	} {
		_, _, qualified := SplitQName(s)
		if got := [4]bool{IsNmtoken(s), IsName(s), qualified, IsNCName(s)}; got != want {
			t.Errorf("%q: got %v, want %v", s, got, want)
		}
	}
}

func BenchmarkTinyTree(b *testing.B) {
	b.ReportAllocs()
	for b.Loop() {
		builder := NewBuilder()
		builder.Text("a result fragment")
		builder.Finish()
	}
}
