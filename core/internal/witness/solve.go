package witness

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// The solver reads an expression as a wish, and edits the specimen to grant it. It guesses wherever it
// has a choice, and promises nothing: only a run shows what came of it.

// satisfy tries to give a test the wanted truth at a spot. It returns the spot, or the node that
// has taken its place because the test asked for another name.
func (m *mutator) satisfy(e xpath.Expr, truth bool, at spot, f *frame) spot {
	if m.fuel--; m.fuel < 0 || e == nil || at.node == nil {
		return at
	}
	switch e := e.(type) {
	case *xpath.Binary:
		switch e.Op {
		case xpath.And, xpath.Or, xpath.Union:
			parts := operands(e, e.Op)
			if (e.Op == xpath.And) != truth {
				parts = []xpath.Expr{pick(m, parts)}
			}
			if m.oneIn(3) {
				slices.Reverse(parts)
			}
			for _, part := range parts {
				at = m.satisfy(part, truth, at, f)
			}
			return at
		case xpath.Equal, xpath.NotEqual, xpath.Less, xpath.LessEqual, xpath.Greater, xpath.GreaterEqual:
			return m.compare(e, truth, at, f)
		}
	case *xpath.Call:
		return m.satisfyCall(e, truth, at, f)
	case *xpath.Variable:
		if value, scope := m.binding(e, f); value.Select != nil && m.openParam(e) < 0 {
			m.satisfy(value.Select, truth, scope.at, scope)
			return at
		}
	case *xpath.Filter:
		if !truth {
			return m.satisfy(e.Input, false, at, f)
		}
		m.reach(e, at, f, false)
		return at
	case *xpath.Path:
		if !truth {
			m.clear(e, at, f)
		} else if found := m.reach(e, at, f, false); found.node != nil && e.From == nil && len(e.Steps) == 1 && e.Steps[0].Axis == xpath.Self {
			return found
		}
		return at
	}
	return m.assign(e, truthful(truth), at, f)
}

func truthful(truth bool) string {
	if truth {
		return "1"
	}
	return ""
}

func (m *mutator) satisfyCall(e *xpath.Call, truth bool, at spot, f *frame) spot {
	switch {
	case e.Is("not") || e.Is("boolean"):
		return m.satisfy(e.Args[0], truth == e.Is("boolean"), at, f)
	case e.Is("contains") || e.Is("starts-with"):
		if whole, ok := m.known(e.Args[0], f); ok && truth {
			words := strings.FieldsFunc(whole, func(r rune) bool { return !xmltree.IsNameChar(r) })
			return m.assign(e.Args[1], pick(m, words), at, f)
		}
		part, ok := m.known(e.Args[1], f)
		if !ok {
			part = "z"
			m.assign(e.Args[1], part, at, f)
		}
		if !truth {
			return m.assign(e.Args[0], "x", at, f)
		}
		if e.Is("contains") && m.oneIn(2) {
			part = pick(m, []string{m.value(), m.lastValue}) + part
		}
		return m.assign(e.Args[0], part+pick(m, []string{"", "x", m.value(), m.lastValue, m.lastValue[min(len(part), len(m.lastValue)):]}), at, f)
	case e.Is("lang"):
		if language, ok := m.known(e.Args[0], f); ok && truth {
			for n := at.node; n != nil; n = n.parent {
				if n.typ != nil && n.typ.Attribute("xml:lang") != nil && n.set(n.typ.Attribute("xml:lang"), language) {
					break
				}
			}
		}
		return at
	case e.Is(xpath.Among):
		if path, ok := e.Args[0].(*xpath.Path); ok && len(path.Steps) > 0 && truth {
			return m.filter(at, path.Steps[len(path.Steps)-1].Predicates, f)
		}
		m.multiply(at.node, 1)
		return at
	case xpath.TypeOf(e) == xpath.NodeSetType:
		if truth {
			m.reach(e, at, f, false)
		} else if len(e.Args) > 0 {
			m.assign(e.Args[len(e.Args)-1], "missing", at, f)
		}
		return at
	}
	return m.assign(e, truthful(truth), at, f)
}

