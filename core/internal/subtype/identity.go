package subtype

import (
	"fmt"
	"slices"

	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/schema"
)

// This file covers the two rules that span a document (XML 1.0 section 3.3.1). IDs stay unique if
// no attribute becomes one. References keep their targets if no attribute becomes a reference, and
// none stops being an ID while some reference stays one.

// everyChange lists the attributes, of the elements that both types have, for which keep holds.
func (c *comparison) everyChange(keep func(change) bool) (changes []change) {
	for _, old := range c.elements {
		if now := c.counterpart(old.Name); now != nil && len(changes) < maxAttempts {
			changes = append(changes, slices.DeleteFunc(c.changesOf(old, now), func(ch change) bool { return ch.now == nil || !keep(ch) })...)
		}
	}
	return changes
}

// meet adds the attempts in which two attributes have the same value, each on its own element or,
// if they can be, on one.
func (c *comparison) meet(d *doubt, a, b change, message string) {
	// A reference with a default may leave no other value free for an ID.
	for _, value := range slices.Concat([]string{a.old.Default, b.old.Default}, c.samples(a), c.samples(b)) {
		if value == "" || !a.old.Accepts(value) || !b.old.Accepts(value) {
			continue
		}
		first, second := a.with(value), b.with(value)
		if a.owner == b.owner && a.name != b.name {
			d.attempts = append(d.attempts, attempt{[]*witness.Node{element(first.Name, first.Attrs[0], second.Attrs[0])}, message})
		}
		d.attempts = append(d.attempts, attempt{[]*witness.Node{first, second}, message}, attempt{[]*witness.Node{second, first}, message})
		return
	}
}

// uniqueness is for an attribute that becomes an ID.
func (c *comparison) uniqueness(ch change) doubt {
	d := ch.doubt(schema.DuplicateID)
	if !isID(ch.now) {
		return d
	}
	message := fmt.Sprintf("%s becomes an ID, and its value can occur twice", ch)
	if ch.now.HasDefault() && ch.mayBeOmitted() {
		d.attempts = []attempt{{[]*witness.Node{ch.without(), ch.without()}, message}}
	}
	if !isID(ch.old) && c.canSpecify(ch.old) {
		c.meet(&d, ch, ch, message)
		for _, other := range c.everyChange(func(other change) bool { return isID(other.now) && other != ch && c.canSpecify(other.old) }) {
			c.meet(&d, ch, other, message)
		}
	}
	d.shows = func(_ string, v schema.Violation) bool { return v.Kind == schema.DuplicateID }
	return d
}

// reference is for an attribute that becomes a reference, or gets a new default as one.
func (c *comparison) reference(ch change) doubt {
	d := ch.doubt(schema.DanglingIDREF)
	if !isReference(ch.now) {
		return d
	}
	if !isReference(ch.old) {
		for _, value := range c.samples(ch) {
			d.attempts = append(d.attempts, attempt{[]*witness.Node{ch.with(value)}, fmt.Sprintf("%s becomes a reference, and can name an ID that no element has", ch)})
		}
	}
	if ch.now.HasDefault() && ch.mayBeOmitted() && (!isReference(ch.old) || ch.old.Default != ch.now.Default) {
		d.attempts = append(d.attempts, attempt{[]*witness.Node{ch.without()}, fmt.Sprintf("%s refers by default to %q, which can be the ID of no element", ch, ch.now.Default)})
	}
	return d
}

// target is for an attribute that stops being an ID.
func (c *comparison) target(ch change) doubt {
	d := ch.doubt(schema.DanglingIDREF)
	if !isID(ch.old) || isID(ch.now) {
		return d
	}
	referrers := c.everyChange(func(other change) bool { return isReference(other.old) && isReference(other.now) })
	for _, r := range referrers {
		c.meet(&d, ch, r, fmt.Sprintf("%s is no longer an ID, but %s can refer to it", ch, r))
	}
	d.shows = func(element string, v schema.Violation) bool {
		return v.Kind == schema.DanglingIDREF && slices.ContainsFunc(referrers, func(r change) bool { return r.owner.Name == element && r.now.Name == v.Attribute })
	}
	return d
}
