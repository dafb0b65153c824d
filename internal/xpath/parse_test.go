package xpath_test

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/xpath"
)

func scope() *xpath.Scope {
	return &xpath.Scope{
		Namespace: func(prefix string) (string, bool) { return "urn:u", prefix == "p" || prefix == "q" },
		Variable: func(v *xpath.Variable) error {
			v.Global, v.Slot = v.Name.Local == "g", 2
			return nil
		},
	}
}

var canonical = map[string]string{
	"child::a/attribute::b":               "a/@b",
	"div div div * * mod mod":             "div div div * * mod mod",
	"(1+2)*3 - -4 - (5 - 6)":              "(1 + 2) * 3 - -4 - (5 - 6)",
	"-a|b":                                "-a | b",
	"(/) or //a//b/../.":                  "(/) or //a//b/../.",
	"(a)[1]/b | (a/b)/c":                  "(a)[1]/b | (a/b)/c",
	"q:a/p:*/@xml:lang":                   "Q{urn:u}a/Q{urn:u}*/@Q{http://www.w3.org/XML/1998/namespace}lang",
	`concat("it's", '', $x, $g)`:          `concat("it's", '', $x#2, $g#g2)`,
	"processing-instruction ( 'x' )[.5]":  "processing-instruction('x')[0.5]",
	"namespace::* | text | text() | 1e2":  "namespace::* | text | text() | 100",
	"descendant-or-self::node()/a[b][1.]": "descendant-or-self::node()/a[b][1]",
	"p:unknown(1)":                        "Q{urn:u}unknown(1)",
}

func TestCanonicalForm(t *testing.T) {
	for source, want := range canonical {
		e, err := xpath.Parse(source, scope())
		if err != nil {
			t.Errorf("%s: %v", source, err)
		} else if got := xpath.String(e); got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		"a +":                      "3: expected an expression, but the expression ends",
		"a[1":                      `3: expected "]", but`,
		"'a":                       "0: this string has no closing '",
		"a/z:b":                    `2: the prefix "z" is not declared`,
		"sibling::a":               "0: there is no axis",
		"among(a)":                 "0: there is no function among()",
		"1 + count()":              "4: count() takes 1 argument, not 0",
		"a eq b":                   `2: the operator "eq" needs XPath 2.0`,
		"if (a) then b else c":     `0: the expression "if ... then ... else" needs XPath 2.0`,
		"a/name()":                 "2: name() as a step needs XPath 2.0",
		"upper-case(.)":            "0: upper-case() needs XPath 2.0",
		strings.Repeat("(", 20000): "10000: the nesting of the expression is past the limit",
	} {
		_, err := xpath.Parse(source, scope())
		fault, ok := errors.AsType[*xpath.Error](err)
		if !ok || !strings.HasPrefix(fmt.Sprintf("%d: %s", fault.Offset, fault), want) {
			t.Errorf("%s: got %#v, want %s", source, err, want)
		}
	}
}

func TestForwardsModeDefersErrors(t *testing.T) {
	for source, want := range map[string]string{"a eq b": "fail(", "true() or among(a)": "true() or fail("} {
		e, err := xpath.Parse(source, &xpath.Scope{Forwards: true})
		if err != nil || !strings.HasPrefix(xpath.String(e), want) {
			t.Errorf("%s: got %v, %v", source, e, err)
		}
	}
}

var patterns = map[string]string{
	"/":                 "root() 0.5",
	"a|p:*|node()|@*":   "a 0; Q{urn:u}p:* -0.25; child-node() -0.5; @* -0.5",
	"//a":               "a 0.5",
	"/a//b[@c]":         "b if @c and ancestor::a[parent::root()] 0.5",
	"a[b][2][c]/text()": "text() if parent::a[c and among(a[b][2])] 0.5",
	"id('x')/@node()":   "@* if parent::*[among(id('x'))] 0.5",
	"node()/a[$x]":      "a if among(a[$x]) and parent::child-node() 0.5",
}

func TestPatterns(t *testing.T) {
	for source, want := range patterns {
		list, err := xpath.ParsePattern(source, scope())
		var got []string
		for _, a := range list {
			text := xpath.Printer{}.Test(a.Test)
			if a.Guard != nil {
				text += " if " + xpath.Display(a.Guard)
			}
			got = append(got, fmt.Sprint(text, " ", a.Priority))
		}
		if strings.Join(got, "; ") != want {
			t.Errorf("%s: got %q, %v, want %s", source, got, err, want)
		}
	}
}

func TestTemplates(t *testing.T) {
	for source, want := range map[string]string{
		"{{a}}": "'{a}'", "{a}": "string(a)", "x{'}'}{b}": "concat('x', '}', b)", "a}": "", "{a": "", "{}": "",
	} {
		got := ""
		if e, err := xpath.ParseTemplate(source, nil); err == nil {
			got = xpath.String(e)
		}
		if got != want {
			t.Errorf("%s: got %s, want %s", source, got, want)
		}
	}
}

func TestReads(t *testing.T) {
	for source, want := range map[string]xpath.Reads{
		"a[position() = last()]": xpath.ReadsNode,
		"/a[. = current()]":      xpath.ReadsDocument | xpath.ReadsCurrent,
		"$g/a[$x] = last()":      xpath.ReadsGlobal | xpath.ReadsLocal | xpath.ReadsSize,
		"string()":               xpath.ReadsNode,
		"string(1)":              0,
	} {
		if e, err := xpath.Parse(source, scope()); err != nil || xpath.ReadsOf(e) != want {
			t.Errorf("%s: got %b, %v, want %b", source, xpath.ReadsOf(e), err, want)
		}
	}
}

// FuzzParse holds that no text panics a parser, and that every tree survives its listing.
func FuzzParse(f *testing.F) {
	for _, seeds := range []map[string]string{canonical, patterns} {
		for source, printed := range seeds {
			f.Add(source)
			f.Add(printed)
		}
	}
	f.Fuzz(func(t *testing.T, source string) {
		expr, _ := xpath.Parse(source, scope())
		template, _ := xpath.ParseTemplate(source, scope())
		listed, _, _ := xpath.ParseListing(source, scope())
		trees := []xpath.Expr{expr, template, listed}
		alternatives, _ := xpath.ParsePattern(source, scope())
		for _, a := range alternatives {
			trees = append(trees, a.Guard)
			text := xpath.Printer{}.Test(a.Test)
			if back, end, err := xpath.ParseListedTest(text+" ->", nil); back != a.Test || end != len(text) {
				t.Errorf("%s reads back as %v, %v", text, back, err)
			}
		}
		for _, e := range trees {
			if e == nil {
				continue
			}
			text := xpath.Printer{}.Expr(e)
			back, end, err := xpath.ParseListing(text+" -> x", nil)
			if end != len(text) || !reflect.DeepEqual(e, back) && !strings.Contains(text, "NaN") {
				t.Errorf("%s reads back as %s, %v", text, xpath.Printer{}.Expr(back), err)
			}
		}
	})
}
