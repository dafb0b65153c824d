package lower

import (
	"cmp"
	"math"
	"slices"

	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// rule is one alternative of one template rule.
type rule struct {
	*xpath.Alternative
	template *syntax.Declared
}

// ruleSet is the rules of a mode whose import precedence is at least from, and below to.
// The zero ruleSet stands for "no current template rule".
type ruleSet struct {
	mode     xmltree.Name
	from, to int
	exists   bool
}

func wholeMode(mode xmltree.Name) ruleSet {
	return ruleSet{mode: mode, to: math.MaxInt, exists: true}
}

// importsOf is what xsl:apply-imports chooses from under a template rule (XSLT 1.0 section 5.6).
func importsOf(t syntax.Declared) ruleSet {
	if t.Lowest == t.Precedence {
		return ruleSet{mode: t.Mode, exists: true}
	}
	return ruleSet{mode: t.Mode, from: t.Lowest, to: t.Precedence, exists: true}
}

// rankRules orders the rules of each mode by precedence, then priority. Among equals the last
// wins, which is the recovery that section 5.5 allows.
func rankRules(sheet *syntax.Stylesheet) map[xmltree.Name][]rule {
	rules := map[xmltree.Name][]rule{}
	for i := range slices.Backward(sheet.Templates) {
		t := &sheet.Templates[i]
		for j := range t.Matches {
			rules[t.Mode] = append(rules[t.Mode], rule{&t.Matches[j], t})
		}
	}
	for _, list := range rules {
		slices.SortStableFunc(list, func(a, b rule) int {
			return cmp.Or(cmp.Compare(b.template.Precedence, a.template.Precedence), cmp.Compare(b.Priority, a.Priority))
		})
	}
	return rules
}

// mode returns the procedure that chooses among a set of rules, or else takes a built-in one.
func (l *lowering) mode(set ruleSet) mtt.ProcID {
	if id, ok := l.modes[set]; ok {
		return id
	}
	name := "apply"
	if set != wholeMode(set.mode) {
		name = "imports"
	}
	proc := &mtt.Proc{Name: inMode(name, set.mode), Origin: mtt.Mode, Pos: l.sheet.Pos}
	l.modes[set] = l.declare(proc, func() {
		if set == wholeMode(set.mode) {
			proc.Rules = make([]mtt.Rule, 0, len(l.rules[set.mode])+2)
		}
		for _, r := range l.rules[set.mode] {
			t := *r.template
			if t.Precedence < set.from || t.Precedence >= set.to {
				continue
			}
			call := &mtt.Call{At: mtt.At{Pos: t.Pos}, Proc: l.template(t, importsOf(t)), Forward: true}
			rank := &mtt.Rank{Pos: t.Pos, Precedence: t.Precedence, Priority: r.Priority}
			proc.Rules = append(proc.Rules, mtt.Rule{Match: r.Match, Body: mtt.Body{call}, Rank: rank})
		}
		// Section 5.8. The call is not forwarding, since a built-in rule passes no parameter on.
		at := mtt.At{Pos: l.sheet.Pos}
		self := &xpath.Path{Steps: []xpath.Step{{Axis: xpath.Self, Test: anyNode.Test}}}
		proc.Rules = append(proc.Rules,
			mtt.Rule{Match: kinds(xmltree.Root, xmltree.Element), Body: mtt.Body{&mtt.Call{At: at, Proc: l.builtIn(set.mode)}}},
			mtt.Rule{Match: kinds(xmltree.Text, xmltree.Attribute), Body: mtt.Body{&mtt.ValueOf{At: at, Select: self}}})
	})
	return l.modes[set]
}

// builtIn returns the built-in rule of a mode for the root and for elements.
func (l *lowering) builtIn(mode xmltree.Name) mtt.ProcID {
	if id, ok := l.builtIns[mode]; ok {
		return id
	}
	proc := &mtt.Proc{Name: inMode("built-in", mode), Origin: mtt.BuiltIn, Pos: l.sheet.Pos}
	l.builtIns[mode] = l.declare(proc, func() {
		children := &xpath.Path{Steps: []xpath.Step{{Axis: xpath.Child, Test: anyNode.Test}}}
		proc.Rules = always(mtt.Body{&mtt.Each{At: mtt.At{Pos: proc.Pos}, Select: children, Proc: l.mode(wholeMode(mode))}})
	})
	return l.builtIns[mode]
}

var anyNode = xpath.Match{Test: xpath.NodeTest{Kinds: xpath.AnyKind}}

func kinds(list ...xmltree.Kind) xpath.Match {
	return xpath.Match{Test: xpath.NodeTest{Kinds: xpath.KindsOf(list...)}}
}

// always is the rules of a procedure that does the same on every node.
func always(body mtt.Body) []mtt.Rule { return []mtt.Rule{{Match: anyNode, Body: body}} }
