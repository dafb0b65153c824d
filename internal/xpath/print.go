package xpath

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// Printer writes any tree, on one line, in a notation that ParseListing reads back to an equal tree.
// It is XPath with these additions: Q{uri}p:name; "strings" with Go's escapes; the node tests root(),
// child-node() and kinds(...); the functions Among and Fail; and the suffixes described below.
// Any field may be nil.
type Printer struct {
	// Bound reports whether the reader's Scope.Namespace will give the name's prefix its namespace.
	Bound func(name xmltree.Name) bool
	// Plain reports whether the reader's Scope.Variable will bind the variable by its name alone.
	// Otherwise it is written with its slot: $x#3, or $x#g3 for a global.
	Plain func(v *Variable) bool
	// Static numbers a static context for the reader's Scope.Statics: key('k', .)#2. If it is nil, or
	// gives a negative number, there is no suffix and the reader asks Scope.Static.
	Static func(c *StaticContext) int
}

// Expr prints an expression.
func (p Printer) Expr(e Expr) string {
	w := writer{Printer: p}
	w.expr(e, 0)
	return w.String()
}

// Test prints a node test that stands alone, as in a rule.
func (p Printer) Test(t NodeTest) string {
	w := writer{Printer: p}
	if t.Kinds == Attribute.principal() {
		w.WriteByte('@')
		w.test(t, Attribute)
	} else {
		w.test(t, Child)
	}
	return w.String()
}

// String is a canonical form of e, the same whichever prefixes it was written with. Two expressions
// of one procedure with the same form have the same value in the same context.
func String(e Expr) string {
	w := writer{canonical: true}
	w.expr(e, 0)
	return w.String()
}

// Display prints e for a message: with the prefixes that it was written with, and without slots.
func Display(e Expr) string {
	return Printer{
		Bound: func(xmltree.Name) bool { return true },
		Plain: func(*Variable) bool { return true },
	}.Expr(e)
}

type writer struct {
	strings.Builder
	Printer
	canonical bool
}

func levelOf(e Expr) int {
	switch e := e.(type) {
	case *Binary:
		return e.Op.level()
	case *Negate:
		return unaryLevel
	case *Filter:
		return pathLevel + 1
	case *Path:
		if len(e.Steps) == 0 {
			return 0 // "/ or x" would read as a path
		}
		return pathLevel
	}
	return pathLevel + 2
}

// expr writes e, in parentheses if it binds more loosely than level.
func (w *writer) expr(e Expr, level int) {
	if levelOf(e) < level {
		w.WriteByte('(')
		defer w.WriteByte(')')
	}
	switch e := e.(type) {
	case *Literal:
		w.literal(e.Value)
	case *Number:
		if text := strconv.FormatFloat(e.Value, 'f', -1, 64); math.Signbit(e.Value) || !isDigit(text[0]) {
			w.WriteString("#'" + text + "'")
		} else {
			w.WriteString(text)
		}
	case *Variable:
		w.variable(e)
	case *Binary:
		w.expr(e.Left, e.Op.level())
		w.WriteString(" " + string(e.Op) + " ")
		w.expr(e.Right, e.Op.level()+1)
	case *Negate:
		w.WriteByte('-')
		w.expr(e.Operand, unaryLevel)
	case *Call:
		w.call(e)
	case *Filter:
		w.expr(e.Input, pathLevel+2)
		w.predicates(e.Predicates)
	case *Path:
		w.path(e)
	}
}

func (w *writer) literal(s string) {
	if strings.ContainsFunc(s, func(r rune) bool { return r == '\'' || !strconv.IsPrint(r) }) {
		w.WriteString(strconv.Quote(s))
	} else {
		w.WriteString("'" + s + "'")
	}
}

func (w *writer) name(n xmltree.Name) {
	if w.canonical {
		n.Prefix = ""
	}
	implied := n.Prefix == "" && n.Space == "" && n.Local != "*" || n.Prefix == "xml" && n.Space == xmltree.XMLNamespace
	switch {
	case implied || n.Prefix != "" && w.Bound != nil && w.Bound(n):
	case strings.ContainsFunc(n.Space, func(r rune) bool { return r == '}' || r == '"' || !strconv.IsPrint(r) }):
		w.WriteString("Q{" + strconv.Quote(n.Space) + "}")
	default:
		w.WriteString("Q{" + n.Space + "}")
	}
	w.WriteString(n.String())
}

