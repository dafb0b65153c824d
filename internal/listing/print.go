package listing

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/uri"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

const (
	positionColumn = 64
	maxIndent      = 32 // or the size of a listing would be quadratic in its depth
)

type printer struct {
	program *mtt.Program
	out     bytes.Buffer
	xpath   xpath.Printer
	globals map[xmltree.Name]xpath.Slot
	locals  bindings

	depth     int
	enclosing diag.Pos // a line has this position unless it gives its own

	// The tables that open the listing, filled as the rest is written.
	files, scopes, contexts table
	prefixes                table
	namespaces              map[string]string
}

// table numbers texts in the order of their first use.
type table struct {
	index map[string]int
	texts []string
}

func (t *table) add(text string) int {
	i, ok := t.index[text]
	if !ok {
		if t.index == nil {
			t.index = map[string]int{}
		}
		i = len(t.texts)
		t.index[text], t.texts = i, append(t.texts, text)
	}
	return i
}

// Print returns the listing of a program. It is to be kept at path, to which the relative paths
// of the source files are made relative.
func Print(program *mtt.Program, path string) []byte {
	p := &printer{program: program, globals: map[xmltree.Name]xpath.Slot{}, namespaces: map[string]string{}}
	p.xpath = xpath.Printer{Bound: p.bound, Plain: p.plain, Static: func(c *xpath.StaticContext) int {
		return p.contexts.add(fmt.Sprintf("file %d, xmlns %d", p.files.add(c.Base), p.scope(c.Namespaces)))
	}}
	for i, g := range program.Globals {
		p.globals[g.Name.Expanded()] = xpath.Slot(i)
	}
	p.line(program.Pos, "start "+p.procName(program.Start))
	p.enclosing = program.Pos
	p.declarations()
	for _, g := range program.Globals {
		p.global(g)
	}
	for _, proc := range program.Procs {
		p.out.WriteByte('\n')
		p.proc(proc)
	}

	text := fmt.Appendf(nil, "%s %d\n", magic, Version)
	for i, file := range p.files.texts {
		text = fmt.Appendf(text, "file %d %q\n", i, uri.Relative(file, path))
	}
	for _, prefix := range p.prefixes.texts {
		if space := p.namespaces[prefix]; prefix != "" || space != "" {
			text = fmt.Appendf(text, "namespace %s=%q\n", prefix, space)
		}
	}
	for i, scope := range p.scopes.texts {
		text = fmt.Appendf(text, "xmlns %d%s\n", i, scope)
	}
	for i, context := range p.contexts.texts {
		text = fmt.Appendf(text, "context %d %s\n", i, context)
	}
	text = append(append(text, p.out.Bytes()...), '\n')
	return append(text, seal(text)+"\n"...)
}

func (p *printer) line(pos diag.Pos, text string) {
	indent := 2 * min(p.depth, maxIndent)
	fmt.Fprintf(&p.out, "%*s%s", indent, "", text)
	if pos != p.enclosing || p.files.texts == nil {
		fmt.Fprintf(&p.out, "%*s @", max(positionColumn-indent-utf8.RuneCountInString(text), 0), "")
		if pos.File != p.enclosing.File || p.files.texts == nil {
			fmt.Fprintf(&p.out, "%d:", p.files.add(pos.File))
		}
		fmt.Fprintf(&p.out, "%d:%d", pos.Line, pos.Col)
	}
	p.out.WriteByte('\n')
}

// braces writes a line that opens a block, then its content. Variables bound there end with it.
func (p *printer) braces(pos diag.Pos, head string, content func()) {
	p.line(pos, head+" {")
	enclosing, visible := p.enclosing, len(p.locals.visible)
	p.enclosing = pos
	p.depth++
	content()
	p.depth--
	p.enclosing, p.locals.visible = enclosing, p.locals.visible[:visible]
	p.line(enclosing, "}")
}

// bound gives each prefix the namespace that it is first used with.
func (p *printer) bound(name xmltree.Name) bool {
	if _, ok := p.namespaces[name.Prefix]; !ok {
		p.prefixes.add(name.Prefix)
		p.namespaces[name.Prefix] = name.Space
	}
	return p.namespaces[name.Prefix] == name.Space
}

func (p *printer) plain(v *xpath.Variable) bool {
	if slot, ok := p.locals.find(v.Name); ok {
		return !v.Global && slot == v.Slot
	}
	slot, ok := p.globals[v.Name.Expanded()]
	return ok && v.Global && slot == v.Slot
}

func (p *printer) scope(namespaces []xmltree.Binding) int {
	var text []byte
	for _, b := range namespaces {
		text = fmt.Appendf(text, " %s=%q", b.Prefix, b.URI)
	}
	return p.scopes.add(string(text))
}

