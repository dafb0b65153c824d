package subtype

import (
	"fmt"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/text"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/schema"
)

// change is the two declarations of one attribute of one element. One of them may be nil.
type change struct {
	owner    *schema.Element // in the first type
	name     string
	old, now *schema.Attribute
}

func (ch change) String() string { return fmt.Sprintf("%s of <%s>", ch.name, ch.owner.Name) }

func (ch change) with(value string) *witness.Node {
	return element(ch.owner.Name, witness.Attr{Name: ch.name, Value: value})
}

func (ch change) without() *witness.Node {
	n := element(ch.owner.Name)
	n.Absent = []string{ch.name}
	return n
}

func (ch change) mayBeOmitted() bool { return ch.old == nil || ch.old.Presence != schema.Required }

func (ch change) doubt(kind schema.ViolationKind) doubt {
	d := doubt{kind: kind, element: ch.owner.Name, attribute: ch.name, was: ch.owner.Pos}
	if ch.old != nil {
		d.was = ch.old.Pos
	}
	if ch.now != nil {
		d.at = ch.now.Pos
	}
	return d
}

// changesOf pairs the attributes of an element that both types declare.
func (c *comparison) changesOf(old, now *schema.Element) (changes []change) {
	for _, a := range old.Attributes {
		changes = append(changes, change{old, a.Name, a, now.Attribute(c.spelled(a.Name))})
	}
	for _, a := range now.Attributes {
		if !slices.ContainsFunc(changes, func(ch change) bool { return ch.now == a }) {
			changes = append(changes, change{old, a.Name, nil, a})
		}
	}
	return changes
}

// compareAttributes gives each attribute one finding at most.
func (c *comparison) compareAttributes(old, now *schema.Element) {
	for _, ch := range c.changesOf(old, now) {
		var d doubt
		for _, compare := range []func(change) doubt{c.presence, c.values, c.uniqueness, c.reference, c.target} {
			if d = compare(ch); len(d.attempts) > 0 || ch.now == nil {
				break
			}
		}
		if ch.now == nil {
			d.at = now.Pos
		}
		if len(d.attempts) > 0 {
			c.settle(d)
		} else if ch.now != nil {
			c.compareDefaults(ch)
		}
	}
}

func (c *comparison) presence(ch change) (d doubt) {
	switch {
	case ch.now == nil:
		d = ch.doubt(schema.UndeclaredAttribute)
		message := fmt.Sprintf("<%s> can have the attribute %s, which %s does not declare for it", ch.owner.Name, ch.name, c.to.Schema.Name)
		if c.canSpecify(ch.old) {
			d.attempts = []attempt{{[]*witness.Node{element(ch.owner.Name, witness.Attr{Name: ch.name, Free: true})}, message}}
		}
	case ch.now.Presence == schema.Required && ch.mayBeOmitted():
		d = ch.doubt(schema.MissingAttribute)
		d.attempts = []attempt{{[]*witness.Node{ch.without()}, fmt.Sprintf("<%s> can lack the attribute %s, which is required", ch.owner.Name, ch.name)}}
		d.help = "give it a default"
	}
	return d
}

func (c *comparison) canSpecify(a *schema.Attribute) bool {
	return a != nil && (c.hasIDs || !isReference(a))
}

// samples returns values that the first type lets a document write. If the second refuses any such
// value on its own, it refuses one of these: they have every shape, and more members than it can list.
func (c *comparison) samples(ch change) (values []string) {
	a := ch.old
	switch {
	case !c.canSpecify(a):
		return nil
	case a.Presence == schema.Fixed:
		values = []string{a.Default}
	case len(a.Values) > 0:
		values = slices.Clone(a.Values)
	default:
		listed := 1 + len(ch.now.Values)
		if isEntity(ch.now) {
			listed += len(c.to.Schema.UnparsedEntities)
		}
		for variant := range listed + 1 {
			values = append(values, strings.Repeat("x", variant+1))
		}
		for shape := range text.Accepted(a.Type).Shapes() {
			values = append(values, shape.Sample(0))
		}
		if isEntity(a) {
			values = append(values, c.from.Schema.UnparsedEntities...)
		}
	}
	if a.Type != schema.CDATA && ch.now.Type == schema.CDATA { // the second type keeps the spaces
		values = append(values, values[0]+" ")
	}
	return values
}

// accepts reports whether the second type takes a value. It may name an entity of the document's
// own if the first type demanded one that it does not declare itself.
func (c *comparison) accepts(ch change, value string, specified bool) bool {
	return ch.now.Accepts(value) && (!isEntity(ch.now) || !slices.ContainsFunc(strings.Fields(value), func(name string) bool {
		isOwn := specified && isEntity(ch.old) && !slices.Contains(c.from.Schema.UnparsedEntities, name)
		return !isOwn && !slices.Contains(c.to.Schema.UnparsedEntities, name)
	}))
}

func (c *comparison) values(ch change) doubt {
	d := ch.doubt(schema.WrongAttributeValue)
	refuse := func(n *witness.Node, value string) {
		needs := ch.now.Expects()
		if ch.now.Accepts(value) {
			needs = "the name of an unparsed entity"
		}
		d.attempts = append(d.attempts, attempt{[]*witness.Node{n}, fmt.Sprintf("<%s> can have %s=%q, but needs %s", ch.owner.Name, ch.name, value, needs)})
	}
	if old, now := ch.old, ch.now; old != nil && (old.Type != now.Type || len(now.Values) > 0 || now.Presence == schema.Fixed || isEntity(now)) {
		for _, value := range c.samples(ch) {
			if !c.accepts(ch, value, true) {
				refuse(ch.with(value), value)
			}
		}
	}
	if ch.mayBeOmitted() && ch.now.HasDefault() && !c.accepts(ch, ch.now.Default, false) {
		refuse(ch.without(), ch.now.Default)
	}
	return d
}

// compareDefaults warns where a document stays valid, but a parser delivers another value for it.
func (c *comparison) compareDefaults(ch change) {
	if ch.old == nil || !ch.old.HasDefault() || ch.now.HasDefault() && ch.now.Default == ch.old.Default {
		return
	}
	becomes := "is gone"
	if ch.now.HasDefault() {
		becomes = fmt.Sprintf("becomes %q", ch.now.Default)
	}
	d := diag.Warningf(ch.now.Pos, "the default %q for %s %s", ch.old.Default, ch, becomes)
	d.Code, d.Help = "changed-default", "a document that leaves the attribute out changes its meaning"
	if ch.old.Pos.Line > 0 {
		d.Notes = []diag.Note{{Pos: ch.old.Pos, Message: "the first type declares it here"}}
	}
	c.findings = append(c.findings, &report.Finding{Diagnostic: *d, Element: ch.owner.Name, Attribute: ch.name, Cause: ch.name})
}
