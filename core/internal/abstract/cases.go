package abstract

import (
	"math"
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

const (
	// maxCases bounds the cases of one value. Past it they merge into a class.
	maxCases = 32
	// maxCounted is how far count() is followed as a value: enough for the six levels of HTML headings.
	maxCounted = 8

	// maxCondition bounds the atoms in the condition of a case, which a chain of variables multiplies.
	maxCondition = 200

	singleToken = text.Token | text.Nothing
)

// Values returns the cases of a value that the types and the path so far leave possible.
func (f *Frame) Values(e xpath.Expr) []Case {
	all := f.Cases(e)
	if f.IsIntricate(all) {
		return always(Merge(all))
	}
	var possible []Case
	for _, c := range all {
		if c.When = f.Simplify(c.When); c.When != ata.False {
			possible = append(possible, c)
		}
	}
	if len(possible) == 0 { // the path itself is impossible
		return always(all[0].Atom)
	}
	return possible
}

// IsIntricate reports whether some cases are told apart by more than is worth following.
func (a *Analyzer) IsIntricate(cases []Case) bool {
	return slices.ContainsFunc(cases, func(c Case) bool { return a.formulas.Size(c.When) > maxCondition })
}

// Cases describes a value; for a node-set or a fragment, its string value.
func (f *Frame) Cases(e xpath.Expr) []Case {
	if f.isConstant(e) {
		return always(f.Constant(e))
	}
	switch f.KindOf(e) {
	case Boolean:
		return f.Chain([]Case{{f.condition(e), f.Constant(f.boolean(true))}}, f.Constant(f.boolean(false)))
	case NodeSet:
		return f.textOf(e)
	}
	cases := f.operate(e)
	_, isVariable := e.(*xpath.Variable)
	if !isVariable || f.KindOf(e) != String && f.KindOf(e) != Fragment {
		return cases
	}
	// Set the empty string apart, under the same condition as a test of it.
	var split []Case
	for _, c := range cases {
		if c.Const == nil && c.Class&text.Nothing != 0 {
			nonEmpty := ata.False
			if c.Class != text.Nothing {
				nonEmpty = f.unknown(xpath.CallOf("string", e))
			}
			split = f.AddCase(split, Case{f.formulas.And(c.When, nonEmpty.Not()), f.Constant(f.Literal(""))})
			c = Case{f.formulas.And(c.When, nonEmpty), Text(c.Class &^ text.Nothing)}
		}
		split = f.AddCase(split, c)
	}
	return split
}

// Chain makes cases that exclude each other: the first whose condition holds, else the fallback.
func (f *Frame) Chain(tried []Case, fallback Atom) []Case {
	var cases []Case
	none := ata.True
	for _, c := range append(tried, Case{ata.True, fallback}) {
		cases = f.AddCase(cases, Case{f.formulas.And(none, c.When), c.Atom})
		none = f.formulas.And(none, c.When.Not())
	}
	return cases
}

// AddCase adds a case, or widens the condition of an equal one.
func (a *Analyzer) AddCase(cases []Case, c Case) []Case {
	if c.When == ata.False {
		return cases
	}
	if i := slices.IndexFunc(cases, func(known Case) bool { return known.Atom == c.Atom }); i >= 0 {
		cases[i].When = a.formulas.Or(cases[i].When, c.When)
		return cases
	}
	return append(cases, c)
}

// textOf describes the string value of a selection.
func (f *Frame) textOf(e xpath.Expr) []Case {
	if xpath.ReadsOf(e) == 0 {
		if value := f.evaluate(e); value != nil {
			return always(f.Constant(f.Literal(value.String())))
		}
	}
	var class text.Class
	var values []string
	finite := true
	for _, id := range f.Input.Members(f.Nodes(e).Labels) {
		l := f.Input.Label(id)
		class, finite = class|l.Class, finite && l.Values != nil
		for _, v := range l.Values {
			if finite = finite && len(values) < maxCases; finite && !slices.Contains(values, v) {
				values = append(values, v)
			}
		}
	}
	empty := f.Constant(f.Literal(""))
	if class&^text.Nothing == 0 {
		return always(empty)
	}
	if !finite {
		if class&text.Nothing == 0 {
			return f.Chain([]Case{{f.condition(e), Text(class)}}, empty)
		}
		return f.Chain([]Case{{f.inClass(e, text.NonEmpty), Text(class &^ text.Nothing)}}, empty)
	}
	tried := []Case{{f.condition(e).Not(), empty}}
	for _, v := range values[1:] {
		equal := &xpath.Binary{Op: xpath.Equal, Left: f.self, Right: f.Literal(v)}
		if IsSelf(e) && f.Label().Foreign { // there a test of the value is decided by these very cases
			tried = append(tried, Case{f.unknown(equal), f.Constant(f.Literal(v))})
		} else {
			tried = append(tried, Case{f.condition(filterOf(f.First(e), equal)), f.Constant(f.Literal(v))})
		}
	}
	return f.Chain(tried, f.Constant(f.Literal(values[0])))
}

func nameAt(l *source.Label, function *xpath.Call) (string, bool) {
	switch {
	case function.Is("namespace-uri"):
		return l.Name.Space, (!l.Unnamed || l.Name.Local != "") && !l.HasOpenNamespace()
	case function.Is("local-name"):
		return l.Name.Local, l.HasName() || l.Name.Local != ""
	}
	return l.Name.String(), l.HasName() || l.Name.Local != "" && l.Name.Space == ""
}

// namesOf describes a name function of a selection.
func (f *Frame) namesOf(call *xpath.Call) []Case {
	e, class := call.Args[0], text.Name
	if call.Is("namespace-uri") {
		class = text.Any
	}
	var names []string
	finite := true
	for _, id := range f.Input.Members(f.Nodes(e).Labels) {
		l := f.Input.Label(id)
		name, known := nameAt(l, call)
		if finite = finite && known && len(names) < maxCounted; finite && !slices.Contains(names, name) {
			names = append(names, name)
		}
		if known && name == "" || l.Kind == xmltree.Namespace {
			class |= text.Nothing
		}
	}
	if f.KindOf(e) != NodeSet {
		return always(Text(class | text.Nothing))
	}
	tried := []Case{{f.condition(e).Not(), f.Constant(f.Literal(""))}}
	if !finite || len(names) == 0 {
		return f.Chain(tried, Text(class))
	}
	for _, name := range names[1:] {
		named := &xpath.Binary{Op: xpath.Equal, Left: &xpath.Call{Name: call.Name, Args: []xpath.Expr{f.self}}, Right: f.Literal(name)}
		tried = append(tried, Case{f.condition(filterOf(f.First(e), named)), f.Constant(f.Literal(name))})
	}
	return f.Chain(tried, f.Constant(f.Literal(names[0])))
}

func (f *Frame) countOf(e xpath.Expr) []Case {
	most := f.Nodes(e).Most
	if _, exact := f.exactly(e, 2); !exact && most > 1 {
		return f.Chain([]Case{{f.condition(e), integers(1, math.Inf(1))}}, f.Constant(&xpath.Number{}))
	}
	var tried []Case
	for n := range min(most, maxCounted) {
		tried = append(tried, Case{f.condition(atLeastExpr(e, n+1)).Not(), f.Constant(&xpath.Number{Value: float64(n)})})
	}
	if most <= maxCounted {
		return f.Chain(tried, f.Constant(&xpath.Number{Value: float64(most)}))
	}
	return f.Chain(tried, integers(maxCounted, math.Inf(1)))
}

// operate describes what an operator or function makes of the cases of its operands.
func (f *Frame) operate(e xpath.Expr) []Case {
	var operands []xpath.Expr
	switch e := e.(type) {
	case *xpath.Variable:
		if o := f.describe(e); o.standsFor == nil && o.Expr == nil {
			return o.allCases()
		}
	case *xpath.Negate:
		operands = []xpath.Expr{e.Operand}
	case *xpath.Binary:
		operands = []xpath.Expr{e.Left, e.Right}
	case *xpath.Call:
		if takesStrings(e) {
			operands = e.Args
		} else if cases := f.special(e); cases != nil {
			return cases
		}
	}
	if operands == nil || slices.ContainsFunc(operands, func(operand xpath.Expr) bool { return f.KindOf(operand) == Unknown }) {
		return always(unknownOf(f.KindOf(e)))
	}
	type row struct {
		when  ata.Formula
		atoms []Atom
	}
	rows := []row{{when: ata.True}}
	for _, operand := range operands {
		cases := f.Cases(operand)
		if len(rows)*len(cases) > maxCases || f.IsIntricate(cases) {
			cases = always(Merge(cases))
		}
		var longer []row
		for _, r := range rows {
			for _, c := range cases {
				if when := f.formulas.And(r.when, c.When); when != ata.False {
					longer = append(longer, row{when, append(slices.Clip(r.atoms), c.Atom)})
				}
			}
		}
		rows = longer
	}
	var cases []Case
	for _, r := range rows {
		cases = f.AddCase(cases, Case{r.when, f.transfer(e, r.atoms)})
	}
	if len(cases) == 1 {
		cases[0].When = ata.True
	}
	return cases
}

func unknownOf(kind Kind) Atom {
	if kind == Number || kind == Boolean {
		return Text(text.Token)
	}
	return Text(text.Any)
}

// special describes the functions that read the context, or more of a node than its text.
func (f *Frame) special(c *xpath.Call) []Case {
	switch {
	case takesName(c):
		return f.namesOf(c)
	case c.Is("count") && f.KindOf(c.Args[0]) == NodeSet:
		return f.countOf(c.Args[0])
	case c.Is("generate-id") && f.KindOf(c.Args[0]) == NodeSet:
		return f.Chain([]Case{{f.condition(c.Args[0]), Text(text.Name)}}, f.Constant(f.Literal("")))
	case c.Is("position"), c.Is("last"):
		p := f.position()
		n, exact := p.Before+1, p.BeforeExact
		if c.Is("last") {
			n, exact = n+p.After, exact && p.AfterExact
		}
		if exact {
			return always(f.Constant(&xpath.Number{Value: float64(n)}))
		}
		return always(integers(float64(n), math.Inf(1)))
	}
	return nil
}
