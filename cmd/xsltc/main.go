// Command xsltc checks, compiles and runs XSLT 1.0 stylesheets. "xsltc --help" describes it.
//
// This package reads flags and gives exit statuses. The work is in internal/command.
package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"

	"github.com/xsltc/xsltc/internal/command"
	"github.com/xsltc/xsltc/internal/diag"
	"github.com/xsltc/xsltc/internal/failure"
	"github.com/xsltc/xsltc/internal/report"
	"github.com/xsltc/xsltc/internal/spell"
)

// release is set by the release script.
var release string

func version() string {
	if info, ok := debug.ReadBuildInfo(); release == "" && ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version[1:]
	}
	if release == "" {
		return "0.0.0-devel"
	}
	return release
}

func main() {
	call := &invocation{asXsltproc: strings.TrimSuffix(filepath.Base(os.Args[0]), ".exe") == "xsltproc"}
	args := os.Args[1:]
	if call.asXsltproc {
		args = append([]string{"run"}, args...)
	}
	err := command.Guard(func() error { return call.dispatch(args) })
	call.Tell(err)
	if call.asXsltproc {
		os.Exit(xsltprocStatus(err))
	}
	os.Exit(status(call.verdict, err))
}

// invocation is one use of the program.
type invocation struct {
	command.Session
	asXsltproc bool
	verdict    report.Verdict // of check, lint and subtype
}

func (v *invocation) dispatch(args []string) error {
	if len(args) == 0 {
		fmt.Fprint(os.Stderr, describe().Help())
		return usageError("", "a command is missing")
	}
	name := args[0]
	switch name {
	case "--help", "-help", "-h":
		name = "help"
	case "--version", "-version", "-V":
		name = "version"
	}
	c, err := find(name)
	if err != nil {
		return err
	}
	flags, act := c.declare(v)
	if err := parseFlags(flags, args[1:]); err != nil {
		return err
	}
	switch arguments := flags.Args(); {
	case flags.Changed("help"):
		return show(describe().CommandHelp(c.described()))
	case flags.Changed("version"):
		return showVersion()
	case len(arguments) < c.least:
		return usageError("xsltc "+name+" --help has examples", "an argument is missing: xsltc %s %s", name, c.Arguments)
	case len(arguments) > c.most:
		return usageError("xsltc "+name+" --help has examples", "%q is one argument too many: xsltc %s %s", arguments[c.most], name, c.Arguments)
	default:
		v.Version = version()
		ctx, err := v.Open()
		if err != nil {
			return err
		}
		return act(ctx, arguments)
	}
}

func find(name string) (definition, error) {
	var names []string
	for _, c := range commands() {
		if c.Name == name {
			return c, nil
		}
		names = append(names, c.Name)
	}
	help := spell.Hint(name, names)
	if help == "" {
		help = "the first argument is one of " + strings.Join(names, ", ")
	}
	return definition{}, usageError(help, "%q is not a command", name)
}

func show(text string) error {
	_, err := io.WriteString(os.Stdout, text)
	return err
}

func showVersion() error { return show("xsltc " + version() + "\n") }

func usageError(help, format string, args ...any) error {
	return failure.Mark(failure.Usage, &diag.Diagnostic{Severity: diag.Error, Message: fmt.Sprintf(format, args...), Help: help})
}

func status(verdict report.Verdict, err error) int {
	switch {
	case err != nil && failure.Of(err).IsAnswer(), err == nil && verdict == report.Refuted:
		return 1
	case err != nil:
		return 2
	case verdict == report.Unproven:
		return 3
	}
	return 0
}

// xsltprocStatus follows xsltproc(1).
func xsltprocStatus(err error) int {
	if err == nil {
		return 0
	}
	if _, ok := errors.AsType[unknownFlag](err); ok {
		return 3
	}
	switch stage := failure.Stage(err); {
	case stage == failure.Usage:
		return 1
	case stage == failure.UnreadableStylesheet:
		return 4
	case stage == failure.StaticError, stage == failure.Refuted:
		return 5
	case stage == failure.UnreadableInput, stage == failure.Invalid:
		return 6
	case stage == failure.Terminated, failure.Of(err) == failure.Limit:
		return 10
	case failure.Of(err) == failure.Unwritable:
		return 11
	}
	return 9
}
