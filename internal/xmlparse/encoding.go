package xmlparse

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"

	"github.com/xsltc/xsltc/internal/charset"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// decodeOrFail decodes an entity, in the given encoding if that is not empty.
func decodeOrFail(data []byte, path, given string) *xmltree.Source {
	source, err := decode(data, path, given)
	if err != nil {
		panic(fatal{err})
	}
	return source
}

// decode turns an entity into UTF-8 with line feeds for line ends (sections 2.11 and 4.3.3), and checks
// that each character is legal. The usual input needs no change, and is not copied.
func decode(data []byte, path, given string) (*xmltree.Source, error) {
	data, name, err := transcode(data, given)
	if err != nil {
		return nil, contradiction(diag.Pos{File: path, Line: 1, Col: 1}, err.Error())
	}
	if len(data) > math.MaxInt32 {
		return nil, diag.Errorf(diag.Pos{File: path}, "the file is past the limit of 2 GB for one entity")
	}
	data = normalizeLineEnds(data)
	source := &xmltree.Source{File: path, Text: unsafe.String(unsafe.SliceData(data), len(data))}
	i := firstIllegal(data)
	if i < 0 {
		return source, nil
	}
	if r, size := utf8.DecodeRune(data[i:]); r != utf8.RuneError || size > 1 {
		return nil, diag.Errorf(source.Pos(i), "the character %U is not allowed in XML", r)
	}
	return nil, contradiction(source.Pos(i), "the bytes here are not "+name+", which is the file's encoding")
}

// Text decodes a file as well as it can, to show its lines under a diagnostic. It never fails.
func Text(data []byte) string {
	text, _, _ := transcode(data, "")
	return strings.ToValidUTF8(string(normalizeLineEnds(text)), string(utf8.RuneError))
}

// transcode returns data in UTF-8, with the name of its encoding: the given one, or else the declared
// one. With an error it returns what the first bytes alone suggest.
func transcode(data []byte, given string) (text []byte, name string, err error) {
	data, found := sniff(data)
	if name = given; name == "" {
		name = declaredEncoding(data)
	}
	switch form := unicodeForm(name); {
	case name == "" || form == cmp.Or(found, "UTF-8"):
		return data, cmp.Or(found, "UTF-8"), nil
	case found != "":
		return data, "", fmt.Errorf("the file declares the encoding %s, but its bytes are %s", name, found)
	case form != "":
		return data, "", fmt.Errorf("the file declares the encoding %s, but its bytes are not %s", name, form)
	}
	legacy := charset.Find(name)
	if legacy == nil {
		return data, "", fmt.Errorf("the encoding %s is not known", name)
	}
	return decodeLegacy(data, legacy), name, nil
}

// unicodeForm returns the encoding form of Unicode that name stands for, or the empty string.
func unicodeForm(name string) string {
	name = strings.ToUpper(strings.ReplaceAll(strings.ReplaceAll(name, "-", ""), "_", ""))
	switch strings.TrimSuffix(strings.TrimSuffix(strings.TrimPrefix(name, "ISO10646"), "LE"), "BE") {
	case "UTF8":
		return "UTF-8"
	case "UTF16", "UCS2", "UNICODE":
		return "UTF-16"
	case "UTF32", "UCS4":
		return "UTF-32"
	}
	return ""
}

func contradiction(pos diag.Pos, message string) error {
	d := diag.Errorf(pos, "%s", message)
	d.Help = `name the real encoding in <?xml version="1.0" encoding="..."?>, or save the file in the declared one`
	return d
}

// undecodable stands for bytes that an encoding has no character for. It never occurs in UTF-8.
const undecodable = 0xFF

// sniff recognises the Unicode encodings by the first bytes (appendix F), and decodes them.
func sniff(data []byte) (decoded []byte, found string) {
	const byteOrderMark = "\uFEFF"
	starts := func(marks ...string) bool {
		for _, mark := range marks {
			if bytes.HasPrefix(data, []byte(mark)) {
				return true
			}
		}
		return false
	}
	switch {
	case starts(byteOrderMark):
		decoded, found = data, "UTF-8"
	case starts("\x00\x00\xFE\xFF", "\x00\x00\x00<"):
		decoded, found = decodeUnits(data, 4, binary.BigEndian), "UTF-32"
	case starts("\xFF\xFE\x00\x00", "<\x00\x00\x00"):
		decoded, found = decodeUnits(data, 4, binary.LittleEndian), "UTF-32"
	case starts("\xFE\xFF", "\x00<", "\x00\n", "\x00\r", "\x00 "):
		decoded, found = decodeUnits(data, 2, binary.BigEndian), "UTF-16"
	case starts("\xFF\xFE", "<\x00", "\n\x00", "\r\x00", " \x00"):
		decoded, found = decodeUnits(data, 2, binary.LittleEndian), "UTF-16"
	default:
		return data, ""
	}
	return bytes.TrimPrefix(decoded, []byte(byteOrderMark)), found
}

