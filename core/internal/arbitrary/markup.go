package arbitrary

import (
	"slices"
	"strings"
)

// Markup is an element of a stylesheet. It prints one instruction to a line, and can be cut down.
type Markup struct {
	Tag      string // the name and the attributes
	Text     string
	Children []*Markup
}

func element(tag string, children ...*Markup) *Markup { return &Markup{Tag: tag, Children: children} }

func (m *Markup) String() string {
	var b strings.Builder
	m.write(&b, "")
	return b.String()
}

func (m *Markup) write(b *strings.Builder, indent string) {
	name, _, _ := strings.Cut(m.Tag, " ")
	switch {
	case m.Text != "":
		b.WriteString(indent + "<" + m.Tag + ">" + m.Text + "</" + name + ">\n")
	case len(m.Children) == 0:
		b.WriteString(indent + "<" + m.Tag + "/>\n")
	default:
		b.WriteString(indent + "<" + m.Tag + ">\n")
		for _, child := range m.Children {
			child.write(b, indent+" ")
		}
		b.WriteString(indent + "</" + name + ">\n")
	}
}

// Shrink drops and unwraps the elements below m, as long as fails stays true.
func (m *Markup) Shrink(fails func() bool) {
	for m.shrink(fails) {
	}
}

func (m *Markup) shrink(fails func() bool) (shrunk bool) {
	for i := len(m.Children) - 1; i >= 0; i-- {
		all, child := m.Children, m.Children[i]
		if m.Children = slices.Concat(all[:i], all[i+1:]); fails() {
			shrunk = true
		} else if m.Children = slices.Concat(all[:i], child.Children, all[i+1:]); len(child.Children) > 0 && fails() {
			shrunk = true
		} else {
			m.Children = all
			shrunk = child.shrink(fails) || shrunk
		}
	}
	return shrunk
}
