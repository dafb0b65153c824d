package abstract

import (
	"slices"

	"github.com/xsltc/xsltc/core/internal/ata"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xpath"
)

// This file says when a search by value is sure to find something.

func (f *Frame) isAttributeOf(e xpath.Expr, types ...schema.AttributeType) bool {
	return f.KindOf(e) == NodeSet && !f.Input.Any(f.Nodes(e).Labels, func(l *source.Label) bool {
		return l.Attribute == nil || !slices.Contains(types, l.Attribute.Type)
	})
}

// referenceSought recognises //x[@id = reference], where that is id(reference) spelled out, and
// returns the reference.
func (f *Frame) referenceSought(e *xpath.Path) xpath.Expr {
	if !e.Absolute || len(e.Steps) != 2 || !e.Steps[0].IsBare(xpath.DescendantOrSelf) || e.Steps[1].Axis != xpath.Child ||
		len(e.Steps[1].Predicates) != 1 || f.Label().Foreign {
		return nil
	}
	b, ok := e.Steps[1].Predicates[0].(*xpath.Binary)
	if !ok || b.Op != xpath.Equal {
		return nil
	}
	for _, sides := range [...][2]xpath.Expr{{b.Left, b.Right}, {b.Right, b.Left}} {
		if reference := f.outsidePredicate(sides[1]); reference != nil && f.isAttributeOf(reference, schema.IDREF) && f.indexesEveryID(e.Steps[1].Test, sides[0]) {
			return reference
		}
	}
	return nil
}

// outsidePredicate returns what a variable, or a path from current(), is at the current node. It
// returns nil for any other part of a predicate.
func (f *Frame) outsidePredicate(e xpath.Expr) xpath.Expr {
	switch e := e.(type) {
	case *xpath.Variable:
		if value := f.describe(e).standsFor; value != nil {
			return value
		}
		return e
	case *xpath.Path:
		if call, ok := e.From.(*xpath.Call); ok && call.Is("current") {
			return Extend(f.self, e.Steps...)
		}
	}
	return nil
}

// hasKey is a condition without which id() and key() find nothing.
func (f *Frame) hasKey(c *xpath.Call) ata.Formula {
	if (c.Is("id") || c.Is("key")) && f.KindOf(c.Args[len(c.Args)-1]) == NodeSet {
		return f.condition(c.Args[len(c.Args)-1])
	}
	return ata.True
}

// lookUp is a condition under which id() and key() find something: an IDREF has its target, and a
// node that a key indexes is found under its own value.
func (f *Frame) lookUp(c *xpath.Call) ata.Formula {
	if !c.Is("id") && !c.Is("key") || f.Label().Foreign {
		return ata.False
	}
	value, found := c.Args[len(c.Args)-1], ata.False
	if c.Is("id") {
		if f.isAttributeOf(value, schema.IDREF, schema.IDREFS, schema.ID) {
			return f.condition(value)
		}
		return found
	}
	indexes, known := f.keysOf(c)
	for _, i := range indexes {
		key := f.Program.Keys[i]
		if !known || xpath.ReadsOf(key.Use)&^xpath.ReadsNode != 0 {
			continue
		}
		use := f.Reduce(key.Use)
		for _, m := range key.Match {
			if m.Guard != nil {
				continue
			}
			if f.isAttributeOf(value, schema.IDREF) && f.indexesEveryID(m.Test, use) {
				return f.condition(value)
			}
			if f.intern(value) == use && xpath.TypeOf(use) == xpath.NodeSetType {
				found = f.formulas.Or(found, f.formulas.And(f.Passes(m.Test), f.condition(value)))
			} else if f.intern(value) == use {
				found = f.formulas.Or(found, f.Passes(m.Test))
			}
		}
	}
	return found
}

// indexesEveryID reports whether a key holds each element of the input under its ID.
func (f *Frame) indexesEveryID(test xpath.NodeTest, use xpath.Expr) bool {
	var used []xpath.NodeTest
	xpath.Inspect(use, func(e xpath.Expr) bool {
		if path, ok := e.(*xpath.Path); ok && path.From == nil && !path.Absolute && len(path.Steps) == 1 &&
			path.Steps[0].Axis == xpath.Attribute && len(path.Steps[0].Predicates) == 0 {
			used = append(used, path.Steps[0].Test)
		}
		b, ok := e.(*xpath.Binary)
		return ok && b.Op == xpath.Union
	})
	return !f.Input.Any(f.everything(), func(owner *source.Label) bool {
		return f.Input.Any(owner.Attributes, func(l *source.Label) bool {
			return l.Attribute.Type == schema.ID && (!test.Accepts(owner.Kind, owner.Name) ||
				!slices.ContainsFunc(used, func(t xpath.NodeTest) bool { return t.Accepts(l.Kind, l.Name) }))
		})
	})
}
