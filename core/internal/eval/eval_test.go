package eval_test

import (
	"strings"
	"testing"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

const input = `<!DOCTYPE r [<!ATTLIST a id ID #IMPLIED><!NOTATION n SYSTEM "n"><!ENTITY u SYSTEM "http://h/u" NDATA n>]>` +
	`<r xmlns:p="urn:p" xml:lang="en-GB"><a id="x">1<b>2</b>t</a><!--c--><p:a k="3">4</p:a><?pi d?><a id="y">1</a></r>`

var bindings = []xmltree.Binding{
	{Prefix: "p", URI: "urn:p"}, {Prefix: "xsl", URI: xpath.XSLTNamespace}, {Prefix: "exsl", URI: xpath.CommonNamespace},
	{Prefix: "str", URI: xpath.StringsNamespace}, {Prefix: "math", URI: xpath.MathNamespace}, {Prefix: "set", URI: xpath.SetsNamespace},
}

func parse(source string) (xpath.Expr, error) {
	return xpath.Parse(source, &xpath.Scope{
		Static: func() *xpath.StaticContext { return &xpath.StaticContext{Namespaces: bindings} },
		Namespace: func(prefix string) (string, bool) {
			name, fault := eval.Expand(prefix+":x", bindings, false)
			return name.Space, fault == ""
		},
	})
}

// evaluate shows a node-set as its names or, for the nodes that have none, their values.
func evaluate(t *testing.T, e xpath.Expr) (string, error) {
	t.Helper()
	doc, err := xmlparse.Parse([]byte(input), "in.xml", xmlparse.Options{})
	if err != nil {
		t.Fatal(err)
	}
	options := machine.Options{Steps: 100_000}
	v, err := machine.New(&mtt.Program{}).Evaluate(t.Context(), e, doc, doc.DocumentElement(), options)
	if v.Type() != eval.NodeSet {
		return v.String(), err
	}
	var parts []string
	for _, n := range v.Nodes() {
		if name := n.Name().String(); name != "" && name != "token" {
			parts = append(parts, name)
		} else {
			parts = append(parts, n.String())
		}
	}
	return strings.Join(parts, " "), err
}

// values holds what the tests against xsltproc cannot: the places where it strays, and the extensions.
var values = map[string]string{
	"0.1 + 0.2":                                      "0.30000000000000004",
	"1000000 * 1000000 * 1000000000":                 "1000000000000000000000",
	"1 div 10000000":                                 "0.0000001",
	"concat(-0, 1 div round(-0.2))":                  "0-Infinity",
	"round(0.49999999999999994)":                     "0",
	"concat(number('1e3'), number(' -.5 '))":         "NaN-0.5",
	"concat(number('-'), number('+1'))":              "NaNNaN",
	"substring('é😀b', 2, 1)":                         "😀",
	"substring('abc', -1 div 0, 1 div 0)":            "",
	"a[1]//.":                                        "a 1 b 2 t",
	"p:a/@k/following::node()":                       "4 pi a 1",
	"p:a/@k/preceding::*":                            "a b",
	"p:a | p:a/@k | p:a/namespace::*":                "p:a xml p k",
	"p:a/namespace::p/following::text()":             "4 1",
	"namespace::p/ancestor-or-self::*":               "r",
	"string(namespace::p)":                           "urn:p",
	"generate-id(namespace::p) = generate-id()":      "false",
	"id('y x z')/@id = 'x' and count(id(//@id)) = 2": "true",
	"lang('EN') and not(lang('e'))":                  "true",
	"unparsed-entity-uri('u')":                       "http://h/u",
	"system-property('xsl:version')":                 "1",
	"element-available('xsl:if') and function-available('set:leading') and not(function-available('among'))": "true",

	"exsl:object-type(exsl:node-set(1))":             "node-set",
	"str:tokenize('a,b;;c', ';,')":                   "a b c",
	"str:split('a--b-c', '--')":                      "a b-c",
	"str:replace('1 2 12', //a/text() | a/b, p:a)":   "4  4",
	"str:replace('ab', '', '-')":                     "a-b",
	"str:padding(5, 'éb')":                           "ébébé",
	"str:align('é', '----', 'center')":               "-é--",
	"str:encode-uri('a@é/', true())":                 "a%40%C3%A9%2F",
	"str:decode-uri('%C3%A9%')":                      "é%",
	"str:concat(*)":                                  "12t41",
	"math:max(a/b | p:a)":                            "4",
	"math:min(*)":                                    "NaN",
	"math:lowest(a/b | p:a)":                         "b",
	"math:constant('PI', 4) + math:power(2, -1) * 0": "3.14",
	"set:distinct(//text())":                         "1 2 t 4",
	"set:leading(*, p:a) | set:trailing(*, ..)":      "a",
	"set:difference(*, a)":                           "p:a",
	"set:has-same-node(*, a/b/..)":                   "true",
}

func TestValues(t *testing.T) {
	for source, want := range values {
		e, err := parse(source)
		if err != nil {
			t.Fatal(source, err)
		}
		if got, err := evaluate(t, e); got != want || err != nil {
			t.Errorf("%s: got %q, %v, want %q", source, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		"count(1)":                 "1 is a number, but a node-set is needed",
		"a | 'b'":                  "'b' is a string",
		"p:f()":                    "p:f() of urn:p is not available",
		"math:abs()":               "takes 1 argument, not 0",
		"key('z:k', 1)":            `the prefix of "z:k" is not declared`,
		"format-number(1, '0.0.')": "two decimal separators",
		"str:padding(1 div 0)":     "limit",
	} {
		e, err := parse(source)
		if err != nil {
			t.Fatal(source, err)
		}
		if _, err := evaluate(t, e); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

// FuzzEvaluate holds that no expression panics, and that a node-set is true just when it has a member,
// though the two are found by different code.
func FuzzEvaluate(f *testing.F) {
	for source := range values {
		f.Add(source)
	}
	f.Fuzz(func(t *testing.T, source string) {
		e, err := parse(source)
		if err != nil || strings.Contains(source, "document") || strings.Contains(source, "random") {
			return
		}
		if _, err := evaluate(t, e); err != nil || xpath.TypeOf(e) != xpath.NodeSetType {
			return
		}
		call := func(name string) string {
			result, _ := evaluate(t, &xpath.Call{Name: xmltree.Name{Local: name}, Args: []xpath.Expr{e}})
			return result
		}
		if count, truth := call("count"), call("boolean"); (count == "0") != (truth == "false") {
			t.Errorf("%s has %s members, but is %s", source, count, truth)
		}
	})
}
