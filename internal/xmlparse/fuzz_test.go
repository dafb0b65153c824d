package xmlparse

import (
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/xmltree"
)

var fuzzLimits = limits.Limits{EntityBytes: 1 << 16, Nesting: 50}

func FuzzDocument(f *testing.F) {
	for _, c := range append(wellFormed, illFormed...) {
		f.Add([]byte(c.text))
	}
	f.Add([]byte(`<!DOCTYPE a SYSTEM "d" [<!ENTITY e SYSTEM "e">]><a` + xi + `>&e;<xi:include href="e" xpointer="element(/1)"><xi:fallback/></xi:include></a>`))
	f.Add([]byte("\xff\xfe<\x00a\x00/\x00>\x00"))
	f.Fuzz(func(t *testing.T, data []byte) {
		options := files(t, "d", "<!ELEMENT a (b|c)*><!ATTLIST b i ID #IMPLIED r IDREFS 'x'>", "e", "<b i='x'> </b>")
		options.Limits, options.XInclude = fuzzLimits, true
		doc, _, err := Validate(data, "doc.xml", options)
		if err != nil {
			return
		}
		for n := range xmltree.NodeID(doc.Len()) {
			value := doc.Value(n)
			if !utf8.ValidString(value) || doc.IsPlain(n) && strings.ContainsAny(value, "<>&\r") || doc.Pos(n).Line < 1 {
				t.Fatalf("node %d at %s has the value %q", n, doc.Pos(n), value)
			}
		}
		options.Strip = func(xmltree.Name) bool { return true }
		early, err := Parse(data, "doc.xml", options)
		if err == nil && outline(early, 0) != outline(doc.Strip(options.Strip), 0) {
			t.Fatal("stripping while parsing differs from stripping afterwards")
		}
	})
}

func FuzzDTD(f *testing.F) {
	f.Add([]byte(`<!ELEMENT a ((b,c)|(b,d))+><!ELEMENT b (#PCDATA|a)*><!ELEMENT c ANY><!ELEMENT d EMPTY>`))
	f.Add([]byte(`<!ENTITY % n "a|b"><!ENTITY % on "INCLUDE"><![%on;[<!ELEMENT a (%n;)?><![IGNORE[<![ ]]>]]>]]>`))
	f.Add([]byte(`<?xml encoding="UTF-8"?><!ENTITY % m SYSTEM "m">%m;<!ENTITY e "%m;&#60;&f;"><!--c--><?p?>`))
	f.Add([]byte(`<!NOTATION n PUBLIC "p"><!ENTITY u SYSTEM "u" NDATA n><!ATTLIST a b NOTATION (n) #FIXED "n" c (x|y) #REQUIRED>`))
	f.Add([]byte(`<!ENTITY % o "(a"><!ENTITY % c ")>"><!ELEMENT a %o;,b%c;<!ENTITY % i "IGNORE["><![%i; ]]>`))
	f.Add([]byte(`<!DOCTYPE a [<!ELEMENT a EMPTY>]><a/>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		options := files(t, "m", "<!ELEMENT m EMPTY>")
		options.Limits = fuzzLimits
		d, _, err := ParseDTD(data, "a.dtd", options)
		if err != nil {
			return
		}
		for _, fault := range d.Check() {
			if fault.Pos.Line == 0 {
				t.Fatalf("%s has no place", fault)
			}
		}
		s, err := d.Compile(fuzzLimits)
		if err != nil {
			if !limits.Is(err) {
				t.Fatal(err)
			}
			return
		}
		for _, e := range s.Elements {
			for _, state := range e.Automaton.States {
				if !state.Final && len(state.Edges) == 0 {
					t.Fatalf("%s has a dead state", e.Model)
				}
			}
		}
	})
}
