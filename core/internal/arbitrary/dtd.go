package arbitrary

import (
	"fmt"
	"strings"
)

// Root is the root element of every DTD of this package.
const Root = "r"

// probes are output elements whose rules each show one thing about what they are given. The
// elements "yes" and "no" are not declared, so they show that an instruction is reached.
const probes = `<!ELEMENT any ANY> <!ELEMENT none EMPTY> <!ELEMENT i EMPTY> <!ELEMENT j EMPTY>
<!ELEMENT one (i)> <!ELEMENT opt (i?)> <!ELEMENT some (i|j)+> <!ELEMENT few (i?,(i|j)?)>
<!ELEMENT even (i,i)*> <!ELEMENT ij (i*,j*)> <!ELEMENT ji (j,i*)?> <!ELEMENT words (#PCDATA)>
<!ELEMENT v EMPTY> <!ELEMENT needs ANY> <!ATTLIST needs k (x|y) #REQUIRED s CDATA #IMPLIED>
<!ATTLIST v k (x|y|1) #IMPLIED t NMTOKEN #IMPLIED ts NMTOKENS #IMPLIED id ID #IMPLIED refs IDREFS #IMPLIED s CDATA #FIXED "x">
`

// Types returns an input DTD and an output DTD, which often extends the first.
func (s *Source) Types() (from, to string) {
	from = s.DTD()
	if s.OneIn(2) {
		return from, s.DTD() + probes
	}
	return from, from + probes
}

// DTD returns declarations, one to a line. There may be no finite document for them.
func (s *Source) DTD() string {
	var b strings.Builder
	for _, name := range append([]string{Root}, s.elementNames()...) {
		fmt.Fprintf(&b, "<!ELEMENT %s %s>\n", name, s.content(name == Root))
		for _, definition := range s.attributes(name) {
			fmt.Fprintf(&b, "<!ATTLIST %s %s>\n", name, definition)
		}
	}
	return b.String()
}

func (s *Source) content(isRoot bool) string {
	switch n := s.IntN(10); {
	case isRoot && n > 0, n > 5:
		return "(" + s.particle(2) + ")"
	case n < 2:
		return "(#PCDATA|" + s.pick("a", "b", "a|b", "b|c", strings.Join(s.elementNames(), "|")) + ")*"
	case n < 4:
		return "EMPTY"
	}
	return s.pick("(#PCDATA)", "(#PCDATA)", "ANY")
}

func (s *Source) particle(depth int) string {
	repeat := s.pick("", "", "?", "*", "*", "+")
	if depth == 0 || s.OneIn(4) {
		return s.elementName() + repeat
	}
	return "(" + s.particle(depth-1) + s.pick(",", "|") + s.particle(depth-1) + ")" + repeat
}

func (s *Source) attributes(element string) (definitions []string) {
	add := func(odds int, definition string) {
		if s.OneIn(odds) {
			definitions = append(definitions, definition)
		}
	}
	presence := func(value string) string {
		return s.pick("#IMPLIED", "#IMPLIED", "#IMPLIED", "#REQUIRED", `"`+value+`"`, `#FIXED "`+value+`"`)
	}
	add(2, "k "+s.pick("(x|y)", "(x|y)", "(x|1|a)")+" "+presence("x"))
	add(3, "t "+s.word("NMTOKEN NMTOKEN NMTOKENS")+" "+presence("1"))
	add(2, "s CDATA "+presence(s.value()))
	add(8, "xml:space "+s.pick("(default|preserve) #IMPLIED", `(preserve) #FIXED "preserve"`, `(default|preserve) "default"`))
	if s.Wide {
		add(20, "xml:space CDATA #IMPLIED")
		add(3, "id ID "+s.word("#IMPLIED #REQUIRED"))
		add(4, "ref "+s.word("IDREF IDREF IDREFS")+" #IMPLIED")
	}
	if s.namespaces {
		binding := func() string {
			return s.pick(`CDATA #FIXED "urn:p"`, `CDATA #FIXED "urn:p"`, `CDATA #FIXED "urn:q"`, `CDATA "urn:p"`, "CDATA #IMPLIED", "CDATA #REQUIRED")
		}
		if element == Root {
			add(1, "xmlns:p "+binding())
		} else {
			add(3, "xmlns:p "+binding())
		}
		add(6, "xmlns "+binding())
		add(3, "p:q CDATA "+s.word("#IMPLIED #IMPLIED #REQUIRED"))
	}
	return definitions
}
