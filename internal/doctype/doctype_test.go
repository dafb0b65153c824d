package doctype

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// describe loads a type from a small folder, and prints its name, roots and warnings, or the error.
func describe(t *testing.T, options Options, load func(Options) (*xmlparse.Type, error)) string {
	folder := fstest.MapFS{}
	for name, text := range map[string]string{
		"one.dtd":     "<?xml version='1.0' encoding='UTF-8'?><!-- <a> --><!ELEMENT book (part|book)*><!ELEMENT part ANY>",
		"two.dtd":     "<!ELEMENT a EMPTY><!ELEMENT b EMPTY>",
		"cycle.dtd":   "<!ELEMENT a (b?)><!ELEMENT b (a)>",
		"twice.dtd":   "<!ELEMENT a EMPTY><!ELEMENT a ANY>",
		"half.dtd":    "<!ELEMENT a EMPTY><!ENTITY % m SYSTEM 'absent.mod'>%m;",
		"d/doc.xml":   "<!-- c --><!DOCTYPE b SYSTEM '../two.dtd' [<!ELEMENT c EMPTY>]><b/>",
		"bare.xml":    "<b/>",
		"catalog.xml": `<catalog xmlns="urn:oasis:names:tc:entity:xmlns:xml:catalog"><public publicId="-//X//Two//EN" uri="two.dtd"/></catalog>`,
	} {
		folder[name] = &fstest.MapFile{Data: []byte(text)}
	}
	loader, err := resource.New(resource.Config{FS: folder, Catalogs: []string{"catalog.xml"}})
	if err != nil {
		t.Fatal(err)
	}
	var warnings diag.List
	options.Parse = xmlparse.Options{Loader: loader, Warn: func(d *diag.Diagnostic) { warnings = append(warnings, d) }}
	loaded, err := load(options)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprintf("%s %v %d%v", loaded.Schema.Name, loaded.Schema.Roots, len(loaded.Schema.Elements), warnings)
}

func TestLoad(t *testing.T) {
	guess := Options{GuessRoot: true}
	for _, c := range []struct {
		spec    string
		options Options
		want    string
	}{
		{"xhtml1-strict", guess, "xhtml1-strict [html] 77"},
		{"html4-strict", Options{Roots: []string{"DIV", "div", "p"}}, "html4-strict [div p] 77"},
		{"-//W3C//DTD XHTML 1.1//EN", guess, "xhtml11 [html] 83"},
		{"-//X//Two//EN", Options{}, "two.dtd [] 2"},
		{"d/doc.xml", guess, "d/doc.xml [b] 3"},
		{"one.dtd", guess, "one.dtd [book] 2one.dtd: taking <book> as the root"},
		{"twice.dtd", Options{}, "twice.dtd [] 1twice.dtd:1:19: <a> is already declared"},
		{"two.dtd", guess, "two.dtd: cannot guess the root; pass --from-root with one of a, b"},
		{"cycle.dtd", guess, "cycle.dtd: cannot guess the root, since every element can occur inside another"},
		{"one.dtd", Options{Roots: []string{"bok"}}, "one.dtd: the root <bok> is not declared; did you mean book?"},
		{"half.dtd", Options{}, "half.dtd:1:52: the DTD module %m; is not available"},
		{"bare.xml", Options{}, "bare.xml:1:1: this document has no DOCTYPE"},
		{"xhtml-strict", Options{}, `the type "xhtml-strict" is no file, no built-in type and no public identifier that a catalog lists; did you mean xhtml1-strict?`},
		{"-//X//Three//EN", Options{}, `the type "-//X//Three//EN" is no file`},
	} {
		got := describe(t, c.options, func(o Options) (*xmlparse.Type, error) { return Load(c.spec, o) })
		if !strings.HasPrefix(got, c.want) {
			t.Errorf("%s\n got %s\nwant %s", c.spec, got, c.want)
		}
	}
}

func TestForOutput(t *testing.T) {
	for _, c := range [][3]string{
		{"-//W3C//DTD XHTML 1.0 Frameset//EN", "absent.dtd", "xhtml1-frameset [html]"},
		{"-//W3C//DTD HTML 4.01 Transitional//EN", "", "html4-transitional [html]"},
		{"", "../one.dtd", "one.dtd []"},
		{"-//X//Two//EN", "http://example.invalid/two.dtd", "two.dtd []"},
		{"", "about:legacy-compat", `the output's doctype "about:legacy-compat" is not built in`},
		{"", "absent.dtd", `the output's doctype "absent.dtd" is not built in`},
	} {
		got := describe(t, Options{}, func(o Options) (*xmlparse.Type, error) { return ForOutput(c[0], c[1], "d/sheet.xsl", o) })
		if !strings.HasPrefix(got, c[2]) {
			t.Errorf("%q %q\n got %s\nwant %s", c[0], c[1], got, c[2])
		}
	}
}

func TestRealTypesAcceptTheirSamples(t *testing.T) {
	t.Chdir(testenv.Corpus(t, "real"))
	list, err := os.ReadFile("cases.tsv")
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(list)), "\n")[1:] {
		column := strings.Split(row+"\t\t\t", "\t")
		if _, err := Load(column[3], Options{Roots: []string{column[4]}}); err != nil {
			t.Error(err)
		}
		from, err := Load(column[1], Options{Roots: []string{column[2]}})
		if err != nil {
			t.Fatal(err)
		}
		for name := range strings.FieldsSeq(column[6] + " " + column[7]) {
			data, err := os.ReadFile(filepath.FromSlash(name))
			if err != nil {
				t.Fatal(err)
			}
			if _, invalid, err := xmlparse.Validate(data, name, xmlparse.Options{Type: from}); err != nil || invalid != nil {
				t.Errorf("%s: %v %v", name, err, invalid)
			}
		}
	}
}
