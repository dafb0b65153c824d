package witness

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// witnessFile is where a witness is taken to be saved: in the working folder.
const witnessFile = "witness.xml"

const (
	// loopDepth is the depth of calls at which a run on a shrunk input is taken to be endless. To go on
	// to the default limit would take seconds.
	loopDepth = 20_000
	// replaySteps is enough for endless recursion to get there.
	replaySteps = 2 * trialSteps
)

// replay is the only source of evidence: it parses the text of a specimen, validates it, and runs it.
// It returns nil unless all that succeeds and shows the fault.
func (l *Lab) replay(s *specimen, fault Fault) *Evidence {
	document, content := l.grammar().text(s)
	doc, invalid, err := xmlparse.Validate([]byte(document), witnessFile, xmlparse.Options{Loader: l.options.Loader, Type: l.from})
	if err != nil || len(invalid) > 0 {
		return nil
	}
	options := l.runOptions(s)
	options.Steps, options.Parse.Limits = replaySteps, limits.Limits{Depth: loopDepth}
	result, err := l.machine().Build(l.ctx, doc, options)

	e := &Evidence{Fault: fault, Params: l.describeParams(s)}
	e.Witness.Document, e.Witness.Input = document, content
	if !e.explain(l, result, err) {
		return nil
	}
	if e.Params != "" {
		e.Message += ", " + e.Params
	}
	return e
}

func (e *Evidence) explain(l *Lab, result *machine.Result, err error) bool {
	if err != nil {
		var stop *machine.Error
		if fault, ok := faultOfError(err); !ok || fault != e.Fault || !errors.As(err, &stop) {
			return false
		}
		e.Err, e.Message = err, stop.Message
		return true
	}
	for f := range l.flaws(result) {
		if f.Fault == e.Fault {
			e.describe(f)
			return true
		}
	}
	return false
}

func (e *Evidence) describe(f *flaw) {
	doc, v := f.tree.Doc, f.violation
	e.Violation, e.Message = v, v.Message
	e.Witness.Output, e.Witness.FaultStart, e.Witness.FaultEnd = serialize.Plain(doc, v.Element)
	e.Witness.Path = pathOf(doc, v.Element)
	for c := doc.FirstChild(v.Element); c != xmltree.None; c = doc.NextSibling(c) {
		e.Children = append(e.Children, spell(f.Type, doc, c))
	}
	if v.Child != xmltree.None {
		e.Culprit, e.CulpritName, e.Value = positionOf(f.origin(v.Child)), spell(f.Type, doc, v.Child), doc.Value(v.Child)
	} else if f.Rule == Namespace {
		for _, b := range doc.Declarations(v.Element) {
			if strings.TrimSuffix("xmlns:"+b.Prefix, ":") == f.Attribute {
				e.CulpritName, e.Value = f.Attribute, b.URI
			}
		}
	}
	if at := f.origin(v.Element).Current; at.Doc != nil && at.Node >= 0 && int(at.Node) < at.Doc.Len() {
		if e.Input = spell(nil, at.Doc, at.Node); at.Doc.Kind(at.Node) == xmltree.Attribute {
			e.Input = "@" + e.Input
		}
	}
}

// pathOf gives an element's place, with a position only where it has a sibling of its name.
func pathOf(doc *xmltree.Document, n xmltree.NodeID) string {
	var path []string
	for ; n > 0; n = doc.Parent(n) {
		step, position, namesakes := doc.Name(n).String(), 0, 0
		for c := doc.FirstChild(doc.Parent(n)); c != xmltree.None; c = doc.NextSibling(c) {
			if doc.Kind(c) == xmltree.Element && doc.Name(c).String() == step {
				if namesakes++; c == n {
					position = namesakes
				}
			}
		}
		if namesakes > 1 {
			step += "[" + strconv.Itoa(position) + "]"
		}
		path = append(path, step)
	}
	slices.Reverse(path)
	return "/" + strings.Join(path, "/")
}

func (l *Lab) describeParams(s *specimen) string {
	if len(s.params) == 0 {
		return ""
	}
	var parts []string
	for _, p := range s.params {
		parts = append(parts, "$"+l.options.AnyParams[p.index].String()+" = "+xpath.Display(&xpath.Literal{Value: p.value}))
	}
	return "with " + strings.Join(parts, " and ")
}
