package witness

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

const bookDTD = `
<!ELEMENT book (title, (chapter+ | note), index?)>
<!ATTLIST book xml:space (default|preserve) #IMPLIED xml:lang CDATA #IMPLIED>
<!ELEMENT title (#PCDATA)>
<!ELEMENT chapter (title, (para | list | figure | chapter)*)>
<!ATTLIST chapter id ID #IMPLIED rank CDATA #IMPLIED kind (plain|wide) "plain">
<!ELEMENT para (#PCDATA | em | ref | x:mark)*>
<!ATTLIST para role CDATA #IMPLIED label CDATA #IMPLIED xmlns:x CDATA #IMPLIED>
<!ELEMENT em (#PCDATA | em | note)*>
<!ELEMENT ref EMPTY>
<!ATTLIST ref to IDREF #REQUIRED>
<!ELEMENT x:mark EMPTY>
<!ELEMENT list (item*)>
<!ELEMENT item (para+)>
<!ELEMENT figure EMPTY>
<!ATTLIST figure file ENTITY #REQUIRED>
<!ELEMENT note (para)>
<!ATTLIST note format NOTATION (tex) #IMPLIED>
<!NOTATION tex SYSTEM "tex">
<!ELEMENT index (entry, entry?)>
<!ELEMENT entry EMPTY>
<!ATTLIST entry id ID #IMPLIED name CDATA #REQUIRED see IDREFS #IMPLIED>
<!ELEMENT endless (endless)>`

const pageDTD = `
<!ELEMENT page (p | ul | hr)*>
<!ELEMENT p (#PCDATA | b)*>
<!ATTLIST p id ID #IMPLIED for IDREF #IMPLIED align (left|right) #IMPLIED>
<!ELEMENT b (#PCDATA)>
<!ELEMENT ul (li+)>
<!ELEMENT li (#PCDATA)>
<!ELEMENT hr EMPTY>`

// fixture is a lab with the text of its stylesheet, which has one line.
type fixture struct {
	*Lab
	file, source string
}

// page is the root template of a stylesheet that writes body, and leaks no text.
func page(body string) string {
	return `<xsl:template match="/"><page>` + body + `</page></xsl:template><xsl:template match="text()"/>`
}

// on is a stylesheet that writes body for each node of a selection.
func on(selection, body string) string {
	return page(`<xsl:for-each select="` + selection + `">` + body + `</xsl:for-each>`)
}

// when is a stylesheet that writes an empty list for each node of a selection that passes a test.
func when(selection, test string) string {
	return on(selection, `<xsl:if test="`+test+`"><ul/></xsl:if>`)
}

func writeFile(t testing.TB, name, text string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// loadType takes the text of a DTD, or what doctype.Load takes.
func loadType(t testing.TB, spec, root string) *xmlparse.Type {
	t.Helper()
	if strings.Contains(spec, "<!") {
		spec = writeFile(t, root+".dtd", spec)
	}
	loaded, err := doctype.Load(spec, doctype.Options{Roots: []string{root}})
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func newFixture(t testing.TB, templates string, options Options) fixture {
	t.Helper()
	return fixtureFor(t, templates, loadType(t, bookDTD, "book"), loadType(t, pageDTD, "page"), options)
}

func fixtureFor(t testing.TB, templates string, from, to *xmlparse.Type, options Options) fixture {
	t.Helper()
	source := `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" ` +
		`xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">` + templates + `</xsl:stylesheet>`
	file := writeFile(t, "test.xsl", source)
	program, err := compile.File(file)
	if err != nil {
		t.Fatal(err)
	}
	return fixture{New(context.Background(), program, from, to.Schema, options), file, source}
}

// pos returns where the stylesheet first has some text.
func (f fixture) pos(text string) diag.Pos {
	at := strings.Index(f.source, text)
	if at < 0 {
		panic(fmt.Sprintf("the stylesheet has no %q", text))
	}
	return diag.Pos{File: f.file, Line: 1, Col: at + 1}
}

// fault is at the first literal result element of a name.
func (f fixture) fault(element string, rule Rule, attribute string) Fault {
	start := "<" + element
	for _, end := range []string{" ", "/", ">"} {
		if strings.Contains(f.source, start+end) {
			return Fault{f.to, f.pos(start + end), element, rule, attribute}
		}
	}
	panic("the stylesheet has no " + start)
}

// skeletonOf reads a skeleton from XML. An attribute is free if its value is "?", and absent if "!".
func skeletonOf(t testing.TB, text string) *Node {
	t.Helper()
	doc, err := xmlparse.Parse([]byte(`<_ xmlns:x="urn:x">`+text+"</_>"), "skeleton", xmlparse.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var convert func(n xmltree.NodeID) *Node
	convert = func(n xmltree.NodeID) *Node {
		part := &Node{Kind: doc.Kind(n), Name: doc.Name(n).String(), Value: doc.Value(n)}
		for a := doc.FirstAttribute(n); a != xmltree.None; a = doc.NextAttribute(a) {
			if name, value := doc.Name(a).String(), doc.Value(a); value == "!" {
				part.Absent = append(part.Absent, name)
			} else {
				part.Attrs = append(part.Attrs, Attr{name, value, value == "?"})
			}
		}
		for c := doc.FirstChild(n); c != xmltree.None; c = doc.NextSibling(c) {
			part.Children = append(part.Children, convert(c))
		}
		return part
	}
	return &Node{Kind: xmltree.Root, Children: convert(doc.DocumentElement()).Children}
}

func inputOf(e *Evidence) string {
	if e == nil {
		return "none"
	}
	return e.Witness.Input
}
