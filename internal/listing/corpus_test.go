package listing_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/xsltc/xsltc"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/listing"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/testenv"
)

func requireRoundTrip(t *testing.T, program *mtt.Program) {
	t.Helper()
	text := listing.Print(program, "p.mtt")
	again, err := listing.Parse(text, "p.mtt", limits.Limits{})
	if err != nil {
		t.Fatal(err)
	}
	if at := difference(reflect.ValueOf(program), reflect.ValueOf(again)); at != "" {
		t.Fatalf("the listing reads back to another program, at %s", at)
	}
}

// difference gives the path to the first place where two values differ. An empty slice equals nil.
// On programs of real size, go-cmp takes minutes.
func difference(a, b reflect.Value) string {
	if a.IsValid() != b.IsValid() || a.IsValid() && a.Type() != b.Type() {
		return ": the types"
	}
	switch a.Kind() {
	case reflect.Invalid:
	case reflect.Pointer, reflect.Interface:
		return difference(a.Elem(), b.Elem())
	case reflect.Struct:
		for i := range a.NumField() {
			if at := difference(a.Field(i), b.Field(i)); at != "" {
				return "." + a.Type().Field(i).Name + at
			}
		}
	case reflect.Slice:
		if a.Len() != b.Len() {
			return ": the lengths"
		}
		for i := range a.Len() {
			if at := difference(a.Index(i), b.Index(i)); at != "" {
				return fmt.Sprintf("[%d]%s", i, at)
			}
		}
	default:
		if !a.Equal(b) && fmt.Sprint(a) != fmt.Sprint(b) { // NaN is not equal to itself
			return fmt.Sprintf(": %v and %v", a, b)
		}
	}
	return ""
}

// eachCase calls test with the paths in the first two columns of each row of a list of the corpus.
func eachCase(t *testing.T, list string, test func(t *testing.T, stylesheet, second string)) {
	path := testenv.Corpus(t, list, "cases.tsv")
	table, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		columns := strings.Split(row, "\t")
		t.Run(list+"/"+columns[0], func(t *testing.T) {
			test(t, filepath.Join(filepath.Dir(path), columns[0]), filepath.Join(filepath.Dir(path), columns[1]))
		})
	}
}

func TestCorpusReadsBack(t *testing.T) {
	for _, list := range []string{"xslt-conformance", "exslt", "verdicts", "real"} {
		eachCase(t, list, func(t *testing.T, stylesheet, _ string) {
			program, err := compile.File(stylesheet)
			if err != nil {
				t.Fatal(err)
			}
			requireRoundTrip(t, program)
		})
	}
}

func TestListingRunsAsItsSource(t *testing.T) {
	corpus, listed := xsltc.WithFolder(testenv.Corpus(t)), filepath.Join(t.TempDir(), "p.mtt")
	for _, list := range []string{"xslt-conformance", "exslt"} {
		eachCase(t, list, func(t *testing.T, stylesheet, input string) {
			document, err := os.ReadFile(input)
			if err != nil {
				t.Fatal(err)
			}
			run := func(path string) string {
				sheet, err := xsltc.Compile(t.Context(), path, corpus, xsltc.WithInputPath(input))
				if err == nil {
					err = os.WriteFile(listed, sheet.Transducer(listed), 0o666)
				}
				if err != nil {
					t.Fatal(err)
				}
				var out strings.Builder
				err = sheet.Run(t.Context(), bytes.NewReader(document), &out)
				return fmt.Sprint(out.String(), err)
			}
			if want, got := run(stylesheet), run(listed); got != want {
				t.Errorf("the listing gives\n%s\nand its source\n%s", got, want)
			}
		})
	}
}
