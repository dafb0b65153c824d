package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/testenv"
)

// blocksOf returns the fenced blocks of one language in a page.
func blocksOf(t *testing.T, page, language string) (blocks []string) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../..", page))
	if err != nil {
		t.Fatal(err)
	}
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllSubmatch(text, -1) {
		blocks = append(blocks, string(match[1]))
	}
	if len(blocks) == 0 {
		t.Fatalf("%s has no %s block", page, language)
	}
	return blocks
}

func shell(t *testing.T, folder, line string, env ...string) (output string, status int) {
	t.Helper()
	program := exec.Command(testenv.Program(t, "sh"), "-c", line)
	program.Dir, program.Env = folder, append(os.Environ(), env...)
	out, err := program.CombinedOutput()
	if program.ProcessState == nil {
		t.Fatal(err)
	}
	return string(out), program.ProcessState.ExitCode()
}

func TestTheCommandsOfTheReadmeRun(t *testing.T) {
	if testing.Short() {
		t.Skip("it builds the program")
	}
	installed, finding := t.TempDir(), blocksOf(t, "README.md", "text")[0]
	env := []string{"GOBIN=" + installed, "PATH=" + installed + string(os.PathListSeparator) + os.Getenv("PATH")}
	for line := range strings.Lines(strings.Join(blocksOf(t, "README.md", "sh"), "")) {
		if line == "go test ./...\n" { // that is this test
			continue
		}
		output, status := shell(t, "../..", line, env...)
		if refutes := strings.Contains(line, "exit status 1"); refutes && (status != 1 || !strings.HasPrefix(output, finding)) || !refutes && status != 0 {
			t.Errorf("%sexit status %d:\n%s", line, status, output)
		}
	}
}

// In a transcript, "..." stands for any text.
func TestTheFirstProofGoesAsItsPageSays(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("../../samples/recipes")); err != nil {
		t.Fatal(err)
	}
	for _, step := range strings.Split("\n"+strings.Join(blocksOf(t, "docs/first-proof.md", "console"), ""), "\n$ ")[1:] {
		line, shown, _ := strings.Cut(step, "\n")
		pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(shown)), `\.\.\.`, ".*")
		if output, _ := shell(t, folder, line); !regexp.MustCompile(`(?s)^` + pattern + `$`).MatchString(strings.TrimSpace(output)) {
			t.Errorf("%s prints:\n%s\nwant:\n%s", line, output, shown)
		}
	}
}
