// Package subtype decides whether every document that is valid for one DTD is valid for another.
//
// The rules of a DTD are local, so it compares the two declarations of each element that a valid
// document can hold. Each difference is a doubt. It becomes an error with a witness that the one
// type took and the other refused, and stays unproven where the rules on ID and IDREF, which span
// the document, let no witness be built. With no doubt, inclusion is proved.
package subtype

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

type comparison struct {
	ctx      context.Context
	from, to *xmlparse.Type
	*census
	lab      *witness.Lab
	words    map[[2]*schema.Automaton][]word
	findings []*report.Finding
}

// Check compares two types. If ctx ends first, the differences that have no witness yet are unproven.
func Check(ctx context.Context, from, to *xmlparse.Type) (*report.Report, error) {
	started := time.Now()
	c := &comparison{
		ctx: ctx, from: from, to: to, census: takeCensus(from.Schema),
		lab: witness.New(ctx, nil, from, nil, witness.Options{}), words: map[[2]*schema.Automaton][]word{},
	}
	if len(c.elements) == 0 {
		return nil, diag.Errorf(diag.Pos{File: from.Schema.Name}, "no document is valid for this type with the root %s", strings.Join(from.Schema.Roots, " or "))
	}
	c.compareRoots()
	for _, old := range c.elements {
		if now := c.counterpart(old.Name); now == nil {
			c.undeclared(old)
		} else {
			c.compareContent(old, now)
			c.compareAttributes(old, now)
		}
	}
	c.compareEntities()
	slices.SortStableFunc(c.findings, func(a, b *report.Finding) int { return obligation.ComparePositions(a.Pos, b.Pos) })
	r := &report.Report{
		Kind: report.Subtype, From: from.Schema.Name, To: to.Schema.Name, Findings: c.findings,
		Assumes: report.Assumptions{FromRoots: from.Schema.Roots, ToRoots: to.Schema.Roots},
	}
	if from.Schema.HTML && !to.Schema.HTML {
		r.Assumes.Notes = []string{"documents of " + from.Schema.Name + " spell their names in lower case"}
	}
	r.Stats.Time = time.Since(started)
	return r, nil
}

// spelled returns a name as the second type would declare it.
func (c *comparison) spelled(name string) string {
	if c.to.Schema.HTML {
		return strings.ToLower(name)
	}
	return name
}

func (c *comparison) counterpart(element string) *schema.Element {
	return c.to.Schema.ByName[c.spelled(element)]
}

// doubt is a way in which a document of the first type may break a rule of the second.
type doubt struct {
	kind               schema.ViolationKind
	element, attribute string
	at, was            diag.Pos // the declarations in the second type and in the first
	attempts           []attempt
	help               string
	// shows recognises the violation, if that is not one of this kind at this element and attribute.
	shows func(element string, v schema.Violation) bool
}

// attempt is the elements that a witness must hold, and what they would show.
type attempt struct {
	parts   []*witness.Node
	message string
}

func element(name string, attrs ...witness.Attr) *witness.Node {
	return &witness.Node{Kind: xmltree.Element, Name: name, Attrs: attrs}
}

// maxAttempts bounds the search for one witness. The first attempt fails only for the sake of IDs or namespaces.
const maxAttempts = 24

// settle reports a doubt, as an error if one of its attempts gives a witness.
func (c *comparison) settle(d doubt) {
	f := &report.Finding{
		Diagnostic: diag.Diagnostic{Severity: diag.Unproven, Code: d.kind.String(), Pos: d.at, Help: d.help},
		Element:    d.element, Attribute: d.attribute, Cause: d.element,
	}
	if d.kind == schema.UndeclaredElement {
		f.Cause = f.Code
	}
	if d.was.Line > 0 {
		f.Notes = []diag.Note{{Pos: d.was, Message: "the first type declares it here"}}
	}
	c.findings = append(c.findings, f)
	for _, a := range d.attempts[:min(len(d.attempts), maxAttempts)] {
		if c.ctx.Err() != nil {
			break
		}
		if w, kind := c.try(d, a.parts); w != nil {
			f.Severity, f.Code, f.Message, f.Witness = diag.Error, kind.String(), a.message, w
			return
		}
	}
	f.Message = "cannot rule out that " + d.attempts[0].message
	why := "no document was found that shows it and keeps the first type's rules on IDs, IDREFs and namespaces"
	if c.ctx.Err() != nil {
		why = "the comparison was stopped before it had a witness"
	}
	f.Notes = append(f.Notes, diag.Note{Message: why})
}

// try places the first part where it needs the least around it, or else below its nearest root.
func (c *comparison) try(d doubt, parts []*witness.Node) (*report.Witness, schema.ViolationKind) {
	shows := d.shows
	if shows == nil {
		shows = func(element string, v schema.Violation) bool {
			return element == d.element && v.Attribute == c.spelled(d.attribute) && (v.Kind == d.kind || v.Kind == schema.WrongNamespaceDeclaration)
		}
	}
	top := parts[0]
	for parent := c.parents[top.Name]; parent != ""; parent = c.parents[top.Name] {
		top = &witness.Node{Kind: xmltree.Element, Name: parent, Children: []*witness.Node{top}}
	}
	if top != parts[0] {
		if w, kind := c.lab.Misfit(nil, parts, c.to, shows); w != nil {
			return w, kind
		}
	}
	return c.lab.Misfit(top, parts[1:], c.to, shows)
}

func (c *comparison) compareRoots() {
	roots := c.to.Schema.Roots
	for _, e := range c.elements {
		if c.parents[e.Name] == "" && len(roots) > 0 && !slices.Contains(roots, c.spelled(e.Name)) {
			message := fmt.Sprintf("the root can be <%s>, but must be <%s>", e.Name, strings.Join(roots, "> or <"))
			c.settle(doubt{
				kind: schema.WrongRoot, element: e.Name, at: diag.Pos{File: c.to.Schema.Name}, was: e.Pos,
				attempts: []attempt{{[]*witness.Node{element(e.Name)}, message}},
			})
		}
	}
}

func (c *comparison) undeclared(e *schema.Element) {
	message := fmt.Sprintf("a document can hold <%s>, which %s does not declare", e.Name, c.to.Schema.Name)
	c.settle(doubt{
		kind: schema.UndeclaredElement, element: e.Name, at: diag.Pos{File: c.to.Schema.Name}, was: e.Pos,
		attempts: []attempt{{[]*witness.Node{element(e.Name)}, message}},
	})
}

// compareEntities warns of the parsed entities that are gone. A verdict is about documents with
// their references expanded, but one that is kept as text needs them.
func (c *comparison) compareEntities() {
	var gone []string
	for _, name := range slices.Sorted(maps.Keys(c.from.Declarations.Entities)) {
		isPredefined := slices.Contains([]string{"amp", "lt", "gt", "quot", "apos"}, name)
		if !isPredefined && c.from.Declarations.Entities[name].Notation == "" && c.to.Declarations.Entities[name] == nil {
			gone = append(gone, name)
		}
	}
	if len(gone) == 0 {
		return
	}
	message := fmt.Sprintf("%s does not declare the entity &%s;", c.to.Schema.Name, gone[0])
	if len(gone) > 1 {
		message += fmt.Sprintf(" and %d more", len(gone)-1)
	}
	c.findings = append(c.findings, &report.Finding{Diagnostic: diag.Diagnostic{
		Severity: diag.Warning, Code: "dropped-entity", Pos: diag.Pos{File: c.to.Schema.Name}, Message: message,
		Help: "a document that refers to one must declare it, or have it expanded",
	}})
}
