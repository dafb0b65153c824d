package uri

import "testing"

func TestResolve(t *testing.T) {
	for _, c := range [][3]string{
		{"a/b.xml", "c.xml", "a/c.xml"},
		{"a/b.xml", "", "a/b.xml"},
		{"a/b.xml", "#f", "a/b.xml"},
		{"b.xml", "../c.xml", "../c.xml"},
		{"a/b.xml", "/c/./d.xml", "/c/d.xml"},
		{"a/b.xml", "c/", "a/c/"},
		{"a/b/c.xml", "..", "a/"},
		{"50%25 #1/b.xml", "c%20%C3%A9.xml", "50%25 #1/c é.xml"},
		{"", "100%.xml", "100%.xml"},
		{"", "./ab:c", "./ab:c"},
		{"a/b.xml", "file:///c%20d/e", "/c d/e"},
		{"a/b.xml", "FILE://localhost/c", "/c"},
		{"a/b.xml", "file:c", "a/c"},
		{"a/b.xml", "file://host/c", "file://host/c"},
		{"file:///a/b.xml", "c", "/a/c"},
		{"a/b.xml", "urn:x:y", "urn:x:y"},
		{"http://example.invalid/a/b", "../c%20d", "http://example.invalid/c%20d"},
	} {
		if got := Resolve(c[0], c[1]); got != c[2] {
			t.Errorf("Resolve(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
		if got := Resolve("", Reference(c[2])); got != c[2] {
			t.Errorf("the reference to %q resolves to %q", c[2], got)
		}
	}
}