// known returns the value of a constant, also through variables.
func (m *mutator) known(e xpath.Expr, f *frame) (string, bool) {
	if v, ok := e.(*xpath.Variable); ok && m.openParam(v) < 0 && m.fuel > 0 {
		m.fuel--
		if value, scope := m.binding(v, f); value.Select != nil {
			return m.known(value.Select, scope)
		}
	}
	return constant(e)
}

func (m *mutator) compare(e *xpath.Binary, truth bool, at spot, f *frame) spot {
	// The wish is for the sign of left - right to be one of these.
	signs := those([]int{-1, 0, 1}, func(sign int) bool {
		holds := e.Op == xpath.NotEqual && sign != 0 ||
			e.Op != xpath.NotEqual && strings.Contains(string(e.Op), [...]string{"<", "=", ">"}[sign+1])
		return holds == truth
	})
	sign, left := pick(m, signs), e.Left
	bound, ok := m.known(e.Right, f)
	if !ok {
		if bound, ok = m.known(left, f); ok {
			sign, left = -sign, e.Right
		}
	}
	if !ok {
		if bound = pick(m, []string{"1", "2"}); e.Op == xpath.Equal && m.oneIn(2) {
			bound = cmp.Or(m.lastValue, "a")
		}
		m.assign(e.Right, bound, at, f)
	}
	value := bound
	if number, err := strconv.ParseFloat(bound, 64); sign != 0 && err == nil {
		value = strconv.FormatFloat(number+float64(sign), 'f', -1, 64)
		if number == 0 && len(signs) == 2 && !slices.Contains(signs, 0) {
			value = "1"
		}
	} else if sign != 0 {
		if value = m.value(); value == bound {
			value += "x"
		}
	}
	return m.assign(left, value, at, f)
}

// assign tries to make value the string value of e. It returns what satisfy does.
func (m *mutator) assign(e xpath.Expr, value string, at spot, f *frame) spot {
	if m.fuel--; m.fuel < 0 || at.node == nil {
		return at
	}
	switch e := e.(type) {
	case nil, *xpath.Literal, *xpath.Number:
		return at
	case *xpath.Negate:
		return m.assign(e.Operand, strings.TrimPrefix("-"+value, "--"), at, f)
	case *xpath.Variable:
		if index := m.openParam(e); index >= 0 {
			m.setParam(index, value)
		} else if bound, scope := m.binding(e, f); bound.Select != nil {
			m.assign(bound.Select, value, scope.at, scope)
		} else if scope != nil {
			m.follow(bound.Body, scope, value)
		}
		return at
	case *xpath.Binary:
		if xpath.TypeOf(e) == xpath.NumberType {
			return m.assignArithmetic(e, value, at, f)
		} else if e.Op != xpath.Union {
			return m.satisfy(e, value != "" && value != "0" && value != "false", at, f)
		}
	case *xpath.Call:
		if xpath.TypeOf(e) != xpath.NodeSetType {
			return m.assignCall(e, value, at, f)
		}
	}
	m.put(m.reach(e, at, f, false), value, f)
	return at
}

func (m *mutator) assignArithmetic(e *xpath.Binary, value string, at spot, f *frame) spot {
	result, _ := strconv.ParseFloat(value, 64)
	operand, other := e.Left, e.Right
	if _, ok := constant(operand); ok || m.oneIn(8) {
		operand, other = other, operand
	}
	if n, ok := other.(*xpath.Number); ok {
		switch {
		case e.Op == xpath.Add:
			result -= n.Value
		case e.Op == xpath.Subtract && operand == e.Right:
			result = n.Value - result
		case e.Op == xpath.Subtract || e.Op == xpath.Modulo:
			result += n.Value
		case e.Op == xpath.Multiply:
			result /= n.Value
		default:
			result *= n.Value
		}
	}
	return m.assign(operand, strconv.FormatFloat(result, 'f', -1, 64), at, f)
}

