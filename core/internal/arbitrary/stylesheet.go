package arbitrary

import (
	"fmt"
	"strconv"
	"strings"
)

// The files that a stylesheet expects beside it, other than SideName.
const (
	LibraryName = "library.xsl"
	// ChunkType is the doctype-system of each exsl:document.
	ChunkType = "to.dtd"
)

// Stylesheet is a principal module and the one that it imports.
type Stylesheet struct {
	Main, Library *Markup
	// Start is the xsl:if that holds all that the root writes. Its test is true() until Pin replaces it.
	Start *Markup
}

// Pin makes the stylesheet write only on the inputs that pass a test.
func (s Stylesheet) Pin(test string) { s.Start.Tag = `xsl:if test="` + test + `"` }

// template is where an instruction stands. A forward stylesheet ends on every input, since it calls
// a template on the same node only if that has a higher rank.
type template struct {
	*Source
	rank   int
	isRule bool
	tests  []string // those used so far, which are worth repeating
	paths  []string
}

const namedTemplates = 2

func parameters() []variable {
	return []variable{{"f", fragment}, {"g", fragment}, {"n", nodes}, {"s", text}, {"i", number}, {"q", boolean}}
}

func (s *Source) module() *Markup {
	tag := `xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"`
	excluded := ""
	if s.Wide {
		tag += ` xmlns:exsl="http://exslt.org/common" xmlns:set="http://exslt.org/sets" xmlns:str="http://exslt.org/strings" extension-element-prefixes="exsl"`
		excluded = "set str"
	}
	if s.namespaces {
		tag += ` xmlns:p="urn:p"` + s.sometimes(8, ` xmlns="urn:p"`)
		excluded += s.sometimes(2, " p")
	}
	return element(tag + ` exclude-result-prefixes="` + excluded + `"`)
}

func (s *Source) key(name string) *Markup {
	use := s.pick(s.attribute(), "@id", "@id", "name()", ".", "*/@k")
	return element(fmt.Sprintf(`xsl:key name="%s" match="%s" use="%s"`, name, s.pick("*", s.pattern()), use))
}

// Expressions returns a wide stylesheet with n xsl:value-of, some patterns, and the keys and globals that they use.
func (s *Source) Expressions(n int) *Markup {
	m, start := s.module(), element(`xsl:template match="/"`)
	m.Children = []*Markup{s.key("k1"), s.key("k2")}
	for i := range 3 {
		v := variable{"v" + strconv.Itoa(i), [...]kind{nodes, nodes, text, number, boolean}[s.IntN(5)]}
		m.Children = append(m.Children, element(`xsl:variable name="`+v.name+`" select="`+s.expression(v.kind, 1)+`"`))
		s.variables = append(s.variables, v)
	}
	for range n {
		depth := 1 + s.IntN(2)
		start.Children = append(start.Children, element(`xsl:value-of select="`+s.pick(s.Test(depth), s.Selection(depth), s.expression(kind(s.IntN(3)), depth))+`"`))
	}
	for range n / 6 {
		m.Children = append(m.Children, element(`xsl:template match="`+s.pattern()+`"`))
	}
	m.Children = append(m.Children, start)
	return m
}

// Stylesheet returns a stylesheet for the types that Types returns.
func (s *Source) Stylesheet() Stylesheet {
	sheet := Stylesheet{Main: s.module(), Library: s.module()}
	add := func(m *Markup) { sheet.Main.Children = append(sheet.Main.Children, m) }
	add(element(`xsl:import href="` + LibraryName + `"`))
	if s.OneIn(3) {
		add(element(`xsl:strip-space elements="` + s.pick("*", "*", "r a", s.elementName()) + `"`))
	}
	if s.Wide {
		add(s.key("k1"))
		add(s.key("k2"))
	}
	add(element(`xsl:attribute-set name="set"`, element(`xsl:attribute name="`+s.attributeName()+`"`, (&template{Source: s}).characters())))
	for range s.IntN(4) {
		global := (&template{Source: s, rank: namedTemplates}).binding(s.word("xsl:variable xsl:param"), 1)
		if add(global); !s.Wide && global.Children != nil { // away from the root, a global is not tied to the input that built it
			global.Children = []*Markup{element(s.word("i j yes a"))}
		}
	}
	globals := s.variables
	sheet.Start = element(`xsl:if test="true()"`, element(Root, (&template{Source: s, rank: -1}).start()...))
	add(element(`xsl:template match="/"`, sheet.Start))
	for rank := range namedTemplates {
		s.variables = globals
		add((&template{Source: s, rank: rank}).define(fmt.Sprintf(`name="t%d"`, rank)))
	}
	for range 1 + s.IntN(4) {
		s.variables = globals
		head := `match="` + s.pattern() + `"` + s.sometimes(3, ` mode="m"`) + s.sometimes(5, ` priority="`+s.word("-1 0 1")+`"`)
		if t := (&template{Source: s, rank: -1, isRule: true}); s.OneIn(5) {
			sheet.Library.Children = append(sheet.Library.Children, t.define(head))
		} else {
			add(t.define(head))
		}
	}
	if s.OneIn(4) {
		add(element(`xsl:template match="@*|node()" priority="-2"`, element("xsl:copy", element(`xsl:apply-templates select="@*|node()"`))))
	}
	return sheet
}

