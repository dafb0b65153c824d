<!-- Transformation 3 of the paper: copies every a into a new div at the start of the body. Proved.
     The copies drop id, which a proof does not cover but a page must keep unique. -->
<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns="http://www.w3.org/1999/xhtml" xmlns:h="http://www.w3.org/1999/xhtml" exclude-result-prefixes="h">
  <xsl:output doctype-public="-//W3C//DTD XHTML 1.0 Strict//EN"
      doctype-system="http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd"/>

  <xsl:template match="@*|node()">
    <xsl:copy>
      <xsl:apply-templates select="@*|node()"/>
    </xsl:copy>
  </xsl:template>

  <xsl:template match="h:body">
    <xsl:copy>
      <xsl:apply-templates select="@*"/>
      <div class="links">
        <xsl:apply-templates select=".//h:a" mode="again"/>
      </div>
      <xsl:apply-templates/>
    </xsl:copy>
  </xsl:template>

  <xsl:template match="@*|node()" mode="again">
    <xsl:copy>
      <xsl:apply-templates select="@*|node()" mode="again"/>
    </xsl:copy>
  </xsl:template>

  <xsl:template match="@id" mode="again"/>

  <!-- A map needs its id, so it is not repeated. -->
  <xsl:template match="h:map" mode="again"/>
</xsl:stylesheet>
