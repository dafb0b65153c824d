package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/report"
)

// Run is "xsltc run".
type Run struct {
	Stylesheet string
	Documents  []string
	Types
	Timeout time.Duration // of the check

	Output, Extension, Depfile string
	NoOut, Timing, Profile     bool
	// AsXsltproc follows xsltproc where it differs: no document is nothing to do, and a parameter
	// that the stylesheet lacks is no warning.
	AsXsltproc bool
}

// runner is a Run under way.
type runner struct {
	*Session
	Run
	sheet   *stylesheet
	outputs []string  // of each document
	shared  io.Writer // takes the results that have no file
	profile profile
	alone   sync.RWMutex // held for writing by a run that needs all the memory
}

// outcome is what one document's run leaves to be reported.
type outcome struct {
	result, log heldBack
	wrote       []string
	err         error
}

// Run transforms each document.
func (s *Session) Run(ctx context.Context, run Run) error {
	r := &runner{Session: s, Run: run}
	if err := r.prepare(ctx); err != nil || len(r.Documents) == 0 {
		return err
	}
	var stream io.Writer = os.Stdout
	if r.NoOut {
		stream = io.Discard
	}
	sharedPath := ""
	if r.outputs[0] == "" && !r.NoOut {
		sharedPath = r.Output
	}
	shared := s.destination(sharedPath, stream)
	defer shared.abort()
	r.shared = shared

	var targets []string
	writers := map[string]string{}
	err := inOrder(ctx, len(r.Documents), func(i int) *outcome { return r.attempt(ctx, i) }, func(i int, o *outcome) error {
		s.say(string(o.log.data))
		if o.err == nil && len(o.result.data) > 0 {
			_, err := shared.Write(o.result.data)
			o.err = failure.Mark(failure.Unwritable, err)
		}
		for _, file := range o.wrote {
			if other, taken := writers[fileKey(file)]; !taken {
				writers[fileKey(file)], targets = r.Documents[i], append(targets, file)
			} else if other != r.Documents[i] && o.err == nil {
				o.err = usage("%s and %s both wrote %s; run them with different folders", other, r.Documents[i], file)
			}
		}
		if o.err != nil && len(r.Documents) > 1 && !errors.Is(o.err, context.Canceled) {
			defer s.say(fmt.Sprintf("xsltc: failed on %s\n", diag.Printable(r.Documents[i])))
		}
		s.Tell(o.err)
		return o.err
	})
	if r.Profile {
		s.say(r.profile.String())
	}
	if err == nil {
		err = shared.commit()
	}
	if err == nil && r.Depfile != "" {
		err = s.write(r.Depfile, depfile(targets, s.Parse.Loader.Files()))
	}
	return err
}

// prepare does all that comes before the first document.
func (r *runner) prepare(ctx context.Context) (err error) {
	if err := r.refusal(); err != nil {
		return err
	}
	started := time.Now()
	if r.sheet, err = r.compile(ctx, r.Stylesheet); err != nil {
		return err
	}
	if r.Timing {
		r.say(timing("compiling", r.Stylesheet, time.Since(started)))
	}
	switch {
	case len(r.Documents) > 0:
	case r.sheet.associated:
		r.Documents = []string{r.Stylesheet}
	case !r.AsXsltproc:
		r.Documents = []string{"-"}
	}
	if i := slices.Index(r.Documents, "-"); i >= 0 && (r.Stylesheet == "-" || slices.Contains(r.Documents[i+1:], "-")) {
		return usage("standard input can be read only once; name a file")
	}
	if r.outputs, err = outputPaths(r.Documents, r.Output, r.Extension); err != nil {
		return err
	}
	if _, err := r.Bind(r.sheet.transducer); err != nil {
		return err
	}
	if !r.AsXsltproc {
		r.WarnOfUnknownParams(r.sheet.transducer)
	}
	if r.Types.From != "" {
		if err := r.checkFirst(ctx); err != nil {
			return err
		}
	}
	return r.strictness()
}

// refusal is for flags that do not go together.
func (r *runner) refusal() error {
	t := r.Types
	switch {
	case t.From == "" && (t.To != "" || len(t.FromRoots)+len(t.ToRoots) > 0):
		return usage("checking needs the type of the input; pass --from")
	case t.From != "" && (r.Parse.NoExternalDTD || r.Parse.NoDefaults):
		return usage("--novalid and --nodtdattr cannot go with --from: the proof assumes input that is valid, with its defaults")
	case r.Depfile != "" && (r.Output == "" || r.Output == "-"):
		return usage("--depfile needs the target of its rule; pass -o")
	case r.Files.NoWrite && !r.NoOut && r.Output != "" && r.Output != "-" && r.Output != os.DevNull:
		return failure.Mark(failure.Refused, fmt.Errorf("cannot write %s: --nowrite forbids it", r.Output))
	}
	return nil
}

