<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:p="urn:p"
    xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">
  <xsl:output omit-xml-declaration="yes" cdata-section-elements="code"/>
  <xsl:strip-space elements="* p:*"/>
  <xsl:preserve-space elements="code"/>
  <xsl:key name="by-n" match="a | b[@n]" use="@n"/>
  <xsl:decimal-format name="comma" decimal-separator="," grouping-separator="."/>
  <xsl:param name="title" select="concat($p:mark, &quot;it's&quot;)"/>
  <xsl:variable name="p:mark"><xsl:variable name="m">*</xsl:variable><xsl:value-of select="$m"/></xsl:variable>
  <xsl:attribute-set name="common"><xsl:attribute name="p:set">1</xsl:attribute></xsl:attribute-set>
  <xsl:template match="/">
    <out title="{$title}">
      <xsl:apply-templates><xsl:with-param name="rest"><end/></xsl:with-param></xsl:apply-templates>
      <xsl:for-each select="//*[@n]">
        <xsl:sort select="@n" data-type="number" order="descending"/>
        <xsl:number level="any" count="a | b" from="r" format="i. "/>
      </xsl:for-each>
      <xsl:call-template name="element"/>
    </out>
  </xsl:template>
  <xsl:template match="r">
    <xsl:param name="rest"><xsl:variable name="none"/><xsl:value-of select="$none"/></xsl:param>
    <xsl:copy use-attribute-sets="common"><xsl:apply-templates/><xsl:copy-of select="$rest"/></xsl:copy>
  </xsl:template>
  <xsl:template match="r/a[1]" priority="2">
    <xsl:element name="{name()}-{@n}" namespace="urn:{@n}"><xsl:comment>c</xsl:comment></xsl:element>
    <xsl:processing-instruction name="pi"><xsl:value-of select="format-number(1.5, '0,00', 'comma')"/></xsl:processing-instruction>
  </xsl:template>
  <xsl:template name="element">
    <xsl:choose>
      <xsl:when test="key('by-n', 9)"><xsl:message terminate="yes">nine</xsl:message></xsl:when>
      <xsl:when test="//never"><exsl:document href="x.txt" method="text">x</exsl:document><exsl:other/></xsl:when>
      <xsl:otherwise><code>&lt;&#10;é</code><xsl:text disable-output-escaping="yes">&amp;amp;</xsl:text></xsl:otherwise>
    </xsl:choose>
  </xsl:template>
</xsl:stylesheet>
