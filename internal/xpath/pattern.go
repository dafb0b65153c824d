package xpath

import (
	"slices"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// Alternative is one branch of a pattern with its default priority (XSLT 1.0 section 5.5).
type Alternative struct {
	Match
	Priority float64
}

// ParsePattern parses a pattern (XSLT 1.0 section 5.2) and turns each alternative inside out.
func ParsePattern(source string, scope *Scope) ([]Alternative, error) {
	return parse(source, scope, false, func(p *parser) []Alternative {
		p.advance()
		list := []Alternative{p.alternative()}
		for p.accept("|") {
			list = append(list, p.alternative())
		}
		if p.token.kind != endToken {
			p.unexpected(`"|" or the end of the pattern`)
		}
		return list
	})
}

// PatternOf drops the priorities.
func PatternOf(alternatives []Alternative) Pattern {
	pattern := make(Pattern, len(alternatives))
	for i, a := range alternatives {
		pattern[i] = a.Match
	}
	return pattern
}

// ParseNameTest parses one name test for elements, as xsl:strip-space lists them, with its priority.
func ParseNameTest(source string, scope *Scope) (Alternative, error) {
	return parse(source, scope, false, func(p *parser) Alternative {
		p.advance()
		test := p.nameTest(Child.principal())
		if p.token.kind != endToken {
			p.unexpected("the end of the name")
		}
		return Alternative{Match: Match{Test: test}, Priority: test.priority()}
	})
}

func (t NodeTest) priority() float64 {
	switch {
	case t.Name.Local != "":
		return 0
	case t.HasSpace:
		return -0.25
	}
	return -0.5
}

func (p *parser) alternative() Alternative {
	a := Alternative{Priority: 0.5}
	switch t := p.token; {
	case t.is("/"):
		a.Test.Kinds = KindsOf(xmltree.Root)
		if !startsStep(p.peek()) {
			p.advance()
			return a
		}
	case p.accept("//"): // every node has a root above it
		a.Match = p.patternStep()
	case t.kind == nameToken && (t.text == "id" || t.text == "key") && p.peek().is("("):
		a.Match = p.patternCall()
	default:
		a.Match = p.patternStep()
		if a.Guard == nil && !p.token.is("/") && !p.token.is("//") {
			a.Priority = a.Test.priority()
		}
	}
	defer func(nesting int) { p.nesting = nesting }(p.nesting)
	for {
		above := Step{Axis: Parent, Test: a.Test}
		if p.accept("//") {
			above.Axis = Ancestor
		} else if !p.accept("/") {
			return a
		}
		if a.Guard != nil {
			above.Predicates = []Expr{a.Guard}
		}
		p.nest()
		a.Match = p.patternStep()
		a.Guard = Conjoin(a.Guard, &Path{Steps: []Step{above}})
	}
}

func (p *parser) patternCall() Match {
	start := p.token.start
	call, _ := p.call().(*Call)
	for _, arg := range call.Args {
		switch arg.(type) {
		case *Literal, *Variable:
		default:
			p.fail(start, "in a pattern, the arguments of %s() must be string literals", call.Name)
		}
	}
	kinds := AnyKind &^ KindsOf(xmltree.Namespace)
	if call.Is("id") {
		kinds = KindsOf(xmltree.Element)
	}
	return Match{Test: NodeTest{Kinds: kinds}, Guard: among(call)}
}

func (p *parser) patternStep() Match {
	start := p.token.start
	if !startsStep(p.token) {
		p.unexpected("a step of a pattern")
	}
	step := p.step()
	m := Match{Test: step.Test}
	switch step.Axis {
	case Child:
		m.Test.Kinds &= ChildKinds
	case Attribute:
		m.Test.Kinds &= Attribute.principal()
	default:
		p.fail(start, "a pattern can only use the child and attribute axes, not %s::", step.Axis)
	}
	// The predicates after the last positional one can be tried on the node alone, and first.
	plain := len(step.Predicates)
	for plain > 0 && !MayBePositional(step.Predicates[plain-1]) {
		plain--
	}
	for _, predicate := range step.Predicates[plain:] {
		m.Guard = Conjoin(m.Guard, predicate)
	}
	if plain > 0 {
		step.Predicates = slices.Clip(step.Predicates[:plain])
		m.Guard = Conjoin(m.Guard, among(&Path{Steps: []Step{step}}))
	}
	return m
}

func among(e Expr) Expr { return &Call{Name: xmltree.Name{Local: Among}, Args: []Expr{e}} }

// Conjoin returns "a and b", where nil is true.
func Conjoin(a, b Expr) Expr {
	switch {
	case a == nil:
		return b
	case b == nil:
		return a
	}
	return &Binary{Op: And, Left: a, Right: b}
}