// xmlns refers to a list of namespaces, unless it is empty.
func (p *printer) xmlns(namespaces []xmltree.Binding) string {
	if len(namespaces) == 0 {
		return ""
	}
	return ", xmlns " + strconv.Itoa(p.scope(namespaces))
}

func (p *printer) name(name xmltree.Name) string {
	return p.xpath.Test(xpath.NodeTest{Kinds: xpath.KindsOf(xmltree.Element), HasSpace: true, Name: name})
}

// elementName leaves out the default namespace, which names in expressions do not have.
func (p *printer) elementName(name xmltree.Name) string {
	switch {
	case name.Prefix == "" && p.bound(name):
		return name.Local
	case name.Space == "":
		return "Q{}" + name.Local
	}
	return p.name(name)
}

func (p *printer) procName(id mtt.ProcID) string { return quoteName(p.program.Procs[id].Name) }

func quoteName(name string) string {
	if name == "" || strings.ContainsFunc(name, func(r rune) bool { return endsWord(r) || !strconv.IsPrint(r) }) {
		return strconv.Quote(name)
	}
	return name
}

func (p *printer) match(m xpath.Match) string {
	if m.Guard == nil {
		return p.xpath.Test(m.Test)
	}
	return p.xpath.Test(m.Test) + " when " + p.xpath.Expr(m.Guard)
}

func (p *printer) pattern(word string, pattern xpath.Pattern) (text string) {
	for _, m := range pattern {
		text += ", " + word + " " + p.match(m)
	}
	return text
}

func (p *printer) declarations() {
	output := p.program.Output
	for _, name := range mtt.OutputAttributes() {
		if value := *output.Attribute(name); value != "" {
			p.line(p.enclosing, fmt.Sprintf("output %s %q", name, value))
		}
	}
	for _, name := range output.CDATASectionElements {
		p.line(p.enclosing, "cdata "+p.elementName(name))
	}
	for _, rule := range p.program.Space {
		word := "preserve-space "
		if rule.Strip {
			word = "strip-space "
		}
		p.line(p.enclosing, word+p.xpath.Test(rule.Test))
	}
	for _, format := range p.program.DecimalFormats {
		text := fmt.Sprintf("decimal-format %q %q", format.Infinity, format.NaN)
		for _, f := range formatFields(&format) {
			text += fmt.Sprintf(", %s %q", f.word, string(*f.value))
		}
		if format.Name.Local != "" {
			text += ", name " + p.name(format.Name)
		}
		p.line(p.enclosing, text)
	}
	for _, key := range p.program.Keys {
		p.line(key.Pos, "key "+p.name(key.Name)+p.pattern("match", key.Match)+", use "+p.xpath.Expr(key.Use))
	}
}

func (p *printer) global(g *mtt.Global) {
	p.locals = bindings{}
	word := "global $"
	if g.IsParam {
		word = "param $"
	}
	p.value(g.Pos, word+p.name(g.Name), g.Value)
	p.spareSlots(g.Slots)
}

// spareSlots follows a procedure or a global that has more slots than bindings.
func (p *printer) spareSlots(slots int) {
	if slots != p.locals.count {
		p.line(p.enclosing, "slots "+strconv.Itoa(slots))
	}
}

func (p *printer) proc(proc *mtt.Proc) {
	p.locals = bindings{}
	head := originWords[proc.Origin] + " " + quoteName(proc.Name) + "(x0)"
	if proc.Imported {
		head += ", imported"
	}
	if proc.Function.Local != "" {
		head += ", function " + p.name(proc.Function)
	}
	p.braces(proc.Pos, head, func() {
		for i, param := range proc.Params {
			p.value(param.Pos, "param $"+p.name(param.Name), param.Default)
			p.locals.visible = append(p.locals.visible, binding{param.Name, xpath.Slot(i)})
			p.locals.count++
		}
		if rules := proc.Rules; len(rules) == 1 && rules[0].Match == anyNode() && rules[0].Rank == nil && len(rules[0].Body) > 0 {
			p.instructions(rules[0].Body)
			return
		}
		for _, rule := range proc.Rules {
			head, pos := "on "+p.match(rule.Match), proc.Pos
			if rank := rule.Rank; rank != nil {
				head, pos = fmt.Sprintf("%s, rank %d %g", head, rank.Precedence, rank.Priority), rank.Pos
			} else if len(rule.Body) == 1 {
				pos = rule.Body[0].Position()
			}
			p.body(pos, head, rule.Body)
		}
	})
	p.spareSlots(proc.Slots)
}
