package xmlparse

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/testenv"
)

func TestConformanceSuite(t *testing.T) {
	folder := testenv.Corpus(t, "xmlconf")
	list, err := os.ReadFile(filepath.Join(folder, "cases.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, row := range strings.Split(strings.TrimSpace(string(list)), "\n")[1:] {
		name, want, _ := strings.Cut(row, "\t")
		path := filepath.Join(folder, name)
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		_, invalid, err := Validate(data, path, Options{})
		got := "valid"
		if err != nil {
			got = "not-wf"
		} else if len(invalid) > 0 {
			got = "invalid"
		}
		if got != want {
			t.Errorf("%s is %s, want %s: %v %v", name, got, want, err, invalid)
		}
	}
}
