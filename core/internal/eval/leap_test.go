package eval_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

func randomForest(random *rand.Rand, width int) string {
	var text strings.Builder
	for range width {
		name := []string{"a", "a", "a", "b", "b", "p:a", "c"}[random.IntN(7)]
		fmt.Fprintf(&text, `<%s a="">%s</%[1]s>%[3]s`, name, randomForest(random, width/20*random.IntN(2)), []string{"", "t"}[random.IntN(2)])
	}
	return text.String()
}

// The document is wide enough, and the axes are taken often enough, for lists to be made.
func TestListsGiveWhatWalksGive(t *testing.T) {
	source := `<a xmlns:p="urn:p"><b>` + randomForest(rand.New(rand.NewPCG(1, 2)), 60) + `</b></a>`
	doc, err := xmlparse.Parse([]byte(source), "in.xml", xmlparse.Options{})
	if err != nil {
		t.Fatal(err)
	}
	m := machine.New(&mtt.Program{})
	text := func(source string) string {
		e, err := parse(source)
		if err != nil {
			t.Fatal(err)
		}
		v, err := m.Evaluate(t.Context(), e, doc, 0, machine.Options{})
		if err != nil {
			t.Fatal(err)
		}
		return v.String()
	}
	const origins = "(//node() | //@* | //c/namespace::p)"
	for _, axis := range []string{"preceding-sibling", "following-sibling", "preceding", "following", "descendant", "../child"} {
		for _, test := range []string{"a", "b", "p:*", "node()"} {
			plain := axis + "::" + test
			// Every node passes the test node() and is listed, so only the predicate chooses.
			filtered := axis + "::node()[self::" + test + "]"
			for _, agreement := range []string{
				"count(%s) = count(%s)",
				"generate-id(%s[12]) = generate-id(%s[12])",
				"generate-id(%s[last()]) = generate-id(%s[last()])",
			} {
				if e := fmt.Sprintf("count("+origins+"[not("+agreement+")])", plain, filtered); text(e) != "0" {
					t.Errorf("%s is %s", e, text(e))
				}
			}
		}
	}
	// XPath 1.0 section 2.2: these axes partition the document.
	for _, partition := range []string{
		"count(ancestor-or-self::a) + count(descendant::a) + count(preceding::a) + count(following::a) = count(//a)",
		"count(ancestor-or-self::node()) + count(descendant::node()) + count(preceding::node()[true()]) + count(following::node()) = count(//node()) + 1",
		"count(preceding-sibling::node()) + 1 + count(following-sibling::node()) = count(../node())",
	} {
		if faults := text("count(//node()[not(" + partition + ")])"); faults != "0" {
			t.Errorf("%s fails at %s nodes", partition, faults)
		}
	}
}
