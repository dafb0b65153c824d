package xmlparse

import (
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/limits"
)

func TestValidateSeesWhatTheTreeDoesNot(t *testing.T) {
	const dtd = `<!DOCTYPE a [<!ELEMENT a (b*)><!ELEMENT b EMPTY><!ENTITY e "">`
	for text, want := range map[string]string{
		dtd + `]><a> <b/>&e;</a>`:              "",
		dtd + `]><a><![CDATA[ ]]></a>`:         "<a> holds a CDATA section",
		dtd + `]><a>&#32;</a>`:                 "<a> holds a character reference",
		dtd + `]><a><b>&e;</b></a>`:            "<b> holds an entity reference",
		dtd + `]><b/>`:                         "the root is <b>, but must be <a>",
		dtd + `<!ELEMENT b ANY>]><a/>`:         "<b> is already declared",
		dtd + `<!ATTLIST a i ID "x">]><a/>`:    "must be #IMPLIED or #REQUIRED",
		dtd + `<!ATTLIST a i (x|y) "z">]><a/>`: "not of its type",
		`<a/>`:                                 "has no DTD",
	} {
		_, invalid, err := Validate([]byte(text), "doc.xml", files(t))
		if err != nil || !strings.Contains(invalid.Error(), want) || (want == "") != (len(invalid) == 0) {
			t.Errorf("%s\n got %v, %v\nwant %s", text, invalid, err, want)
		}
	}
	if _, _, err := Validate([]byte(`<!DOCTYPE a SYSTEM "absent.dtd"><a/>`), "doc.xml", files(t)); err == nil {
		t.Error("a document whose DTD cannot be read got an answer")
	}
}

func TestGivenTypeReplacesTheDTD(t *testing.T) {
	options := files(t)
	d, _, err := ParseDTD([]byte(`<!ELEMENT a (b?)><!ELEMENT b (#PCDATA)><!ATTLIST a d CDATA "given"><!ENTITY g "G">`), "a.dtd", options)
	if err != nil {
		t.Fatal(err)
	}
	s, err := d.Compile(limits.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	options.Type = &Type{Schema: s, Declarations: d}
	for text, want := range map[string]string{
		`<?xml version="1.0" standalone="yes"?><a> </a>`:                                                              `a(@d="given" " ")`,
		`<!DOCTYPE x SYSTEM "absent.dtd" [<!ENTITY e "E"><!ATTLIST a d CDATA "own" o CDATA "">]><a><b>&e;&g;</b></a>`: `a(@d="given" b("EG"))`,
	} {
		doc, invalid, err := Validate([]byte(text), "doc.xml", options)
		if err != nil || invalid != nil || outline(doc, 0) != want {
			t.Errorf("%s: got %v, %v; want the valid tree %s", text, invalid, err, want)
		}
	}
}
