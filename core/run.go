package core

import (
	"bytes"
	"context"
	"errors"
	"io"

	"github.com/xsltc/xsltc/core/internal/eval"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/serialize"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
	"github.com/xsltc/xsltc/internal/xpath"
)

// Run transforms the document that in holds, and writes the result to out. After an error, out may
// have part of it.
func (p *Program) Run(ctx context.Context, in io.Reader, out io.Writer, options ...Option) error {
	return p.run(ctx, out, options, func(s *settings.Settings) ([]byte, error) {
		return resource.ReadStream(cancellable{ctx, in}, s.InputPath, s.Parse.Limits)
	})
}

// RunFile is Run on the file at path.
func (p *Program) RunFile(ctx context.Context, path string, out io.Writer, options ...Option) error {
	return p.run(ctx, out, options, func(s *settings.Settings) ([]byte, error) {
		s.InputPath = path
		return s.Parse.Loader.ReadInput(path)
	})
}

type cancellable struct {
	ctx context.Context
	in  io.Reader
}

func (c cancellable) Read(data []byte) (int, error) {
	if err := c.ctx.Err(); err != nil {
		return 0, err
	}
	return c.in.Read(data)
}

// blamed marks the errors of a writer, which the machine passes through.
type blamed struct{ out io.Writer }

func (b blamed) Write(data []byte) (int, error) {
	n, err := b.out.Write(data)
	return n, failure.Mark(failure.Unwritable, err)
}

func (p *Program) run(ctx context.Context, out io.Writer, options []Option, read func(*settings.Settings) ([]byte, error)) error {
	s, err := settings.Apply(options)
	if err != nil {
		return err
	}
	params, err := s.Bind(p.transducer)
	if err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	s.Parse.Select = p.selector(ctx, s.Parse)
	data, err := read(s)
	if err != nil {
		return failure.Mark(failure.UnreadableInput, err)
	}
	doc, err := p.parse(data, s)
	if err != nil {
		return failure.Mark(failure.UnreadableInput, err)
	}
	if s.Timed != nil {
		s.Timed("parsing")
		defer s.Timed("transforming")
	}

	o := machine.Options{
		Params: params, Parse: s.Parse, Stripped: s.From == nil, StableFiles: s.Batch,
		Message: s.Message, OutputPath: s.OutputPath, SaveDocuments: true, Wrote: s.Wrote, Now: sourceDate(),
	}
	if s.Profiled != nil {
		o.Profile = &machine.Profile{}
		defer func() {
			for _, e := range o.Profile.Entries() {
				s.Profiled(e.Proc, e.Calls, e.Self, e.Total)
			}
		}()
	}
	if s.To == nil && s.Result == nil {
		return stopped(p.machine.Run(ctx, doc, blamed{out}, o))
	}
	result, err := p.machine.Build(ctx, doc, o)
	if err != nil {
		return stopped(err)
	}
	if s.To != nil {
		if invalid := p.validateAll(result, s); invalid != nil {
			return failure.Mark(failure.Invalid, invalid)
		}
	}
	if s.Result != nil {
		s.Result(result.Doc)
		return nil
	}
	return serialize.Document(blamed{out}, result.Doc, result.Output, func(message string) {
		s.Warn(diag.Warningf(p.transducer.Pos, "%s", message))
	})
}

// parse reads the input: under its type if it has one, which is what a proof assumes.
func (p *Program) parse(data []byte, s *settings.Settings) (*xmltree.Document, error) {
	options := s.Parse
	if s.InputFiles != nil {
		var err error
		if options.Loader, err = resource.New(*s.InputFiles); err != nil {
			return nil, err
		}
	}
	if s.From == nil {
		options.Strip = p.machine.Strip()
		return xmlparse.Parse(data, s.InputPath, options)
	}
	options.Type = s.From
	doc, invalid, err := xmlparse.Validate(data, s.InputPath, options)
	if err == nil && len(invalid) > 0 {
		err = failure.Mark(failure.Invalid, invalid)
	}
	return doc, err
}

