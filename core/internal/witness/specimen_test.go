package witness

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// dump prints all that a stylesheet can see of a tree.
func dump(doc *xmltree.Document) string {
	var text strings.Builder
	for n := range xmltree.NodeID(doc.Len()) {
		value := doc.Value(n)
		fmt.Fprintf(&text, "%d %d %+v %q %v %d %t\n", doc.Parent(n), doc.Kind(n), doc.Name(n), value, doc.Declarations(n),
			doc.ElementByID(value), doc.UnparsedEntityURI(value) != "")
	}
	return text.String()
}

// Every edit must leave a valid document, which is built just as the parser would read it.
func TestEditsKeepSpecimensValid(t *testing.T) {
	const awkwardDTD = `<!ELEMENT r ((a, b)+ | (c, (a | b)?, c))><!ATTLIST r xmlns CDATA #IMPLIED xmlns:p CDATA #FIXED "urn:p" q:v CDATA #IMPLIED>
		<!ELEMENT a ANY><!ATTLIST a id ID #REQUIRED to IDREFS #REQUIRED p:k NMTOKENS "1 2" xml:space (default|preserve) #IMPLIED>
		<!ELEMENT b (p:d | missing)*><!ATTLIST b to IDREF "fixed" pictures ENTITIES #IMPLIED n NOTATION (gif) #IMPLIED>
		<!ELEMENT c (#PCDATA | q:e)*><!ATTLIST c xmlns:q CDATA #REQUIRED xml:id ID #IMPLIED>
		<!ELEMENT p:d EMPTY><!ELEMENT q:e (r?)><!NOTATION gif SYSTEM "gif">`
	stylesheet := `<xsl:strip-space elements="*"/><xsl:key name="k" match="*[@id]" use="@*"/>` + identity +
		`<xsl:template match="*[@* = 'v' or count(*) > 2]/*[2][not(following-sibling::*) and ancestor::*/text() != ' ']">` +
		`<xsl:copy-of select="key('k', .)/.. | id(@*)/preceding-sibling::node() | processing-instruction('i') | comment()[. = 'a--']"/></xsl:template>`
	for root, spec := range map[string]string{"book": bookDTD, "r": awkwardDTD, "html": "xhtml11"} {
		from := loadType(t, spec, root)
		f := fixtureFor(t, stylesheet, from, from, Options{})
		search := f.newSearch(f.everyFault(), effort/50)
		search.run(nil)
		const edits = 600
		settled := 0
		for seed := range uint64(edits) {
			m := f.newMutator(nil, seed, 0)
			if m.coverage = &search.coverage; seed%3 == 0 {
				m.scatter(40)
			} else {
				m.aim(search.visit(pick(m, m.outline.regions)))
			}
			if !m.grammar.settle(m.specimen) {
				continue
			}
			settled++
			text, _ := m.grammar.text(m.specimen)
			doc, invalid, err := xmlparse.Validate([]byte(text), witnessFile, xmlparse.Options{Strip: f.machine().Strip()})
			if err != nil || len(invalid) > 0 {
				t.Fatalf("%v %v in\n%s", err, invalid, text)
			}
			in := m.grammar.build(m.specimen, f.machine().Strip(), false)
			if got, want := dump(in.doc), dump(doc); got != want || len(in.owners) != doc.Len() {
				t.Fatalf("%s was built as\n%swant\n%s", text, got, want)
			}
		}
		if settled < edits*2/3 {
			t.Errorf("<%s>: only %d of %d edits gave a document", root, settled, edits)
		}
	}
}

func TestSamplesHaveTheFaultsOfTheirText(t *testing.T) {
	f := newFixture(t, when("//list", "not(item)"), Options{})
	documents, failing := map[string]bool{}, 0
	for seed := range uint64(200) {
		document, faults := f.Sample(seed)
		if empty := strings.Contains(document, "<list/>"); empty && !slices.Equal(faults, []Fault{f.fault("ul", Content, "")}) {
			t.Fatalf("got %v for %s", faults, document)
		}
		if len(faults) > 0 && !strings.Contains(document, "<list") {
			t.Fatalf("got %v for %s", faults, document)
		}
		documents[document], failing = true, failing+len(faults)
	}
	if len(documents) < 150 || failing == 0 {
		t.Errorf("%d different documents, %d failing", len(documents), failing)
	}
}

// All short lists of children are repaired, and compared with all the valid lists that hold them.
func TestRepairIsTheLightest(t *testing.T) {
	g := newGrammar(loadType(t, `<!ELEMENT r ((a, bb)+ | (c, (a | bb)?, c, a*))><!ELEMENT a EMPTY><!ELEMENT bb EMPTY><!ELEMENT c (a, a)>`, "r"))
	model := g.byName["r"].model
	lists := [][]*node{nil}
	for i := 0; len(lists[i]) < 6; i++ {
		for _, name := range []string{"a", "bb", "c"} {
			lists = append(lists, append(slices.Clone(lists[i]), g.byName[name].minimal()))
		}
	}
	total := func(list []*node) (w weight) {
		for _, n := range list {
			w += n.typ.least
		}
		return w
	}
	holds := func(whole, part []*node) bool {
		for _, n := range whole {
			if len(part) > 0 && part[0].typ == n.typ {
				part = part[1:]
			}
		}
		return len(part) == 0
	}
	for _, given := range those(lists, func(list []*node) bool { return len(list) <= 3 }) {
		least := impossible
		for _, list := range lists {
			if model.accepts(list) && holds(list, given) {
				least = min(least, total(list))
			}
		}
		repaired, ok := model.repair(given, nil)
		if ok != (least < impossible) || ok && (!model.accepts(repaired) || !holds(repaired, given) || total(repaired) != least) {
			t.Errorf("%s became %s, but the least weight is %d", (&node{children: given}).write(nil), (&node{children: repaired}).write(nil), least)
		}
	}
}
