package listing

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/uri"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// maxSlots bounds what one call allocates.
const maxSlots = 1 << 20

type parser struct {
	scanner
	verifier
	program *mtt.Program
	scope   xpath.Scope

	namespaces map[string]string
	scopes     [][]xmltree.Binding

	depth, maxDepth int
	proc            *mtt.Proc // being read, or nil in a global
}

// Parse reads and verifies the listing that is kept at path. Its error is a *diag.Diagnostic at a
// line of the listing.
func Parse(text []byte, path string, bounds limits.Limits) (program *mtt.Program, err error) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case *diag.Diagnostic:
			program, err = nil, r
		default:
			panic(r)
		}
	}()
	p := &parser{
		scanner: scanner{path: path, text: string(text)}, verifier: newVerifier(),
		program: &mtt.Program{}, namespaces: map[string]string{}, maxDepth: bounds.OrDefaults().Nesting,
	}
	p.scope = xpath.Scope{Limits: bounds, Variable: p.bindByName, Namespace: func(prefix string) (string, bool) {
		space, ok := p.namespaces[prefix]
		return space, ok
	}}

	p.nextLine()
	if !p.accept(magic) {
		p.fail("expected %q", magic)
	}
	if version := p.index(math.MaxInt); version > Version {
		d := diag.Errorf(diag.Pos{File: path, Line: p.number}, "this transducer has format version %d, and this xsltc reads up to version %d", version, Version)
		d.Help = "use a newer xsltc, or compile it again from its stylesheet"
		return nil, d
	} else if version == 0 {
		p.fail("there is no format version 0")
	}
	for p.nextLine(); !p.keyword("start"); p.nextLine() {
		p.tableEntry()
	}
	p.program.Pos, p.enclosing = p.pos, p.pos
	p.procReference(&p.program.Start)
	for p.nextLine(); p.peek() != "end"; p.nextLine() {
		p.declaration()
	}
	p.link()
	if p.rest() != seal(text[:p.start]) || strings.TrimSpace(p.text[p.end:]) != "" {
		p.fail("the checksum does not match, so the file was edited")
	}
	return p.program, nil
}

func (p *parser) tableEntry() {
	numbered := func(next int) {
		if p.word() != strconv.Itoa(next) {
			p.fail("expected entry %d", next)
		}
	}
	switch words := []string{"file", "namespace", "xmlns", "context", "start"}; words[p.oneOf(words)] {
	case "file":
		numbered(len(p.files))
		file := p.bytes()
		if file != "" {
			file = uri.Resolve(p.path, uri.Reference(file))
		}
		p.files = append(p.files, file)
	case "namespace":
		b := p.namespaceBinding()
		p.namespaces[b.Prefix] = b.URI
	case "xmlns":
		numbered(len(p.scopes))
		var scope []xmltree.Binding
		for p.rest() != "" {
			b := p.namespaceBinding()
			if b.URI == "" || slices.ContainsFunc(scope, func(other xmltree.Binding) bool { return other.Prefix == b.Prefix }) {
				p.fail("the prefix %q needs one namespace", b.Prefix)
			}
			scope = append(scope, b)
		}
		p.scopes = append(p.scopes, scope)
	case "context":
		numbered(len(p.scope.Statics))
		p.expect("file")
		p.scope.Statics = append(p.scope.Statics, &xpath.StaticContext{Base: p.files[p.index(len(p.files))], Namespaces: p.xmlns()})
	}
}

func (p *parser) namespaceBinding() xmltree.Binding {
	prefix := p.word()
	if prefix != "" && !xmltree.IsNCName(prefix) || prefix == "xml" || prefix == "xmlns" {
		p.fail("%q cannot be bound as a prefix", prefix)
	}
	p.expect("=")
	return xmltree.Binding{Prefix: prefix, URI: p.quoted()}
}

func (p *parser) xmlns() []xmltree.Binding {
	if !p.option("xmlns") {
		return nil
	}
	return p.scopes[p.index(len(p.scopes))]
}

