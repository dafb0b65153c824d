package lint

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file finds the elements whose text the built-in rules copy to the output by accident. It is
// no accident where the element is selected by its name, or stands in running text.

type leak struct {
	probe
	label ata.Label
	pos   diag.Pos // of the selection that it comes through
}

type leakKey struct {
	mode  *procedure
	label ata.Label
}

type leakFinder struct {
	*linter
	seen  map[leakKey]bool
	leaks []*leak
}

func (l *linter) leaks() {
	finder := &leakFinder{linter: l, seen: map[leakKey]bool{}}
	for _, p := range l.procs {
		for _, s := range p.sites {
			if mode := l.procs[s.target]; l.isOwn(p) && l.mayLeak(mode) {
				finder.descend(mode, s.labels, s.swept, p.context, s.pos)
			}
		}
	}
	if start := l.procs[l.program.Start]; l.mayLeak(start) {
		finder.descend(start, l.input.SetOf(l.input.Root), 0, 0, l.program.Pos)
	}
	probes := make([]*probe, len(finder.leaks))
	for i, k := range finder.leaks {
		probes[i] = &k.probe
	}
	l.show(probes, byWriting)
	shown := slices.DeleteFunc(finder.leaks, func(k *leak) bool { return k.found == nil })
	for len(shown) > 0 {
		first, labels := shown[0], source.Set(0)
		shown = slices.DeleteFunc(shown, func(k *leak) bool {
			if k.pos == first.pos {
				labels = l.input.Union(labels, l.input.SetOf(k.label))
			}
			return k.pos == first.pos
		})
		f := l.warn("leaked-text", first.pos, "", l.names(labels, "and")+" can fall to the built-in rule, which copies the bare text to the output")
		first.found.Output = l.outputOf(first.found.Document)
		f.Witness, f.Help = first.found, `add a rule; an empty one, as in <xsl:template match="`+l.input.Label(first.label).Name.Local+`"/>, drops the element`
	}
}

// outputOf runs the program itself, with no probe. It returns "" if that does not finish.
func (l *linter) outputOf(document string) string {
	parse := xmlparse.Options{Loader: l.subject.Options.Loader}
	options := machine.Options{Params: l.subject.Options.Params, Parse: parse, StableFiles: true, Steps: shortSearch}
	parse.Type = l.subject.From
	doc, err := xmlparse.Parse([]byte(document), "witness.xml", parse)
	if err != nil {
		return ""
	}
	result, err := machine.New(l.program).Build(l.ctx, doc, options)
	if err != nil {
		return ""
	}
	output, _, _ := serialize.Plain(result.Doc, xmltree.None)
	return output
}

// mayLeak reports whether a mode leaves text to the built-in rule, and is not there just to collect it.
func (l *linter) mayLeak(mode *procedure) bool {
	rules := mode.candidates[l.input.Text]
	if !isWhole(mode) || len(rules) == 0 || mode.Rules[rules[0]].Rank != nil {
		return false
	}
	return slices.ContainsFunc(mode.Rules, func(r mtt.Rule) bool { return r.Rank != nil && r.Test.Kinds.Has(xmltree.Element) }) ||
		modeName(mode) == "" && l.program.Output.Method != "text"
}

func (f *leakFinder) descend(mode *procedure, labels, swept, context source.Set, pos diag.Pos) {
	for _, id := range f.input.Members(labels) {
		x, rules := f.input.Label(id), mode.candidates[id]
		if x.Foreign || x.Kind != xmltree.Element && x.Kind != xmltree.Root || len(rules) == 0 || f.seen[leakKey{mode, id}] || f.input.Has(f.meant, id) {
			continue
		}
		last := rules[len(rules)-1]
		switch {
		case mode.Rules[last].Rank != nil, !f.isTaken(&mode.Rules[last], id):
		case !holdsText(x):
			f.seen[leakKey{mode, id}] = true
			f.descend(mode, x.Children, x.Children, f.input.SetOf(id), pos)
		case f.input.Has(swept, id):
			for _, parent := range f.input.Members(x.Parents) {
				if p := f.input.Label(parent); p.Element != nil && !holdsText(p) && f.input.Has(context, parent) {
					f.seen[leakKey{mode, id}] = true
					chain := append(f.chainTo(f.input.SetOf(parent)), x.Name.String())
					f.leaks = append(f.leaks, &leak{probe{mode: mode, before: last, match: withText(x, p), chain: chain}, id, pos})
					break
				}
			}
		}
	}
}

func holdsText(l *source.Label) bool {
	return l.Element != nil && (l.Element.Content == schema.Mixed || l.Element.Content == schema.Any)
}

// withText is the pattern parent/element[text()[normalize-space()]].
func withText(element, parent *source.Label) xpath.Match {
	test := func(l *source.Label) xpath.NodeTest {
		return xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Element), HasSpace: true, Name: l.Name}
	}
	text := xpath.Step{Axis: xpath.Child, Test: xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Text)}, Predicates: []xpath.Expr{xpath.CallOf("normalize-space")}}
	return xpath.Match{Test: test(element), Guard: xpath.Conjoin(xpath.PathOf(xpath.Step{Axis: xpath.Parent, Test: test(parent)}), xpath.PathOf(text))}
}
