package witness

import (
	"context"
	"maps"
	"runtime"
	"slices"
	"testing"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
)

// effort is ample for the stylesheets of these tests.
const effort = 5_000_000

// everyFault wants every rule broken at every instruction that constructs elements.
func (l *Lab) everyFault() []Target {
	targets := []Target{{Fault: Fault{Type: l.to, Rule: Root}}}
	for pos, statements := range l.outline().places {
		switch statements[0].Instruction.(type) {
		case *mtt.Element, *mtt.Copy, *mtt.CopyOf:
			for _, rule := range []Rule{Undeclared, Content, Attribute, Namespace} {
				targets = append(targets, Target{Fault: Fault{l.to, pos, Any, rule, Any}})
			}
		}
	}
	return targets
}

func TestExploreSolvesGuards(t *testing.T) {
	const key = `<xsl:key name="k" match="entry" use="@name"/>`
	for _, stylesheet := range []string{
		when("//para", "@role = 'warning' and @label = 'very'"),
		when("//para", "@role = @label and string-length(@role) > 20"),
		when("//title", "starts-with(., '19') and string-length(.) = 4"),
		when("//title", "contains(., 'one') and contains(., 'two')"),
		when("//para", "substring-after(@role, 'size:') = 'big'"),
		when("//para", "concat('a-', @role) = 'a-side'"),
		when("//chapter", "@rank > 1000 and @rank &lt; 1002"),
		when("//chapter", "@rank + 7 = 49 and @kind = 'wide'"),
		when("//list", "count(item) = 11"),
		when("//item", "position() = 9"),
		when("//para", "count(ancestor::chapter) > 6"),
		when("//note", "ancestor::item and parent::em/parent::em"),
		when("//list", "preceding-sibling::para/em and following-sibling::chapter/list"),
		when("//ref", "id(@to)/self::entry[@name = 'far']"),
		when("//*", "name() = 'entry' and @see"),
		when("//para", "lang('gsw')"),
		when("//para", "processing-instruction('layout')[contains(., 'float')]"),
		key + when("//para", "key('k', @role)/@see"),
		on("//para", `<xsl:variable name="v"><xsl:choose><xsl:when test="em"><xsl:value-of select="@role"/></xsl:when>`+
			`<xsl:otherwise>none</xsl:otherwise></xsl:choose></xsl:variable><xsl:if test="$v = 'rare'"><ul/></xsl:if>`),
		on("//para", `<xsl:call-template name="t"><xsl:with-param name="p" select="../@rank"/></xsl:call-template>`) +
			`<xsl:template name="t"><xsl:param name="p"/><xsl:if test="$p = 'top'"><xsl:if test="em/em = 'deep'"><ul/></xsl:if></xsl:if></xsl:template>`,
		page(`<xsl:apply-templates/>`) + `<xsl:template match="item[3]/para[@role = 'r']/em"><ul/></xsl:template>`,
	} {
		f := newFixture(t, stylesheet, Options{})
		fault := f.fault("ul", Content, "")
		if e := f.Explore([]Target{{Fault: fault}}, effort)[fault]; e == nil || len(e.Witness.Input) > 320 {
			t.Errorf("%s: got %s", stylesheet, inputOf(e))
		}
	}
}

func TestExploreReturnsOnlyTargets(t *testing.T) {
	f := newFixture(t, on("//para", `<p id="{@label}" align="{@role}"><hr/></p><ul><li/></ul>`), Options{})
	id, align := f.fault("p", Attribute, "id"), f.fault("p", Attribute, "align")
	for _, c := range []struct{ want, found []Fault }{
		{[]Fault{id, f.fault("ul", Content, "")}, []Fault{id}},
		{[]Fault{f.fault("p", Attribute, Any)}, []Fault{align, id}},
	} {
		var targets []Target
		for _, fault := range c.want {
			targets = append(targets, Target{Fault: fault})
		}
		if got := slices.SortedFunc(maps.Keys(f.Explore(targets, effort)), compareFaults); !slices.Equal(got, c.found) {
			t.Errorf("got %v, want %v", got, c.found)
		}
	}
}

func TestExploreFollowsHints(t *testing.T) {
	// The solver cannot see through the fragment, and the effort is for a round or two.
	f := newFixture(t, page(`<xsl:variable name="copy"><xsl:copy-of select="/"/></xsl:variable>`+
		`<xsl:for-each select="exsl:node-set($copy)//item/para/em/note/para/em[../@label]"><ul/></xsl:for-each>`), Options{})
	fault := f.fault("ul", Content, "")
	path := []string{"book", "chapter", "list", "item", "para", "em", "note", "para"}
	hinted := Target{Fault: fault, Paths: [][]string{path}, Needs: []string{"em", "@label"}}
	if f.Explore([]Target{hinted}, effort/100)[fault] == nil || f.Explore([]Target{{Fault: fault}}, effort/100)[fault] != nil {
		t.Error("the hints made no difference")
	}
}

func TestExploreKeepsToItsEffort(t *testing.T) {
	f := fixtureFor(t, identity, loadType(t, "xhtml1-strict", "html"), loadType(t, "xhtml1-strict", "html"), Options{})
	spent := func(effort steps) steps {
		s := f.newSearch(f.everyFault(), effort)
		s.run(nil)
		return s.spent
	}
	if got := spent(100_000); got < 100_000 || got > 250_000 {
		t.Errorf("spent %d of 100000", got)
	}
	if got := spent(1 << 40); got > effort {
		t.Errorf("spent %d with no progress", got)
	}
}

func TestResultsDependOnTheArgumentsAlone(t *testing.T) {
	f := fixtureFor(t, identity, loadType(t, "xhtml1-transitional", "html"), loadType(t, "xhtml1-strict", "html"), Options{})
	explore := func(lab *Lab, cores int) map[Fault]string {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		documents := map[Fault]string{}
		for fault, e := range lab.Explore(lab.everyFault(), effort/10) {
			documents[fault] = e.Witness.Document
		}
		return documents
	}
	first := explore(f.Lab, 1)
	if len(first) < 30 {
		t.Fatalf("only %d faults", len(first))
	}
	if !maps.Equal(first, explore(f.Lab, 3)) || !maps.Equal(first, explore(New(context.Background(), f.program, f.from, f.to, Options{}), 8)) {
		t.Error("the witnesses differ")
	}
}

func instructionsOf(found map[Fault]*Evidence) int {
	places := map[diag.Pos]bool{}
	for fault := range found {
		places[fault.Pos] = true
	}
	return len(places)
}

func BenchmarkExploreInVain(b *testing.B) {
	f := newFixture(b, on("//list[item]", `<ul><xsl:for-each select="item"><li/></xsl:for-each></ul>`), Options{})
	for b.Loop() {
		f.Explore([]Target{{Fault: f.fault("ul", Content, "")}}, effort)
	}
}
