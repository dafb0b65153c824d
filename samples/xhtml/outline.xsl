<!-- Transformation 5 of the paper: gives the flat h1 and h2 headings of the body as a list of depth 2.
     Proved. A list is written only where it has an item, and an h2 before any h1 is left out. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns="http://www.w3.org/1999/xhtml" xmlns:h="http://www.w3.org/1999/xhtml" exclude-result-prefixes="h">
  <xsl:output doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN"
      doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>

  <xsl:template match="/h:html">
    <html>
      <head>
        <title><xsl:value-of select="h:head/h:title"/></title>
      </head>
      <body>
        <xsl:if test="h:body/h:h1">
          <ul>
            <xsl:apply-templates select="h:body/h:h1"/>
          </ul>
        </xsl:if>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="h:h1">
    <li>
      <xsl:value-of select="."/>
      <xsl:if test="following-sibling::*[self::h:h1 or self::h:h2][1][self::h:h2]">
        <ul>
          <xsl:call-template name="next-h2"/>
        </ul>
      </xsl:if>
    </li>
  </xsl:template>

  <xsl:template match="h:h2">
    <li><xsl:value-of select="."/></li>
    <xsl:call-template name="next-h2"/>
  </xsl:template>

  <xsl:template name="next-h2">
    <xsl:apply-templates select="following-sibling::*[self::h:h1 or self::h:h2][1][self::h:h2]"/>
  </xsl:template>
</xsl:stylesheet>
