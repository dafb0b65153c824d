package schema

import (
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/xmltree"
)

// String gives the keyword of the type; an enumeration has none and is called "enumeration".
func (t AttributeType) String() string {
	return [...]string{
		"CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION", "enumeration",
	}[t]
}

// Attribute returns the definition of the named attribute, or nil.
func (e *Element) Attribute(name string) *Attribute {
	for _, a := range e.Attributes {
		if a.Name == name {
			return a
		}
	}
	return nil
}

// HasDefault reports whether a parser supplies the attribute where it is absent.
func (a *Attribute) HasDefault() bool { return a.Presence == Defaulted || a.Presence == Fixed }

// Normalize does the step of XML 1.0 section 3.3.3 that depends on the type: outside CDATA, it trims
// spaces and joins runs of them. A tab or line feed in a tree stands for a character reference, and stays.
func (a *Attribute) Normalize(value string) string {
	if a.Type == CDATA {
		return value
	}
	return CollapseSpaces(value)
}

// CollapseSpaces trims the spaces around value and makes each run of them one.
func CollapseSpaces(value string) string {
	value = strings.Trim(value, " ")
	if !strings.Contains(value, "  ") {
		return value
	}
	return strings.Join(strings.FieldsFunc(value, func(r rune) bool { return r == ' ' }), " ")
}

// Accepts reports whether value, once normalised, has the declared type and any fixed value.
// That an ENTITY names an entity, and the rules on IDs, are left to Schema.Validate.
func (a *Attribute) Accepts(value string) bool {
	value = a.Normalize(value)
	return (a.Presence != Fixed || value == a.Default) && a.hasType(value)
}

func (a *Attribute) hasType(value string) bool {
	switch a.Type {
	case ID, IDREF, ENTITY:
		return xmltree.IsName(value)
	case IDREFS, ENTITIES:
		return everyToken(value, xmltree.IsName)
	case NMTOKEN:
		return xmltree.IsNmtoken(value)
	case NMTOKENS:
		return everyToken(value, xmltree.IsNmtoken)
	case Notation, Enumeration:
		return slices.Contains(a.Values, value)
	}
	return true
}

func everyToken(list string, holds func(string) bool) bool {
	for token := range strings.SplitSeq(list, " ") {
		if !holds(token) {
			return false
		}
	}
	return true
}

// Expects says in words which values the attribute accepts, as in "one of (ltr | rtl)".
func (a *Attribute) Expects() string {
	switch {
	case a.Presence == Fixed:
		return `the fixed value "` + a.Default + `"`
	case a.Type == Notation || a.Type == Enumeration:
		return "one of (" + strings.Join(a.Values, " | ") + ")"
	case a.Type == CDATA:
		return "any text"
	case a.Type == NMTOKEN:
		return "a name token (NMTOKEN)"
	case a.Type == NMTOKENS:
		return "name tokens (NMTOKENS)"
	case a.Type == IDREFS || a.Type == ENTITIES:
		return "names (" + a.Type.String() + ")"
	}
	return "a name (" + a.Type.String() + ")"
}
