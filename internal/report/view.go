package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xsltc/xsltc/internal/diag"
)

// View is a report with what its renderers need to know. Equal views give equal bytes.
type View struct {
	*Report
	diag.Renderer
	Subject   string // the stylesheet, or the two types
	Version   string // of xsltc
	WithStats bool
}

// Render returns the report in one of the formats text, json, sarif and html, or nil for any other.
func (v View) Render(format string) []byte {
	switch format {
	case "text":
		return v.Text()
	case "json":
		return v.JSON()
	case "sarif":
		return v.SARIF()
	case "html":
		return v.HTML()
	}
	return nil
}

// group is the findings at one position that have one cause. The first speaks for all.
type group []*Finding

func groups(findings []*Finding) []group {
	type key struct {
		pos         diag.Pos
		severity    diag.Severity
		code, cause string
	}
	var list []group
	index := map[key]int{}
	for _, f := range findings {
		k := key{f.Pos, f.Severity, f.Code, f.Cause}
		if i, ok := index[k]; ok && f.Cause != "" {
			list[i] = append(list[i], f)
		} else {
			index[k], list = len(list), append(list, group{f})
		}
	}
	return list
}

// others names what the rest of a group is about, or gives "".
func (g group) others(most int) string {
	var names []string
	seen := map[string]bool{g[0].about(): true}
	for _, f := range g[1:] {
		if name := f.about(); !seen[name] {
			seen[name], names = true, append(names, name)
		}
	}
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}

func (f *Finding) about() string {
	switch {
	case f.Element == "":
		return f.Message
	case f.Attribute != "":
		return "<" + f.Element + " " + f.Attribute + ">"
	}
	return "<" + f.Element + ">"
}

// parts cuts the output around the offending element. Without one, all of it comes before.
func (w *Witness) parts() (before, fault, after string) {
	if w.FaultStart < 0 || w.FaultStart >= w.FaultEnd || w.FaultEnd > len(w.Output) {
		return w.Output, "", ""
	}
	return w.Output[:w.FaultStart], w.Output[w.FaultStart:w.FaultEnd], w.Output[w.FaultEnd:]
}

// headline is the first word of the summary.
func (v View) headline() (string, diag.Style) {
	switch verdict := v.Verdict(); {
	case v.Kind == Lint && len(v.NewFindings()) > 0:
		return "lint", diag.Yellow
	case v.Kind == Lint:
		return "lint", diag.Green
	case verdict == Refuted:
		return string(verdict), diag.Red
	case verdict == Unproven:
		return string(verdict), diag.Magenta
	}
	return string(Proved), diag.Green
}

// summary counts causes, which is what a reader has to fix, and not the findings within them.
func (v View) summary() string {
	fresh := v.NewFindings()
	counts := map[diag.Severity]int{}
	for _, g := range groups(fresh) {
		counts[g[0].Severity]++
	}
	var parts []string
	for _, kind := range []struct {
		severity diag.Severity
		noun     string
	}{{diag.Error, "error"}, {diag.Unproven, "open question"}, {diag.Warning, "warning"}} {
		if n := counts[kind.severity]; n > 0 {
			parts = append(parts, plural(n, kind.noun))
		}
	}
	if known := len(v.Findings) - len(fresh); known > 0 {
		if len(fresh) == 0 {
			parts = append(parts, "nothing new")
		}
		parts = append(parts, plural(known, "finding")+" in the baseline")
	}
	from := v.From
	if roots := v.Assumes.FromRoots; len(roots) > 0 {
		from = diag.First("<"+strings.Join(roots, ">, <")+">", 60) + " of " + from
	}
	switch v.Kind {
	case Lint:
		if parts == nil {
			parts = []string{"no warnings"}
		}
		return strings.Join(parts, ", ") + " (" + from + ")"
	case Subtype:
		if v.Verdict() == Proved {
			parts = append(parts, "every document fits")
		}
	default:
		parts = append(parts, fmt.Sprintf("%d of %s proved", v.Count(Proved), plural(len(v.Instructions), "instruction")))
	}
	return strings.Join(parts, ", ") + " (" + from + " -> " + v.To + ")"
}

// assumptions lists what the verdict holds under, but for what the summary says.
func (v View) assumptions() []string {
	var list []string
	for _, name := range slices.Sorted(maps.Keys(v.Assumes.Params)) {
		list = append(list, "$"+name+" is "+v.Assumes.Params[name])
	}
	for _, name := range v.Assumes.AnyParams {
		list = append(list, "$"+name+" is any string")
	}
	return append(list, v.Assumes.Notes...)
}

// Table gives the paper's columns as names and values.
func (s Stats) Table() [][2]string {
	bound := "unbounded"
	if s.CopyBound > 0 {
		bound = strconv.Itoa(s.CopyBound)
	}
	return [][2]string{
		{"procedures", strconv.Itoa(s.Procedures)},
		{"most parameters", strconv.Itoa(s.MaxParameters)},
		{"copying bound", bound},
		{"automaton states", strconv.Itoa(s.States)},
		{"obligations", strconv.Itoa(s.Obligations)},
		{"time", s.Time.Round(10 * time.Microsecond).String()},
	}
}

func plural(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
