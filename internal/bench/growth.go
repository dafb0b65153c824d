package main

import (
	"fmt"
	"strings"
)

// These rows look for quadratic cost: ten times the size should take ten times as long, not a hundred.

func tenfold(size int, at func(size int) side) trial {
	t := trial{ours: at(10 * size), reference: at(size)}
	t.ours.name, t.reference.name = "ten times the size", "base size"
	return t
}

// list has n items in groups of ten, which are spread over the whole list, with a note after every third.
func list(n int) string {
	return "<list>\n<unit>g</unit>\n" + repeat(n, func(i int) string {
		note := ""
		if i%3 == 0 {
			note = "<note/>"
		}
		return fmt.Sprintf(`<item id="i%d" group="g%d" see="i%d">word%d</item>%s`+"\n", i, i%(n/10), i*7%n, i, note)
	}) + "</list>\n"
}

func (b *bench) runGrowth() (rows []row) {
	const items, comparedItems = 20_000, 300 // xsltproc is quadratic in several of these
	root := func(body string) string { return `<xsl:template match="/">` + body + `</xsl:template>` }
	loop := func(selection, body string) string {
		return root(`<xsl:for-each select="` + selection + `">` + body + `,</xsl:for-each>`)
	}
	value := func(e string) string { return `<xsl:value-of select="` + e + `"/>` }
	for _, idiom := range []struct{ name, declarations string }{
		{"number", loop("list/item", `<xsl:number/>`)},
		{"number-any", loop("list/item", `<xsl:number level="any" count="item|note"/>`)},
		{"number-multiple", loop("list/item", `<xsl:number level="multiple" count="list|item"/>`)},
		{"preceding-sibling", loop("list/item", value("preceding-sibling::item[1]/@id"))},
		{"preceding-sibling-far", loop("list/item", value("preceding-sibling::unit[1]"))},
		{"count-preceding", loop("list/item", value("count(preceding-sibling::item)")+value("count(preceding::note)"))},
		{"position-in-pattern", `<xsl:template match="item[position() mod 2 = 0]">even</xsl:template>
			<xsl:template match="item[position() = last()]" priority="1">last</xsl:template>`},
		{"key", `<xsl:key name="id" match="item" use="@id"/>` + loop("list/item", value("key('id', @see)"))},
		{"muenchian", `<xsl:key name="group" match="item" use="@group"/>` +
			loop("list/item[generate-id() = generate-id(key('group', @group)[1])]", value("count(key('group', @group))"))},
		{"muenchian-count", `<xsl:key name="group" match="item" use="@group"/>` +
			loop("list/item[count(. | key('group', @group)[1]) = 1]", value("@group"))},
		{"descendants-in-loop", loop("list/item", value("count(//note)")+value("//unit"))},
		{"join-in-loop", loop("list/item", value("//item[@id = current()/@see]"))},
		{"member-in-loop", loop("list/item", value("@see = //item/@id")+value("count(../note)"))},
		{"union", loop("//item | //note | //item/@id", value("count(. | .. | @*)"))},
		{"string-recursion", root(`<xsl:call-template name="split"><xsl:with-param name="text" select="normalize-space(list)"/></xsl:call-template>`) +
			`<xsl:template name="split"><xsl:param name="text"/><xsl:if test="contains($text, ' ')">` + value("substring-before($text, ' ')") + `,
			<xsl:call-template name="split"><xsl:with-param name="text" select="substring-after($text, ' ')"/></xsl:call-template>
			</xsl:if></xsl:template>`},
	} {
		rows = append(rows, row{idiom.name, func(in *inputs) trial {
			sheet := in.file(idiom.name+".xsl", stylesheet(`<xsl:output method="text"/>`+idiom.declarations))
			document := func(n int) string { return in.file(fmt.Sprintf("list-%d.xml", n), list(n)) }
			t := tenfold(items, func(n int) side { return b.xsltcSide("run", sheet, document(n)) })
			t.agreeing = b.transformation(sheet, document(comparedItems)).agreeing
			return t
		}})
	}
	return rows
}

const identity = `<xsl:template match="@*|node()"><xsl:copy><xsl:apply-templates select="@*|node()"/></xsl:copy></xsl:template>`

// checkGrowth has stylesheets that must be proved, each from a DTD to the same.
func (b *bench) checkGrowth() (rows []row) {
	for _, family := range []struct {
		name     string
		size     int
		generate func(n int) (declarations, dtd string)
	}{{"templates", 50, manyTemplates}, {"modes", 100, manyModes}, {"element-types", 200, manyTypes}} {
		rows = append(rows, row{family.name, func(in *inputs) trial {
			return tenfold(family.size, func(n int) side {
				declarations, dtd := family.generate(n)
				name := fmt.Sprint(family.name, "-", n)
				sheet, t := in.file(name+".xsl", stylesheet(declarations)), in.file(name+".dtd", dtd)
				return b.xsltcSide("check", sheet, "--from", t, "--to", t, "--from-root", "doc", "--to-root", "doc")
			})
		}})
	}
	return rows
}

const article = `<!ELEMENT doc (title, section+)> <!ELEMENT section (title, (p | section)*)> <!ELEMENT title (#PCDATA)>
<!ELEMENT p (#PCDATA | em)*> <!ELEMENT em (#PCDATA)> <!ATTLIST p class CDATA #IMPLIED>`

func manyTemplates(n int) (declarations, dtd string) {
	return identity + repeat(n, func(i int) string {
		return fmt.Sprintf(`<xsl:template match="p[@class = 'c%d']"><p class="d%d"><em>%d</em><xsl:apply-templates/></p></xsl:template>`+"\n", i, i, i)
	}), article
}

// manyModes goes on to the next mode in each nested section.
func manyModes(n int) (declarations, dtd string) {
	return `<xsl:template match="doc"><doc><xsl:apply-templates mode="m0"/></doc></xsl:template>` + repeat(n, func(i int) string {
		return fmt.Sprintf(`<xsl:template match="section" mode="m%d"><section><xsl:apply-templates mode="m%d"/></section></xsl:template>
<xsl:template match="title|p" mode="m%[1]d"><xsl:copy><xsl:value-of select="."/></xsl:copy></xsl:template>`+"\n", i, (i+1)%n)
	}), article
}

// manyTypes has a content model of its own for each element, and one that names them all.
func manyTypes(n int) (declarations, dtd string) {
	all := strings.TrimSuffix(repeat(n, func(i int) string { return fmt.Sprintf("e%d|", i) }), "|")
	return identity + `<xsl:template match="note"/>`, "<!ELEMENT doc (" + all + ")+> <!ELEMENT title (#PCDATA)> <!ELEMENT note (#PCDATA)>\n" +
		repeat(n, func(i int) string {
			return fmt.Sprintf("<!ELEMENT e%d (title, note?, (e%d | e%d)*)> <!ATTLIST e%[1]d role CDATA #IMPLIED>\n", i, (i+1)%n, (i+7)%n)
		})
}