func (p *parser) declaration() {
	program := p.program
	if p.keyword("slots") && p.slots != nil {
		*p.slots = p.index(maxSlots)
		return
	}
	p.openFrame(nil)
	switch word := p.word(); word {
	case "output":
		name := mtt.OutputAttributes()[p.oneOf(mtt.OutputAttributes())]
		*program.Output.Attribute(name) = p.outputValue(name)
	case "cdata":
		program.Output.CDATASectionElements = append(program.Output.CDATASectionElements, p.elementName())
	case "strip-space", "preserve-space":
		program.Space = append(program.Space, mtt.SpaceRule{Test: p.test(), Strip: word == "strip-space"})
	case "decimal-format":
		program.DecimalFormats = append(program.DecimalFormats, p.decimalFormat())
	case "key":
		key := mtt.Key{Pos: p.pos, Name: p.name(), Match: p.pattern("match")}
		if key.Match == nil || !p.option("use") {
			p.fail(`a key needs ", match" and ", use"`)
		}
		key.Use = p.expr()
		program.Keys = append(program.Keys, key)
	case "global", "param":
		g := &mtt.Global{Pos: p.pos, Name: p.variableName(), IsParam: word == "param"}
		p.declareGlobal(g.Name)
		p.openFrame(&g.Slots)
		g.Value = p.value()
		g.Slots = p.locals.count
		program.Globals = append(program.Globals, g)
	default:
		origin := slices.Index(originWords[:], word)
		if origin < 0 {
			p.fail("expected a declaration, found %q", word)
		}
		program.Procs = append(program.Procs, p.procedure(mtt.Origin(origin)))
	}
}

func (p *parser) outputValue(name string) string {
	value := p.quoted()
	switch name {
	case "method":
		if value != "xml" && value != "html" && value != "text" {
			p.fail("%q is no output method", value)
		}
	case "omit-xml-declaration", "standalone", "indent":
		if value != "yes" && value != "no" {
			p.fail("%s must be yes or no", name)
		}
	}
	return value
}

func (p *parser) decimalFormat() mtt.DecimalFormat {
	format := mtt.DecimalFormat{Infinity: p.quoted(), NaN: p.quoted()}
	for _, f := range formatFields(&format) {
		p.expect(", " + f.word)
		value := p.quoted()
		if utf8.RuneCountInString(value) != 1 {
			p.fail("%s must be one character", f.word)
		}
		*f.value, _ = utf8.DecodeRuneInString(value)
	}
	if p.option("name") {
		format.Name = p.name()
	}
	return format
}

func (p *parser) procedure(origin mtt.Origin) *mtt.Proc {
	proc := &mtt.Proc{Origin: origin, Pos: p.pos, Name: p.procName()}
	p.declareProc(proc.Name)
	p.expect("(x0)")
	proc.Imported = p.option("imported")
	if p.option("function") {
		proc.Function = p.name()
	}
	p.openFrame(&proc.Slots)
	p.proc = proc
	var plain mtt.Body
	p.braces(func() {
		switch {
		case proc.Rules == nil && plain == nil && p.keyword("param"):
			param := mtt.Param{Pos: p.pos}
			param.Name, param.Default = p.variableName(), p.value()
			if _, twice := p.locals.find(param.Name); twice {
				p.fail("there are two parameters $%s", param.Name)
			}
			p.claim(xpath.Slot(len(proc.Params)))
			p.locals.visible = append(p.locals.visible, binding{param.Name, xpath.Slot(len(proc.Params))})
			proc.Params = append(proc.Params, param)
		case plain == nil && p.keyword("on"):
			rule := mtt.Rule{Match: p.match()}
			if p.option("rank") {
				rule.Rank = p.rank()
			}
			rule.Body = p.body()
			proc.Rules = append(proc.Rules, rule)
		case proc.Rules == nil:
			plain = append(plain, p.instruction())
		default:
			p.fail("expected a rule")
		}
	})
	if plain != nil {
		proc.Rules = []mtt.Rule{{Match: anyNode(), Body: plain}}
	}
	proc.Slots, p.proc = p.locals.count, nil
	return proc
}

func (p *parser) rank() *mtt.Rank {
	rank := &mtt.Rank{Pos: p.pos, Precedence: p.index(math.MaxInt)}
	var err error
	if rank.Priority, err = strconv.ParseFloat(p.word(), 64); err != nil || math.IsNaN(rank.Priority) {
		p.fail("expected a priority")
	}
	return rank
}
