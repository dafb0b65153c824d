package schema

import (
	"maps"
	"slices"

	"github.com/xsltc/xsltc/internal/diag"
)

// Check returns the validity constraints of XML 1.0 that the DTD breaks by itself.
func (d *Declarations) Check() diag.List {
	faults := slices.Clone(d.Faults)
	for _, element := range slices.Sorted(maps.Keys(d.Attributes)) {
		faults = append(faults, d.checkAttributes(element)...)
	}
	for _, e := range d.Unparsed {
		if _, known := d.Notations[e.Notation]; !known {
			faults = append(faults, diag.Errorf(e.Pos, "the entity %s has the undeclared notation %s", e.Name, e.Notation))
		}
	}
	return faults
}

// checkAttributes holds an attribute list against section 3.3.
func (d *Declarations) checkAttributes(element string) (faults diag.List) {
	var seen [Enumeration + 1]bool
	for _, a := range d.Attributes[element] {
		fault := func(problem string) {
			faults = append(faults, diag.Errorf(a.Pos, "the attribute %s of <%s> %s", a.Name, element, problem))
		}
		if seen[a.Type] && (a.Type == ID || a.Type == Notation) {
			fault("is its second of type " + a.Type.String())
		}
		seen[a.Type] = true
		switch {
		case a.HasDefault() && a.Type == ID:
			fault("is an ID, so it must be #IMPLIED or #REQUIRED")
		case a.HasDefault() && !a.hasType(a.Default):
			fault(`has the default "` + a.Default + `", which is not of its type`)
		}
		if a.Type != Notation {
			continue
		}
		if e := d.elements[element]; e != nil && e.Content == Empty {
			fault("is a NOTATION, which an EMPTY element cannot have")
		}
		for _, name := range a.Values {
			if _, known := d.Notations[name]; !known {
				fault("lists the undeclared notation " + name)
			}
		}
	}
	return faults
}
