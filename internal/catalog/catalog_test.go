package catalog

import (
	"io/fs"
	"slices"
	"testing"
)

func resolver(reads *[]string, catalogs ...string) *Resolver {
	wrap := func(entries string) string { return `<catalog xmlns="` + namespace + `">` + entries + `</catalog>` }
	files := map[string]string{
		"c/main.xml": `<!DOCTYPE catalog SYSTEM "catalog.dtd">` + wrap(`
			<public publicId=" -//A//DTD  One//EN" uri="one.dtd"/>
			<system systemId="urn:s:my file" uri="system.dtd"/>
			<rewriteSystem systemIdStartString="urn:r:" rewritePrefix="short/"/>
			<rewriteSystem systemIdStartString="urn:r:long/" rewritePrefix="file:///long%20er/"/>
			<systemSuffix systemIdSuffix="/end.dtd" uri="suffix.dtd"/>
			<group prefer="system" xml:base="g/"><public publicId="shy" uri="shy.dtd"/></group>
			<uri name="urn:u" uri="u.xsl"/>
			<other:public xmlns:other="other" publicId="foreign" uri="no"/>
			<delegatePublic publicIdStartString="-//D//" catalog="delegate.xml"/>
			<nextCatalog catalog="absent.xml"/><nextCatalog catalog="next.xml"/>`),
		"c/delegate.xml": wrap(`<public publicId="-//D//x" uri="d.dtd"/><public publicId="undelegated" uri="no"/>`),
		"c/next.xml":     `<c:catalog xmlns:c="` + namespace + `"><c:public publicId="next" uri="n.dtd"/><c:nextCatalog catalog="main.xml"/></c:catalog>`,
		"broken.xml":     "<catalog>",
		"other.xml":      "<other/>",
	}
	return New(catalogs, func(location string) ([]byte, error) {
		*reads = append(*reads, location)
		if files[location] == "" {
			return nil, fs.ErrNotExist
		}
		return []byte(files[location]), nil
	})
}

func TestResolve(t *testing.T) {
	r := resolver(new([]string), "broken.xml", "c/main.xml")
	for _, c := range [][3]string{
		{"-//A//DTD One//EN", "other", "c/one.dtd"},
		{"", "urn:publicid:-:A:DTD+One:EN", "c/one.dtd"},
		{"-//A//DTD One//EN", "urn:s:my%20file", "c/system.dtd"},
		{"", "urn:r:a.dtd", "c/short/a.dtd"},
		{"", "urn:r:long/a%20b.dtd", "/long er/a b.dtd"},
		{"", "x/end.dtd", "c/suffix.dtd"},
		{"shy", "", "c/g/shy.dtd"},
		{"shy", "given", ""},
		{"", "urn:u", "c/u.xsl"},
		{"foreign", "", ""},
		{"-//D//x", "", "c/d.dtd"},
		{"undelegated", "", ""},
		{"next", "", "c/n.dtd"},
		{"", "", ""},
	} {
		if got, ok := r.Resolve(c[0], c[1]); got != c[2] || ok != (got != "") {
			t.Errorf("Resolve(%q, %q) = %q, want %q", c[0], c[1], got, c[2])
		}
	}
}

func TestReadsOnlyWhatItNeedsOnce(t *testing.T) {
	var reads []string
	r := resolver(&reads, "c/main.xml")
	r.Resolve("shy", "")
	r.Resolve("", "urn:r:x")
	if !slices.Equal(reads, []string{"c/main.xml"}) {
		t.Errorf("read %q", reads)
	}
}

func TestCheck(t *testing.T) {
	for name, usable := range map[string]bool{"c/main.xml": true, "broken.xml": false, "other.xml": false, "absent.xml": false} {
		if err := resolver(new([]string), name).Check(); (err == nil) != usable {
			t.Errorf("%s: %v", name, err)
		}
	}
}
