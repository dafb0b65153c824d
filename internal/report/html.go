package report

import (
	"cmp"
	_ "embed"
	"fmt"
	"html"
	"maps"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/diag"
)

//go:embed page.css
var pageStyle string

// page builds the HTML report. Its one way to write, printf, escapes every string that it is
// given, so no text from a stylesheet, a DTD or a witness can become markup.
type page struct {
	View
	out   []byte
	files []string // in order, for the names of anchors
}

func (p *page) printf(markup string, args ...any) {
	for i, arg := range args {
		if _, isNumber := arg.(int); !isNumber {
			args[i] = html.EscapeString(diag.PrintableLines(fmt.Sprint(arg)))
		}
	}
	p.out = fmt.Appendf(p.out, markup, args...)
}

// annotation is what the page says of one line of source.
type annotation struct {
	marks  map[int]string // by column: a verdict or a severity
	groups []int
}

// HTML renders the report as one page that needs no other file and runs no script.
func (v View) HTML() []byte {
	list := groups(v.Findings)
	annotations := annotate(v.Instructions, list)
	p := &page{View: v, files: slices.Sorted(maps.Keys(annotations))}
	word, _ := v.headline()
	p.printf(`<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>%s: %s</title>
`, word, v.Subject)
	p.out = append(p.out, "<style>\n"+pageStyle+"</style>\n</head>\n<body>\n"...)
	p.printf("<header>\n<h1><span class=\"tag %[1]s\">%[1]s</span> %s</h1>\n<p>%s</p>\n", word, v.Subject, v.summary())
	for _, assumption := range v.assumptions() {
		p.printf("<p class=\"soft\">Assuming: %s</p>\n", assumption)
	}
	if v.WithStats {
		p.printf("<table>\n")
		for _, row := range v.Stats.Table() {
			p.printf("<tr><th>%s</th><td>%s</td></tr>\n", row[0], row[1])
		}
		p.printf("</table>\n")
	}
	p.printf("</header>\n<main>\n")
	if len(list) > 0 {
		p.printf("<h2>Findings</h2>\n")
	}
	for i, g := range list {
		p.finding(i, g)
	}
	p.printf("<h2>Source</h2>\n")
	if len(v.Instructions) > 0 {
		p.printf(`<p class="soft">Instructions that construct elements: <mark class="proved">%d proved</mark> `+
			`<mark class="refuted">%d refuted</mark> <mark class="unproven">%d unproven</mark></p>`+"\n",
			v.Count(Proved), v.Count(Refuted), v.Count(Unproven))
	}
	for i, file := range p.files {
		p.source(i, annotations[file], list)
	}
	p.printf("</main>\n</body>\n</html>\n")
	return p.out
}

// annotate gives the annotations of each file, by line.
func annotate(instructions []Instruction, list []group) map[string]map[int]*annotation {
	files := map[string]map[int]*annotation{}
	mark := func(pos diag.Pos, class string) *annotation {
		if files[pos.File] == nil {
			files[pos.File] = map[int]*annotation{}
		}
		a := cmp.Or(files[pos.File][pos.Line], &annotation{marks: map[int]string{}})
		a.marks[pos.Col] = cmp.Or(a.marks[pos.Col], class)
		files[pos.File][pos.Line] = a
		return a
	}
	for _, verdict := range []Verdict{Refuted, Unproven, Proved} { // the worst of one position shows
		for _, in := range instructions {
			if in.Verdict == verdict {
				mark(in.Pos, string(verdict))
			}
		}
	}
	for i, g := range list {
		a := mark(g[0].Pos, string(g[0].Severity))
		a.groups = append(a.groups, i)
	}
	return files
}

func (p *page) finding(index int, g group) {
	f := g[0]
	p.printf("<article class=\"%[1]s\" id=\"finding-%d\">\n<h3><span class=\"tag\">%[1]s</span> %[3]s</h3>\n", f.Severity, index+1, f.Message)
	file, _ := slices.BinarySearch(p.files, f.Pos.File)
	p.printf(`<p class="soft"><a href="#source-%d-%d">%s</a> · %s`, file, f.Pos.Line, f.Pos, f.Code)
	if f.Baselined {
		p.printf(" · in the baseline")
	}
	p.printf("</p>\n")
	if before, after, ok := p.Sources.Split(f.Pos); ok {
		token := diag.Token(after)
		p.printf("<pre>%s<mark>%s</mark>%s</pre>\n", diag.Last(strings.TrimLeft(before, " \t"), 80), token, diag.First(after[len(token):], 160))
	}
	if w := f.Witness; w != nil {
		p.printf("<div class=\"witness\">\n<figure><figcaption>This valid input</figcaption><pre>%s</pre></figure>\n", strings.TrimSpace(w.Document))
		if before, fault, after := w.parts(); w.Output != "" {
			caption := "gives this output"
			if p.Kind == Subtype {
				caption = "does not fit"
			}
			if w.Path != "" {
				caption += ", at " + w.Path
			}
			p.printf("<figure><figcaption>%s</figcaption><pre>%s<mark>%s</mark>%s</pre></figure>\n",
				caption, diag.Last(before, 800), diag.First(fault, 2000), diag.First(after, 400))
		}
		p.printf("</div>\n")
	}
	if others := g.others(len(g)); others != "" {
		p.printf("<p><b>Likewise:</b> %s</p>\n", others)
	}
	for _, note := range f.Notes {
		p.printf("<p><b>Note:</b> <span class=\"soft\">%s</span> %s</p>\n", note.Pos, note.Message)
	}
	if f.Help != "" {
		p.printf("<p><b>Help:</b> %s</p>\n", f.Help)
	}
	p.printf("</article>\n")
}

// source shows a file. Among many, only those with findings start open.
func (p *page) source(index int, annotations map[int]*annotation, list []group) {
	file := p.files[index]
	open := len(p.files) <= 3
	for _, a := range annotations {
		open = open || len(a.groups) > 0
	}
	if open {
		p.printf("<details open>")
	} else {
		p.printf("<details>")
	}
	p.printf("<summary>%s</summary>\n<div class=\"source\">\n", file)
	lines := p.Sources.Lines(file)
	if lines == nil {
		p.printf("<p class=\"remark soft\">The text of this file is not at hand.</p>\n")
	}
	for i, line := range lines {
		a := cmp.Or(annotations[i+1], &annotation{})
		p.printf(`<div id="source-%d-%d"><span class="number">%[2]d</span><span>`, index, i+1)
		done, col := 0, 0
		for at := range line {
			if col++; a.marks[col] != "" && at >= done {
				token := diag.Token(line[at:])
				p.printf(`%s<mark class="%s" title="%[2]s">%s</mark>`, line[done:at], a.marks[col], token)
				done = at + len(token)
			}
		}
		p.printf("%s</span></div>\n", line[done:])
		for _, g := range a.groups {
			f := list[g][0]
			p.printf("<a class=\"remark %[1]s\" href=\"#finding-%d\">%[1]s: %[3]s</a>\n", f.Severity, g+1, f.Message)
		}
	}
	p.printf("</div>\n</details>\n")
}
