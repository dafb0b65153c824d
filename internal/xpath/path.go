package xpath

import (
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

var axisNames = [...]string{
	Self: "self", Child: "child", Attribute: "attribute", Descendant: "descendant",
	DescendantOrSelf: "descendant-or-self", FollowingSibling: "following-sibling", Parent: "parent",
	Ancestor: "ancestor", AncestorOrSelf: "ancestor-or-self", PrecedingSibling: "preceding-sibling",
	Following: "following", Preceding: "preceding", Namespace: "namespace",
}

func (a Axis) String() string { return axisNames[a] }

// IsReverse reports whether positions on the axis count against document order.
func (a Axis) IsReverse() bool {
	return a == Ancestor || a == AncestorOrSelf || a == PrecedingSibling || a == Preceding
}

// principal is the kind of node that a name test selects on the axis (XPath 1.0 section 2.3).
func (a Axis) principal() Kinds {
	switch a {
	case Attribute:
		return KindsOf(xmltree.Attribute)
	case Namespace:
		return KindsOf(xmltree.Namespace)
	default:
		return KindsOf(xmltree.Element)
	}
}

// ChildKinds holds the kinds of node that can be a child, which the pattern node() matches.
const ChildKinds Kinds = 1<<xmltree.Element | 1<<xmltree.Text | 1<<xmltree.Comment | 1<<xmltree.ProcessingInstruction

func anyNode(axis Axis) Step { return Step{Axis: axis, Test: NodeTest{Kinds: AnyKind}} }

// path parses a PathExpr (XPath 1.0 section 3.3).
func (p *parser) path() Expr {
	path := &Path{From: p.primary()}
	switch {
	case path.From != nil:
		if p.token.is("[") {
			path.From = &Filter{Input: path.From, Predicates: p.predicates()}
		}
		if !p.token.is("/") && !p.token.is("//") {
			return path.From
		}
	case p.token.is("/") && !startsStep(p.peek()):
		p.advance()
		return &Path{Absolute: true}
	case p.token.is("/") || p.token.is("//"):
		path.Absolute = true
	case startsStep(p.token):
		path.Steps = append(path.Steps, p.step())
	default:
		p.unexpected("an expression")
	}
	for {
		if p.accept("//") {
			path.Steps = append(path.Steps, anyNode(DescendantOrSelf))
		} else if !p.accept("/") {
			return path
		}
		p.limit(len(path.Steps), 2, "the number of steps")
		path.Steps = append(path.Steps, p.step())
	}
}

func startsStep(t token) bool {
	return t.kind == nameToken || t.is("*") || t.is("@") || t.is(".") || t.is("..")
}

func (p *parser) step() Step {
	if t := p.token; p.accept(".") || p.accept("..") {
		if p.token.is("[") {
			panic(laterError(p.token.start, "a predicate after "+t.text))
		}
		if t.is(".") {
			return anyNode(Self)
		}
		return anyNode(Parent)
	}
	axis := p.axis()
	return Step{Axis: axis, Test: p.nodeTest(axis), Predicates: p.predicates()}
}

func (p *parser) axis() Axis {
	if p.accept("@") {
		return Attribute
	}
	t := p.token
	if t.kind != nameToken || !p.peek().is("::") {
		return Child
	}
	for axis, name := range axisNames {
		if name == t.text {
			p.advance()
			p.advance()
			return Axis(axis)
		}
	}
	p.fail(t.start, "there is no axis %s::", t.text)
	return Child
}

func (p *parser) predicates() []Expr {
	var list []Expr
	for p.accept("[") {
		list = append(list, p.expression())
		p.expect("]")
	}
	return list
}

// kindsNamed gives the kinds of a test such as text(), or 0. A listing has more tests than XPath.
func (p *parser) kindsNamed(name string) Kinds {
	switch name {
	case "node":
		return AnyKind
	case "text":
		return KindsOf(xmltree.Text)
	case "comment":
		return KindsOf(xmltree.Comment)
	case "processing-instruction":
		return KindsOf(xmltree.ProcessingInstruction)
	}
	switch {
	case p.listing && name == "root":
		return KindsOf(xmltree.Root)
	case p.listing && name == "child-node":
		return ChildKinds
	}
	return 0
}

func (p *parser) isKindTest(t token) bool {
	return !t.hasSpace && (p.kindsNamed(t.text) != 0 || p.listing && t.text == "kinds")
}

func (p *parser) nodeTest(axis Axis) NodeTest {
	t := p.token
	switch {
	case t.is("("):
		panic(laterError(t.start, "a step in parentheses"))
	case t.kind != nameToken || !p.peek().is("("):
		return p.nameTest(axis.principal())
	case !p.isKindTest(t):
		panic(laterError(t.start, t.text+"() as a step"))
	}
	p.advance()
	p.advance()
	test := NodeTest{Kinds: p.kindsNamed(t.text)}
	switch {
	case t.text == "kinds":
		test = p.listedKinds()
	case t.text == "processing-instruction" && p.token.kind == literalToken:
		if test.Name.Local = p.token.text; test.Name.Local == "" {
			test.Kinds = 0 // no target is empty
		}
		p.advance()
	}
	p.expect(")")
	return test
}

func (p *parser) nameTest(kinds Kinds) NodeTest {
	if p.accept("*") {
		return NodeTest{Kinds: kinds}
	}
	if p.token.kind != nameToken {
		p.unexpected("a name or a node test")
	}
	if local, ok := strings.CutPrefix(p.token.text, "*:"); ok && p.listing {
		p.advance()
		return NodeTest{Kinds: kinds, Name: xmltree.Name{Local: local}}
	}
	test := NodeTest{Kinds: kinds, HasSpace: true, Name: p.name()}
	if test.Name.Local == "*" {
		test.Name.Local = ""
	}
	return test
}
