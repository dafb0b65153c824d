package xmlparse

import (
	"os"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/testenv"
)

const xhtmlDoctype = `<!DOCTYPE html PUBLIC "-//W3C//DTD XHTML 1.0 Strict//EN" "http://www.w3.org/TR/xhtml1/DTD/xhtml1-strict.dtd">`

func page(sections int) []byte {
	const section = `<div class="section">
  <h2>A heading</h2>
  <p>Some <b>bold</b> text, a <a href="other.html#top" title="Other">link</a> and more words, caf&eacute; &amp; tea.</p>
  <ul><li>one</li><li>two<br/></li></ul>
</div>
`
	return []byte(xhtmlDoctype + "<html><head><title>T</title></head><body>" + strings.Repeat(section, sections) + "</body></html>")
}

func BenchmarkParse(b *testing.B) {
	for _, size := range []struct {
		name     string
		sections int
	}{{"small", 10}, {"large", 20_000}} {
		data := page(size.sections)
		b.Run(size.name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Parse(data, "page.xhtml", Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkDocBookDTD(b *testing.B) {
	path := testenv.Corpus(b, "real/docbook-xhtml/docbook45/docbookx.dtd")
	data, err := os.ReadFile(path)
	if err != nil {
		b.Fatal(err)
	}
	d, _, err := ParseDTD(data, path, Options{})
	if err != nil {
		b.Fatal(err)
	}
	b.Run("parse", func(b *testing.B) {
		for b.Loop() {
			if _, _, err := ParseDTD(data, path, Options{}); err != nil {
				b.Fatal(err)
			}
		}
	})
	b.Run("compile", func(b *testing.B) {
		for b.Loop() {
			if _, err := d.Compile(limits.Limits{}); err != nil {
				b.Fatal(err)
			}
		}
	})
}