func (w *writer) variable(v *Variable) {
	w.WriteByte('$')
	w.name(v.Name)
	switch {
	case w.Plain != nil && w.Plain(v):
	case v.Global:
		fmt.Fprintf(w, "#g%d", v.Slot)
	default:
		fmt.Fprintf(w, "#%d", v.Slot)
	}
}

func (w *writer) call(c *Call) {
	w.name(c.Name)
	w.WriteByte('(')
	for i, arg := range c.Args {
		if i > 0 {
			w.WriteString(", ")
		}
		w.expr(arg, 0)
	}
	w.WriteByte(')')
	switch {
	case c.Static == nil || len(c.Args) == 0:
	case w.canonical:
		w.staticContext(c)
	case w.Static != nil:
		if index := w.Static(c.Static); index >= 0 {
			fmt.Fprintf(w, "#%d", index)
		}
	}
}

// staticContext writes as much of a call's static context as its value can depend on.
func (w *writer) staticContext(c *Call) {
	name := c.Args[0]
	switch {
	case c.Is("document"):
		fmt.Fprintf(w, "#%q", c.Static.Base)
		return
	case c.Is("format-number") && len(c.Args) < 3:
		return
	case c.Is("format-number"):
		name = c.Args[2]
	}
	if literal, ok := name.(*Literal); !ok || strings.Contains(literal.Value, ":") || c.Is("element-available") {
		fmt.Fprintf(w, "#%q", c.Static.Namespaces)
	}
}

func (w *writer) predicates(list []Expr) {
	for _, predicate := range list {
		w.WriteByte('[')
		w.expr(predicate, 0)
		w.WriteByte(']')
	}
}

// IsBare reports whether the step is axis::node(), with no predicate.
func (s Step) IsBare(axis Axis) bool {
	return s.Axis == axis && s.Test == NodeTest{Kinds: AnyKind} && len(s.Predicates) == 0
}

func (w *writer) path(p *Path) {
	if p.From != nil {
		w.expr(p.From, pathLevel+1)
	}
	if p.From != nil || p.Absolute {
		w.WriteByte('/')
	}
	mayElide := p.From != nil || p.Absolute
	for i, step := range p.Steps {
		if i > 0 {
			w.WriteByte('/')
		}
		if mayElide && step.IsBare(DescendantOrSelf) && i+1 < len(p.Steps) {
			mayElide = false
			continue
		}
		mayElide = true
		w.step(step)
	}
}

func (w *writer) step(s Step) {
	switch {
	case s.IsBare(Self):
		w.WriteByte('.')
		return
	case s.IsBare(Parent):
		w.WriteString("..")
		return
	case s.Axis == Attribute:
		w.WriteByte('@')
	case s.Axis != Child:
		w.WriteString(s.Axis.String() + "::")
	}
	w.test(s.Test, s.Axis)
	w.predicates(s.Predicates)
}

func (w *writer) test(t NodeTest, axis Axis) {
	named := t.HasSpace || t.Name.Local != ""
	switch {
	case t.Kinds == axis.principal():
		w.nameTest(t)
	case t.Kinds == KindsOf(xmltree.ProcessingInstruction) && named && !t.HasSpace:
		w.WriteString("processing-instruction(")
		w.literal(t.Name.Local)
		w.WriteByte(')')
	case !named && t.Kinds == AnyKind:
		w.WriteString("node()")
	case !named && t.Kinds == ChildKinds:
		w.WriteString("child-node()")
	default:
		var kinds []string
		for kind, name := range kindNames {
			if t.Kinds.Has(xmltree.Kind(kind)) {
				kinds = append(kinds, name)
			}
		}
		const haveOwnTest = 1<<xmltree.Root | 1<<xmltree.Text | 1<<xmltree.Comment | 1<<xmltree.ProcessingInstruction
		if !named && len(kinds) == 1 && t.Kinds&haveOwnTest != 0 {
			w.WriteString(kinds[0] + "()")
			return
		}
		w.WriteString("kinds(" + strings.Join(kinds, " "))
		if named {
			w.WriteString(", ")
			w.nameTest(t)
		}
		w.WriteByte(')')
	}
}

func (w *writer) nameTest(t NodeTest) {
	switch {
	case t.HasSpace && t.Name.Local == "":
		t.Name.Local = "*"
		w.name(t.Name)
	case t.HasSpace:
		w.name(t.Name)
	case t.Name.Local != "":
		w.WriteString("*:" + t.Name.Local)
	default:
		w.WriteByte('*')
	}
}
