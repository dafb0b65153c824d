package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/xsltc/xsltc/core"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/schema"
	"github.com/xsltc/xsltc/internal/uri"
	"github.com/xsltc/xsltc/internal/xmlparse"
)

// Check is "xsltc check", "xsltc lint" or "xsltc subtype".
type Check struct {
	Kind       report.Kind
	Stylesheet string
	Types
	Timeout time.Duration

	Format, Output, WitnessDir string
	Stats                      bool
	Baseline, WriteBaseline    string
}

// Check answers the question and writes the report. The verdict that it returns is the one that
// decides the exit status: it leaves out what a baseline lists, and a lint that counts refutes.
func (s *Session) Check(ctx context.Context, c Check) (report.Verdict, error) {
	var known *report.Known
	if c.Baseline != "" {
		_, text, err := s.read(c.Baseline)
		if err == nil {
			known, err = report.ParseBaseline(text, c.Baseline)
		}
		if err != nil {
			return "", err
		}
	}
	started := time.Now()
	found, from, err := s.answer(ctx, c)
	if err != nil {
		return "", err
	}
	complete := ctx.Err() == nil && (c.Timeout == 0 || time.Since(started) < c.Timeout)
	if c.WriteBaseline != "" {
		if !complete {
			return "", errors.New("the check was cut short, so no baseline was written")
		}
		text := found.Baseline(c.WriteBaseline, s.sources)
		if err := s.write(c.WriteBaseline, text); err != nil {
			return "", err
		}
		for _, f := range found.Findings {
			f.Baselined = true
		}
	} else if known != nil {
		if stale := known.Mark(found, s.sources); stale > 0 && complete {
			s.say(fmt.Sprintf("xsltc: %s lists findings that are gone (%d); --write-baseline drops them\n", diag.Printable(c.Baseline), stale))
		}
	}
	if err := s.writeWitnesses(found, from.Schema, c.WitnessDir); err != nil {
		return "", err
	}
	if err := s.write(c.Output, s.render(found, c)); err != nil {
		return "", err
	}

	verdict := found.NewVerdict()
	for _, f := range found.NewFindings() {
		if f.Severity == diag.Warning && (c.Kind == report.Lint || s.Strict) {
			verdict = report.Refuted
		}
	}
	if c.Kind == report.Lint && verdict == report.Proved && !complete {
		return "", errors.New("the lint was cut short, so warnings may be missing")
	}
	return verdict, nil
}

// answer also returns the input type.
func (s *Session) answer(ctx context.Context, c Check) (found *report.Report, from *xmlparse.Type, err error) {
	if c.From == "" {
		return nil, nil, usage("the type of the input is missing; pass --from with a DTD or a built-in type, as in --from xhtml1-strict")
	}
	sheet := &stylesheet{}
	if c.Kind != report.Subtype {
		if sheet, err = s.compile(ctx, c.Stylesheet); err != nil {
			return nil, nil, err
		}
		s.WarnOfUnknownParams(sheet.transducer)
	}
	if from, err = s.inputType(c.Types); err != nil {
		return nil, nil, err
	}
	var to *xmlparse.Type
	if c.Kind != report.Lint {
		if to, err = s.outputType(c.Types, sheet.transducer); err != nil {
			return nil, nil, err
		}
	}
	if err := s.strictness(); err != nil {
		return nil, nil, err
	}
	found, err = s.check(ctx, sheet, from, to, c.Timeout)
	return found, from, err
}

// check lints where there is no output type, and compares the types where there is no program.
func (s *Session) check(ctx context.Context, sheet *stylesheet, from, to *xmlparse.Type, timeout time.Duration) (*report.Report, error) {
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	s.checking.Store(true)
	options := s.Settings
	if isTerminal(os.Stderr) {
		var stop func()
		options.Progress, stop = s.showProgress()
		defer stop()
	}
	var found *core.Report
	var err error
	switch {
	case sheet.Program == nil:
		found, err = core.Subtype(ctx, public(from), public(to))
	case to == nil:
		found, err = sheet.Lint(ctx, public(from), options.Option())
	default:
		found, err = sheet.Check(ctx, public(from), public(to), options.Option())
	}
	if err != nil {
		return nil, err
	}
	return handle.Open(found), nil
}

func (s *Session) render(found *report.Report, c Check) []byte {
	view := report.View{Report: found, Renderer: s.renderer(os.Stdout), Subject: c.Stylesheet, Version: s.Version, WithStats: c.Stats}
	view.Color = view.Color && (c.Output == "" || c.Output == "-")
	if c.Kind == report.Subtype {
		view.Subject = found.From + " in " + found.To
	}
	if c.Format == "sarif" && c.Stats {
		s.say(found.Stats.Text())
	}
	return view.Render(c.Format)
}

// writeWitnesses saves each witness under the name of its finding.
func (s *Session) writeWitnesses(found *report.Report, from *schema.Schema, folder string) error {
	if folder == "" {
		return nil
	}
	unsafe, taken := regexp.MustCompile(`[^\pL\pN._]+`), map[string]int{}
	for _, f := range found.Findings {
		if f.Witness == nil {
			continue
		}
		base := filepath.Base(f.Pos.File)
		name := fmt.Sprint(strings.TrimSuffix(base, filepath.Ext(base)), " ", f.Pos.Line, " ", f.Code, " ", f.Element, " ", f.Attribute)
		name = strings.Trim(unsafe.ReplaceAllString(diag.First(name, 60), "-"), "-.")
		if taken[fileKey(name)]++; taken[fileKey(name)] > 1 {
			name += fmt.Sprint("~", taken[fileKey(name)])
		}
		path := filepath.Join(folder, name+".xml")
		// The DOCTYPE must find its DTD from where the file is.
		moved := uri.Reference(uri.Relative(uri.Resolve("", from.SystemID), path))
		document := strings.Replace(f.Witness.Document, `"`+from.SystemID+`"`, `"`+moved+`"`, min(len(from.SystemID), 1))
		if err := s.write(path, []byte(strings.TrimSuffix(document, "\n")+"\n")); err != nil {
			return failure.Mark(failure.Unwritable, err)
		}
		f.Notes = append(f.Notes, diag.Note{Message: "the input is saved as " + path})
	}
	return nil
}