// count reads a value as a number of nodes or characters.
func count(value string, most int) int {
	n, err := strconv.ParseFloat(value, 64)
	if err != nil || math.IsNaN(n) {
		return min(len(value), most)
	}
	return int(max(0, min(n, float64(most))))
}

func (m *mutator) assignCall(e *xpath.Call, value string, at spot, f *frame) spot {
	self := xpath.Step{Axis: xpath.Self, Test: xpath.NodeTest{Kinds: xpath.AnyKind}}
	var first xpath.Expr = &xpath.Path{Steps: []xpath.Step{self}}
	if len(e.Args) > 0 {
		first = e.Args[0]
	}
	if e.Name.Space != "" {
		return m.assign(first, value, at, f)
	}
	switch e.Name.Local {
	case "count":
		m.satisfy(first, false, at, f)
		for range count(value, mostCopies) {
			m.reach(first, at, f, true)
		}
		return at
	case "position", "last":
		m.multiply(at.node, max(1, count(value, mostCopies)-1))
		return at
	case "name", "local-name":
		self.Test = xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Element), Name: splitName(value)}
		if path, ok := first.(*xpath.Path); ok && len(path.Steps) > 0 {
			named := *path
			named.Steps = slices.Clone(path.Steps)
			named.Steps[len(named.Steps)-1].Test = self.Test
			return m.satisfy(&named, true, at, f)
		}
		m.reach(&xpath.Path{From: first, Steps: []xpath.Step{self}}, at, f, false)
		return at
	case "generate-id":
		m.reach(first, at, f, false)
		return at
	case "string-length":
		const longest = 300
		value = string([]rune(pick(m, []string{"", m.lastValue, m.lastValue}) + strings.Repeat("1", longest))[:count(value, longest)])
	case "substring-before":
		separator, _ := m.known(e.Args[1], f)
		value += separator
	case "substring-after":
		separator, _ := m.known(e.Args[1], f)
		value = separator + value
	case "substring":
		start, _ := m.known(e.Args[1], f)
		value = strings.Repeat("x", max(0, count(start, mostCopies)-1)) + value
	case "concat":
		variable := those(e.Args, func(arg xpath.Expr) bool { _, fixed := constant(arg); return !fixed })
		prefix, _ := constant(e.Args[0])
		suffix, _ := constant(e.Args[len(e.Args)-1])
		first, value = pick(m, variable), strings.TrimSuffix(strings.TrimPrefix(value, prefix), suffix)
	default:
		if xpath.TypeOf(e) == xpath.BooleanType && len(e.Args) > 0 {
			return m.satisfy(e, value != "" && value != "0" && value != "false", at, f)
		}
	}
	return m.assign(first, value, at, f)
}

// put gives a node or an attribute a value.
func (m *mutator) put(at spot, value string, f *frame) {
	m.lastValue = value
	switch {
	case at.node == nil:
	case at.attribute != nil:
		if !at.set(at.attribute, value) && value == "" {
			at.unset(at.attribute)
		}
	case at.kind == xmltree.ProcessingInstruction:
		// Their data is mostly pseudo-attributes, whose names the callers pass as literals.
		var names []string
		for ; f != nil && (len(names) == 0 || m.oneIn(6)); f = f.caller {
			names = append(names, those(f.proc.words, xmltree.IsNCName)...)
		}
		if at.value = strings.TrimSpace(value); len(names) > 0 && !m.oneIn(8) {
			at.value = pick(m, names) + "=" + quoted(value)
		}
	case at.kind == xmltree.Text && at.parent != nil && (value == "" || !at.parent.tolerates(textNode(value))):
		at.replace()
	default:
		at.setText(value)
	}
}
