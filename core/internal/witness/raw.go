package witness

import (
	"errors"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// reparse returns the tree that a reader gets from a result with raw text (XSLT 1.0 section 16.4).
// If that is ill-formed it returns nil and says why.
func reparse(tree *machine.Tree) (*machine.Tree, schema.Violation) {
	text, _, _ := serialize.Plain(tree.Doc, 0)
	doc, err := xmlparse.Parse([]byte(maskEntities(withoutDoctype(text))), "output", xmlparse.Options{})
	if err != nil {
		problem := schema.Violation{Kind: schema.WrongRoot, Child: xmltree.None, Message: "the output is not well-formed"}
		if d := (*diag.Diagnostic)(nil); errors.As(err, &d) {
			problem.Message += ": " + d.Message
		}
		for n := range xmltree.NodeID(tree.Doc.Len()) {
			if tree.Doc.HasRaw(n) && (problem.Child == xmltree.None || strings.Contains(tree.Doc.Value(n), "<")) {
				problem.Child = n
			}
		}
		return nil, problem
	}
	return &machine.Tree{Doc: doc, Origins: mapOrigins(tree, doc), Output: tree.Output}, schema.Violation{}
}

// withoutDoctype cuts a DOCTYPE that stands before the root. The output type takes its place, and
// nothing that it names is read.
func withoutDoctype(text string) string {
	start := strings.Index(text, "<!DOCTYPE")
	if start < 0 || len(tagNames(text[:start])) > 0 {
		return text
	}
	depth := 0
	for at := start; at < len(text); at++ {
		skipTo := func(end string) { at += 1 + max(0, strings.Index(text[at+1:], end)) + len(end) - 1 }
		switch c := text[at]; {
		case strings.HasPrefix(text[at:], "<!--"):
			skipTo("-->")
		case c == '"' || c == '\'':
			skipTo(string(c))
		case c == '<':
			depth++
		case c == '>':
			if depth--; depth == 0 {
				return text[:start] + text[at+1:]
			}
		}
	}
	return text
}

// tagNames returns the name of whatever looks like a start tag.
func tagNames(text string) (names []string) {
	for _, tag := range strings.Split(text, "<")[1:] {
		if end := strings.IndexFunc(tag+">", func(r rune) bool { return !xmltree.IsNameChar(r) }); end > 0 {
			names = append(names, tag[:end])
		}
	}
	return names
}

// maskEntities puts one character for each reference such as &nbsp;, which the output's DTD may declare.
func maskEntities(text string) string {
	parts := strings.Split(text, "&")
	for i, part := range parts[1:] {
		name, rest, closed := strings.Cut(part, ";")
		if closed && xmltree.IsName(name) && !slices.Contains([]string{"amp", "lt", "gt", "quot", "apos"}, name) {
			parts[i+1] = "#xFFFD;" + rest
		}
	}
	return strings.Join(parts, "&")
}

// startTag is a start tag that serialising a node writes.
type startTag struct {
	name string
	node xmltree.NodeID // an element, or raw text
}

func startTags(doc *xmltree.Document) (tags []startTag) {
	for n := range xmltree.NodeID(doc.Len()) {
		if doc.Kind(n) == xmltree.Element {
			tags = append(tags, startTag{doc.Name(n).String(), n})
		} else if doc.HasRaw(n) {
			for _, name := range tagNames(doc.Value(n)) {
				tags = append(tags, startTag{name, n})
			}
		}
	}
	return tags
}

// mapOrigins pairs the parsed elements with the tags that were written, in order and by name; a tag
// that raw text has put in a comment is passed over. Other nodes are their parent's.
func mapOrigins(tree *machine.Tree, parsed *xmltree.Document) []machine.Origin {
	tags := startTags(tree.Doc)
	origins := make([]machine.Origin, parsed.Len())
	for n := xmltree.NodeID(1); int(n) < parsed.Len(); n++ {
		origins[n] = origins[parsed.Parent(n)]
		if parsed.Kind(n) != xmltree.Element {
			continue
		}
		name := parsed.Name(n).String()
		if at := slices.IndexFunc(tags, func(t startTag) bool { return t.name == name }); at >= 0 {
			origins[n], tags = tree.Origins[tags[at].node], tags[at+1:]
		}
	}
	return origins
}
