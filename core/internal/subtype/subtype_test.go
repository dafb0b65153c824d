package subtype

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

func load(t *testing.T, path string, roots ...string) *xmlparse.Type {
	t.Helper()
	loaded, err := doctype.Load(path, doctype.Options{Roots: roots})
	if err != nil {
		t.Fatal(err)
	}
	return loaded
}

func save(t *testing.T, path, text string) string {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func typesOf(t *testing.T, folder, a, b string) (from, to *xmlparse.Type) {
	return load(t, save(t, filepath.Join(folder, "a.dtd"), a), "r"), load(t, save(t, filepath.Join(folder, "b.dtd"), b))
}

func TestDifferences(t *testing.T) {
	const leaves = `<!ELEMENT a EMPTY><!ELEMENT b EMPTY>`
	model := func(m string) string { return `<!ELEMENT r ` + m + `>` + leaves }
	attrs := func(list string) string { return model("(a*, b*)") + `<!ATTLIST a ` + list + `>` }
	const picture = `<!NOTATION n SYSTEM "n"><!ENTITY pic SYSTEM "p" NDATA n>`
	for _, c := range []struct{ a, b, want string }{
		{model("(a, b)"), model("(a | b)*"), ""},
		{model("(a*)"), model("(a+)"), "error content-model: can be empty"},
		{model("(a, b?)"), model("(a, b)"), "error content-model: can end after <a>"},
		{model("(a | b)*"), model("(a*, b*)"), "error content-model: can have <a> after <b>"},
		{model("(#PCDATA)"), model("(a*)"), "error content-model: can hold text"},
		{model("ANY"), model("(#PCDATA | a | b | r)*"), ""},
		{model("EMPTY"), model("(a*)"), ""},
		{model("(undeclared?)"), model("EMPTY"), "error content-model: can hold white space"},
		{model("(a | c)") + `<!ELEMENT c (c)>`, model("(a)"), ""},
		{model("(a | c)") + `<!ELEMENT c EMPTY>`, model("(a)"), "error undeclared-element: <c>"},
		{model("(a)") + `<!ELEMENT unused EMPTY>`, model("(a)"), ""},
		{attrs(`x CDATA #IMPLIED`), attrs(``), "error undeclared-attribute: x"},
		{attrs(`x CDATA "1"`), attrs(`x CDATA #REQUIRED`), "error missing-attribute: x"},
		{attrs(``), attrs(`x CDATA "1"`), ""},
		{attrs(`x CDATA "1"`), attrs(`x CDATA "2"`), "warning changed-default: becomes"},
		{attrs(`x (p|q) #IMPLIED`), attrs(`x NMTOKEN #IMPLIED`), ""},
		{attrs(`x (p|q) #IMPLIED`), attrs(`x (p) #IMPLIED`), `error attribute-value: x="q"`},
		{attrs(`x NMTOKEN #IMPLIED`), attrs(`x (x|xx|1) #IMPLIED`), `error attribute-value: x="xxx"`},
		{attrs(`x NMTOKENS #IMPLIED`), attrs(`x NMTOKEN #IMPLIED`), "error attribute-value: NMTOKEN"},
		{attrs(`x NMTOKEN #FIXED "p"`), attrs(`x CDATA #FIXED "p"`), `error attribute-value: x="p "`},
		{attrs(`xmlns CDATA #FIXED "urn:a"`), attrs(`xmlns CDATA #FIXED "urn:b"`), "error namespace-declaration: urn:a"},
		{attrs(`x ENTITY #IMPLIED`) + picture, attrs(`x ENTITY #IMPLIED`), `error attribute-value: x="pic"`},
		{attrs(`x ENTITY #IMPLIED`), attrs(`x ENTITIES #IMPLIED`), ""},
		{attrs(`x (p|q) #IMPLIED`), attrs(`x ID #IMPLIED`), "error duplicate-id: becomes an ID"},
		{model("(a)") + `<!ATTLIST a x (p|q) #IMPLIED>`, attrs(`x ID #IMPLIED`), "unproven duplicate-id: cannot rule out"},
		{attrs(`x ID #IMPLIED`), attrs(`x IDREF #IMPLIED`), "error dangling-idref: becomes a reference"},
		{attrs(`x ID #IMPLIED`), attrs(`x CDATA #IMPLIED`), ""},
		{attrs(`x ID #IMPLIED y IDREF #IMPLIED`), attrs(`x CDATA #IMPLIED y IDREFS #IMPLIED`), "error dangling-idref: no longer an ID"},
		{attrs(`y IDREF #REQUIRED`), model("(b*)"), ""},
		{model("EMPTY") + `<!ENTITY co "Co.">`, model("EMPTY"), "warning dropped-entity: &co;"},
	} {
		from, to := typesOf(t, t.TempDir(), c.a, c.b)
		r, err := Check(t.Context(), from, to)
		if err != nil {
			t.Fatal(err)
		}
		head, text, _ := strings.Cut(c.want, ": ")
		if len(r.Findings) != min(len(c.want), 1) || slices.ContainsFunc(r.Findings, func(f *report.Finding) bool {
			return string(f.Severity)+" "+f.Code != head || !strings.Contains(f.Message, text)
		}) {
			t.Errorf("%s\n%s\nwant %q, got\n%s", c.a, c.b, c.want, report.View{Report: r}.Text())
		}
	}
}

func TestAStoppedComparisonProvesNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := Check(ctx, load(t, "xhtml1-strict"), load(t, "xhtml1-transitional")); err != nil || r.Verdict() != report.Unproven {
		t.Errorf("got %v, %v", r, err)
	}
}

