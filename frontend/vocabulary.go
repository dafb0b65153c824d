package frontend

import (
	"strings"

	"github.com/xsltc/xsltc/internal/xpath"
)

const xsltNamespace = xpath.XSLTNamespace

// words is a list that is separated by single spaces. Being constant, it costs nothing at start-up.
type words string

func (w words) has(word string) bool {
	for each := range strings.SplitSeq(string(w), " ") {
		if each == word {
			return word != ""
		}
	}
	return false
}

func (w words) list() []string { return strings.Fields(string(w)) }

const (
	instructionNames words = "apply-imports apply-templates attribute call-template choose comment copy copy-of " +
		"element fallback for-each if message number processing-instruction text value-of variable"
	declarationNames words = "attribute-set decimal-format import include key namespace-alias output param " +
		"preserve-space strip-space template variable"
	outputAttributes words = "method version encoding omit-xml-declaration standalone doctype-public " +
		"doctype-system cdata-section-elements indent media-type"
)

// attributesOf gives the attributes of an element of XSLT 1.0 (appendix B).
func attributesOf(element string) words {
	switch element {
	case "stylesheet", "transform":
		return "version id extension-element-prefixes exclude-result-prefixes"
	case "import", "include":
		return "href"
	case "strip-space", "preserve-space":
		return "elements"
	case "output":
		return outputAttributes
	case "key":
		return "name match use"
	case "decimal-format":
		return "name decimal-separator grouping-separator infinity minus-sign NaN percent per-mille " +
			"zero-digit digit pattern-separator"
	case "namespace-alias":
		return "stylesheet-prefix result-prefix"
	case "template":
		return "match name priority mode"
	case "attribute-set":
		return "name use-attribute-sets"
	case "variable", "param", "with-param":
		return "name select"
	case "apply-templates":
		return "select mode"
	case "call-template", "processing-instruction":
		return "name"
	case "for-each", "copy-of":
		return "select"
	case "sort":
		return "select lang data-type order case-order"
	case "if", "when":
		return "test"
	case "element":
		return "name namespace use-attribute-sets"
	case "attribute":
		return "name namespace"
	case "copy":
		return "use-attribute-sets"
	case "text":
		return "disable-output-escaping"
	case "value-of":
		return "select disable-output-escaping"
	case "number":
		return "level count from value format lang letter-value grouping-separator grouping-size"
	case "message":
		return "terminate"
	}
	return ""
}

// placeOf says where an element of XSLT 1.0 belongs, or gives "" for any other name.
func placeOf(element string) string {
	switch {
	case element == "param":
		return "at the top level, or first in an xsl:template"
	case element == "sort":
		return "in xsl:apply-templates, or first in an xsl:for-each"
	case element == "with-param":
		return "in xsl:apply-templates or xsl:call-template"
	case element == "when", element == "otherwise":
		return "in xsl:choose"
	case element == "stylesheet", element == "transform":
		return "at the root of a module"
	case instructionNames.has(element):
		return "in a template"
	case declarationNames.has(element):
		return "at the top level"
	}
	return ""
}

// laterElement gives the version of XSLT that brought an element, or "".
func laterElement(name string) string {
	const two words = "analyze-string character-map document for-each-group function import-schema matching-substring " +
		"namespace next-match non-matching-substring output-character perform-sort result-document sequence"
	const three words = "accept accumulator assert break catch context-item evaluate expose fork global-context-item " +
		"iterate map map-entry merge mode next-iteration on-completion on-empty on-non-empty override package " +
		"source-document try use-package where-populated"
	return firstVersion(name, two, three)
}

// laterAttribute gives the version of XSLT that gave an element an attribute, or "".
func laterAttribute(element, name string) string {
	const selecting words = "attribute comment message namespace number processing-instruction"
	if name == "select" && selecting.has(element) {
		return "2.0"
	}
	const two words = "as byte-order-mark collation copy-namespaces default-collation default-validation " +
		"escape-uri-attributes include-content-type inherit-namespaces normalization-form ordinal required " +
		"separator stable tunnel use-character-maps use-when validation xpath-default-namespace"
	return firstVersion(name, two, "default-mode expand-text html-version start-at static visibility")
}

func firstVersion(name string, two, three words) string {
	switch {
	case two.has(name):
		return "2.0"
	case three.has(name):
		return "3.0"
	}
	return ""
}
