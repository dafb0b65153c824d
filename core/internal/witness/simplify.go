package witness

import (
	"slices"

	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// simplifyValues changes all equal values together, since the fault may need them equal, and then each alone.
func (s *shrinker) simplifyValues() {
	for i := 0; i < len(s.values()); i++ {
		values := s.values()
		old := values[i].get()
		first := slices.IndexFunc(values, func(v slot) bool { return v.get() == old }) == i
		shared := !first || slices.ContainsFunc(values[i+1:], func(v slot) bool { return v.get() == old })
		change := func(value string, everywhere bool) bool {
			return valueWeight(value) < valueWeight(old) && s.try(func(c *specimen) bool {
				for j, v := range c.values() {
					if (j == i || everywhere && v.get() == old) && !v.put(value) {
						return false
					}
				}
				return true
			})
		}
		if slices.ContainsFunc(simpler(old), func(value string) bool {
			return first && change(value, true) || shared && change(value, false)
		}) {
			i--
		}
	}
}

func simpler(value string) []string {
	if value == "x" {
		return nil
	}
	values := []string{"x", "1", "", " ", "a", "a b"}
	if runes := []rune(value); len(runes) > 3 {
		values = append(values, string(runes[:len(runes)/2]), string(runes[len(runes)/2:]))
	}
	return values
}

// slot is a place that holds a value.
type slot struct {
	value     *string
	attribute *schema.Attribute // or nil
	kind      xmltree.Kind
}

func (v slot) get() string { return *v.value }

func (v slot) put(value string) bool {
	switch {
	case v.attribute != nil:
		if !admits(v.attribute, value) {
			return false
		}
		value = v.attribute.Normalize(value)
	case v.kind == xmltree.Text && value == "", v.kind == xmltree.Element && (value == "" || !xmltree.IsSpace(value)):
		return false
	}
	*v.value = value
	return true
}

// values lists the slots of s. White space between elements has the kind Element, and a parameter Root.
func (s *specimen) values() (slots []slot) {
	for _, n := range s.nodes {
		if n.kind == xmltree.Text && !n.parent.typ.holdsText() {
			slots = append(slots, slot{value: &n.value, kind: xmltree.Element})
		} else if n.typ == nil {
			slots = append(slots, slot{value: &n.value, kind: n.kind})
		}
		for i := range n.attrs {
			slots = append(slots, slot{value: &n.attrs[i].value, attribute: n.attrs[i].Attribute})
		}
	}
	for i := range s.params {
		slots = append(slots, slot{value: &s.params[i].value})
	}
	return slots
}
