package skeleton

import (
	"regexp"
	"strings"
	"sync"
	"unicode"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/infer"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/forward"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// text writes the string value of an expression. That of a forward path is itself a walk, so it
// stays tied to the nodes that the guards speak of.
func (a *activation) text(e xpath.Expr, source Source) Node {
	literals := a.Compared(e)
	return a.byCase(len(literals)+1, func(i int) ata.Formula { return literals[i].When }, func(i int) Node {
		if i < len(literals) {
			return a.literal(a.StringOf(literals[i].Const))
		}
		return a.otherText(e, source)
	})
}

func (a *activation) otherText(e xpath.Expr, source Source) Node {
	if call, ok := e.(*xpath.Call); ok && (call.Is("concat") || call.Is("string")) {
		parts := make([]Node, len(call.Args))
		for i, arg := range call.Args {
			parts[i] = a.text(arg, source)
		}
		return a.sequence(parts...)
	}
	switch kind := a.KindOf(e); {
	case kind == abstract.Fragment:
		return a.wrap(StringOf, a.treeOf(e))
	case abstract.IsSelf(e):
		return a.ownText(source)
	case kind == abstract.NodeSet && xpath.ReadsOf(e)&(xpath.ReadsNode|xpath.ReadsDocument) != 0:
		if a.Nodes(e).Labels == 0 {
			return Nothing
		}
		if w, ok := a.walkOf(a.First(e), forward.Place{}); ok && (!a.IsLarge || isAttributeStep(e)) {
			return a.unfold(a.valueOf, w, passed{})
		}
		if n, ok := a.textOfAttributes(e, source); ok {
			return n
		}
	case kind == abstract.Number:
		if cases := a.Cases(e); a.IsLarge && cases[len(cases)-1].Const == nil {
			return a.unknownText(abstract.Merge(cases).Class, source)
		}
	}
	return a.byValue(e, func(value abstract.Atom) Node {
		if value.Const != nil {
			return a.literal(a.StringOf(value.Const))
		}
		return a.unknownText(value.Class, source)
	})
}

func isAttributeStep(e xpath.Expr) bool {
	path, ok := e.(*xpath.Path)
	return ok && path.From == nil && len(path.Steps) == 1 && path.Steps[0].Axis == xpath.Attribute
}

// textOfAttributes handles a union of the node's own attributes with nodes that come after them, such
// as "@title | title". Attributes have no order, so any of those that are selected may be the first.
func (a *activation) textOfAttributes(e xpath.Expr, source Source) (Node, bool) {
	var own, later xpath.Expr
	add := func(union *xpath.Expr, member xpath.Expr) {
		if *union != nil {
			member = &xpath.Binary{Op: xpath.Union, Left: *union, Right: member}
		}
		*union = member
	}
	ok := true
	xpath.Inspect(e, func(member xpath.Expr) bool {
		if b, isBinary := member.(*xpath.Binary); isBinary && b.Op == xpath.Union {
			return true
		}
		path, isPath := member.(*xpath.Path)
		_, isForward := a.Forward(member)
		switch {
		case !isForward || !isPath || path.From != nil || path.Absolute || path.Steps[0].Axis == xpath.Self || path.Steps[0].Axis == xpath.DescendantOrSelf:
			ok = false
		case path.Steps[0].Axis == xpath.Attribute:
			add(&own, member)
		default:
			add(&later, member)
		}
		return false
	})
	if !ok || own == nil {
		return 0, false
	}
	return a.branch(a.test(own), func() Node {
		state, _ := a.Forward(own)
		matches, first := a.Selections.Step(state, abstract.Oracle{Frame: a.Frame}).Attributes, Stop
		for _, attribute := range a.Input.Members(a.Label().Attributes) {
			first = a.choice(first, a.branch(a.Simplify(a.SelectsAttribute(matches, attribute)),
				func() Node { return a.callOnAttribute(a.valueOf, attribute, abstract.Position{}, passed{}) }, func() Node { return Stop }))
		}
		return first
	}, func() Node {
		if later == nil {
			return Nothing
		}
		return a.text(later, source)
	}), true
}

func (b *builder) unknownText(class text.Class, source Source) Node {
	if b.sources[source] == nil {
		b.sources[source] = &source
	}
	return b.chars(Chars{Class: class, Source: b.sources[source]})
}

func (a *activation) ownText(source Source) Node {
	switch l := a.Label(); {
	case l.Foreign && l.Values != nil:
		some := Stop
		for _, value := range l.Values {
			some = a.choice(a.literal(value), some)
		}
		return some
	case l.Foreign:
		return a.unknownText(l.Class, source)
	case l.Kind == xmltree.Element || l.Kind == xmltree.Root:
		return a.callOnForest(a.textBelow, infer.Child, walk{}, passed{})
	case len(l.Values) == 1:
		return a.literal(l.Values[0])
	default:
		return a.chars(Chars{Of: l, Class: l.Class})
	}
}

// number covers XSLT 1.0 section 7.7.1: tokens of letters or digits, among the separators of the format.
func (a *activation) number(in *mtt.Number) Node {
	source := Source{Pos: in.Pos, Why: AnyText}
	pieces := text.Token
	for _, e := range [...]xpath.Expr{in.Format, in.GroupingSeparator} {
		if e == nil {
			continue
		}
		value := abstract.Merge(a.Values(a.Reduce(e)))
		if value.Const == nil {
			return a.unknownText(text.Any, source)
		}
		for _, r := range a.StringOf(value.Const) {
			if pieces |= text.Of(string(r)); r > unicode.MaxASCII {
				pieces = text.Any
			}
		}
	}
	if in.Value != nil || in.Count == nil && in.From == nil { // the current node counts itself
		return a.unknownText(pieces.Repeated().Then(text.Token).Then(pieces.Repeated()), source)
	}
	return a.unknownText(pieces.Repeated(), source)
}

func (a *activation) rawText(e xpath.Expr, source Source) Node {
	return a.byValue(e, func(value abstract.Atom) Node {
		switch {
		case value.Const != nil:
			return a.rawLiteral(a.StringOf(value.Const), source.Pos)
		case value.Class&text.Other.Class() == 0: // it holds no "<" and no "&"
			return a.unknownText(value.Class, source)
		}
		return a.term(Raw, a.positions.ID(source.Pos), a.unknownText(value.Class, source), Nothing)
	})
}

// mayHoldRawNodes reports whether a program both writes raw text and makes node-sets of fragments.
func mayHoldRawNodes(program *mtt.Program) bool {
	raw, nodeSets := false, false
	note := func(e xpath.Expr) bool {
		call, ok := e.(*xpath.Call)
		nodeSets = nodeSets || ok && call.IsNodeSet()
		return !nodeSets
	}
	program.Inspect(func(in mtt.Instruction) {
		switch in := in.(type) {
		case *mtt.Text:
			raw = raw || in.Raw
		case *mtt.ValueOf:
			raw = raw || in.Raw
		}
	})
	for _, proc := range program.Procs {
		for _, e := range proc.Expressions() {
			xpath.Inspect(e, note)
		}
	}
	for _, g := range program.Globals {
		xpath.Inspect(g.Value.Select, note)
		mtt.Inspect(g.Value.Body, func(in mtt.Instruction) {
			for _, e := range mtt.Expressions(in) {
				xpath.Inspect(e, note)
			}
		})
	}
	return raw && nodeSets
}

var rawPatterns = sync.OnceValue(func() (p struct{ reference, comment, doctype *regexp.Regexp }) {
	p.reference = regexp.MustCompile(`&(#[1-9][0-9]{2,3}|#3[2-9]|#[4-9][0-9]|#x0*[2-9a-cA-C][0-9a-fA-F]{1,3}|[A-Za-z][A-Za-z0-9.]*);`)
	p.comment = regexp.MustCompile(`^<!--(-?[^-])*-->$`)
	p.doctype = regexp.MustCompile(`^<!DOCTYPE\s[^<>\[]*>$`)
	return p
})

// rawLiteral understands the common uses of disable-output-escaping: references, a comment, a DOCTYPE.
func (b *builder) rawLiteral(s string, pos diag.Pos) Node {
	plain := rawPatterns().reference.ReplaceAllStringFunc(s, func(reference string) string {
		switch name := reference[1 : len(reference)-1]; name {
		case "lt", "gt", "amp", "quot", "apos":
		default:
			if name[0] != '#' && (b.writesDocuments || !b.IsTextEntity(name)) { // an exsl:document has a type of its own
				return reference
			}
		}
		return "?"
	})
	known := Nothing
	switch trimmed := strings.Trim(s, " \t\r\n"); {
	case !strings.ContainsAny(plain, "<&") && !strings.Contains("]]"+plain, "]]>"): // the text before it may end in "]]"
		return b.literal(s)
	case rawPatterns().comment.MatchString(trimmed):
		known = Markup
	case rawPatterns().doctype.MatchString(trimmed):
		known = Doctype
	}
	return b.term(Raw, b.positions.ID(pos), b.literal(s), known)
}