// checkFirst keeps a refuted stylesheet from running. What the proof leaves open is checked in each result.
func (r *runner) checkFirst(ctx context.Context) (err error) {
	if r.Settings.From, err = r.inputType(r.Types); err != nil {
		return err
	}
	if r.Settings.To, err = r.outputType(r.Types, r.sheet.transducer); err != nil {
		return err
	}
	found, err := r.check(ctx, r.sheet, r.Settings.From, r.Settings.To, r.Timeout)
	r.checking.Store(false)
	if err != nil {
		return err
	}
	switch found.Verdict() {
	case report.Refuted:
		r.say(string(report.View{Report: found, Renderer: r.renderer(os.Stderr)}.Text()))
		return failure.Mark(failure.Refuted, errors.New("the stylesheet is refuted, so it was not run"))
	case report.Unproven:
		r.say(fmt.Sprintf("xsltc: %d of %d instructions are unproven, so each result is validated; xsltc check says why\n",
			found.Count(report.Unproven), len(found.Instructions)))
	}
	return ctx.Err()
}

// attempt runs one document. Runs in parallel share the limit on memory, and one that needs more
// than its share is done again alone.
func (r *runner) attempt(ctx context.Context, i int) *outcome {
	memory, parallel := r.Parse.Limits.OrDefaults().Memory, int64(workers(len(r.Documents)))
	if info, err := os.Stat(r.Documents[i]); parallel > 1 && err == nil && info.Mode().IsRegular() {
		r.alone.RLock()
		o := r.transform(ctx, i, max(memory/parallel, 1))
		r.alone.RUnlock()
		if !limits.Is(o.err) || !strings.Contains(o.err.Error(), limits.MemoryFlag) {
			return o
		}
	}
	r.alone.Lock()
	defer r.alone.Unlock()
	return r.transform(ctx, i, memory)
}

// transform holds back what it would print, unless its document is the only one.
func (r *runner) transform(ctx context.Context, i int, memory int64) *outcome {
	o, document := &outcome{result: heldBack{most: memory / 4}, log: heldBack{most: memory / 16}}, r.Documents[i]
	var log, stream io.Writer = &o.log, &o.result
	if len(r.Documents) == 1 {
		log, stream = os.Stderr, r.shared
	}
	out := r.destination(r.outputs[i], stream)
	if r.NoOut {
		out = r.destination("", io.Discard)
	}
	defer out.abort()

	s, warned := r.Settings, false
	s.InputPath, s.OutputPath, s.Batch, s.Parse.Limits.Memory = stdinName, r.outputs[i], len(r.Documents) > 1, memory
	s.Wrote = func(location string) { o.wrote = append(o.wrote, location) }
	s.Parse.Warn = func(d *diag.Diagnostic) {
		warned = true
		fmt.Fprint(log, r.renderer(os.Stderr).Diagnostic(d))
	}
	s.Message = func(_ diag.Pos, text string) {
		fmt.Fprint(log, diag.PrintableLines(strings.TrimSuffix(text, "\n"))+"\n")
	}
	if since := time.Now(); r.Timing {
		s.Timed = func(stage string) {
			fmt.Fprint(log, timing(stage, document, time.Since(since)))
			since = time.Now()
		}
	}
	if r.Profile {
		s.Profiled = r.profile.add
	}

	o.err = Guard(func() error {
		if document == "-" {
			return r.sheet.Run(ctx, os.Stdin, out, s.Option())
		}
		return r.sheet.RunFile(ctx, document, out, s.Option())
	})
	taken := slices.ContainsFunc(o.wrote, func(file string) bool { return fileKey(file) == fileKey(out.path) })
	switch {
	case o.err != nil:
	case ctx.Err() != nil:
		o.err = ctx.Err()
	case o.log.err != nil:
		o.err = o.log.err
	case warned && r.Strict:
		o.err = errStrict
	case out.path == "":
	case out.file == nil && (taken || len(o.wrote) > 0 && isFolder(r.Output)): // all its output is in chunks
	case taken:
		o.err = usage("the result and an exsl:document are both to be written to %s; pass -o another name", out.path)
	default:
		o.err, o.wrote = out.commit(), append([]string{out.path}, o.wrote...)
	}
	return o
}
