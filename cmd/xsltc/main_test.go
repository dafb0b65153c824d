package main

import (
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"
	"github.com/spf13/pflag"
)

// Within the tests, both names run this program, each in a process of its own.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"xsltc": main, "xsltproc": main})
}

// Each script starts in a copy of testdata/project. In its own files, a line "XSL" and a line "END"
// stand for the tags of xsl:stylesheet.
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("XML_CATALOG_FILES", "")
			if err := completeStylesheets(env.WorkDir); err != nil {
				return err
			}
			return os.CopyFS(env.WorkDir, os.DirFS("testdata/project"))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": scriptStatus,
			"await":  scriptAwait,
		},
		// [missing:NAME] holds where a program is not installed, which under CI is a failure.
		Condition: func(condition string) (bool, error) {
			_, err := exec.LookPath(strings.TrimPrefix(condition, "missing:"))
			if os.Getenv("CI") == "true" {
				return false, err
			}
			return err != nil, nil
		},
	})
}

func completeStylesheets(folder string) error {
	tags := strings.NewReplacer("XSL\n", `<xsl:stylesheet version="1.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" `+
		`xmlns:exsl="http://exslt.org/common" extension-element-prefixes="exsl">`+"\n", "END\n", "</xsl:stylesheet>\n")
	return filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".xsl" {
			return err
		}
		text, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		return os.WriteFile(path, []byte(tags.Replace(string(text))), 0o666)
	})
}

// scriptStatus is "status N PROGRAM ARG...": the program exits with N, and shows no stack trace.
func scriptStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if stderr := ts.ReadFile("stderr"); strconv.Itoa(got) != args[0] || strings.Contains(stderr, "goroutine ") || strings.Contains(stderr, "internal error") {
		ts.Fatalf("exit status %d, want %s", got, args[0])
	}
}

// scriptAwait is "await GLOB": it waits for a program in the background to make a file.
func scriptAwait(ts *testscript.TestScript, _ bool, args []string) {
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(5 * time.Millisecond) {
		if found, _ := filepath.Glob(ts.MkAbs(args[0])); found != nil {
			return
		}
	}
	ts.Fatalf("no file is like %s", args[0])
}

func TestEveryExampleOfTheHelpRuns(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/project")); err != nil {
		t.Fatal(err)
	}
	for _, c := range describe().Commands {
		if len(c.Examples) == 0 {
			t.Errorf("%s has no example", c.Name)
		}
		for _, example := range c.Examples {
			words := strings.Fields(example.Line)
			program := exec.Command(words[0], words[1:]...)
			program.Dir = folder
			if out, err := program.CombinedOutput(); err != nil {
				t.Errorf("%s: %v\n%s", example.Line, err, out)
			}
		}
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	var pages string
	for _, name := range []string{"command-line.md", "xsltproc.md"} {
		text, err := os.ReadFile("../../docs/" + name)
		if err != nil {
			t.Fatal(err)
		}
		pages += string(text)
	}
	for _, c := range describe().Commands {
		c.Flags.VisitAll(func(flag *pflag.Flag) {
			if !regexp.MustCompile("--" + flag.Name + "[ `]").MatchString(pages) {
				t.Errorf("the docs lack --%s of %s", flag.Name, c.Name)
			}
		})
	}
}
