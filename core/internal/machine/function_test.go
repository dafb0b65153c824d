package machine_test

import (
	"strings"
	"testing"

	"github.com/xsltc/xsltc/core/internal/machine"
)

func TestDefinedFunctions(t *testing.T) {
	const functions = `<func:function name="f:factorial"><xsl:param name="n" select="3"/><xsl:choose>
		<xsl:when test="$n = 0"><func:result select="1"/></xsl:when>
		<xsl:otherwise><func:result select="$n * f:factorial($n - 1)"/></xsl:otherwise></xsl:choose></func:function>
		<func:function name="f:second"><func:result select="position() = 2"/></func:function>
		<func:function name="f:tree"><xsl:for-each select="r"><func:result><xsl:copy/></func:result></xsl:for-each></func:function>
		<func:function name="f:twice"><func:result/><func:result/></func:function>
		<func:function name="f:writes">x</func:function>
		<func:function name="f:endless"><func:result select="f:endless()"/></func:function>`
	for e, want := range map[string]string{
		"concat(f:factorial(5), f:factorial())": "1206",
		"r/*[f:second()]":                       "<b/>",
		"f:tree()":                              "<r/>",
		"function-available('f:tree')":          "true",
		"f:tree(1)":                             "has 0 parameters",
		"f:twice()":                             "only once",
		"f:writes()":                            "constructs nodes",
		"f:endless()":                           "--maxdepth",
	} {
		source := strings.Replace(stylesheet(functions+atRoot(`<xsl:copy-of select="`+e+`"/>`)), `extension-element-prefixes="`,
			`xmlns:f="urn:f" xmlns:func="http://exslt.org/functions" extension-element-prefixes="func `, 1)
		var options machine.Options
		options.Parse.Limits.Depth = 1000
		got, err := transform(t, source, "<r><a/><b/></r>", options)
		if got != want && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%s: got %q, %v, want %s", e, got, err, want)
		}
	}
}