func (t *template) start() []*Markup {
	if t.probing {
		var list []*Markup
		for range 3 {
			from := fmt.Sprintf(t.pick("descendant::node()[%d]", "descendant::*[%d]", "descendant::*[%d]/@*", "descendant::*[%d]/node()"), 1+t.IntN(4))
			list = append(list, element(`xsl:for-each select="`+from+`"`, t.body(3)...))
		}
		return append(list, element("any", t.apply(1)))
	}
	from := t.pick("//*", "//*", "//node()", "r/*", "//a", "//@*", "r", "/")
	return append(t.body(1), element(`xsl:for-each select="`+from+`"`, t.body(3)...), element("any", t.apply(1)))
}

func (t *template) define(head string) *Markup {
	m := element("xsl:template " + head)
	for _, p := range parameters() {
		if (t.Wide || p.kind == fragment) && t.OneIn(2) {
			m.Children = append(m.Children, t.value(`xsl:param name="`+p.name+`"`, p.kind, 0))
			t.variables = append(t.variables[:len(t.variables):len(t.variables)], p)
		}
	}
	if t.probing && t.Wide {
		for _, v := range t.variables {
			m.Children = append(m.Children, t.spectrum(v))
		}
	}
	m.Children = append(m.Children, t.body(2)...)
	return m
}

func (t *template) value(tag string, k kind, depth int) *Markup {
	switch {
	case k != fragment:
		return element(tag + ` select="` + t.expression(k, depth+t.IntN(2)) + `"`)
	case t.OneIn(5):
		return element(tag)
	case t.OneIn(5):
		return element(tag + ` select="` + t.variable(fragment, "''") + `"`)
	case t.Wide && t.OneIn(2):
		return element(tag, t.strings(depth+1)...)
	}
	return element(tag, t.body(depth)...)
}

func (t *template) binding(instruction string, depth int) *Markup {
	v := variable{"v" + strconv.Itoa(t.bound), fragment}
	if t.bound++; t.Wide {
		v.kind = [...]kind{nodes, nodes, text, number, boolean, fragment, fragment}[t.IntN(7)]
	}
	m := t.value(instruction+` name="`+v.name+`"`, v.kind, depth)
	t.variables = append(t.variables[:len(t.variables):len(t.variables)], v)
	return m
}

// again returns an expression that was used before and is in scope, or else a new one.
func (t *template) again(used *[]string, fresh string) string {
	if len(*used) > 0 && t.OneIn(3) {
		return t.pick(*used...)
	}
	*used = append((*used)[:len(*used):len(*used)], fresh)
	return fresh
}

func (t *template) selection() string { return t.again(&t.paths, t.Selection(1+t.IntN(2))) }

func (t *template) test() string {
	if t.OneIn(5) {
		return t.selection()
	}
	return t.again(&t.tests, t.Test(1+t.IntN(2)))
}

// scoped forgets the variables that build declares, and the expressions that may use them.
func (t *template) scoped(build func() *Markup) (list []*Markup) {
	variables, tests, paths := t.variables, t.tests, t.paths
	for n := 1 + t.IntN(2); n > 0; n-- {
		if list = append(list, build()); strings.HasPrefix(list[len(list)-1].Tag, "xsl:variable") {
			n++
		}
	}
	if len(t.variables) > len(variables) {
		t.variables, t.tests, t.paths = variables, tests, paths
	}
	return list
}

func (t *template) body(depth int) []*Markup {
	if t.probing && depth > 0 {
		return t.scoped(func() *Markup {
			if t.OneIn(3) {
				return t.binding("xsl:variable", 0)
			}
			if t.Wide && len(t.variables) > 0 {
				return element("any", t.spectrum(t.variables[len(t.variables)-1]), t.probe(depth), t.call(1))
			}
			return element("any", t.probe(depth), t.probe(depth))
		})
	}
	return t.scoped(func() *Markup { return t.instruction(depth) })
}
