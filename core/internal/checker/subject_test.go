package checker

import (
	"context"
	"fmt"
	"maps"
	"runtime/debug"
	"slices"
	"strings"
	"testing/fstest"

	"github.com/xsltc/xsltc/core/internal/arbitrary"
	"github.com/xsltc/xsltc/core/internal/machine"
	"github.com/xsltc/xsltc/core/internal/obligation"
	"github.com/xsltc/xsltc/core/internal/source"
	"github.com/xsltc/xsltc/core/internal/witness"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/internal/xmltree"
)

// subject is a question for the checker, and an oracle for it that only runs and validates.
type subject struct {
	program  *mtt.Program
	from, to *xmlparse.Type
	Options
}

// subjectOf compiles main.xsl, from.dtd and to.dtd, which is also the type of each exsl:document.
func subjectOf(files map[string]string) (*subject, error) {
	fsys := fstest.MapFS{}
	s := &subject{}
	for name, text := range files {
		fsys[name] = &fstest.MapFile{Data: []byte(text)}
	}
	var err error
	if s.Loader, err = resource.New(resource.Config{FS: fsys}); err != nil {
		return nil, err
	}
	options := doctype.Options{Parse: xmlparse.Options{Loader: s.Loader}, Roots: []string{arbitrary.Root}}
	if s.from, err = doctype.Load("from.dtd", options); err != nil {
		return nil, err
	}
	if s.to, err = doctype.Load("to.dtd", options); err != nil {
		return nil, err
	}
	s.DocumentType = func(string, string) *schema.Schema { return s.to.Schema }
	s.program, err = compile.FS(fsys, "main.xsl")
	return s, err
}

// input returns a document as a run sees it, or nil if it is not valid.
func (s *subject) input(text string) *xmltree.Document {
	doc, invalid, err := xmlparse.Validate([]byte(text), "in.xml", xmlparse.Options{Type: s.from, Loader: s.Loader, Strip: machine.New(s.program).Strip()})
	if err != nil || len(invalid) > 0 {
		return nil
	}
	return doc
}

// faultsOn runs a valid input. It skips the results with raw text, which only a Lab reads back.
func (s *subject) faultsOn(doc *xmltree.Document) (faults []witness.Fault) {
	result, err := machine.New(s.program).Build(context.Background(), doc, machine.Options{
		Stripped: true, Steps: 200_000, Parse: xmlparse.Options{Loader: s.Loader, Limits: limits.Limits{Depth: 200}},
	})
	if err != nil {
		return nil
	}
	judge := func(tree *machine.Tree, root diag.Pos) {
		for _, v := range s.to.Schema.Validate(tree.Doc) {
			if tree.Raw || v.Kind == schema.DuplicateID || v.Kind == schema.DanglingIDREF {
				continue
			}
			fault := witness.Fault{Type: s.to.Schema, Pos: root, Rule: ruleOf(v), Attribute: v.Attribute}
			if fault.Rule != witness.Root {
				fault.Pos, fault.Element = tree.Origins[v.Element].Instruction.Position(), tree.Doc.Name(v.Element).String()
			}
			faults = append(faults, fault)
		}
	}
	judge(&result.Tree, diag.Pos{})
	for _, d := range result.Documents {
		judge(&d.Tree, d.Instruction.Pos)
	}
	return faults
}

func ruleOf(v schema.Violation) witness.Rule {
	switch _, isDeclaration := source.DeclaredPrefix(v.Attribute); {
	case v.Kind == schema.WrongRoot:
		return witness.Root
	case v.Kind == schema.UndeclaredElement:
		return witness.Undeclared
	case v.Kind == schema.WrongContent:
		return witness.Content
	case isDeclaration:
		return witness.Namespace
	}
	return witness.Attribute
}

// sampled adds the faults of the documents that a Lab draws.
func (s *subject) sampled(shown map[witness.Fault]string, documents uint64) {
	lab := newCheck(context.Background(), s.program, s.from, s.to, s.Options).lab
	for seed := range documents {
		document, faults := lab.Sample(seed)
		for _, fault := range faults {
			if fault.Rule == witness.Loops { // each further one would be as slow
				return
			}
			if fault.Type != nil && shown[fault] == "" {
				shown[fault] = document
			}
		}
	}
}

// falseProof tries to prove the obligations that some documents have shown to be broken, and returns an
// error if that succeeds. No witness is sought.
func (s *subject) falseProof(ctx context.Context, shown map[witness.Fault]string) (err error) {
	defer asError(&err)
	c := newCheck(ctx, s.program, s.from, s.to, s.Options)
	ended, end := context.WithCancel(ctx)
	end()
	c.lab = newCheck(ended, s.program, s.from, s.to, s.Options).lab
	if err := c.specialise(); err != nil {
		return err
	}
	open := c.prove(slices.DeleteFunc(obligation.List(c.skeleton, c.typeOf).Obligations, func(o *obligation.Obligation) bool {
		return o.Beyond == 0 && shown[o.Fault] == ""
	})).statuses
	for _, f := range slices.SortedFunc(maps.Keys(shown), obligation.CompareFaults) {
		if !slices.ContainsFunc(open, func(st *status) bool { return !st.proved && answersFor(st, f) }) {
			return fmt.Errorf("false proof: %s:%d <%s> %v %s breaks on %s", f.Pos.File, f.Pos.Line, f.Element, f.Rule, f.Attribute, shown[f])
		}
	}
	return ctx.Err()
}

func asError(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("panic: %v\n%s", cause, debug.Stack())
	}
}

// answersFor reports whether an obligation that is not proved accounts for a fault. One that is beyond
// proof also accounts for what it can do to other elements.
func answersFor(open *status, fault witness.Fault) bool {
	switch open.Beyond {
	case obligation.RawText:
		return true
	case obligation.UnknownElement:
		return fault.Pos == open.Fault.Pos || fault.Rule == witness.Namespace || strings.Contains(fault.Attribute, ":")
	case obligation.UnknownAttribute, obligation.CopiedNamespace: // it may bind a prefix for all that is within
		return fault.Rule == witness.Namespace || fault.Rule == witness.Attribute &&
			(fault.Pos == open.Fault.Pos || strings.Contains(fault.Attribute, ":"))
	}
	return open.Fault == fault
}
