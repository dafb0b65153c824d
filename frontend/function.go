package frontend

import (
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xpath"
)

// function reads EXSLT's func:function, which is a template that expressions call.
func (m *module) function(e *node) {
	name, ok := m.requiredName(e)
	if _, builtIn := xpath.Lookup(name); builtIn {
		return // EXSLT publishes such definitions for the processors that lack the function
	}
	if ok && name.Space == "" {
		m.errorf(e.pos, "the name of %s needs a prefix", e.name)
	}
	e.conditional = true
	m.declareTemplate(e, &syntax.Template{Pos: e.pos, Name: name, IsFunction: true})
}

// result reads func:result.
func (m *module) result(e *node) *syntax.Variable {
	outermost := m.frame
	for outermost.outer != nil {
		outermost = outermost.outer
	}
	if outermost.template == nil || !outermost.template.IsFunction {
		m.errorf(e.pos, "%s is not allowed here", e.name).Help = "it belongs in a func:function"
	}
	l := m.frame.reserve()
	v := &syntax.Variable{At: syntax.At{Pos: e.pos}, Name: mtt.FunctionResult(), Value: m.value(e)}
	l.slots = append(l.slots, &v.Slot)
	return v
}
