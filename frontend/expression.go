package frontend

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/xpath"
)

// scope is what an expression sees from the element e, until the next call. It is made once, since
// a large stylesheet has tens of thousands of expressions.
func (m *module) scope(e *node) *xpath.Scope {
	if m.holder == nil {
		m.expressions = xpath.Scope{
			Limits:    m.loader.options.Limits,
			Namespace: func(prefix string) (string, bool) { return m.holder.lookup(prefix) },
			Variable: func(v *xpath.Variable) error {
				m.reference(m.holder, v)
				return nil
			},
			Static: func() *xpath.StaticContext {
				return &xpath.StaticContext{Namespaces: m.holder.namespaces, Base: m.tree.Base(m.holder.id)}
			},
		}
	}
	m.holder, m.expressions.Forwards = e, false
	return &m.expressions
}

// parseAttribute applies one of the parsers of XPath. What forwards-compatible mode puts off until
// it is evaluated (section 2.5) is reported all the same, and parsed again as that mode wants.
func parseAttribute[T any](m *module, e *node, name, text string, parse func(string, *xpath.Scope) (T, error)) (T, bool) {
	scope, uses := m.scope(e), len(m.globalUses)
	result, err := parse(text, scope)
	if err == nil {
		return result, true
	}
	m.globalUses = m.globalUses[:uses]
	if scope.Forwards = e.forwards; e.forwards {
		if result, again := parse(text, scope); again == nil {
			fault, _ := errors.AsType[*xpath.Error](err)
			m.needsLater(e.pos, describe(name, text, err), !fault.Later || e.conditional || strings.Contains(text, "-available"))
			return result, true
		}
	}
	m.badExpression(e, name, text, err)
	return result, false
}

// needsLater reports a construct that forwards-compatible mode lets stand as long as it is not
// reached. Where the stylesheet may be steering round it, it is a warning now and stops the run then.
func (m *module) needsLater(pos diag.Pos, message string, avoidable bool) *recorded {
	if avoidable {
		return m.warnf(pos, "%s; the run stops if it comes here", message)
	}
	return m.errorf(pos, "%s", message)
}

func (m *module) badExpression(e *node, name, text string, err error) {
	d := m.errorf(e.pos, "%s", describe(name, text, err))
	if fault, _ := errors.AsType[*xpath.Error](err); fault.Limit {
		d.Code = limits.Code
	}
}

// describe quotes the part of an attribute that leads up to its fault.
func describe(name, text string, err error) string {
	const reach = 40
	fault, _ := errors.AsType[*xpath.Error](err)
	start, end := max(fault.Offset-reach, 0), min(fault.Offset+reach, len(text))
	for start > 0 && !utf8.RuneStart(text[start]) {
		start--
	}
	for end < len(text) && !utf8.RuneStart(text[end]) {
		end++
	}
	excerpt := strings.Join(fields(text[start:end]), " ")
	if start > 0 {
		excerpt = "..." + excerpt
	}
	if end < len(text) {
		excerpt += "..."
	}
	return fmt.Sprintf(`in %s="%s": %s`, name, excerpt, fault.Message)
}

// optionalExpr returns nil without the attribute. Here and below, what has an error is replaced
// by something of the right shape, so that reading can go on.
func (m *module) optionalExpr(e *node, name string) xpath.Expr {
	text, ok := e.attribute("", name)
	if !ok {
		return nil
	}
	if expr, ok := parseAttribute(m, e, name, text, xpath.Parse); ok {
		return expr
	}
	return step(xpath.Self)
}

func (m *module) requiredExpr(e *node, name string) xpath.Expr {
	if _, ok := m.required(e, name); !ok {
		return step(xpath.Self)
	}
	return m.optionalExpr(e, name)
}

// selection reads a select attribute that must give a node-set.
func (m *module) selection(e *node, selected xpath.Expr) xpath.Expr {
	if t := xpath.TypeOf(selected); t != xpath.NodeSetType && t != xpath.UnknownType {
		text, _ := e.attribute("", "select")
		m.warnf(e.pos, "select=%q of %s is not a node-set; the run stops if it comes here", text, e.name)
	}
	return selected
}

// valueTemplate reads an attribute value template (section 7.6.2).
func (m *module) valueTemplate(e *node, name, text string) xpath.Expr {
	if expr, ok := parseAttribute(m, e, name, text, xpath.ParseTemplate); ok {
		return expr
	}
	return step(xpath.Self)
}

func (m *module) optionalTemplate(e *node, name string) xpath.Expr {
	text, ok := e.attribute("", name)
	if !ok {
		return nil
	}
	return m.valueTemplate(e, name, text)
}

func (m *module) requiredTemplate(e *node, name string) xpath.Expr {
	if _, ok := m.required(e, name); !ok {
		return step(xpath.Self)
	}
	return m.optionalTemplate(e, name)
}

// choiceTemplate is an optional value template that must have one of a few values.
func (m *module) choiceTemplate(e *node, name string, values words) xpath.Expr {
	expr := m.optionalTemplate(e, name)
	if constant, ok := expr.(*xpath.Literal); ok && !values.has(constant.Value) {
		m.badValue(e, name, constant.Value, "one of: "+strings.Join(values.list(), ", "))
		return nil
	}
	return expr
}

// alternatives reads an optional pattern.
func (m *module) alternatives(e *node, name string) []xpath.Alternative {
	text, ok := e.attribute("", name)
	if !ok {
		return nil
	}
	list, _ := parseAttribute(m, e, name, text, xpath.ParsePattern)
	return list
}

func (m *module) pattern(e *node, name string) xpath.Pattern {
	if list := m.alternatives(e, name); list != nil {
		return xpath.PatternOf(list)
	}
	return nil
}
