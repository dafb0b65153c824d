// Package command does the work of each command of xsltc, once its flags are read. A command
// prints what it has to say, and returns an error whose failure.Kind gives the exit status.
package command

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"sync/atomic"

	"golang.org/x/term"

	"github.com/xsltc/xsltc/core"
	"github.com/xsltc/xsltc/dtd"
	"github.com/xsltc/xsltc/internal/compile"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/doctype"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/handle"
	"github.com/xsltc/xsltc/internal/heap"
	"github.com/xsltc/xsltc/internal/mtt"
	"github.com/xsltc/xsltc/internal/resource"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/xmlparse"
	"github.com/xsltc/xsltc/lower"
)

// stdinName is what messages call the file "-".
const stdinName = "<stdin>"

// Session is what all commands share: the common flags, one loader, and the terminal.
type Session struct {
	settings.Settings
	Strict       bool
	Color        string // "always", "never", or else only on a terminal
	Version      string
	SGMLCatalogs bool

	sources  *diag.Sources
	checking atomic.Bool // an interrupt waits for the report
	mutex    sync.Mutex  // of standard error, and of what follows
	warned   map[string]bool
	progress bool // a line of progress is showing
}

// Open makes the session ready, once its flags are set. Ctrl-C ends the context that it returns.
func (s *Session) Open() (ctx context.Context, err error) {
	s.Files.Reading = heap.Tune(s.Parse.Limits.OrDefaults().Memory).Reading
	s.sources, s.warned = diag.NewSources(s.sourceText), map[string]bool{}
	s.Parse.Warn = s.warn
	s.Files.Limits = s.Parse.Limits
	if s.SGMLCatalogs {
		s.addSGMLCatalogs()
	}
	s.Parse.Loader, err = resource.New(s.Files)
	return s.interruptible(), failure.Mark(failure.Usage, err)
}

// addSGMLCatalogs takes the catalogs of xsltproc's --catalogs, as far as they are in XML.
func (s *Session) addSGMLCatalogs() {
	for _, file := range filepath.SplitList(os.Getenv("SGML_CATALOG_FILES")) {
		if data, _ := os.ReadFile(file); strings.HasPrefix(strings.TrimSpace(xmlparse.Text(data)), "<") {
			s.Files.Catalogs = append(s.Files.Catalogs, file)
		} else {
			s.warn(diag.Warningf(diag.Pos{}, "%s of SGML_CATALOG_FILES is no readable XML catalog, and is ignored", file))
		}
	}
}

// sourceText reads a file again, to show its lines. A position from a compiled transducer can name
// any file, so one that was not read before is subject to the sandbox. A pipe has nothing more to give.
func (s *Session) sourceText(file string) string {
	if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	config := resource.Config{NoCatalogs: true, Limits: s.Files.Limits}
	if !slices.Contains(s.Parse.Loader.Files(), file) {
		config.Sandbox = s.Files.Sandbox
	}
	loader, err := resource.New(config) // of its own, so that the file is no dependency
	if err != nil {
		return ""
	}
	data, _ := loader.Read(file) // without it, messages go without their lines
	return xmlparse.Text(data)
}

func isTerminal(f *os.File) bool { return term.IsTerminal(int(f.Fd())) && os.Getenv("TERM") != "dumb" }

func (s *Session) renderer(f *os.File) diag.Renderer {
	color := s.Color == "always" || s.Color != "never" && isTerminal(f)
	return diag.Renderer{Sources: s.sources, Color: color && os.Getenv("NO_COLOR") == ""}
}

// say writes to standard error, in place of any line of progress.
func (s *Session) say(text string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.progress {
		text, s.progress = "\r\x1b[K"+text, false
	}
	fmt.Fprint(os.Stderr, text)
}

// warn prints a warning, once.
func (s *Session) warn(d *diag.Diagnostic) {
	s.mutex.Lock()
	repeated := s.warned[d.Error()]
	s.warned[d.Error()] = true
	s.mutex.Unlock()
	if !repeated {
		s.say(s.renderer(os.Stderr).Diagnostic(d))
	}
}

// errStrict is what --strict makes of a warning.
var errStrict = errors.New("--strict makes each warning a failure")

func (s *Session) strictness() error {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.Strict && len(s.warned) > 0 {
		return errStrict
	}
	return nil
}

// told is an error that has been printed.
type told struct{ error }

func (t told) Unwrap() error { return t.error }

// Tell prints an error, unless it has been printed.
func (s *Session) Tell(err error) { s.say(s.describe(err)) }

func (s *Session) describe(err error) string {
	if _, ok := errors.AsType[told](err); ok || err == nil {
		return ""
	}
	if errors.Is(err, context.Canceled) {
		err = errors.New("interrupted")
	}
	const most = 100
	r, all := s.renderer(os.Stderr), diag.All(err)
	if len(all) > most {
		return r.Error(all[:most]) + fmt.Sprintf("and %d more errors\n", len(all)-most)
	}
	return r.Error(err)
}

// Guard runs work, and turns a fault of our own into an error.
func Guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("internal error: %v; please report it, with the files that show it", cause)
		}
	}()
	return work()
}

// read reads a file that the user named, and gives what to call it.
func (s *Session) read(path string) (name string, data []byte, err error) {
	if path == "-" {
		data, err = resource.ReadStream(os.Stdin, stdinName, s.Parse.Limits)
		return stdinName, data, err
	}
	data, err = s.Parse.Loader.ReadInput(path)
	return path, data, err
}

// write replaces a file that the user named; "" and "-" are standard output.
func (s *Session) write(path string, data []byte) error {
	out := s.destination(path, os.Stdout)
	defer out.abort()
	if _, err := out.Write(data); err != nil {
		return failure.Mark(failure.Unwritable, err)
	}
	return out.commit()
}

// stylesheet is a compiled STYLESHEET argument.
type stylesheet struct {
	*core.Program
	transducer *mtt.Program
	associated bool
}

func (s *Session) compile(ctx context.Context, path string) (*stylesheet, error) {
	name, source, err := s.read(path)
	if err != nil {
		return nil, failure.Mark(failure.UnreadableStylesheet, err)
	}
	transducer, associated, err := compile.Source(ctx, name, source, &s.Settings)
	if err != nil {
		return nil, err
	}
	return &stylesheet{core.New(handle.Wrap[lower.Transducer](transducer)), transducer, associated}, nil
}

// Types are the flags that name the two document types.
type Types struct {
	From, To           string
	FromRoots, ToRoots []string
}

func (s *Session) inputType(t Types) (*xmlparse.Type, error) {
	from, err := doctype.Load(t.From, doctype.Options{Parse: s.ForTypes(), Roots: t.FromRoots, GuessRoot: true})
	return from, failure.Mark(failure.Usage, err)
}

// outputType is that of --to, or else the one that the doctype in xsl:output names.
func (s *Session) outputType(t Types, program *mtt.Program) (*xmlparse.Type, error) {
	options := doctype.Options{Parse: s.ForTypes(), Roots: t.ToRoots}
	if t.To == "" {
		return compile.OutputType(program, options)
	}
	to, err := doctype.Load(t.To, options)
	return to, failure.Mark(failure.Usage, err)
}

func public(t *xmlparse.Type) *dtd.Type { return handle.Wrap[dtd.Type](t) }

func usage(format string, args ...any) error {
	return failure.Mark(failure.Usage, fmt.Errorf(format, args...))
}
