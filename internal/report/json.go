package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"unicode"

	"github.com/xsltc/xsltc/internal/diag"
)

type jsonReport struct {
	Verdict      Verdict       `json:"verdict,omitempty"`
	From         string        `json:"from"`
	To           string        `json:"to,omitempty"`
	Assumes      jsonAssumes   `json:"assumes"`
	Instructions *jsonCounts   `json:"instructions,omitempty"`
	Findings     []jsonFinding `json:"findings"`
	Stats        *jsonStats    `json:"stats,omitempty"`
}

type jsonAssumes struct {
	FromRoots []string          `json:"fromRoots"`
	ToRoots   []string          `json:"toRoots"`
	Params    map[string]string `json:"params"`
	AnyParams []string          `json:"anyParams,omitempty"`
	Notes     []string          `json:"notes,omitempty"`
}

type jsonCounts struct {
	Proved   int `json:"proved"`
	Refuted  int `json:"refuted"`
	Unproven int `json:"unproven"`
}

type jsonFinding struct {
	Severity  diag.Severity `json:"severity"`
	Code      string        `json:"code"`
	Element   string        `json:"element,omitempty"`
	Attribute string        `json:"attribute,omitempty"`
	jsonNote
	Notes     []jsonNote `json:"notes,omitempty"`
	Help      string     `json:"help,omitempty"`
	Witness   string     `json:"witness,omitempty"`
	Path      string     `json:"path,omitempty"`
	Baselined bool       `json:"baselined,omitempty"`
}

type jsonNote struct {
	File    string `json:"file"`
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
}

type jsonStats struct {
	Procedures    int     `json:"procedures"`
	MaxParameters int     `json:"maxParameters"`
	CopyBound     int     `json:"copyBound"`
	States        int     `json:"states"`
	Obligations   int     `json:"obligations"`
	Seconds       float64 `json:"seconds"`
}

// JSON renders the report for scripts, with every finding on its own.
func (v View) JSON() []byte {
	a := v.Assumes
	out := jsonReport{From: v.From, To: v.To, Findings: []jsonFinding{}, Assumes: jsonAssumes{
		FromRoots: append([]string{}, a.FromRoots...), ToRoots: append([]string{}, a.ToRoots...),
		Params: a.Params, AnyParams: a.AnyParams, Notes: a.Notes,
	}}
	if a.Params == nil {
		out.Assumes.Params = map[string]string{}
	}
	if v.Kind != Lint {
		out.Verdict, out.Instructions = v.Verdict(), &jsonCounts{v.Count(Proved), v.Count(Refuted), v.Count(Unproven)}
	}
	for _, f := range v.Findings {
		item := jsonFinding{
			Severity: f.Severity, Code: f.Code, Element: f.Element, Attribute: f.Attribute,
			jsonNote: jsonNote{f.Pos.File, f.Pos.Line, f.Pos.Col, f.Message}, Help: f.Help, Baselined: f.Baselined,
		}
		for _, note := range f.Notes {
			item.Notes = append(item.Notes, jsonNote{note.Pos.File, note.Pos.Line, note.Pos.Col, note.Message})
		}
		if f.Witness != nil {
			item.Witness, item.Path = f.Witness.Document, f.Witness.Path
		}
		out.Findings = append(out.Findings, item)
	}
	if s := v.Stats; v.WithStats {
		out.Stats = &jsonStats{s.Procedures, s.MaxParameters, s.CopyBound, s.States, s.Obligations, s.Time.Seconds()}
	}
	return encode(out, "  ")
}

// encode writes JSON that people can read and that is safe to show on a terminal.
func encode[T any](value T, indent string) []byte {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	if err := encoder.Encode(value); err != nil {
		panic(err) // the types of this package hold nothing that JSON lacks
	}
	out := make([]byte, 0, buffer.Len())
	for _, r := range buffer.String() {
		if r > '~' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) {
			out = fmt.Appendf(out, `\u%04x`, r)
		} else {
			out = append(out, string(r)...)
		}
	}
	return out
}
