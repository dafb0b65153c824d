// Package uri resolves references between files. A location is a plain path for a local file, with no
// escapes in it, and a URI for anything else. A reference is what a document spells: a URI reference.
package uri

import (
	"net/url"
	"path"
	"path/filepath"
	"strings"
)

// Scheme returns the scheme of s in lower case, or the empty string. A drive letter is no scheme.
func Scheme(s string) string {
	for i := range len(s) {
		switch c := s[i]; {
		case c|0x20 >= 'a' && c|0x20 <= 'z':
		case i > 0 && (c >= '0' && c <= '9' || c == '+' || c == '-' || c == '.'):
		case c == ':' && i > 1:
			return strings.ToLower(s[:i])
		default:
			return ""
		}
	}
	return ""
}

// Resolve returns the location that reference names, seen from the location base (RFC 3986 section 5.2).
// The location of a folder ends in a slash. A fragment is dropped.
func Resolve(base, reference string) string {
	reference, _, _ = strings.Cut(reference, "#")
	switch Scheme(reference) {
	case "":
	case "file":
		return resolveFile(base, reference)
	default:
		return reference
	}
	switch Scheme(base) {
	case "":
		return join(base, unescape(reference))
	case "file":
		return join(resolveFile("", base), unescape(reference))
	}
	b, baseErr := url.Parse(base)
	r, referenceErr := url.Parse(reference)
	if baseErr != nil || referenceErr != nil {
		return base[:strings.LastIndexByte(base, '/')+1] + reference
	}
	return b.ResolveReference(r).String()
}

func resolveFile(base, reference string) string {
	name := reference[len("file:"):]
	if rest, hasHost := strings.CutPrefix(name, "//"); hasHost {
		host, rest, _ := strings.Cut(rest, "/")
		if host != "" && host != "localhost" {
			return reference
		}
		name = "/" + rest
	}
	if strings.HasPrefix(name, "/") && len(filepath.VolumeName(name[1:])) == len("c:") {
		name = name[1:]
	}
	if Scheme(base) != "" {
		base = ""
	}
	return join(base, unescape(name))
}

func join(base, name string) string {
	if name == "" {
		return base
	}
	name = filepath.ToSlash(name)
	if !path.IsAbs(name) && !filepath.IsAbs(name) {
		folder, _ := path.Split(filepath.ToSlash(base))
		name = folder + name
	}
	clean := path.Clean(name)
	if _, last := path.Split(name); (last == "" || last == "." || last == "..") && clean != "/" {
		clean += "/"
	}
	if Scheme(clean) != "" {
		return "./" + clean
	}
	return clean
}

// unescape leaves a reference alone if its percent signs are not escapes, as in "100%.xml".
func unescape(s string) string {
	if plain, err := url.PathUnescape(s); err == nil {
		return plain
	}
	return s
}

// Reference spells a location as a reference that resolves to it.
func Reference(location string) string {
	if Scheme(location) != "" {
		return location
	}
	return (&url.URL{Path: filepath.ToSlash(location)}).EscapedPath()
}
