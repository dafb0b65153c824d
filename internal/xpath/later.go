package xpath

import (
	"slices"
	"strings"
)

// This file recognises XPath 2.0 and later, only to say so. It is consulted where the text cannot
// be XPath 1.0.

func laterError(offset int, construct string) *Error {
	return &Error{Offset: offset, Later: true, Message: construct + " needs XPath 2.0 or later (XSLT 2.0), and this is XSLT 1.0"}
}

func (p *parser) rejectLaterExpression() {
	t := p.token
	if t.kind != nameToken || p.listing {
		return
	}
	switch t.text {
	case "for", "some", "every", "let":
		if p.peek().is("$") {
			panic(laterError(t.start, `the expression "`+t.text+` $x ..."`))
		}
	case "if":
		if p.peek().is("(") {
			panic(laterError(t.start, `the expression "if ... then ... else"`))
		}
	}
}

// laterOperator describes a token that only a later version has, or returns nothing.
func laterOperator(t token) string {
	if t.kind == literalToken {
		return ""
	}
	switch t.text {
	case "eq", "ne", "lt", "le", "gt", "ge", "is", "to", "idiv", "union", "intersect", "except",
		"instance", "treat", "cast", "castable", "||", "<<", ">>", "=>", "!":
		return `the operator "` + t.text + `"`
	case "(:":
		return "a comment (: :)"
	}
	return ""
}

func isLaterFunction(name string) bool {
	const names = `abs analyze-string attribute avg base-uri codepoint-equal codepoints-to-string collection compare
		current-date current-dateTime current-group current-grouping-key current-time data dateTime deep-equal
		distinct-values doc doc-available document-node document-uri element empty encode-for-uri ends-with error
		escape-html-uri exactly-one exists filter fold-left fold-right for-each format-date format-dateTime
		format-integer format-time head idref in-scope-prefixes index-of insert-before iri-to-uri json-to-xml
		local-name-from-QName lower-case matches max min namespace-uri-for-prefix namespace-uri-from-QName nilled
		node-name normalize-unicode one-or-more parse-json parse-xml path QName regex-group remove replace
		resolve-QName resolve-uri reverse root round-half-to-even schema-attribute schema-element serialize sort
		static-base-uri string-join string-to-codepoints subsequence tail tokenize trace type-available unordered
		unparsed-entity-public-id unparsed-text unparsed-text-available unparsed-text-lines upper-case zero-or-one`
	return slices.Contains(strings.Fields(names), name) || strings.Contains(name, "-from-date") ||
		strings.HasSuffix(name, "-from-time") || strings.HasSuffix(name, "-from-duration")
}
