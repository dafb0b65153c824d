package xhtml_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/testenv"
	"github.com/xsltc/xsltc/internal/xhtml"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// facts lists all that a DTD says, other than where it says it.
func facts(t *testing.T, d *schema.Declarations) []string {
	s, err := d.Compile(limits.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	list := []string{fmt.Sprint(s.Notations, s.UnparsedEntities)}
	for _, e := range s.Elements {
		list = append(list, fmt.Sprintln(e.Name, e.Content, e.Model, e.Automaton))
		for _, a := range e.Attributes {
			list = append(list, fmt.Sprintf("%s/@%s %s %q %d %q", e.Name, a.Name, a.Type, a.Values, a.Presence, a.Default))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(d.Entities)) {
		list = append(list, fmt.Sprintf("&%s; %q", name, d.Entities[name].Text))
	}
	return list
}

func TestBuiltinsEqualTheInstalledDTDs(t *testing.T) {
	for _, b := range xhtml.All() {
		if b.Rules != "" {
			continue
		}
		var loader *resource.Loader
		location := loader.LocateEntity("", b.PublicID, "")
		data, err := loader.Read(location)
		if err != nil {
			testenv.Missing(t, "no catalog has "+b.PublicID+" (Debian: w3c-sgml-lib)")
		}
		installed, _, err := xmlparse.ParseDTD(data, location, xmlparse.Options{})
		if err != nil {
			t.Fatal(err)
		}
		// A slip in XHTML 1.1: a parameter entity that is declared without its percent sign.
		delete(installed.Entities, "XHTML.global.i18n.attrib")
		if diff := cmp.Diff(facts(t, installed), facts(t, b.Declarations())); diff != "" {
			t.Errorf("%s differs from %s; run go generate:\n%s", b.Name, location, diff)
		}
	}
}

func TestHTMLTypesLackOnlyTheNamespace(t *testing.T) {
	for _, b := range xhtml.All() {
		if b.Rules == "" {
			continue
		}
		want := slices.DeleteFunc(facts(t, xhtml.Named(b.Rules).Declarations()), func(fact string) bool {
			return fact == `html/@xmlns CDATA [] 3 "http://www.w3.org/1999/xhtml"`
		})
		if diff := cmp.Diff(want, facts(t, b.Declarations())); diff != "" {
			t.Errorf("%s:\n%s", b.Name, diff)
		}
	}
}

func TestIdentified(t *testing.T) {
	for _, c := range [][3]string{
		{"-//W3C//DTD XHTML 1.0 Strict//EN", "http://www.w3.org/TR/html4/loose.dtd", "xhtml1-strict"},
		{"", "https://www.w3.org/MarkUp/DTD/xhtml11.dtd", "xhtml11"},
		{"-//W3C//DTD HTML 4.0 Transitional//EN", "", "html4-transitional"},
		{"-//W3C//DTD HTML 4.0//EN", "", "html4-strict"},
		{"-//W3C//DTD HTML 3.2//EN", "", ""},
		{"", "", ""},
	} {
		if got := xhtml.Identified(c[0], c[1]); got != xhtml.Named(c[2]) {
			t.Errorf("%q %q is not %q", c[0], c[1], c[2])
		}
	}
}

func BenchmarkDecode(b *testing.B) {
	for b.Loop() {
		(&xhtml.Builtin{Name: "xhtml1-strict"}).Declarations()
	}
}
