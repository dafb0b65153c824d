package machine_test

import (
	"slices"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/core/internal/arbitrary"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Lowering turns a selection into a walk, unless it comes through a variable.
func TestWalksSelectWhatTheEvaluatorDoes(t *testing.T) {
	const visit = `<xsl:value-of select="concat(generate-id(), ' ')"/>`
	loader, err := resource.New(resource.Config{FS: fstest.MapFS{"t.dtd": {Data: []byte(
		`<!ELEMENT r (a|b|c|p:d)*> <!ATTLIST r xmlns:p CDATA #REQUIRED> <!ELEMENT p:d (a|p:d)*> <!ATTLIST p:d p:q CDATA #IMPLIED>
		<!ELEMENT a (#PCDATA|a|b|c)*> <!ATTLIST a k (x|y) #IMPLIED s CDATA #IMPLIED>
		<!ELEMENT b (a|b|c|p:d)+> <!ATTLIST b k (x|y) #IMPLIED t NMTOKEN #IMPLIED> <!ELEMENT c (#PCDATA)>`)}}})
	if err != nil {
		t.Fatal(err)
	}
	from, err := doctype.Load("t.dtd", doctype.Options{Parse: xmlparse.Options{Loader: loader}, Roots: []string{arbitrary.Root}})
	if err != nil {
		t.Fatal(err)
	}
	telling := 0
	for seed := range uint64(1500) {
		random := arbitrary.New(seed, false)
		selection := random.Selection(2)
		both := `<xsl:variable name="v" select="` + selection + `"/>|<xsl:for-each select="` + selection + `">` + visit +
			`</xsl:for-each>=<xsl:for-each select="$v">` + visit + `</xsl:for-each>`
		source := stylesheet(`<xsl:template match="/" xmlns:p="urn:p"><xsl:if test="1">` + both +
			`</xsl:if><xsl:for-each select="(/ | //node() | //@*)[position()]">` + both + `</xsl:for-each></xsl:template>`)
		program, err := compile.FS(fstest.MapFS{"t.xsl": {Data: []byte(source)}}, "t.xsl")
		if err != nil {
			t.Fatal(err)
		}
		isWalk, m := slices.ContainsFunc(program.Procs, func(p *mtt.Proc) bool { return p.Origin == mtt.Walk }), machine.New(program)
		for range 6 {
			input := random.Document(from.Schema)
			doc, err := xmlparse.Parse([]byte(input), "in.xml", xmlparse.Options{})
			if err != nil {
				t.Fatal(err)
			}
			var out strings.Builder
			if err := m.Run(t.Context(), doc, &out, machine.Options{}); err != nil {
				t.Fatal(err)
			}
			for pair := range strings.SplitSeq(strings.TrimSuffix(out.String(), "\n"), "|") {
				walked, evaluated, _ := strings.Cut(pair, "=")
				if walked != evaluated {
					t.Fatalf("%s on %s: the walk visits %q, and the evaluator %q", selection, input, walked, evaluated)
				}
				if isWalk && walked != "" {
					telling++
				}
			}
		}
	}
	if telling < 1000 {
		t.Errorf("only %d walks selected anything", telling)
	}
}
