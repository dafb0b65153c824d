package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/xsltc/xsltc/internal/command"
	"github.com/xsltc/xsltc/internal/limits"
	"github.com/xsltc/xsltc/internal/settings"
	"github.com/xsltc/xsltc/internal/spell"
)

// flagSet declares flags. The usage of one that takes a value opens with its placeholder in back quotes.
type flagSet struct{ *pflag.FlagSet }

func newFlagSet(name string) flagSet {
	f := flagSet{pflag.NewFlagSet(name, pflag.ContinueOnError)}
	f.SortFlags = false
	f.SetOutput(io.Discard)
	return f
}

// unknownFlag has a status of its own in xsltproc.
type unknownFlag struct{ error }

func (u unknownFlag) Unwrap() error { return u.error }

// parseFlags first brings xsltproc's ways to those of pflag: a long flag with one dash, and a
// parameter in two words.
func parseFlags(f flagSet, args []string) error {
	var normal []string
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if arg == "--" {
			normal = append(normal, args[i:]...)
			break
		}
		if !strings.HasPrefix(arg, "-") || arg == "-" {
			normal = append(normal, arg)
			continue
		}
		name, value, hasValue := strings.Cut(strings.TrimPrefix(arg[1:], "-"), "=")
		flag := f.Lookup(name)
		if len(name) == 1 {
			flag = f.ShorthandLookup(name)
		}
		if flag == nil {
			return unknownFlag{f.refuse(arg, name)}
		}
		if !hasValue && flag.NoOptDefVal != "" {
			value = flag.NoOptDefVal
		} else if !hasValue {
			if i++; i == len(args) {
				return usageError("", "%s needs a value", arg)
			}
			value = args[i]
		}
		if (flag.Name == "param" || flag.Name == "stringparam") && nameEnd(value) < 0 {
			if i++; i == len(args) {
				return usageError("", "%s needs a name and a value", arg)
			}
			value += "=" + args[i]
		}
		normal = append(normal, "--"+flag.Name+"="+value)
	}
	if err := f.Parse(normal); err != nil {
		return usageError("", "%v", err)
	}
	return nil
}

// nameEnd finds the "=" of NAME=VALUE, where the name may start with {uri}.
func nameEnd(text string) int {
	start := 0
	if strings.HasPrefix(text, "{") {
		start = strings.IndexByte(text, '}') + 1
	}
	if i := strings.IndexByte(text[start:], '='); i >= 0 {
		return start + i
	}
	return -1
}

// lacked reports whether xsltproc has a flag that we do not.
func lacked(name string) bool {
	return slices.Contains(strings.Fields(
		"debug docbook dumpextensions html huge load-trace maxparserdepth maxvars nodict repeat seed-rand v verbose writesubtree"), name)
}

func (f flagSet) refuse(arg, name string) error {
	arg, _, _ = strings.Cut(arg, "=")
	if f.Name() == "run" && lacked(name) {
		return usageError("xsltc run --help lists the flags that it has", "xsltproc's flag %s is not supported", arg)
	}
	var names []string
	f.VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	help := "xsltc " + f.Name() + " --help lists its flags"
	if near := spell.Nearest(name, names); near != "" {
		help = "did you mean --" + near + "?"
	}
	return usageError(help, "unknown flag %s for xsltc %s", arg, f.Name())
}

// choice declares a flag that takes one of a few words. The first is its default.
func (f flagSet) choice(target *string, name string, words []string, usage string) {
	*target = words[0]
	f.Func(name, usage+": "+words[0]+" (the default), "+strings.Join(words[1:], ", "), func(word string) error {
		if !slices.Contains(words, word) {
			return errors.New(strings.TrimSuffix("it must be one of "+strings.Join(words, ", ")+"; "+spell.Hint(word, words), "; "))
		}
		*target = word
		return nil
	})
}

// limit declares a flag for a positive number, which may end in K, M or G.
func limit[T int | int64](f flagSet, target *T, flag, usage string, fallback T) {
	shown := fmt.Sprint(fallback)
	if fallback%(1<<20) == 0 {
		shown = fmt.Sprint(fallback>>20, "M")
	}
	f.Func(strings.TrimPrefix(flag, "--"), usage+" (default "+shown+")", func(text string) error {
		digits, shift := strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(text), "B"), "I"), 0
		if i := strings.IndexAny(digits, "KMG"); i >= 0 && i == len(digits)-1 {
			digits, shift = digits[:i], 10*(1+strings.IndexByte("KMG", digits[i]))
		}
		n, err := strconv.ParseInt(digits, 10, 64)
		if err != nil || n <= 0 || n > math.MaxInt>>(shift+4) {
			return errors.New("it must be a positive number, such as 5000 or 512M")
		}
		*target = T(n << shift)
		return nil
	})
}

