package skeleton

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/abstract"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// construct handles the instructions that write nodes.
func (a *activation) construct(instruction mtt.Instruction) Node {
	switch in := instruction.(type) {
	case *mtt.Element:
		return a.named(in, in.Name, xmltree.Element, func(name Name) Node { return a.element(in, name, in.Namespaces, a.body(in.Body)) })
	case *mtt.Attribute:
		value := a.body(in.Body)
		return a.named(in, in.Name, xmltree.Attribute, func(name Name) Node { return a.attribute(name, value) })
	case *mtt.Text:
		if in.Raw {
			return a.rawLiteral(in.Value, in.Pos)
		}
		return a.literal(in.Value)
	case *mtt.ValueOf:
		source := Source{in.Pos, in.Select, AnyText}
		if in.Raw {
			return a.rawText(a.Reduce(in.Select), source)
		}
		return a.text(a.Reduce(in.Select), source)
	case *mtt.Number:
		return a.number(in)
	case *mtt.Comment:
		return a.sequence(a.effect(a.body(in.Body)), Markup)
	case *mtt.ProcessingInstruction:
		return a.sequence(a.effect(a.body(in.Body)), Markup)
	case *mtt.Copy:
		return a.copy(in)
	case *mtt.CopyOf:
		return a.copyOf(in)
	case *mtt.Document:
		return a.document(in)
	}
	panic("skeleton: unknown instruction")
}

// named builds a node for each name that it can have.
func (a *activation) named(in mtt.Instruction, name mtt.Name, kind xmltree.Kind, build func(Name) Node) Node {
	computed := name.Computed
	if computed == nil {
		return build(Name{Name: machine.Usable(name.Fixed)})
	}
	unknown := func() Node {
		return a.note(build(Name{Unknown: true}), Source{in.Position(), computed.QName, ComputedName})
	}
	return a.byLiteralOrValue(a.Reduce(computed.QName), func(qname abstract.Atom) Node {
		if qname.Const == nil {
			return unknown()
		}
		resolve := func(space *string) Node {
			resolved, fault := machine.ResolveName(a.StringOf(qname.Const), space, computed.Namespaces, kind)
			if fault != "" {
				return Stop
			}
			return build(Name{Name: resolved})
		}
		if computed.Space == nil {
			return resolve(nil)
		}
		return a.byValue(a.Reduce(computed.Space), func(space abstract.Atom) Node {
			if space.Const == nil {
				return unknown()
			}
			uri := a.StringOf(space.Const)
			return resolve(&uri)
		})
	})
}

func (a *activation) element(in mtt.Instruction, name Name, namespaces []xmltree.Binding, content Node) Node {
	if content == Stop {
		return Stop
	}
	c := Constructor{Instruction: in, Name: name}
	for _, b := range namespaces {
		if b.URI != "" && b.Prefix != name.Prefix && b.Prefix != "xml" {
			c.Bindings = append(c.Bindings, b)
		}
	}
	if name.Prefix != "xml" && !name.Unknown {
		c.Bindings = append(c.Bindings, xmltree.Binding{Prefix: name.Prefix, URI: name.Space})
	}
	a.Elements = append(a.Elements, c)
	return a.unique(Term{Form: Element, Ref: int32(len(a.Elements) - 1), Left: content})
}

func (a *activation) attribute(name Name, value Node) Node {
	if value == Stop {
		return Stop
	}
	return a.term(Attribute, a.names.ID(name), value, Nothing)
}

func (a *activation) copy(in *mtt.Copy) Node {
	l := a.Label()
	name := Name{Name: l.Name, Unknown: l.Unnamed}
	if name.Unknown {
		name.Name = xmltree.Name{}
	}
	var copied Node
	switch source := (Source{Pos: in.Pos, Why: AnyText}); l.Kind {
	case xmltree.Root:
		return a.body(in.Body)
	case xmltree.Element:
		copied = a.element(in, name, l.Scope, a.body(slices.Concat(in.Sets, in.Body)))
	case xmltree.Attribute:
		copied = a.attribute(name, a.ownText(source))
	case xmltree.Namespace:
		return a.term(Namespace, a.positions.ID(in.Pos), Nothing, Nothing)
	case xmltree.Text:
		if l.Foreign && a.mayCopyRaw() { // the text of a node-set() stays raw when it is copied
			return a.rawText(xpath.PathOf(xpath.AnyNodeOn(xpath.Self)), source)
		}
		return a.ownText(source)
	default:
		return Markup
	}
	if name.Unknown {
		a.note(copied, Source{Pos: in.Pos, Why: ComputedName})
	}
	return copied
}

func (a *activation) copyOf(in *mtt.CopyOf) Node {
	e, source := a.Reduce(in.Select), Source{in.Pos, in.Select, AnyText}
	if call, ok := e.(*xpath.Call); ok && call.IsNodeSet() && a.KindOf(call.Args[0]) == abstract.Fragment {
		e = call.Args[0]
	}
	switch a.KindOf(e) {
	case abstract.Fragment:
		return a.treeOf(e)
	case abstract.NodeSet:
		return a.each(selection{expr: e, visitor: a.copier(in), source: source})
	case abstract.Unknown:
		anything := a.callOnAny(a.copier(in), a.Input.AnyNode(), abstract.Position{}, passed{})
		return a.note(a.wrap(Repeat, anything), Source{in.Pos, in.Select, AnyNodes})
	}
	return a.text(e, source)
}

func (a *activation) document(in *mtt.Document) Node {
	content := a.body(in.Body)
	setting := func(name string, then func(value string, known bool) Node) Node {
		i := slices.IndexFunc(in.Output, func(s mtt.OutputSetting) bool { return s.Name == name })
		if i < 0 {
			return then("", true)
		}
		return a.byValue(a.Reduce(in.Output[i].Value), func(value abstract.Atom) Node {
			if value.Const == nil {
				return then("", false)
			}
			return then(a.StringOf(value.Const), true)
		})
	}
	return setting("doctype-public", func(public string, publicKnown bool) Node {
		return setting("doctype-system", func(system string, systemKnown bool) Node {
			output := Output{Instruction: in, PublicID: public, SystemID: system, Computed: !publicKnown || !systemKnown}
			return a.term(Document, a.outputs.ID(output), content, Nothing)
		})
	})
}
