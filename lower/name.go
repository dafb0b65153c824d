package lower

import (
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/internal/syntax"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// maxPatternInName keeps a listing readable where a pattern has dozens of alternatives.
const maxPatternInName = 40

// uniqueName numbers the second and later uses of a name. No name that it is given ends in "#" and digits.
func (l *lowering) uniqueName(name string) string {
	l.names[name]++
	if n := l.names[name]; n > 1 {
		return name + "#" + strconv.Itoa(n)
	}
	return name
}

// inMode gives "apply" for the default mode, and "apply.toc" for the mode toc.
func inMode(name string, mode xmltree.Name) string {
	if mode.Local == "" {
		return name
	}
	return name + "." + mode.Local
}

// templateName is the template's own name, or else its pattern in outline, as in "match[ul/li]".
func templateName(t *syntax.Template) string {
	if t.Name.Local != "" {
		return t.Name.String()
	}
	return inMode("match["+outline(t.Pattern)+"]", t.Mode)
}

// outline drops a pattern's white space, its predicates and whatever it has in parentheses.
func outline(pattern string) string {
	var kept []rune
	var quote rune
	depth := 0
	for _, r := range pattern {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case r == '[' || r == '(':
			depth++
		case r == ']' || r == ')':
			depth--
		case depth == 0 && !strings.ContainsRune(" \t\r\n", r):
			kept = append(kept, r)
		}
	}
	if len(kept) > maxPatternInName {
		return string(kept[:maxPatternInName]) + "..."
	}
	return string(kept)
}

// loopName names an xsl:for-each after the template or global that holds it.
func loopName(owner string) string {
	return owner + "/for-each"
}
