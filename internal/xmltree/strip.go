package xmltree

// stripper decides which white space a Builder leaves out (XSLT 1.0 section 3.4).
type stripper struct {
	strips  func(parent Name) bool
	answers map[NameID]bool
	// modes holds the open elements whose xml:space mode has been asked for, outermost first.
	modes []spaceMode
}

type spaceMode struct {
	element  NodeID
	preserve bool
}

// StripSpace makes the builder leave out text that is all white space, where strips holds of its
// parent's name and xml:space does not preserve it.
func (b *Builder) StripSpace(strips func(parent Name) bool) {
	b.stripper = &stripper{strips: strips, answers: map[NameID]bool{}}
}

func (b *Builder) stripText() {
	d, s := &b.doc, b.stripper
	if b.open == 0 || !IsSpace(d.Value(b.text)) || d.HasRaw(b.text) {
		return
	}
	strips, known := s.answers[d.NameID(b.open)]
	if !known {
		strips = s.strips(d.Name(b.open))
		s.answers[d.NameID(b.open)] = strips
	}
	if !strips || s.preserves(d, b.open) {
		return
	}
	d.nodes = d.nodes[:b.text]
	for i := len(d.spans) - 1; i >= 0 && d.spans[i].first > b.text; i-- {
		d.spans[i].first = b.text
	}
}

// preserves reports whether the nearest xml:space at or above the open element says "preserve".
func (s *stripper) preserves(d *Document, open NodeID) bool {
	var known spaceMode
	if len(s.modes) > 0 {
		known = s.modes[len(s.modes)-1]
	}
	if known.element == open {
		return known.preserve
	}
	preserve := known.preserve
	for n := open; n != known.element; n = d.Parent(n) {
		if a := d.FindAttribute(n, XMLNamespace, "space"); a != None && (d.Value(a) == "preserve" || d.Value(a) == "default") {
			preserve = d.Value(a) == "preserve"
			break
		}
	}
	s.modes = append(s.modes, spaceMode{open, preserve})
	return preserve
}

func (s *stripper) leave(element NodeID) {
	if last := len(s.modes) - 1; last >= 0 && s.modes[last].element == element {
		s.modes = s.modes[:last]
	}
}

// Strip returns a copy of d without the white space that Builder.StripSpace would leave out.
func (d *Document) Strip(strips func(parent Name) bool) *Document {
	b := NewBuilderLike(d)
	b.StripSpace(strips)
	b.Copy(d, 0, nil)
	return b.Finish()
}
