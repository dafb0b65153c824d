package witness

import (
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// frame is a call as the solver imagines it.
type frame struct {
	proc   *procedure
	at     spot
	args   []mtt.Arg
	caller *frame // in which args are evaluated; nil if the call is not known
}

// openParam returns the index of a variable in Options.AnyParams, or -1.
func (m *mutator) openParam(v *xpath.Variable) int {
	if !v.Global {
		return -1
	}
	return slices.IndexFunc(m.lab.options.AnyParams, func(name xmltree.Name) bool { return name.Expanded() == v.Name.Expanded() })
}

// binding returns what a variable may be bound to, and the frame of that; nil if it is not known.
func (m *mutator) binding(v *xpath.Variable, f *frame) (mtt.Value, *frame) {
	if v.Global {
		global := m.lab.program.Globals[v.Slot]
		scope := &frame{proc: m.outline.globals[v.Slot], at: spot{node: m.root()}}
		if given := m.lab.options.Params[global.Name.Expanded()]; given != nil && global.IsParam {
			return mtt.Value{Select: given}, scope
		}
		return global.Value, scope
	}
	if int(v.Slot) >= len(f.proc.Params) {
		if let := f.proc.lets[v.Slot]; let != nil {
			return let.Value, f
		}
		return mtt.Value{}, nil
	}
	param, args, caller := f.proc.Params[v.Slot], f.args, f.caller
	if call := pick(m, f.proc.callers); caller == nil && call.region != nil {
		_, args = calleeOf(call.Instruction)
		caller = &frame{proc: call.region.proc, at: f.at}
	}
	for _, arg := range args {
		if arg.Name.Expanded() == param.Name.Expanded() {
			return arg.Value, caller
		}
	}
	return param.Default, f
}

func calleeOf(in mtt.Instruction) (mtt.ProcID, []mtt.Arg) {
	if each, ok := in.(*mtt.Each); ok {
		return each.Proc, each.Args
	}
	call := in.(*mtt.Call)
	return call.Proc, call.Args
}

// follow goes one random way through a body, and edits the specimen so that a run would go there
// too, and write value.
func (m *mutator) follow(body mtt.Body, f *frame, value string) {
	in := pick(m, those(body, func(in mtt.Instruction) bool {
		switch in := in.(type) {
		case *mtt.Text, *mtt.Let, *mtt.Message:
			return false
		case *mtt.Attribute:
			return in.Name.Computed != nil || slices.ContainsFunc(in.Body, func(in mtt.Instruction) bool { _, fixed := in.(*mtt.Text); return !fixed })
		}
		return true
	}))
	if in != nil {
		m.perform(in, f, value)
	}
}

func (m *mutator) perform(in mtt.Instruction, f *frame, value string) {
	if m.fuel--; m.fuel < 0 || f.at.node == nil {
		return
	}
	switch in := in.(type) {
	case *mtt.ValueOf:
		m.assign(in.Select, value, f.at, f)
	case *mtt.CopyOf:
		if _, ok := in.Select.(*xpath.Variable); ok || xpath.TypeOf(in.Select) != xpath.NodeSetType {
			m.assign(in.Select, value, f.at, f)
		} else if copied := m.reach(in.Select, f.at, f, m.oneIn(2)); copied.attribute != nil {
			m.setRandom(copied.node, copied.attribute)
		} else if copied.node != nil {
			m.disturb(copied.node)
		}
	case *mtt.Choose:
		if r := m.branchFor(in, value); r != nil {
			m.take(in, r.branch, f)
			m.follow(in.Branches[r.branch].Body, f, value)
		}
	case *mtt.Call, *mtt.Each:
		switch callee := m.call(in, f, nil); {
		case callee == nil:
		case len(callee.proc.settings) > 0 && !m.oneIn(4):
			m.put(m.reach(pick(m, callee.proc.settings), callee.at, callee, false), value, callee)
		case callee.at == f.at || !m.oneIn(3):
			m.follow(m.ruleFor(callee), callee, value)
		}
	case *mtt.Element:
		if in.Name.Computed != nil && m.oneIn(2) {
			m.assign(in.Name.Computed.QName, pick(m, []string{value, "7", "x"}), f.at, f)
		}
		m.follow(in.Body, f, value)
	case *mtt.Attribute:
		if in.Name.Computed != nil && m.oneIn(2) {
			m.assign(in.Name.Computed.QName, value, f.at, f)
		}
		m.follow(in.Body, f, value)
	default:
		m.follow(bodyOf(in), f, value)
	}
}

// branchFor returns a branch that may write value, or at least may run; or nil.
func (m *mutator) branchFor(choose *mtt.Choose, value string) *region {
	open := those(m.outline.branches[choose], func(r *region) bool { return !m.coverage.isShut(r) })
	apt := those(open, func(r *region) bool {
		body := choose.Branches[r.branch].Body
		if len(body) != 1 {
			return true
		}
		switch in := body[0].(type) {
		case *mtt.Text:
			return in.Value == value
		case *mtt.ValueOf:
			written, fixed := constant(in.Select)
			return written == value || !fixed && (xpath.ReadsOf(in.Select) != xpath.ReadsGlobal || len(m.lab.options.AnyParams) > 0)
		}
		return true
	})
	if len(apt) > 0 && !m.oneIn(4) {
		return pick(m, apt)
	}
	return pick(m, open)
}

// take steers a choice to a branch.
func (m *mutator) take(choose *mtt.Choose, branch int, f *frame) {
	const mostEarlier = 6
	if !m.oneIn(3) {
		for _, earlier := range choose.Branches[max(0, branch-mostEarlier):branch] {
			m.satisfy(earlier.Test, false, f.at, f)
		}
	}
	f.at = m.satisfy(choose.Branches[branch].Test, true, f.at, f)
}

// ruleFor returns the body of a rule that the node of a frame may take.
func (m *mutator) ruleFor(f *frame) mtt.Body {
	for _, rule := range f.proc.Rules {
		matches := f.at.passes(rule.Test)
		if f.at.attribute != nil {
			matches = rule.Test.Kinds.Has(xmltree.Attribute) && slices.Contains(attributesPassing(f.at.typ, rule.Test), f.at.attribute)
		}
		if matches && (rule.Guard == nil || m.oneIn(3)) {
			f.at = m.satisfy(rule.Guard, true, f.at, f)
			return rule.Body
		}
	}
	return nil
}

// call gives a Call or an Each a node to work on, one that passes a test if that is not nil. It
// returns the frame of the callee, or nil.
func (m *mutator) call(in mtt.Instruction, f *frame, test *xpath.NodeTest) *frame {
	id, args := calleeOf(in)
	callee := &frame{proc: m.outline.procedures[id], at: f.at, args: args, caller: f}
	if each, ok := in.(*mtt.Each); ok {
		selection := each.Select
		if path, ok := selection.(*xpath.Path); ok && test != nil && test.Name.Local != "" && len(path.Steps) > 0 {
			named := *path
			named.Steps = slices.Clone(path.Steps)
			if last := &named.Steps[len(named.Steps)-1]; last.Test.Name.Local == "" && last.Axis != xpath.Self {
				last.Test, selection = *test, &named
			}
		}
		callee.at = m.reach(selection, f.at, f, !m.oneIn(3))
		for _, key := range each.Sorts {
			m.assign(key.Select, m.value(), callee.at, f)
			m.assign(key.Select, m.value(), m.reach(selection, f.at, f, true), f)
		}
	} else if call := in.(*mtt.Call); call.On != mtt.Stay {
		step := xpath.Step{Axis: [...]xpath.Axis{xpath.Self, xpath.Child, xpath.FollowingSibling, xpath.Attribute}[call.On]}
		if step.Test = pick(m, callee.proc.Rules).Test; test != nil {
			step.Test = *test
		}
		callee.at = m.step(step, f.at, f, !m.oneIn(3))
	}
	if call, ok := in.(*mtt.Call); ok && call.Forward {
		callee.args, callee.caller = f.args, f.caller
	}
	if callee.at.node == nil {
		return nil
	}
	return callee
}

// conform makes the node of a frame match a rule, by putting another in its place if need be.
func (m *mutator) conform(match *xpath.Match, f *frame) {
	n := f.at.node
	switch {
	case match.Test.Kinds == xpath.KindsOf(xmltree.Attribute):
		if n.typ == nil || len(attributesPassing(n.typ, match.Test)) == 0 {
			t := pick(m, those(m.grammar.types, func(t *elementType) bool { return len(attributesPassing(t, match.Test)) > 0 }))
			if t == nil {
				return
			}
			if holder := t.minimal(); m.substitute(n, holder) {
				n = holder
			}
		}
		if found := m.step(xpath.Step{Axis: xpath.Attribute, Test: match.Test}, spot{node: n}, f, false); found.node != nil {
			f.at = found
		}
	case !n.passes(match.Test):
		axis := xpath.Self
		if n.parent == nil {
			axis = xpath.Descendant
		}
		if made := m.create(axis, match.Test, n); made != nil {
			f.at = spot{node: made}
		}
	}
	f.at = m.satisfy(match.Guard, true, f.at, f)
}
