<!-- The table of contents of toc.xsl and toc-only.xsl: the items of the lists in the body, and of the
     lists in those. As in the paper, the numbers are Peano numerals that accumulate in tree parameters:
     the third item is "III", and its second subitem "III.II". -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns="http://www.w3.org/1999/xhtml" xmlns:h="http://www.w3.org/1999/xhtml" exclude-result-prefixes="h">

  <xsl:template match="h:body" mode="contents">
    <xsl:if test="h:ul | h:ol">
      <ul class="contents">
        <xsl:apply-templates select="*[self::h:ul or self::h:ol][1]" mode="entries"/>
      </ul>
    </xsl:if>
  </xsl:template>

  <xsl:template match="h:ul | h:ol" mode="entries">
    <xsl:param name="section"/>
    <xsl:param name="before"/>
    <xsl:apply-templates select="h:li[1]" mode="entries">
      <xsl:with-param name="section" select="$section"/>
      <xsl:with-param name="before" select="$before"/>
    </xsl:apply-templates>
    <xsl:apply-templates select="following-sibling::*[self::h:ul or self::h:ol][1]" mode="entries">
      <xsl:with-param name="section" select="$section"/>
      <xsl:with-param name="before">
        <xsl:copy-of select="$before"/>
        <xsl:for-each select="h:li">I</xsl:for-each>
      </xsl:with-param>
    </xsl:apply-templates>
  </xsl:template>

  <xsl:template match="h:li" mode="entries">
    <xsl:param name="section"/>
    <xsl:param name="before"/>
    <xsl:variable name="number"><xsl:copy-of select="$before"/>I</xsl:variable>
    <li>
      <span class="number"><xsl:copy-of select="$section"/><xsl:copy-of select="$number"/></span>
      <xsl:text> </xsl:text>
      <xsl:for-each select="node()[not(self::h:ul or self::h:ol)]/descendant-or-self::text()">
        <xsl:value-of select="."/>
      </xsl:for-each>
      <xsl:if test="../parent::h:body and (h:ul | h:ol)">
        <ul>
          <xsl:apply-templates select="*[self::h:ul or self::h:ol][1]" mode="entries">
            <xsl:with-param name="section"><xsl:copy-of select="$number"/>.</xsl:with-param>
          </xsl:apply-templates>
        </ul>
      </xsl:if>
    </li>
    <xsl:apply-templates select="following-sibling::h:li[1]" mode="entries">
      <xsl:with-param name="section" select="$section"/>
      <xsl:with-param name="before" select="$number"/>
    </xsl:apply-templates>
  </xsl:template>
</xsl:stylesheet>