// common declares the flags of every command that reads files.
func (f flagSet) common(s *command.Session) {
	f.StringArrayVar(&s.Files.Catalogs, "catalog", nil, "`FILE` an OASIS catalog, in place of XML_CATALOG_FILES or the system's; can be repeated")
	f.Func("path", "`DIRS` folders to search for DTDs, entities and modules, separated by spaces or colons", func(list string) error {
		for _, entry := range filepath.SplitList(list) {
			if info, err := os.Stat(entry); err == nil && info.IsDir() {
				s.Files.Path = append(s.Files.Path, entry)
			} else {
				s.Files.Path = append(s.Files.Path, strings.Fields(entry)...)
			}
		}
		return nil
	})
	f.Func("sandbox", "`DIR` confine every read and write that a document or stylesheet asks for to this folder", func(folder string) error {
		if s.Files.Sandbox = folder; folder == "" {
			return errors.New("it must name a folder")
		}
		return nil
	})
	f.BoolVar(&s.Strict, "strict", false, "make each warning a failure")
	f.choice(&s.Color, "color", colorChoices(), "`WHEN` use colour")
	bounds, fallback := &s.Parse.Limits, limits.Limits{}.OrDefaults()
	limit(f, &bounds.EntityBytes, limits.EntityBytesFlag, "`SIZE` limit on the text that entities and XInclude add", fallback.EntityBytes)
	limit(f, &bounds.Nesting, limits.NestingFlag, "`N` limit on the nesting of elements, content models, expressions and imports", fallback.Nesting)
	limit(f, &bounds.Memory, limits.MemoryFlag, "`SIZE` limit on the memory of a run", fallback.Memory)
}

func (f flagSet) params(s *command.Session) {
	add := func(isXPath bool) func(string) error {
		return func(text string) error {
			end := nameEnd(text)
			s.Params = append(s.Params, settings.Param{Name: text[:end], Value: text[end+1:], IsXPath: isXPath})
			return nil
		}
	}
	f.Func("param", "`NAME XPATH` give a global parameter the value of an expression; NAME=XPATH works too", add(true))
	f.Func("stringparam", "`NAME TEXT` give a global parameter a string; NAME=TEXT works too", add(false))
}

func (f flagSet) roots(t *command.Types) {
	f.StringArrayVar(&t.FromRoots, "from-root", nil, "`NAME` a root element of the input; can be repeated")
	f.StringArrayVar(&t.ToRoots, "to-root", nil, "`NAME` a root element of the output; can be repeated")
}

func (f flagSet) timeout(target *time.Duration) {
	f.Func("timeout", "`DURATION` stop checking after this long, as in 30s; the rest is unproven", func(text string) (err error) {
		if _, isNumber := strconv.ParseFloat(text, 64); isNumber == nil {
			text += "s"
		}
		if *target, err = time.ParseDuration(text); err != nil || *target < 0 {
			return errors.New("it must be a duration, such as 30s or 5m")
		}
		return nil
	})
}

// reporting declares the flags of every command that writes a report.
func (f flagSet) reporting(c *command.Check) {
	f.choice(&c.Format, "format", reportFormats(), "`FORMAT` the form of the report")
	f.StringVarP(&c.Output, "output", "o", "", "`FILE` write the report to a file")
	f.StringVar(&c.WitnessDir, "witness-dir", "", "`DIR` save each witness as a file in this folder")
	f.StringVar(&c.Baseline, "baseline", "", "`FILE` fail only on findings that this file does not list")
	f.StringVar(&c.WriteBaseline, "write-baseline", "", "`FILE` record today's findings, and exit 0")
	f.timeout(&c.Timeout)
}

// xsltproc declares the flags that only run has, under the names that xsltproc gives them.
func (f flagSet) xsltproc(s *command.Session, r *command.Run) {
	f.BoolVar(&s.Parse.XInclude, "xinclude", false, "apply XInclude to documents")
	f.BoolVar(&s.XIncludeStyle, "xincludestyle", false, "apply XInclude to the stylesheet")
	f.StringVar(&s.Parse.Encoding, "encoding", "", "`NAME` read the documents in this encoding, whatever they declare")
	f.BoolVar(&s.Parse.NoExternalDTD, "novalid", false, "do not read external DTDs")
	f.BoolVar(&s.Parse.NoDefaults, "nodtdattr", false, "do not take attribute defaults from DTDs")
	f.BoolVar(&r.NoOut, "noout", false, "do not write the result")
	f.BoolVar(&s.Files.NoWrite, "nowrite", false, "refuse to write any file")
	f.BoolVar(&s.Files.NoMkdir, "nomkdir", false, "refuse to make folders")
	f.Bool("nonet", false, "accepted; xsltc never uses the network")
	f.BoolVar(&s.SGMLCatalogs, "catalogs", false, "use the catalogs that SGML_CATALOG_FILES lists, if they are in XML")
	f.BoolVar(&r.Timing, "timing", false, "print the time of each stage")
	f.BoolVar(&r.Profile, "profile", false, "print the calls and the time of each template")
	f.BoolVar(&r.Profile, "norman", false, "the same as --profile")
	f.Lookup("norman").Hidden = true
	limit(f, &s.Parse.Limits.Depth, limits.DepthFlag, "`N` limit on template calls in progress", limits.Limits{}.OrDefaults().Depth)
}

func colorChoices() []string   { return []string{"auto", "always", "never"} }
func reportFormats() []string  { return []string{"text", "json", "sarif", "html"} }
func compileFormats() []string { return []string{"mtt", "dot"} }
