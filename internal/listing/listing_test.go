package listing_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math/rand/v2"
	"os"
	"regexp"
	"runtime/debug"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/xsltc/xsltc"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/listing"
)

const input = `<r> <a n="1"/> <b n="2">t</b> </r>`

// kept is a file that an earlier xsltc wrote. It must never be written again.
func kept(t testing.TB, version int) []byte {
	text, err := os.ReadFile(fmt.Sprintf("testdata/format-%d.mtt", version))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

// reseal gives edited text a right checksum, so that the rest of the verifier is what meets it.
func reseal(text string) []byte {
	if end := strings.LastIndex(text, "\nend "); end >= 0 {
		text = text[:end+1]
	}
	return fmt.Appendf(nil, "%send %08x\n", text, crc32.ChecksumIEEE([]byte(text)))
}

func load(text []byte) (*xsltc.Stylesheet, error) {
	return xsltc.CompileFS(context.Background(), fstest.MapFS{"p.mtt": {Data: text}}, "p.mtt",
		xsltc.WithLimits(xsltc.Limits{Depth: 200, Memory: 8 << 20}))
}

func TestEveryFormatStillRuns(t *testing.T) {
	const want = `<out xmlns:p="urn:p" title="*it's"><r p:set="1"><a-1 xmlns="urn:1"><!--c--></a-1><?pi 1,50?>t<end/></r>` +
		"ii. i. <code><![CDATA[<\né]]></code>&amp;</out>\n"
	for version := 1; version <= listing.Version; version++ {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			sheet, err := load(bytes.ReplaceAll(kept(t, version), []byte("\n"), []byte(lineEnd)))
			if err != nil {
				t.Fatal(err)
			}
			var out strings.Builder
			if err := sheet.Run(context.Background(), strings.NewReader(input), &out); err != nil || out.String() != want {
				t.Errorf("format %d gives %q, %v", version, out.String(), err)
			}
		}
	}
}

func TestEveryFormReadsBack(t *testing.T) {
	program, err := compile.File("testdata/forms.xsl")
	if err != nil {
		t.Fatal(err)
	}
	requireRoundTrip(t, program)
}

func requireLocated(t *testing.T, text []byte) string {
	t.Helper()
	_, err := listing.Parse(text, "p.mtt", limits.Limits{})
	d, ok := errors.AsType[*diag.Diagnostic](err)
	if !ok || d.Pos.File != "p.mtt" || d.Pos.Line == 0 {
		t.Fatalf("got %v, want an error at a line of:\n%s", err, text)
	}
	return d.Error() + "; " + d.Help
}

func TestEveryCutAndEveryChangedByteIsAnError(t *testing.T) {
	text := kept(t, 1)
	for i := range text {
		requireLocated(t, text[:i])
		changed := bytes.Clone(text)
		changed[i] ^= 1
		requireLocated(t, changed)
	}
}

func TestNewerFormat(t *testing.T) {
	d := requireLocated(t, fmt.Appendf(nil, "xsltc transducer %d\nanything\n", listing.Version+1))
	if !strings.Contains(d, "newer xsltc") {
		t.Errorf("got %v", d)
	}
}

func TestBrokenInvariants(t *testing.T) {
	for lines, want := range map[string]string{
		"other(x0)":                               "6:1: damaged transducer: there is no procedure other",
		"value-of $x":                             "$x is not declared",
		"value-of $x#0":                           "$x is not in scope",
		"value-of $g#g1":                          "$g is not declared",
		"comment -> let $x = 1\nvalue-of $x#0":    "$x is not in scope",
		"let $x = $x#0":                           "$x is not in scope",
		"let $x = 1\nlet $y, slot 0 = 2":          "slot 0 is bound twice",
		"let $x, slot 3 = 1":                      "slot 3 is not among the 1 slots",
		"param $p = 1\nparam $p = 2":              "two parameters $p",
		"param $p = 1\nmain(x1, ...)":             "no parameter can pass",
		"main(x1) {\nwith $p = 1\nwith $p = 1\n}": "two arguments $p",
		"main(x3)":                                "expected one of: x0",
		"on a when position() = 1 {}":             "cannot read the position",
		"choose {}":                               "needs a branch",
		"choose {\notherwise {}\nwhen 1 {}\n}":    "no branch can follow",
		"value-of key('k', .)":                    "needs a context",
		"value-of count()":                        "takes 1 argument",
		"value-of fail(.)":                        "takes a literal",
		"element * {}":                            "expected a name",
		"element a, xmlns 0 {}":                   "a number below 0",
		"attribute xmlns {}":                      "xmlns is no attribute",
		`text "\x00"`:                             "XML does not allow",
		`text "a" @7:1:1`:                         "no position in a listed file",
		"}\ntemplate main(x0) {":                  "two procedures main",
		strings.Repeat("comment -> ", 20_000):     "past the limit",
	} {
		text := "xsltc transducer 1\nfile 0 \"s.xsl\"\nstart main @0:1:1\nglobal $g = 1\ntemplate main(x0) {\n" + lines + "\n}\n"
		if d := requireLocated(t, reseal(text)); !strings.Contains(d, want) {
			t.Errorf("%.60q gives %v, want %q", lines, d, want)
		}
	}
}

