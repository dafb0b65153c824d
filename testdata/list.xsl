<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
  <xsl:output omit-xml-declaration="yes"/>
  <xsl:param name="title">Shopping</xsl:param>
  <xsl:template match="list">
    <ul title="{$title}"><xsl:apply-templates select="item"/></ul>
  </xsl:template>
  <xsl:template match="item">
    <li><xsl:value-of select="."/></li>
  </xsl:template>
  <xsl:template match="itme"/>
</xsl:stylesheet>
