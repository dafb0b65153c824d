package manual

import (
	"fmt"
	"strings"
)

// Page is the manual page, in the macros of man(7).
func (p Program) Page() string {
	var out strings.Builder
	escape := strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, `"`, `\(dq`).Replace
	line := func(text string) { out.WriteString(`\&` + escape(strings.Join(strings.Fields(text), " ")) + "\n") }
	terms := func(section Section) {
		for _, term := range section.Terms {
			fmt.Fprintf(&out, ".TP\n\\fB%s\\fR\n", escape(term[0]))
			line(term[1])
		}
	}
	examples := func(list []Example) {
		for _, e := range list {
			out.WriteString(".PP\n")
			line(e.Purpose + ":")
			fmt.Fprintf(&out, ".IP\n\\fB%s\\fR\n", escape(e.Line))
		}
	}

	fmt.Fprintf(&out, ".TH %s 1 \"\" \"%s %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(p.Name), p.Name, escape(p.Version))
	fmt.Fprintf(&out, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n", p.Name, escape(p.Summary))
	for _, c := range p.Commands {
		line(p.synopsis(c))
		out.WriteString(".br\n")
	}
	out.WriteString(".SH DESCRIPTION\n")
	line(p.Description)
	out.WriteString(".SH COMMANDS\n")
	for _, c := range p.Commands {
		fmt.Fprintf(&out, ".SS %s\n", escape(p.Name+" "+c.Name))
		line(c.Description)
		terms(c.flagSection())
		examples(c.Examples)
	}
	for _, section := range p.Sections {
		fmt.Fprintf(&out, ".SH %s\n", strings.ToUpper(section.Title))
		terms(section)
	}
	out.WriteString(".SH SEE ALSO\n.BR xsltproc (1),\n.BR xmllint (1)\n")
	return out.String()
}
