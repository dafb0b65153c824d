<!-- Transformation 7 of the paper: gives the table of contents of toc.xsl alone. Proved. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns="http://www.w3.org/1999/xhtml" xmlns:h="http://www.w3.org/1999/xhtml" exclude-result-prefixes="h">
  <xsl:include href="contents.xsl"/>
  <xsl:output doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN"
      doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>

  <xsl:template match="/h:html">
    <html>
      <head>
        <title><xsl:value-of select="h:head/h:title"/></title>
      </head>
      <body>
        <xsl:apply-templates select="h:body" mode="contents"/>
      </body>
    </html>
  </xsl:template>
</xsl:stylesheet>
