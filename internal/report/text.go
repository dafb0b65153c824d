package report

import (
	"fmt"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
)

// The JSON report and --witness-dir have in full what the text report cuts short.
const (
	maxInputShown  = 600
	maxOutputShown = 240
	maxNamesShown  = 12
)

// Text renders the report for a terminal: each new finding, then the summary as the last line.
func (v View) Text() []byte {
	var out []byte
	for _, g := range groups(v.NewFindings()) {
		f := g[0]
		out = append(out, v.Head(&f.Diagnostic)...)
		if f.Witness != nil {
			out = append(out, v.witness(f.Witness)...)
		}
		if others := g.others(maxNamesShown); others != "" {
			out = fmt.Appendf(out, "  %s %s\n", v.Paint(diag.Cyan, "likewise:"), diag.Printable(others))
		}
		out = append(out, v.Tail(&f.Diagnostic)+"\n"...)
	}
	if v.WithStats {
		out = append(out, v.Stats.Text()+"\n"...)
	}
	for _, assumption := range v.assumptions() {
		out = fmt.Appendf(out, "%s %s\n", v.Paint(diag.Cyan, "assuming:"), diag.Printable(assumption))
	}
	word, style := v.headline()
	return fmt.Appendf(out, "%s %s\n", v.Paint(style, word+":"), diag.Printable(v.summary()))
}

// Text renders the statistics, one to a line.
func (s Stats) Text() string {
	var out strings.Builder
	for _, row := range s.Table() {
		fmt.Fprintf(&out, "%-17s %s\n", row[0]+":", row[1])
	}
	return out.String()
}

// witness shows the input, and the offending element of the output. Their line ends are written as
// character references, so that each stays on one line and still means the same.
func (v View) witness(w *Witness) string {
	oneLine := func(xml string, most int) string {
		return diag.First(strings.NewReplacer("\n", "&#10;", "\r", "&#13;").Replace(strings.TrimSpace(xml)), most)
	}
	row := func(label, value string) string { return "  " + v.Paint(diag.Cyan, label) + " " + value + "\n" }
	text := row("this valid input:", diag.Printable(oneLine(w.Input, maxInputShown)))
	switch _, fault, _ := w.parts(); {
	case v.Kind == Subtype && w.Path != "":
		text += row("fails at:        ", diag.Printable(w.Path))
	case fault != "":
		text += row("gives:           ", v.Paint(diag.Bold, oneLine(fault, maxOutputShown))+v.Paint(diag.Faint, "  at "+w.Path))
	case w.Output != "" && v.Kind != Subtype:
		text += row("gives:           ", diag.Printable(oneLine(w.Output, maxOutputShown)))
	}
	return text
}