// selector evaluates the xpointer() scheme of XInclude.
func (p *Program) selector(ctx context.Context, parse xmlparse.Options) func(*xmltree.Document, string, []xmltree.Binding) ([]xmltree.NodeID, error) {
	return func(doc *xmltree.Document, text string, namespaces []xmltree.Binding) ([]xmltree.NodeID, error) {
		e, err := xpath.Parse(text, &xpath.Scope{
			Static: func() *xpath.StaticContext { return &xpath.StaticContext{Namespaces: namespaces, Base: doc.URI} },
			Namespace: func(prefix string) (uri string, ok bool) {
				for _, b := range namespaces {
					if b.Prefix == prefix {
						uri, ok = b.URI, true
					}
				}
				return uri, ok
			},
		})
		if err != nil {
			return nil, err
		}
		value, err := p.machine.Evaluate(ctx, e, doc, 0, machine.Options{Parse: parse})
		if err != nil {
			return nil, err
		}
		if value.Type() != eval.NodeSet {
			return nil, errors.New("it selects no nodes")
		}
		var nodes []xmltree.NodeID
		for _, n := range value.Nodes() {
			if n.Tree.Doc != doc || n.Kind() == xmltree.Namespace {
				return nil, errors.New("it selects a node that cannot be included")
			}
			nodes = append(nodes, n.ID)
		}
		return nodes, nil
	}
}

func stopped(err error) error {
	stop, ok := errors.AsType[*machine.Error](err)
	switch {
	case !ok:
		return failure.Mark(failure.Unwritable, err) // by exsl:document, if it is nothing that failure.Of knows
	case stop.Cause == machine.Terminated:
		return failure.Mark(failure.Terminated, err)
	}
	return failure.Mark(failure.RunTimeError, err)
}

// validateAll checks the result against the output type, and each exsl:document against its own.
func (p *Program) validateAll(result *machine.Result, s *settings.Settings) diag.List {
	invalid := p.validate(&result.Tree, s.To, s)
	for _, secondary := range result.Documents {
		if t := documentType(p.transducer, secondary.Output.DoctypePublic, secondary.Output.DoctypeSystem, s); t != nil {
			invalid = append(invalid, p.validate(&secondary.Tree, t, s)...)
		}
	}
	return invalid
}

// validate places each fault of a result at the instruction that built the element.
func (p *Program) validate(tree *machine.Tree, t *xmlparse.Type, s *settings.Settings) (invalid diag.List) {
	if tree.Raw {
		return p.validateText(tree, t, s)
	}
	for _, v := range t.Schema.Validate(tree.Doc) {
		d := t.Schema.Diagnostic(tree.Doc, v)
		d.Pos, d.Message = p.transducer.Pos, "invalid output: "+d.Message
		if v.Element > 0 {
			origin := tree.Origins[v.Element]
			d.Pos = origin.Instruction.Position()
			d.Notes = append(d.Notes, diag.Note{Pos: origin.Current.Doc.Pos(origin.Current.Node), Message: "it was made from this input"})
		}
		invalid = append(invalid, d)
	}
	return invalid
}

// validateText is for a result with output escaping disabled, whose text says more than its tree.
func (p *Program) validateText(tree *machine.Tree, t *xmlparse.Type, s *settings.Settings) diag.List {
	var text bytes.Buffer
	var invalid diag.List
	err := serialize.Document(&text, tree.Doc, mtt.Output{Method: "xml"}, func(string) {})
	if err == nil {
		options := xmlparse.Options{Loader: s.Parse.Loader, Limits: s.Parse.Limits, Type: t}
		_, invalid, err = xmlparse.Validate(text.Bytes(), "", options)
	}
	if err != nil {
		invalid = diag.All(err)
	}
	for _, d := range invalid {
		d.Pos, d.Message = p.transducer.Pos, "invalid output, with disable-output-escaping: "+d.Message
	}
	return invalid
}
