<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns="http://www.w3.org/1999/xhtml">
  <xsl:output doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN" doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>
  <xsl:param name="edition">first</xsl:param>
  <xsl:template match="manual">
    <html lang="{@lang}">
      <head><title><xsl:value-of select="title"/></title></head>
      <body><p><xsl:value-of select="$edition"/></p><xsl:apply-templates select="list"/></body>
    </html>
  </xsl:template>
  <xsl:template match="list">
    <ul><xsl:apply-templates select="item"/></ul>
  </xsl:template>
  <xsl:template match="item">
    <li><xsl:value-of select="."/></li>
  </xsl:template>
</xsl:stylesheet>
