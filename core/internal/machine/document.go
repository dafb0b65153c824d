package machine

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/uri"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// This file holds the documents that a run reads and writes.

// Document reads a document at most once, so that its nodes keep their identity (XSLT 1.0 section 12.1).
func (r *run) Document(at diag.Pos, base, reference string) *eval.Tree {
	if r.documents == nil {
		r.options.Parse.Loader = r.options.Parse.Loader.OrDefault()
		r.documents, r.located = map[string]*eval.Tree{}, map[[2]string]string{}
		if input := r.Input.Doc.URI; input != "" {
			r.documents[uri.Resolve("", uri.Reference(input))] = r.Input
			r.documents[input] = r.Input
		}
	}
	location, known := r.located[[2]string{base, reference}]
	if !known {
		location = r.options.Parse.Loader.Locate(base, reference)
		r.located[[2]string{base, reference}] = location
	}
	tree, known := r.documents[location]
	if known {
		return tree
	}
	switch read, err := r.read(location); {
	case err == nil:
		tree = r.NewTree(read.doc)
		if r.options.StableFiles {
			tree.Shared = read.keys
		}
		if read.undeclared != nil {
			r.guardHoles(tree, at, read.undeclared)
		}
	case resource.IsFatal(err):
		if d, ok := errors.AsType[*diag.Diagnostic](err); ok && d.Pos.Line == 0 {
			placed := *d
			placed.Pos, err = at, &placed
		}
		r.check(err)
	default:
		r.warn(at, "document() gives no nodes for %q: %v", reference, err)
	}
	r.documents[location] = tree
	return tree
}

// guardHoles lets a run use a document that has undeclared entities, as long as it reads none of
// the text that they stand in.
func (r *run) guardHoles(tree *eval.Tree, at diag.Pos, undeclared diag.List) {
	r.warn(undeclared[0].Pos, "%s; the run stops if it reads text that lacks an entity", undeclared[0].Message)
	tree.Vet = func(n eval.Node, value string) {
		if !strings.Contains(value, xmlparse.Hole) {
			return
		}
		start := tree.Doc.Pos(n.ID)
		next := slices.IndexFunc(undeclared, func(d *diag.Diagnostic) bool {
			return d.Pos.File == start.File && cmp.Or(d.Pos.Line-start.Line, d.Pos.Col-start.Col) >= 0
		})
		fault := *undeclared[max(next, 0)]
		fault.Notes = []diag.Note{{Pos: at, Message: "the document is loaded here"}}
		r.check(&fault)
	}
}

type parsed struct {
	doc        *xmltree.Document
	undeclared diag.List
	keys       *eval.SharedKeys
}

func (r *run) read(location string) (parsed, error) {
	options := r.options.Parse
	options.Strip, options.Type = r.machine.Strip(), nil
	parse := func() (p parsed, err error) {
		options.Undeclared = func(d *diag.Diagnostic) { p.undeclared = append(p.undeclared, d) }
		p.keys = &eval.SharedKeys{}
		p.doc, err = xmlparse.ParseLocation(location, options)
		return p, err
	}
	if !r.options.StableFiles {
		return parse()
	}
	type stripped struct {
		by       *Machine
		location string
	}
	return resource.Shared(options.Loader, stripped{r.machine, location}, parse)
}

func (r *run) warnings(at diag.Pos) func(string) {
	return func(message string) { r.warn(at, "%s", message) }
}

// serialize runs a body to bytes.
func (r *run) serialize(w io.Writer, output mtt.Output, at diag.Pos, body action) {
	s := serialize.New(w, output, r.warnings(at))
	r.serializers = append(r.serializers, s)
	r.into(&writer{handler: s}, body)
	r.serializers = r.serializers[:len(r.serializers)-1]
	r.check(s.Close())
}

// document compiles exsl:document. Its href is relative to the result that it stands in.
func (k *compiler) document(i *mtt.Document) action {
	href, body := k.at(i.Pos).String(i.Href), k.body(i.Body, false)
	settings := make([]eval.StringFunc, len(i.Output))
	for j, setting := range i.Output {
		settings[j] = k.at(i.Pos).String(setting.Value)
	}
	return func(r *run) {
		if r.returned != nil {
			r.Fail(i.Pos, "a function cannot write a document")
		}
		var output mtt.Output
		for j, setting := range settings {
			r.setOutput(&output, i, i.Output[j].Name, setting(&r.Context))
		}
		reference, outer := href(&r.Context), r.outputPath
		if reference == "" {
			r.Fail(i.Pos, "exsl:document has an empty href")
		}
		r.outputPath = uri.Resolve(outer, strings.ReplaceAll(reference, "#", "%23"))
		if r.result == nil {
			r.save(i, func(w io.Writer) { r.serialize(w, output, i.Pos, body) })
		} else {
			tree := r.build(output, body)
			r.result.Documents = append(r.result.Documents, &Secondary{tree, i, reference})
			if r.options.SaveDocuments {
				r.save(i, func(w io.Writer) { r.check(serialize.Document(w, tree.Doc, output, r.warnings(i.Pos))) })
			}
		}
		r.outputPath = outer
	}
}

func (r *run) save(i *mtt.Document, write func(io.Writer)) {
	if r.written[r.outputPath] {
		r.warn(i.Pos, "%s is written again, and what it held is lost", r.outputPath)
	}
	if r.written == nil {
		r.written = map[string]bool{}
	}
	r.written[r.outputPath] = true
	file, err := r.options.Parse.Loader.Create(r.outputPath)
	r.check(err)
	defer file.Abort()
	write(file)
	r.check(file.Commit())
	if r.options.Wrote != nil {
		r.options.Wrote(r.outputPath)
	}
}

func (r *run) setOutput(output *mtt.Output, i *mtt.Document, name, value string) {
	switch name {
	case "method":
		output.Method = value
	case "version":
		output.Version = value
	case "encoding":
		output.Encoding = value
	case "media-type":
		output.MediaType = value
	case "doctype-public":
		output.DoctypePublic = value
	case "doctype-system":
		output.DoctypeSystem = value
	case "omit-xml-declaration":
		output.OmitXMLDeclaration = r.yesOrNo(i, name, value)
	case "standalone":
		output.Standalone = r.yesOrNo(i, name, value)
	case "indent":
		output.Indent = r.yesOrNo(i, name, value)
	case "cdata-section-elements":
		for qname := range strings.FieldsSeq(value) {
			element, fault := eval.Expand(qname, i.Namespaces, true)
			if fault != "" {
				r.Fail(i.Pos, "in cdata-section-elements, %s", fault)
			}
			output.CDATASectionElements = append(output.CDATASectionElements, element)
		}
	}
}

func (r *run) yesOrNo(i *mtt.Document, name, value string) string {
	if value != "" && value != "yes" && value != "no" {
		r.warn(i.Pos, "%s must be yes or no, so %q is ignored", name, value)
		return ""
	}
	return value
}
