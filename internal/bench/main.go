// Command bench times xsltc beside other processors, and prints the tables of docs/performance.md.
// Every figure is of whole processes that succeeded, and that gave xsltproc's result where they should.
//
// Run it at the top of the repository, with XSLTC_CORPUS set:
//
//	go run ./internal/bench [-only REGEXP] [-xsltc BINARY] [-rivals=false] [-budget DURATION] [-keep DIR]
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"time"
)

// bench is one use of the command.
type bench struct {
	xsltc   string
	corpus  string
	scratch string // has the generated inputs and every output
	rivals  []rival
	only    *regexp.Regexp
	budget  time.Duration
	cpu     bool
}

func main() {
	var err error
	if len(os.Args) > 1 && os.Args[1] == launchFlag {
		err = launch(os.Args[2], os.Args[3:])
	} else {
		err = run(os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run(out io.Writer) (err error) {
	b := &bench{corpus: os.Getenv("XSLTC_CORPUS")}
	only := flag.String("only", "", "measure only the rows whose `name` matches this regular expression")
	rivals := flag.Bool("rivals", true, "measure Xalan-C and Saxon-HE too, where they are installed")
	flag.StringVar(&b.xsltc, "xsltc", "", "the `binary` to measure, in place of a static build of ./cmd/xsltc")
	flag.StringVar(&b.scratch, "keep", "", "leave the generated inputs in this `folder`")
	flag.DurationVar(&b.budget, "budget", time.Second, "how long to repeat each row")
	flag.BoolVar(&b.cpu, "cpu", false, "take processor time in place of elapsed time, for a busy machine")
	flag.Parse()
	if b.only, err = regexp.Compile(*only); err != nil {
		return err
	}
	if b.corpus == "" {
		return errors.New("set XSLTC_CORPUS to the folder that has xsltmark, real and verdicts")
	}
	if *rivals {
		b.rivals = installedRivals()
	}
	if b.scratch == "" {
		b.scratch, err = os.MkdirTemp("", "xsltc-bench")
		defer os.RemoveAll(b.scratch)
	} else {
		err = os.MkdirAll(b.scratch, 0o777)
	}
	if err == nil && b.xsltc == "" {
		err = b.build()
	}
	if err != nil {
		return err
	}
	groups, err := b.groups()
	if err != nil {
		return err
	}
	return b.report(out, groups)
}

// build makes the binary as a release does.
func (b *bench) build() error {
	b.xsltc = filepath.Join(b.scratch, "xsltc")
	build := exec.Command("go", "build", "-trimpath", "-o", b.xsltc, "./cmd/xsltc")
	build.Env, build.Stderr = append(os.Environ(), "CGO_ENABLED=0"), os.Stderr
	return build.Run()
}

// report measures the chosen rows, and prints the targets and then a table for each group.
func (b *bench) report(out io.Writer, groups []group) error {
	var targets, tables strings.Builder
	for _, g := range groups {
		var results []result
		for _, r := range g.rows {
			name := g.name + "/" + r.name
			if !b.only.MatchString(name) {
				continue
			}
			fmt.Fprintln(os.Stderr, name)
			measured, err := b.measure(r)
			if err != nil {
				return fmt.Errorf("%s: %w", name, err)
			}
			results = append(results, measured)
		}
		if len(results) > 0 {
			tables.WriteString(g.table(results))
		}
		if len(results) == len(g.rows) && g.target != (target{}) {
			targets.WriteString(g.verdict(results))
		}
	}
	if tables.Len() == 0 {
		return fmt.Errorf("no row matches %s", b.only)
	}
	fmt.Fprintf(out, "%s\n\n", machine())
	if targets.Len() > 0 {
		fmt.Fprint(out, header("work", "against", "target", "measured", "met"), targets.String())
	}
	_, err := io.WriteString(out, tables.String())
	return err
}

// machine says what the figures were taken on.
func machine() string {
	processor := runtime.GOARCH
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	if model := regexp.MustCompile(`model name\s*: (.*)`).FindSubmatch(info); model != nil {
		processor = string(model[1])
	}
	version, _ := exec.Command("xsltproc", "--version").Output() // a row has run it, if any needs it
	libraries := regexp.MustCompile(`libxml \d+, libxslt \d+`).Find(version)
	return fmt.Sprintf("Measured on %d cores of %s, %s, with %s and %s.", runtime.NumCPU(), processor, runtime.GOOS, runtime.Version(), libraries)
}
