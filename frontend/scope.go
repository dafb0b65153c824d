package frontend

import (
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// frame numbers the variables of what will be one procedure: a template, the body of an
// xsl:for-each, an attribute set or a global. Scopes are those of XSLT 1.0 section 11.5.
type frame struct {
	outer    *frame           // the frame around an xsl:for-each
	template *syntax.Template // set where there can be a current template rule

	visible []*local
	free    []*local          // the variables of outer that this frame reads
	sources []*xpath.Variable // for each of free, the reference in outer
	locals  []*local
}

// local is one binding. Its slot is known only when its frame closes, since free variables come first.
type local struct {
	name  xmltree.Name
	pos   diag.Pos
	slots []*xpath.Slot // every place that names it
}

// use is a reference to something that any module may declare.
type use struct {
	name xmltree.Name
	pos  diag.Pos
}

// globalUse is a reference that no local variable binds.
type globalUse struct {
	variable *xpath.Variable
	pos      diag.Pos
	nearby   []*local       // what a mistyped name may have meant
	within   *syntax.Global // the global that cannot be evaluated without it, if any
}

// find returns the innermost binding of a name, and the frame that has it.
func (f *frame) find(name xmltree.Name) (*local, *frame) {
	for ; f != nil; f = f.outer {
		for _, l := range slices.Backward(f.visible) {
			if l.name.Local == name.Local && l.name.Space == name.Space {
				return l, f
			}
		}
	}
	return nil, nil
}

// bind makes v refer to its local variable, if there is one.
func (f *frame) bind(v *xpath.Variable) bool {
	l, owner := f.find(v.Name)
	if l == nil {
		return false
	}
	if owner != f {
		l = f.capture(l)
	}
	l.slots = append(l.slots, &v.Slot)
	return true
}

func (f *frame) capture(outer *local) *local {
	if i := slices.IndexFunc(f.free, func(l *local) bool { return l.name == outer.name }); i >= 0 {
		return f.free[i]
	}
	source := &xpath.Variable{Name: outer.name}
	f.outer.bind(source)
	l := &local{name: outer.name, pos: outer.pos}
	f.free, f.sources = append(f.free, l), append(f.sources, source)
	return l
}

// close gives every variable its slot, and returns their number.
func (f *frame) close() int {
	all := slices.Concat(f.free, f.locals)
	for i, l := range all {
		for _, slot := range l.slots {
			*slot = xpath.Slot(i)
		}
	}
	return len(all)
}

// inFrame reads something that has variables of its own, and returns the number of its slots.
func (m *module) inFrame(f *frame, read func()) int {
	saved := m.frame
	m.frame = f
	read()
	m.frame = saved
	return f.close()
}

// reserve takes the next slot, which gives the parameters of a template the first ones whatever
// their defaults bind.
func (f *frame) reserve() *local {
	f.locals = append(f.locals, &local{})
	return f.locals[len(f.locals)-1]
}

// declareLocal makes a variable visible to the following siblings of e. Later versions of XSLT let
// one local variable hide another.
func (m *module) declareLocal(e *node, l *local, name xmltree.Name) {
	earlier, _ := m.frame.find(name)
	if earlier != nil && (!e.forwards || e.name.Local == "param") {
		d := m.errorf(e.pos, "$%s is already bound in this template", name)
		d.Notes = []diag.Note{{Pos: earlier.pos, Message: "it was bound here"}}
		d.Help = "a variable cannot be assigned twice: give this one another name"
	}
	l.name, l.pos = name, e.pos
	m.frame.visible = append(m.frame.visible, l)
}

// reference binds a variable reference, or leaves it for when all the globals are known.
func (m *module) reference(e *node, v *xpath.Variable) {
	if m.frame != nil && m.frame.bind(v) {
		return
	}
	u := globalUse{variable: v, pos: e.pos}
	if m.frame != nil {
		u.nearby = m.frame.locals
	}
	if !e.conditional {
		u.within = m.global
	}
	m.globalUses = append(m.globalUses, u)
}
