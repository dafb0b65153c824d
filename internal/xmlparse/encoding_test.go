package xmlparse

import (
	"bytes"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestEncodings(t *testing.T) {
	for _, c := range []struct {
		declared, text string
		encoding       encoding.Encoding
	}{
		{"", "é😀", unicode.UTF8BOM},
		{"utf8", "é😀", unicode.UTF8},
		{"", "é😀", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
		{"", "é😀", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
		{"UTF-16", "é😀", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
		{"UTF-16BE", "é😀", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
		{"UTF-32", "é😀", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
		{"iso-8859-1", "é", charmap.ISO8859_1},
		{"cp1252", "€", charmap.Windows1252},
		{"KOI8-R", "я", charmap.KOI8R},
		{"IBM037", "é", charmap.CodePage037},
		{"Shift_JIS", "週報", japanese.ShiftJIS},
		{"ISO-2022-JP", "週報", japanese.ISO2022JP},
	} {
		text := "<a>" + c.text + "\r\n</a>"
		if c.declared != "" {
			text = `<?xml version="1.0" encoding="` + c.declared + `"?>` + text
		}
		encoded, err := c.encoding.NewEncoder().String(text)
		if err != nil {
			t.Fatal(err)
		}
		wantTree(t, encoded, files(t), `a("`+c.text+`\n")`)
	}
}

func TestBytesThatContradictTheEncoding(t *testing.T) {
	declare := func(name string) string { return `<?xml version="1.0" encoding="` + name + `"?>` + "\n" }
	for text, want := range map[string]string{
		"<a>caf\xe9</a>":                          "doc.xml:1:7: the bytes here are not UTF-8",
		declare("US-ASCII") + "<a>é</a>":          "doc.xml:2:4: the bytes here are not US-ASCII",
		declare("Shift_JIS") + "<a>\x81</a>":      "doc.xml:2:4: the bytes here are not Shift_JIS",
		declare("UTF-16") + "<a/>":                "declares the encoding UTF-16, but its bytes are not UTF-16",
		"\uFEFF" + declare("ISO-8859-1") + "<a/>": "declares the encoding ISO-8859-1, but its bytes are UTF-8",
		"\xff\xfe<\x00a\x00>\x00\x00\xd8":         "doc.xml:1:4: the bytes here are not UTF-16",
		declare("klingon") + "<a/>":               "the encoding klingon is not known",
	} {
		wantError(t, text, files(t), want)
	}
}

// The scan takes eight bytes at a time, so each byte value is tried at each place in a word.
func TestFirstIllegalFindsEachByteAnywhere(t *testing.T) {
	for c := range 256 {
		for at := range 20 {
			data := bytes.Repeat([]byte("x"), 20)
			data[at] = byte(c)
			want := at
			if c >= ' ' && c < 0x80 || c == '\t' || c == '\n' || c == '\r' {
				want = -1
			}
			if got := firstIllegal(data); got != want {
				t.Fatalf("byte %#x at %d: got %d, want %d", c, at, got, want)
			}
		}
	}
}

func TestGivenEncodingOverridesTheDocumentAlone(t *testing.T) {
	options := files(t, "e.xml", "é")
	options.Encoding = "latin1"
	wantTree(t, "<?xml version='1.0' encoding='UTF-8'?><!DOCTYPE a [<!ENTITY e SYSTEM 'e.xml'>]><a>\xe9&e;</a>", options, `a("éé")`)
}

func TestTextNeverFails(t *testing.T) {
	for data, want := range map[string]string{
		"\xff\xfe<\x00\xe9\x00\r\x00":     "<é\n",
		"a\xe9\r\nb":                      "a\uFFFD\nb",
		"<?xml encoding='latin1'?>\xe9":   "<?xml encoding='latin1'?>é",
		"<?xml encoding='klingon'?>\xe9!": "<?xml encoding='klingon'?>\uFFFD!",
	} {
		if got := Text([]byte(data)); got != want {
			t.Errorf("%q gives %q, want %q", data, got, want)
		}
	}
}
