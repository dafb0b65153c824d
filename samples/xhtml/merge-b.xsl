<!-- Transformation 4 of the paper: joins adjacent b elements. Proved.
     The first of a run gives the attributes. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns="http://www.w3.org/1999/xhtml" xmlns:h="http://www.w3.org/1999/xhtml" exclude-result-prefixes="h">
  <xsl:output doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN"
      doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>

  <xsl:template match="*">
    <xsl:copy>
      <xsl:copy-of select="@*"/>
      <xsl:apply-templates select="node()[1]"/>
    </xsl:copy>
    <xsl:apply-templates select="following-sibling::node()[1]"/>
  </xsl:template>

  <xsl:template match="text()|comment()|processing-instruction()">
    <xsl:copy/>
    <xsl:apply-templates select="following-sibling::node()[1]"/>
  </xsl:template>

  <xsl:template match="/">
    <xsl:apply-templates select="node()[1]"/>
  </xsl:template>

  <xsl:template match="h:b">
    <xsl:copy>
      <xsl:copy-of select="@*"/>
      <xsl:apply-templates select="." mode="run"/>
    </xsl:copy>
    <xsl:apply-templates select="following-sibling::node()[not(self::h:b)][1]"/>
  </xsl:template>

  <xsl:template match="h:b" mode="run">
    <xsl:apply-templates select="node()[1]"/>
    <xsl:apply-templates select="following-sibling::node()[1][self::h:b]" mode="run"/>
  </xsl:template>
</xsl:stylesheet>
