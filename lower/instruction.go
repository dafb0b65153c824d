package lower

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// scope is what the instructions of one body share.
type scope struct {
	*lowering
	name     string // of the template or global that holds them
	imported bool
	imports  ruleSet
}

// body appends the lowering of instructions to out.
func (s scope) body(out mtt.Body, instructions syntax.Body) mtt.Body {
	out = slices.Grow(out, len(instructions))
	for _, in := range instructions {
		out = append(out, s.instruction(in))
	}
	return out
}

func (s scope) instruction(in syntax.Instruction) mtt.Instruction {
	switch in := in.(type) {
	case *syntax.Leaf:
		return in.Form
	case *syntax.LiteralElement:
		return s.literalElement(in)
	case *syntax.Element:
		at := mtt.At(in.At)
		return &mtt.Element{At: at, Name: in.Name, Body: s.body(s.useSets(at, in.Sets), in.Body)}
	case *syntax.Attribute:
		return &mtt.Attribute{At: mtt.At(in.At), Name: in.Name, Body: s.body(nil, in.Body)}
	case *syntax.Comment:
		return &mtt.Comment{At: mtt.At(in.At), Body: s.body(nil, in.Body)}
	case *syntax.ProcessingInstruction:
		return &mtt.ProcessingInstruction{At: mtt.At(in.At), Target: in.Target, Body: s.body(nil, in.Body)}
	case *syntax.Copy:
		at := mtt.At(in.At)
		return &mtt.Copy{At: at, Sets: s.useSets(at, in.Sets), Body: s.body(nil, in.Body)}
	case *syntax.ApplyTemplates:
		return &mtt.Each{At: mtt.At(in.At), Select: in.Select, Sorts: in.Sorts, Proc: s.mode(wholeMode(in.Mode)), Args: s.args(in.Args)}
	case *syntax.ApplyImports:
		if !s.imports.exists {
			return &mtt.Fail{At: mtt.At(in.At), Reason: "xsl:apply-imports has no current template rule here"}
		}
		return &mtt.Call{At: mtt.At(in.At), Proc: s.mode(s.imports)}
	case *syntax.CallTemplate:
		return &mtt.Call{At: mtt.At(in.At), Proc: s.template(s.sheet.Named[in.Name], s.imports), Args: s.args(in.Args)}
	case *syntax.ForEach:
		return s.forEach(in)
	case *syntax.Choose:
		choose := &mtt.Choose{At: mtt.At(in.At), Branches: make([]mtt.Branch, len(in.Branches))}
		for i, b := range in.Branches {
			choose.Branches[i] = mtt.Branch{Pos: b.Pos, Test: b.Test, Body: s.body(nil, b.Body)}
		}
		return choose
	case *syntax.Variable:
		return &mtt.Let{At: mtt.At(in.At), Name: in.Name, Slot: in.Slot, Value: s.value(in.Value)}
	case *syntax.Message:
		return &mtt.Message{At: mtt.At(in.At), Terminate: in.Terminate, Body: s.body(nil, in.Body)}
	case *syntax.Document:
		return &mtt.Document{At: mtt.At(in.At), Href: in.Href, Output: in.Output, Namespaces: in.Namespaces, Body: s.body(nil, in.Body)}
	}
	panic(fmt.Sprintf("lower: %T is not an instruction", in))
}

func (s scope) value(v syntax.Value) mtt.Value {
	return mtt.Value{Select: v.Select, Body: s.body(nil, v.Body)}
}

func (s scope) args(params []syntax.Param) []mtt.Arg {
	args := slices.Grow([]mtt.Arg(nil), len(params))
	for _, p := range params {
		args = append(args, mtt.Arg{Name: p.Name, Pos: p.Pos, Value: s.value(p.Value)})
	}
	return args
}

// literalElement follows XSLT 1.0 section 7.1.1: attribute sets, then the literal attributes,
// then the content.
func (s scope) literalElement(in *syntax.LiteralElement) *mtt.Element {
	at := mtt.At(in.At)
	body := s.useSets(at, in.Sets)
	for _, a := range in.Attributes {
		attribute := &mtt.Attribute{At: at, Name: mtt.Name{Fixed: a.Name}}
		if a.Name.Space != "" {
			attribute.Name.Fixed = s.alias(a.Name)
		}
		if constant, ok := a.Value.(*xpath.Literal); !ok {
			attribute.Body = mtt.Body{&mtt.ValueOf{At: at, Select: a.Value}}
		} else if constant.Value != "" {
			attribute.Body = mtt.Body{&mtt.Text{At: at, Value: constant.Value}}
		}
		body = append(body, attribute)
	}
	return &mtt.Element{
		At: at, Name: mtt.Name{Fixed: s.alias(in.Name)}, Namespaces: s.aliasBindings(in.Namespaces),
		Body: s.body(body, in.Body),
	}
}

// alias applies xsl:namespace-alias to a name. The prefix stays, as it does in xsltproc.
func (s scope) alias(name xmltree.Name) xmltree.Name {
	if uri, ok := s.sheet.Aliases[name.Space]; ok {
		name.Space = uri
		if uri == "" {
			name.Prefix = ""
		}
	}
	return name
}

func (s scope) aliasBindings(bindings []xmltree.Binding) []xmltree.Binding {
	if len(s.sheet.Aliases) == 0 {
		return bindings
	}
	var aliased []xmltree.Binding
	for _, b := range bindings {
		if uri, ok := s.sheet.Aliases[b.URI]; ok {
			b.URI = uri
		}
		if b.URI != "" {
			aliased = append(aliased, b)
		}
	}
	return aliased
}
