package main

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/xsltc/xsltc/internal/command"
	"github.com/xsltc/xsltc/internal/manual"
	"github.com/xsltc/xsltc/internal/report"
)

// definition is one command.
type definition struct {
	manual.Command
	least, most int // arguments
	flags       func(flagSet, *invocation) action
}

// action does a command, once its flags are read.
type action func(ctx context.Context, args []string) error

func (c definition) declare(v *invocation) (flagSet, action) {
	f := newFlagSet(c.Name)
	act := c.flags(f, v)
	f.BoolP("help", "h", false, "print the help of this command")
	f.BoolP("version", "V", false, "print the version")
	f.Lookup("version").Hidden = true
	return f, act
}

const (
	fromUsage = "`TYPE` the type of the input"
	toUsage   = "`TYPE` the type of the output; the default is the doctype in xsl:output"
)

func commands() []definition {
	return []definition{
		{checkHelp(), 1, 1, checkFlags},
		{lintHelp(), 1, 1, lintFlags},
		{runHelp(), 1, math.MaxInt, runFlags},
		{compileHelp(), 1, 1, compileFlags},
		{validateHelp(), 0, math.MaxInt, validateFlags},
		{subtypeHelp(), 2, 2, subtypeFlags},
		{completionHelp(), 1, 1, withoutFlags(completion)},
		{manHelp(), 0, 0, withoutFlags(func([]string) error { return show(describe().Page()) })},
		{helpHelp(), 0, 1, withoutFlags(help)},
		{versionHelp(), 0, 0, withoutFlags(func([]string) error { return showVersion() })},
	}
}

func checkFlags(f flagSet, v *invocation) action {
	c := &command.Check{Kind: report.Check}
	f.StringVar(&c.From, "from", "", fromUsage)
	f.StringVar(&c.To, "to", "", toUsage)
	f.BoolVar(&c.Stats, "stats", false, "print the size of the transducer and of the automata, and the time")
	return analysis(f, v, c)
}

func lintFlags(f flagSet, v *invocation) action {
	c := &command.Check{Kind: report.Lint}
	f.StringVar(&c.From, "from", "", fromUsage)
	act := analysis(f, v, c)
	f.Lookup("to-root").Hidden = true // so that check's root flags do for both
	return act
}

// analysis declares what check and lint share.
func analysis(f flagSet, v *invocation, c *command.Check) action {
	f.roots(&c.Types)
	f.params(&v.Session)
	f.StringArrayVar(&v.AnyParams, "any-param", nil, "`NAME` let a global parameter be any string; can be repeated")
	f.reporting(c)
	f.common(&v.Session)
	return func(ctx context.Context, args []string) (err error) {
		c.Stylesheet = args[0]
		v.verdict, err = v.Check(ctx, *c)
		return err
	}
}

func subtypeFlags(f flagSet, v *invocation) action {
	c := &command.Check{Kind: report.Subtype}
	f.roots(&c.Types)
	f.reporting(c)
	f.common(&v.Session)
	return func(ctx context.Context, args []string) (err error) {
		if c.From, c.To = args[0], args[1]; c.To == "" {
			return usageError("", "the second type is empty")
		}
		v.verdict, err = v.Check(ctx, *c)
		return err
	}
}

func runFlags(f flagSet, v *invocation) action {
	r := &command.Run{AsXsltproc: v.asXsltproc}
	f.StringVarP(&r.Output, "output", "o", "", "`FILE` write the result to a file, or with DIR/ each result into a folder")
	f.StringVar(&r.Extension, "extension", "", "`EXT` with -o DIR/, give the results this extension in place of their documents'")
	f.params(&v.Session)
	f.StringVar(&r.From, "from", "", "`TYPE` check the stylesheet first, and validate each document against this type")
	f.StringVar(&r.To, "to", "", toUsage)
	f.roots(&r.Types)
	f.timeout(&r.Timeout)
	f.StringVar(&r.Depfile, "depfile", "", "`FILE` write a Make rule with every file that was read")
	f.xsltproc(&v.Session, r)
	f.common(&v.Session)
	return func(ctx context.Context, args []string) error {
		r.Stylesheet, r.Documents = args[0], args[1:]
		return v.Run(ctx, *r)
	}
}

func compileFlags(f flagSet, v *invocation) action {
	c := &command.Compile{}
	f.StringVarP(&c.Output, "output", "o", "", "`FILE` write to a file")
	f.choice(&c.Format, "format", compileFormats(), "`FORMAT` what to write")
	f.StringVar(&c.Depfile, "depfile", "", "`FILE` write a Make rule with every file that was read")
	f.common(&v.Session)
	return func(ctx context.Context, args []string) error {
		c.Stylesheet = args[0]
		return v.Compile(ctx, *c)
	}
}

func validateFlags(f flagSet, v *invocation) action {
	c := &command.Validate{}
	f.StringVar(&c.Type, "type", "", "`TYPE` validate against this type, and not against each document's own DTD")
	addRoot := func(name string) error {
		c.Roots = append(c.Roots, name)
		return nil
	}
	f.Func("root", "`NAME` with --type, an element that may be the root; can be repeated", addRoot)
	f.Func("from-root", "`NAME` the same as --root", addRoot)
	f.Func("to-root", "`NAME` the same as --root", addRoot)
	f.BoolVar(&v.Parse.XInclude, "xinclude", false, "apply XInclude before validating")
	f.common(&v.Session)
	return func(ctx context.Context, args []string) error {
		c.Documents = args
		return v.Validate(ctx, *c)
	}
}

func withoutFlags(act func(args []string) error) func(flagSet, *invocation) action {
	return func(flagSet, *invocation) action {
		return func(_ context.Context, args []string) error { return act(args) }
	}
}

func completion(args []string) error {
	if !slices.Contains(manual.Shells(), args[0]) {
		return usageError("the shells are "+strings.Join(manual.Shells(), ", "), "there is no completion for %q", args[0])
	}
	return show(describe().Completion(args[0]))
}

func help(args []string) error {
	if len(args) == 0 {
		return show(describe().Help())
	}
	c, err := find(args[0])
	if err != nil {
		return err
	}
	return show(describe().CommandHelp(c.described()))
}
