<!-- cookbook.xsl, repaired: the list of tips is written only where there is a tip. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns="http://www.w3.org/1999/xhtml">
  <xsl:output indent="yes" doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN"
      doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>

  <xsl:template match="/cookbook">
    <html>
      <head><title><xsl:value-of select="title"/></title></head>
      <body>
        <h1><xsl:value-of select="title"/></h1>
        <xsl:apply-templates select="recipe"/>
      </body>
    </html>
  </xsl:template>

  <xsl:template match="recipe">
    <h2><xsl:value-of select="title"/>, for <xsl:value-of select="@serves"/></h2>
    <ul><xsl:apply-templates select="ingredient"/></ul>
    <ol><xsl:apply-templates select="step"/></ol>
    <xsl:if test="tip">
      <ul class="tips"><xsl:apply-templates select="tip"/></ul>
    </xsl:if>
  </xsl:template>

  <xsl:template match="ingredient|step|tip">
    <li><xsl:value-of select="."/></li>
  </xsl:template>
</xsl:stylesheet>
