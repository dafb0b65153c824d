package report

import (
	"bytes"
	"encoding/json"
	"path/filepath"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
)

// baselineVersion is the format that Baseline writes, and the newest that ParseBaseline reads.
const baselineVersion = 1

// entry identifies a finding without its line, so that it survives edits elsewhere. Findings
// that it cannot tell apart are told by their number.
type entry struct {
	File        string        `json:"file"`
	Template    string        `json:"template,omitempty"` // the attributes of the xsl:template around it
	Instruction string        `json:"instruction,omitempty"`
	Severity    diag.Severity `json:"severity"`
	Code        string        `json:"code"`
	Element     string        `json:"element,omitempty"`
	Attribute   string        `json:"attribute,omitempty"`
}

// entryOf names the file of a finding as it is seen from a folder.
func entryOf(f *Finding, sources *diag.Sources, folder string) entry {
	e := entry{File: f.Pos.File, Severity: f.Severity, Code: f.Code, Element: f.Element, Attribute: f.Attribute}
	before, after, ok := sources.Split(f.Pos)
	if f.Pos.Line > 0 {
		from, _ := filepath.Abs(folder) // on failure Rel fails too
		to, _ := filepath.Abs(f.Pos.File)
		if relative, err := filepath.Rel(from, to); err == nil {
			e.File = filepath.ToSlash(relative)
		}
	}
	if !ok {
		return e
	}
	// Of the instruction only the name counts: giving it another attribute makes no finding new.
	e.Instruction = strings.Trim(diag.Token(after), "<>")
	lines := sources.Lines(f.Pos.File)
	for i, end := f.Pos.Line-1, len(before)+len(diag.Token(after)); i >= 0; i-- {
		if i < f.Pos.Line-1 {
			end = len(lines[i])
		}
		if at := strings.LastIndex(lines[i][:end], ":template"); at >= 0 {
			if opening := strings.LastIndexByte(lines[i][:at], '<'); opening >= 0 && lines[i][opening+1] != '/' {
				e.Template = restOfTag(lines[i][at+len(":template"):], lines[i+1:])
			}
			break
		}
	}
	return e
}

// restOfTag returns the text up to the ">" that ends a tag, however it is laid out and quoted.
func restOfTag(line string, following []string) string {
	var text []rune
	var quote rune
	for {
		for _, r := range line {
			switch {
			case r == '>' && quote == 0:
				return strings.Join(strings.Fields(strings.ReplaceAll(string(text), `"`, "'")), " ")
			case r == quote:
				quote = 0
			case quote == 0 && (r == '"' || r == '\''):
				quote = r
			}
			text = append(text, r)
		}
		if len(following) == 0 {
			return ""
		}
		text, line, following = append(text, ' '), following[0], following[1:]
	}
}

// Baseline returns the file, to be kept at path, that lists every finding of r: sorted, one to a line.
func (r *Report) Baseline(path string, sources *diag.Sources) []byte {
	var lines [][]byte
	for _, f := range r.Findings {
		lines = append(lines, append([]byte("\n    "), bytes.TrimSpace(encode(entryOf(f, sources, filepath.Dir(path)), ""))...))
	}
	slices.SortFunc(lines, bytes.Compare)
	return slices.Concat([]byte("{\n  \"version\": "), bytes.TrimSpace(encode(baselineVersion, "")),
		[]byte(",\n  \"findings\": ["), bytes.Join(lines, []byte(",")), []byte("\n  ]\n}\n"))
}

// Known is the findings that a baseline lists.
type Known struct {
	folder  string
	entries []entry
}

// ParseBaseline reads the baseline that is kept at path.
func ParseBaseline(text []byte, path string) (*Known, error) {
	var head struct{ Version int }
	var body struct{ Findings *[]entry }
	err := json.Unmarshal(text, &head)
	if err == nil && head.Version > baselineVersion {
		return nil, diag.Errorf(diag.Pos{File: path}, "this baseline has format version %d, and this xsltc reads up to version %d", head.Version, baselineVersion)
	}
	if err == nil {
		err = json.Unmarshal(text, &body)
	}
	if err != nil || head.Version < 1 || body.Findings == nil {
		d := diag.Errorf(diag.Pos{File: path}, "this is not a baseline")
		if err != nil {
			d.Message += ": " + err.Error()
		}
		d.Help = "write one with --write-baseline"
		return nil, d
	}
	return &Known{filepath.Dir(path), *body.Findings}, nil
}

// Mark sets Baselined on the findings of r that are known, and returns the number of entries that
// match none. An entry for an error also covers an unproven finding, but not the other way round.
func (k *Known) Mark(r *Report, sources *diag.Sources) (stale int) {
	left := map[entry]int{}
	for _, e := range k.entries {
		left[e]++
	}
	stale = len(k.entries)
	for _, asError := range []bool{false, true} {
		for _, f := range r.Findings {
			if f.Baselined || asError && f.Severity != diag.Unproven {
				continue
			}
			e := entryOf(f, sources, k.folder)
			if asError {
				e.Severity = diag.Error
			}
			if left[e] > 0 {
				left[e]--
				stale--
				f.Baselined = true
			}
		}
	}
	return stale
}
