package arbitrary

import (
	"fmt"
	"slices"
	"strings"
)

func (t *template) instruction(depth int) *Markup {
	if depth == 0 {
		return t.leaf()
	}
	inner := func() []*Markup { return t.body(depth - 1) }
	switch n := t.IntN(26); {
	case n < 4:
		return t.conditional(inner)
	case n < 6:
		return t.forEach(inner)
	case n < 9:
		return t.binding("xsl:variable", depth-1)
	case n < 11:
		return t.apply(depth)
	case n < 13:
		return t.call(depth)
	case n < 15:
		return element("xsl:copy"+t.sometimes(8, ` use-attribute-sets="set"`), slices.Concat(t.attributes(), inner())...)
	case n < 18:
		return element(t.constructor(), slices.Concat(t.attributes(), inner())...)
	case n < 20 && t.Wide:
		return t.effect(inner)
	}
	return t.probe(depth)
}

// probe makes the output's validity depend on one test, selection or value.
func (t *template) probe(depth int) *Markup {
	switch n := t.IntN(16); {
	case n < 6:
		return element("xsl:choose", element(`xsl:when test="`+t.test()+`"`, element("yes")), element("xsl:otherwise", element("no")))
	case n < 9:
		return element(t.word("one opt some few even ij ji none"), t.items(2)...)
	case n == 9:
		return element(t.word("none opt words"), t.strings(1)...)
	case n == 10:
		return t.forEach(func() []*Markup { return t.body(depth - 1) })
	case n == 11:
		return t.call(1)
	case n == 12:
		return t.apply(1)
	}
	return element("v", element(`xsl:attribute name="`+t.word("k t ts id refs s")+`"`, t.strings(1)...))
}

// spectrum shows which of the likely values a variable has.
func (t *template) spectrum(v variable) *Markup {
	among := func(subject string, values ...string) *Markup {
		choose := element("xsl:choose")
		for _, value := range values {
			choose.Children = append(choose.Children, element(`xsl:when test="`+subject+" = "+value+`"`, element("yes")))
		}
		choose.Children = append(choose.Children, element("xsl:otherwise", element("no")))
		return choose
	}
	switch name := "$" + v.name; v.kind {
	case nodes:
		return element("any", among("count("+name+")", "0", "1", "2"),
			element(`xsl:for-each select="`+name+`"`, among(t.word("name() name(..) string()"), "''", "'a'", "'r'"), among("position()", "1", "last()")))
	case number:
		return among(name, "0", "1", "2")
	case boolean:
		return among(name, "true()")
	default:
		return among(name, "''", "'x'", "'y'", "'a'", "'1'", "'xy'", "'xx'")
	}
}

func (t *template) leaf() *Markup {
	switch n := t.IntN(12); {
	case n < 4:
		return element(t.word("i i j yes") + t.sometimes(20, ` s="x"`))
	case n < 6:
		return element(t.constructor())
	case n < 8:
		return element(`xsl:copy-of select="` + t.variable(fragment, t.selection()) + `"`)
	case n == 8:
		return element(`xsl:copy-of select="` + t.selection() + `"`)
	case n == 9:
		return element(t.pick("xsl:comment", `xsl:processing-instruction name="x"`, "xsl:copy", `xsl:attribute name="s"`))
	}
	return t.characters()
}

func (t *template) conditional(inner func() []*Markup) *Markup {
	if t.OneIn(2) {
		return element(`xsl:if test="`+t.test()+`"`, inner()...)
	}
	choose := element("xsl:choose")
	for range 1 + t.IntN(2) {
		choose.Children = append(choose.Children, element(`xsl:when test="`+t.test()+`"`, inner()...))
	}
	choose.Children = append(choose.Children, element("xsl:otherwise", inner()...))
	return choose
}

func (t *template) sort() []*Markup {
	if t.Wide && t.OneIn(4) {
		return []*Markup{element(`xsl:sort order="descending" select="` + t.pick("position()", "name()", ".", "@k") + `"`)}
	}
	return nil
}

func (t *template) forEach(inner func() []*Markup) *Markup {
	isRule := t.isRule
	defer func() { t.isRule = isRule }()
	t.isRule = false
	return element(`xsl:for-each select="`+t.selection()+`"`, append(t.sort(), inner()...)...)
}

func (t *template) arguments(depth int) (list []*Markup) {
	for _, p := range parameters() {
		if (t.Wide || p.kind == fragment) && t.OneIn(3) {
			list = append(list, t.value(`xsl:with-param name="`+p.name+`"`, p.kind, depth-1))
		}
	}
	return list
}

func (t *template) apply(depth int) *Markup {
	if t.rank == namedTemplates { // in a global, which the rules may read
		return t.leaf()
	}
	if t.isRule && t.OneIn(6) {
		return element("xsl:apply-imports")
	}
	selection := t.pick("", "", "*", "node()[1]", "following-sibling::*[1]", "@*", t.path(1, true), t.path(1, true)+" | "+t.path(0, true))
	if t.Wide && t.OneIn(4) {
		selection = t.selection()
	}
	if selection != "" {
		selection = ` select="` + selection + `"`
	}
	return element("xsl:apply-templates"+selection+t.sometimes(3, ` mode="m"`), append(t.sort(), t.arguments(depth)...)...)
}

