package witness

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// imitation is a program whose built-in rules pass their parameters on, as libxslt's do. They have to
// be walks for that, which count no positions; control has the same walks and passes nothing on.
type imitation struct{ forwarding, control *machine.Machine }

// imitate returns nil if no built-in rule can be given a parameter.
func imitate(program *mtt.Program, o *outline) *imitation {
	if !slices.ContainsFunc(o.procedures, func(p *procedure) bool { return p.Origin == mtt.BuiltIn }) || !o.passesToRules {
		return nil
	}
	return &imitation{machine.New(withWalkingBuiltIns(program, true)), machine.New(withWalkingBuiltIns(program, false))}
}

func withWalkingBuiltIns(program *mtt.Program, forward bool) *mtt.Program {
	changed := *program
	changed.Procs = slices.Clone(program.Procs)
	onAnyNode := func(body ...mtt.Instruction) []mtt.Rule {
		return []mtt.Rule{{Match: xpath.Match{Test: xpath.NodeTest{Kinds: xpath.AnyKind}}, Body: body}}
	}
	for id, proc := range program.Procs {
		if proc.Origin != mtt.Mode {
			continue
		}
		mode := *proc
		mode.Rules = slices.Clone(proc.Rules)
		changed.Procs[id] = &mode
		for i, rule := range mode.Rules {
			if len(rule.Body) != 1 {
				continue
			}
			if call, ok := rule.Body[0].(*mtt.Call); ok && program.Procs[call.Proc].Origin == mtt.BuiltIn {
				walk := mtt.ProcID(len(changed.Procs))
				mode.Rules[i].Body = mtt.Body{&mtt.Call{Proc: walk, On: mtt.FirstChild, Forward: forward}}
				changed.Procs = append(changed.Procs, &mtt.Proc{Origin: mtt.Walk, Rules: onAnyNode(
					&mtt.Call{Proc: mtt.ProcID(id), Forward: true}, &mtt.Call{Proc: walk, On: mtt.NextSibling, Forward: true})})
			}
		}
	}
	return &changed
}

// strays says why libxslt or libxml2 would not confirm that s shows a fault, or returns "".
func (l *Lab) strays(s *specimen, fault Fault) string {
	g := l.grammar()
	shows := func(m *machine.Machine, careless bool) bool {
		_, ok := l.run(m, s, g.build(s, m.Strip(), careless), nil).find(fault)
		return ok
	}
	preserves := false
	for _, n := range s.nodes {
		n.eachAttribute(func(a attribute) { preserves = preserves || a.Name == "xml:space" && a.value == "preserve" })
	}
	if preserves && l.machine().Strip() != nil && !shows(l.machine(), true) {
		return "xsltproc strips white space in spite of xml:space"
	}
	if like := l.libxslt(); like != nil && !shows(like.forwarding, false) && shows(like.control, false) {
		return "the built-in rules of xsltproc pass parameters on"
	}
	if fault.Rule == Namespace && slices.ContainsFunc(l.outline().places[fault.Pos], func(s statement) bool { return s.inheritsNested(fault) }) {
		return "xsltproc leaves out a namespace that a literal result element inherits, unless that is a child of xsl:template"
	}
	if entities, notations := g.undeclared(s); len(entities)+len(notations) > 0 {
		return "xmllint --dtdvalid ignores what the internal subset declares"
	}
	return ""
}

// inheritsNested reports whether a fault is a namespace node that a literal result element has without
// using it, where that element is not directly in a template (XSLT 1.0 section 7.1.1).
func (s statement) inheritsNested(fault Fault) bool {
	element, ok := s.Instruction.(*mtt.Element)
	prefix := splitName(fault.Attribute).Local
	if !ok || fault.Attribute == "xmlns" || element.Name.Fixed.Prefix == prefix ||
		!slices.ContainsFunc(element.Namespaces, func(b xmltree.Binding) bool { return b.Prefix == prefix }) {
		return false
	}
	uses := func(in mtt.Instruction) bool {
		a, ok := in.(*mtt.Attribute)
		return ok && a.Name.Fixed.Prefix == prefix
	}
	direct := func(rule mtt.Rule) bool { return slices.Contains(rule.Body, s.Instruction) }
	return !slices.ContainsFunc(element.Body, uses) && (s.region.proc.Origin == mtt.Loop || !slices.ContainsFunc(s.region.proc.Rules, direct))
}