func decodeUnits(data []byte, width int, order binary.ByteOrder) []byte {
	text := make([]byte, 0, len(data)/width)
	for ; len(data) >= width; data = data[width:] {
		r := rune(order.Uint16(data))
		if width == 4 {
			r = rune(order.Uint32(data))
		} else if utf16.IsSurrogate(r) && len(data) >= 4 {
			if pair := utf16.DecodeRune(r, rune(order.Uint16(data[2:]))); pair != utf8.RuneError {
				r, data = pair, data[2:]
			}
		}
		if !utf8.ValidRune(r) {
			break
		}
		text = utf8.AppendRune(text, r)
	}
	if len(data) > 0 {
		return append(text, undecodable)
	}
	return text
}

// declaredEncoding finds the name in an XML declaration. The parser checks the declaration's syntax later.
func declaredEncoding(data []byte) string {
	if bytes.HasPrefix(data, []byte("\x4C\x6F\xA7\x94")) { // "<?xm" in EBCDIC
		data = decodeLegacy(data[:min(len(data), 200)], charmap.CodePage037)
	}
	if !bytes.HasPrefix(data, []byte("<?xml")) || len(data) < 6 || !xmltree.IsSpaceByte(data[5]) {
		return ""
	}
	declaration, _, _ := bytes.Cut(data, []byte(">"))
	_, rest, _ := bytes.Cut(declaration, []byte("encoding"))
	rest = bytes.TrimLeft(rest, " \t\r\n=")
	if len(rest) == 0 || !isQuote(rest[0]) {
		return ""
	}
	if name, _, _ := bytes.Cut(rest[1:], rest[:1]); isEncodingName(string(name)) {
		return string(name)
	}
	return ""
}

// isEncodingName is production 81.
func isEncodingName(s string) bool {
	for i, c := range []byte(s) {
		letter := c|0x20 >= 'a' && c|0x20 <= 'z'
		if !letter && (i == 0 || strings.IndexByte("0123456789._-", c) < 0) {
			return false
		}
	}
	return s != ""
}

func decodeLegacy(data []byte, e encoding.Encoding) []byte {
	text, err := e.NewDecoder().Bytes(data)
	if replacement := []byte(string(utf8.RuneError)); bytes.Contains(text, replacement) {
		text = bytes.ReplaceAll(text, replacement, []byte{undecodable})
	}
	if err != nil {
		return append(text, undecodable)
	}
	return text
}

func normalizeLineEnds(data []byte) []byte {
	i := bytes.IndexByte(data, '\r')
	if i < 0 {
		return data
	}
	text := make([]byte, 0, len(data))
	for ; i >= 0; i = bytes.IndexByte(data, '\r') {
		text = append(append(text, data[:i]...), '\n')
		data = bytes.TrimPrefix(data[i+1:], []byte("\n"))
	}
	return append(text, data...)
}

// firstIllegal returns the offset of the first byte that starts no legal character, or -1.
func firstIllegal(data []byte) int {
	const ones, highs = 0x0101010101010101, 0x8080808080808080
	for i := 0; i < len(data); {
		// Eight bytes at once. For an ASCII byte b, the high bit of b+0x80-n says whether b >= n.
		for ; i+8 <= len(data); i += 8 {
			w := binary.LittleEndian.Uint64(data[i:])
			legal := (w + ones*(0x80-' ')) | (w+ones*(0x80-'\t'))&^(w+ones*(0x80-'\n'-1))
			if (w|^legal)&highs != 0 {
				break
			}
		}
		for stop := min(i+8, len(data)); i < stop; {
			r, size := utf8.DecodeRune(data[i:])
			if !xmltree.IsChar(r) || r == utf8.RuneError && size == 1 {
				return i
			}
			i += size
		}
	}
	return -1
}