func (t *template) call(depth int) *Markup {
	call := func(rank int, arguments ...*Markup) *Markup {
		return element(fmt.Sprintf(`xsl:call-template name="t%d"`, rank), arguments...)
	}
	arguments := t.arguments(depth)
	if t.rank+1 < namedTemplates {
		return call(t.rank+1+t.IntN(namedTemplates-t.rank-1), arguments...)
	}
	// A recursion counts up, shortens a string or uses up a node-set.
	way := [...][3]string{{"i", "$i &lt; 3", "$i + 1"}, {"s", "$s", "substring($s, 2)"}, {"n", "$n", "$n[position() > 1]"}}[t.IntN(3)]
	if t.rank == namedTemplates || !slices.ContainsFunc(t.variables, func(v variable) bool { return v.name == way[0] }) {
		return t.leaf()
	}
	tag := `xsl:with-param name="` + way[0] + `"`
	arguments = slices.DeleteFunc(arguments, func(m *Markup) bool { return strings.HasPrefix(m.Tag, tag) })
	return element(`xsl:if test="`+way[1]+`"`, call(t.rank, append(arguments, element(tag+` select="`+way[2]+`"`))...))
}

func (t *template) constructor() string {
	switch n := t.IntN(10); {
	case n == 0 && t.Wide:
		name := t.pick("{name()}", "{local-name()}", "{name(..)}", "{@k}", "{"+t.variable(text, "'a'")+"}", "{"+t.variable(fragment, "'i'")+"}", "{string("+t.text(1)+")}")
		return `xsl:element name="` + name + `"` + t.sometimes(4, ` namespace="`+t.pick("{namespace-uri()}", "urn:p", "")+`"`)
	case n < 2:
		return `xsl:element name="` + t.elementName() + `"` + t.sometimes(3, ` use-attribute-sets="set"`) + t.namespace()
	case n < 5:
		return t.word("any any needs")
	}
	value := t.pick(t.Source.value(), "{"+t.attribute()+"}", "x{"+t.attribute()+"}", "{"+t.attribute()+"}{"+t.attribute()+"}")
	return t.elementName() + t.sometimes(2, " "+t.attributeName()+`="`+value+`"`)
}

func (t *template) namespace() string {
	if t.namespaces && t.OneIn(3) {
		return ` namespace="` + t.word("urn:p urn:q") + `"`
	}
	return ""
}

func (t *template) attributes() []*Markup {
	switch n := t.IntN(8); {
	case n == 0:
		return []*Markup{element(`xsl:copy-of select="` + t.sometimes(3, "*/") + t.attributeStep(1) + `"`)}
	case n == 1:
		return []*Markup{element(`xsl:if test="`+t.test()+`"`, element(`xsl:attribute name="`+t.attributeName()+`"`, t.strings(0)...))}
	case n == 2 && t.Wide:
		name := t.pick("{name()}", "{local-name(@*)}", "{"+t.variable(fragment, "'k'")+"}", t.attributeName())
		return []*Markup{element(`xsl:attribute name="`+name+`"`+t.namespace(), t.strings(0)...)}
	}
	return nil
}

// items writes the children that the probes count.
func (t *template) items(depth int) []*Markup {
	return t.scoped(func() *Markup {
		inner := func() []*Markup { return t.items(depth - 1) }
		switch n := t.IntN(8); {
		case depth == 0 || n == 0:
			return element(t.pick("i", "i", "i", "j", `xsl:copy-of select="`+t.variable(fragment, "''")+`"`))
		case n < 4:
			return t.conditional(inner)
		}
		return t.forEach(inner)
	})
}

// strings writes text.
func (t *template) strings(depth int) []*Markup {
	return t.scoped(func() *Markup {
		inner := func() []*Markup { return t.strings(depth - 1) }
		switch n := t.IntN(12); {
		case depth == 0 || n > 5:
			return t.characters()
		case n < 4:
			return t.conditional(inner)
		case n == 4 && t.Wide:
			return t.instruction(1)
		}
		return t.forEach(inner)
	})
}

func (t *template) characters() *Markup {
	switch n := t.IntN(12); {
	case n < 4:
		return &Markup{Tag: "xsl:text", Text: t.Source.value()}
	case n < 6:
		return element(`xsl:value-of select="` + t.attribute() + `"`)
	case n < 8 || !t.Wide:
		return element(`xsl:value-of select="` + t.selection() + `"`)
	case n == 8 && t.OneIn(2):
		return element("xsl:number" + t.sometimes(2, ` level="`+t.word("any multiple")+`"`) + t.sometimes(2, ` format="`+t.pick("a", "I.", "1 1", "(1)")+`"`) +
			t.sometimes(3, ` count="a"`) + t.sometimes(4, ` value="`+t.number(1)+`"`))
	}
	return element(`xsl:value-of select="` + t.expression(kind(1+t.IntN(4)), 2) + `"`)
}

// effect does something other than add nodes to the result.
func (t *template) effect(inner func() []*Markup) *Markup {
	switch t.IntN(8) {
	case 0:
		return &Markup{Tag: `xsl:text disable-output-escaping="yes"`, Text: t.pick("&lt;i/>", "&amp;#160;", "&lt;!--x-->", " ", "]]", ">", "&amp;", "&amp;#32;")}
	case 1:
		return element(`xsl:value-of disable-output-escaping="yes" select="` + t.operand(1) + `"`)
	case 2, 3:
		return element(`exsl:document href="{generate-id()}`+fmt.Sprint(t.IntN(1000))+`.xml" doctype-system="`+ChunkType+`"`, element(Root, inner()...))
	case 4:
		return element(t.word("xsl:message xsl:comment"), inner()...)
	}
	return element(`xsl:if test="`+t.test()+`"`, element(`xsl:message terminate="yes"`))
}
