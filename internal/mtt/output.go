package mtt

// OutputAttributes lists the attributes of xsl:output that have one value.
func OutputAttributes() []string {
	return []string{
		"method", "version", "encoding", "media-type", "doctype-public", "doctype-system",
		"omit-xml-declaration", "standalone", "indent",
	}
}

// Attribute returns the field for one of OutputAttributes, or nil for any other name.
func (o *Output) Attribute(name string) *string {
	switch name {
	case "method":
		return &o.Method
	case "version":
		return &o.Version
	case "encoding":
		return &o.Encoding
	case "media-type":
		return &o.MediaType
	case "doctype-public":
		return &o.DoctypePublic
	case "doctype-system":
		return &o.DoctypeSystem
	case "omit-xml-declaration":
		return &o.OmitXMLDeclaration
	case "standalone":
		return &o.Standalone
	case "indent":
		return &o.Indent
	}
	return nil
}