const walker = `xsltc transducer 1
file 0 "s"
start w @0:1:1
global $g -> w(x1)
walk w(x0) {
on a when @n -> element a -> w(x1, ...)
on r -> copy -> t(x0)
on node() {
w(attributes)
w(x1)
w(x2, ...)
}
}
template t(x0) {
param $p = .
copy-of $p
t(x1) {
with $p -> copy-of $p
}
each .. -> u
}
mode u(x0) {
on @n, rank 0 0 -> attribute n -> copy-of $g
on text() -> t(x2, ...)
}
`

// exercise requires that whatever the verifier accepts can be written again, run and checked.
func exercise(t testing.TB) func(t *testing.T, text string) (accepted bool) {
	types := fstest.MapFS{"r.dtd": {Data: []byte("<!ELEMENT r (a*)><!ELEMENT a (#PCDATA)><!ATTLIST a n CDATA #IMPLIED>")}}
	r, err := xsltc.LoadType("r.dtd", []string{"r"}, xsltc.WithFS(types))
	if err != nil {
		t.Fatal(err)
	}
	return func(t *testing.T, text string) bool {
		program, err := listing.Parse(reseal(text), "p.mtt", limits.Limits{})
		if err != nil {
			requireLocated(t, reseal(text))
			return false
		}
		defer func() {
			if cause := recover(); cause != nil {
				t.Fatalf("%v, on:\n%s\n%s", cause, text, debug.Stack())
			}
		}()
		listing.Dot(program)
		sheet, err := load(listing.Print(program, "p.mtt"))
		if err != nil {
			t.Fatal(err)
		}
		ctx, cancel := context.WithTimeout(context.Background(), 20*time.Millisecond)
		defer cancel()
		_ = sheet.Run(ctx, strings.NewReader(input), io.Discard) // it may fail, but not panic
		_, _ = sheet.Check(ctx, r, r)
		return true
	}
}

// Changed bytes seldom get past the parser. Moved lines and swapped words often do.
func TestRearrangedListings(t *testing.T) {
	try, random, accepted := exercise(t), rand.New(rand.NewPCG(1, 1)), 0
	kinds := []*regexp.Regexp{
		regexp.MustCompile(`(?m)^.*[^{}]\n`),
		regexp.MustCompile(`\((x[012]|attributes)(, \.\.\.)?\)`),
		regexp.MustCompile(`(?m)^(mode|walk|template|loop|built-in|attribute-set) `),
		regexp.MustCompile(`\$[a-z]+`),
		regexp.MustCompile(`on [^ ,]+`),
	}
	for i := range 400 {
		text := []string{string(kept(t, 1)), walker}[i%2]
		for range 1 + random.IntN(3) {
			places := kinds[random.IntN(len(kinds))].FindAllStringIndex(text, -1)
			to, from := places[random.IntN(len(places))], places[random.IntN(len(places))]
			text = text[:to[0]] + text[from[0]:from[1]] + text[to[1]:]
		}
		if try(t, text) {
			accepted++
		}
	}
	if accepted < 50 {
		t.Errorf("only %d got past the verifier", accepted)
	}
}

func FuzzParse(f *testing.F) {
	f.Add(string(kept(f, 1)))
	f.Add(walker)
	try := exercise(f)
	f.Fuzz(func(t *testing.T, text string) { try(t, text) })
}
