package compile

import (
	"testing"

	"github.com/xsltc/xsltc/internal/testenv"
)

func BenchmarkDocBook(b *testing.B) {
	path := testenv.Corpus(b, "real/docbook-xhtml/xsl/xhtml/docbook.xsl")
	b.ReportAllocs()
	for b.Loop() {
		if _, err := File(path); err != nil {
			b.Fatal(err)
		}
	}
}
