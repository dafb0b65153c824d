package machine

import (
	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// procedure is a compiled mtt.Proc.
type procedure struct {
	source     *mtt.Proc
	isTemplate bool // it shows in the chain of templates, and counts towards the depth
	slots      int
	weight     int // how deep its instructions nest
	params     []parameter

	// byKind lists the rules that can apply to a kind of node, in order. If byName is set, it lists
	// those for the names that it holds, and byKind leaves out the rules that are for one name.
	byKind [xmltree.ProcessingInstruction + 1][]*rule
	byName map[eval.Symbol][]*rule
}

type parameter struct {
	name     eval.Symbol
	fallback eval.ValueFunc
}

type rule struct {
	index int
	test  eval.Test
	named bool             // the test asks more than the kind
	guard eval.BooleanFunc // or nil
	body  action           // or nil
	// then, if set, is a last call that evaluates no argument. The loop in run.call makes it itself,
	// which is what makes modes and walks cheap.
	then *mtt.Call
}

func (m *Machine) procedure(id mtt.ProcID) *procedure {
	if p := m.procedures[id].Load(); p != nil {
		return p
	}
	// Goroutines that race here compile the same thing, and all use the winner's.
	m.procedures[id].CompareAndSwap(nil, m.compile(id))
	return m.procedures[id].Load()
}

func (m *Machine) compile(id mtt.ProcID) *procedure {
	source := m.program.Procs[id]
	p := &procedure{
		source: source, slots: source.Slots,
		isTemplate: source.Origin == mtt.Template || source.Origin == mtt.AttributeSet || source.Origin == mtt.BuiltIn,
	}
	k := &compiler{machine: m, proc: id}
	for _, param := range source.Params {
		p.params = append(p.params, parameter{eval.SymbolOf(param.Name), k.value(param.Default, param.Pos)})
	}
	const fewRules = 4
	if len(source.Rules) > fewRules {
		p.byName = map[eval.Symbol][]*rule{}
	}
	var unnamed []*rule
	for i := range source.Rules {
		compiled := k.rule(source, i)
		if name, ok := compiled.test.Symbol(); ok && p.byName != nil {
			if p.byName[name] == nil {
				p.byName[name] = append([]*rule{}, unnamed...)
			}
			p.byName[name] = append(p.byName[name], compiled)
			continue
		}
		kinds := source.Rules[i].Test.Kinds
		for kind := range p.byKind {
			if kinds.Has(xmltree.Kind(kind)) {
				p.byKind[kind] = append(p.byKind[kind], compiled)
			}
		}
		if p.byName != nil && kinds&namedKinds != 0 {
			unnamed = append(unnamed, compiled)
			for name, rules := range p.byName {
				p.byName[name] = append(rules, compiled)
			}
		}
	}
	p.weight = k.deepest + 1
	return p
}

const namedKinds xpath.Kinds = 1<<xmltree.Element | 1<<xmltree.Attribute | 1<<xmltree.Namespace | 1<<xmltree.ProcessingInstruction

func (k *compiler) rule(proc *mtt.Proc, index int) *rule {
	source := &proc.Rules[index]
	compiled := &rule{index: index, test: eval.NewTest(source.Test), named: source.Test.HasSpace || source.Test.Name.Local != ""}
	if source.Guard != nil {
		pos := proc.Pos
		if source.Rank != nil {
			pos = source.Rank.Pos
		}
		compiled.guard = k.at(pos).Boolean(source.Guard)
	}
	body := source.Body
	if len(body) > 0 {
		if call, ok := body[len(body)-1].(*mtt.Call); ok && call.On != mtt.Attributes && (call.Forward || len(call.Args) == 0) {
			compiled.then, body = call, body[:len(body)-1]
		}
	}
	if len(body) > 0 {
		compiled.body = k.body(body, compiled.then == nil)
	}
	return compiled
}

// match returns the first rule that applies to the context node, or nil.
func (p *procedure) match(c *eval.Context) *rule {
	kind := c.Node.Kind()
	rules, mixed := p.byKind[kind], false
	if p.byName != nil && namedKinds.Has(kind) {
		if named, ok := p.byName[c.Node.Symbol()]; ok {
			rules, mixed = named, true
		}
	}
	for _, candidate := range rules {
		if (!mixed && !candidate.named || candidate.test.Accepts(c.Node)) && (candidate.guard == nil || candidate.guard(c)) {
			return candidate
		}
	}
	return nil
}