func fits(document string, to *xmlparse.Type) bool {
	_, invalid, err := xmlparse.Validate([]byte(document), "sample.xml", xmlparse.Options{Type: to})
	return err == nil && len(invalid) == 0
}

type generator struct{ *rand.Rand }

func (g generator) oneOf(options ...string) string { return options[g.IntN(len(options))] }

// declaration makes the content model, for even i, or else the attribute of one element.
func (g generator) declaration(i int) string {
	name := []string{"r", "a", "b"}[i/2]
	if i%2 == 0 {
		return fmt.Sprintf("<!ELEMENT %s %s>", name, g.oneOf("EMPTY", "ANY", "(#PCDATA)", "(#PCDATA|a)*", "(#PCDATA|a|b)*",
			"(a)", "(a?)", "(a*)", "(b+)", "(a|b)*", "(a|b)", "(a?,b?)", "(a*,b*)", "(a,b)*", "(b,a?)"))
	}
	switch kind := g.oneOf("", "CDATA", "ID", "ID", "IDREF", "IDREFS", "NMTOKEN", "NMTOKENS", "(p)", "(p|q)", "(p|1)"); kind {
	case "":
		return ""
	case "ID":
		return fmt.Sprintf("<!ATTLIST %s x ID %s>", name, g.oneOf("#IMPLIED", "#IMPLIED", "#REQUIRED"))
	default:
		return fmt.Sprintf("<!ATTLIST %s x %s %s>", name, kind, g.oneOf("#IMPLIED", "#IMPLIED", "#REQUIRED", `"p"`, `#FIXED "p"`))
	}
}

// document knows nothing of the types, so it shares no blind spot with the search for witnesses.
func (g generator) document(name string, depth int) string {
	text := "<" + name + g.oneOf("", "", "", ` x="p"`, ` x="p"`, ` x="q"`, ` x="1"`, ` x="p q"`, ` x=" p"`) + ">" + g.oneOf("", "", "", "", "", " ", "t")
	for range g.IntN(depth + 1) {
		text += g.document(g.oneOf("a", "b"), depth-1)
	}
	return text + "</" + name + ">"
}

