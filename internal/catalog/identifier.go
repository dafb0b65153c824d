package catalog

import (
	"fmt"
	"strings"
)

// normalizePublic follows section 6.2.
func normalizePublic(id string) string { return strings.Join(strings.Fields(id), " ") }

// normalizeSystem escapes the bytes that a URI cannot hold (section 6.3).
func normalizeSystem(id string) string {
	var escaped strings.Builder
	for _, c := range []byte(id) {
		if c <= ' ' || c >= 0x7F || strings.IndexByte("\"<>\\^`{|}", c) >= 0 {
			fmt.Fprintf(&escaped, "%%%02X", c)
		} else {
			escaped.WriteByte(c)
		}
	}
	return escaped.String()
}

// unwrapURN turns a urn:publicid: name into its public identifier (section 6.4), and leaves others alone.
func unwrapURN(id string) (public string, isURN bool) {
	rest, isURN := strings.CutPrefix(id, "urn:publicid:")
	if !isURN {
		return id, false
	}
	return strings.NewReplacer(
		"+", " ", ":", "//", ";", "::", "%2B", "+", "%3A", ":", "%2F", "/", "%3B", ";",
		"%27", "'", "%3F", "?", "%23", "#", "%25", "%",
	).Replace(rest), true
}