func TestRandomTypes(t *testing.T) {
	g, folder, verdicts, tried := generator{rand.New(rand.NewPCG(1, 2))}, t.TempDir(), map[report.Verdict]int{}, 0
	for range 600 {
		a := make([]string, 6)
		for i := range a {
			a[i] = g.declaration(i)
		}
		b := slices.Clone(a)
		for range 1 + g.IntN(2) {
			i := g.IntN(len(b))
			b[i] = g.declaration(i)
		}
		from, to := typesOf(t, folder, strings.Join(a, ""), strings.Join(b, ""))
		r, err := Check(t.Context(), from, to)
		for _, f := range findingsOf(r) {
			if f.Severity == diag.Error && (!fits(f.Witness.Document, from) || fits(f.Witness.Document, to)) {
				t.Fatalf("%s\n%s\nfalse witness %s", a, b, f.Witness.Document)
			}
		}
		if err == nil {
			if verdicts[r.Verdict()]++; r.Verdict() == report.Refuted {
				continue
			}
		}
		for range 200 {
			if document := g.document("r", 2); fits(document, from) {
				if tried++; err != nil || r.Verdict() == report.Proved && !fits(document, to) {
					t.Fatalf("%s\n%s\n%v, but for %s", a, b, err, document)
				}
			}
		}
	}
	if t.Log(verdicts, tried); verdicts[report.Proved] < 100 || verdicts[report.Refuted] < 100 || verdicts[report.Unproven] > 20 || tried < 1000 {
		t.Error("the sample is too thin, or too much is unproven")
	}
}

func findingsOf(r *report.Report) []*report.Finding {
	if r == nil {
		return nil
	}
	return r.Findings
}

func TestRealTypesAgainstXmllint(t *testing.T) {
	const xhtml = "/usr/share/xml/w3c-sgml-lib/schema/dtd/REC-xhtml1-20020801/xhtml1-"
	xmllint, folder := testenv.Program(t, "xmllint"), t.TempDir()
	strict, transitional := testenv.File(t, xhtml+"strict.dtd"), testenv.File(t, xhtml+"transitional.dtd")
	music := func(version string) string {
		return testenv.Corpus(t, "real", "musicxml-to31", version, "partwise.dtd")
	}
	forrest := func(version string) string {
		return testenv.Corpus(t, "real", "forrest-doc20to13", "schema", "dtd", "document-"+version+".dtd")
	}
	for _, c := range []struct {
		a, b, root string
		want       report.Verdict
	}{
		{strict, transitional, "html", report.Refuted}, // <pre><big/></pre>
		{transitional, strict, "html", report.Refuted},
		{music("v31"), music("v40"), "score-partwise", report.Proved},
		{music("v40"), music("v31"), "score-partwise", report.Refuted},
		{forrest("v13"), forrest("v20"), "document", report.Refuted},
		{forrest("v20"), forrest("v13"), "document", report.Refuted},
	} {
		r, err := Check(t.Context(), load(t, c.a, c.root), load(t, c.b, c.root))
		if err != nil || r.Verdict() != c.want {
			t.Fatalf("%s in %s: %v, %v", c.a, c.b, r, err)
		}
		for i, f := range r.Findings {
			if f.Severity == diag.Unproven {
				t.Errorf("%s is unproven", f.Error())
			}
			if f.Witness == nil || testing.Short() && i%16 > 0 {
				continue
			}
			for _, dtd := range []string{c.a, c.b} {
				text := regexp.MustCompile(`(PUBLIC "[^"]*"|SYSTEM) "[^"]*"`).ReplaceAllLiteralString(f.Witness.Document, `SYSTEM "`+dtd+`"`)
				out, err := exec.Command(xmllint, "--nonet", "--noout", "--valid", save(t, filepath.Join(folder, "w.xml"), text)).CombinedOutput()
				if (err == nil) != (dtd == c.a) {
					t.Errorf("%s: xmllint says %v of\n%s%s", f.Error(), err, text, out)
				}
			}
		}
	}
}
