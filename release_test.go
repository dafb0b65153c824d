package xsltc_test

import (
	"debug/elf"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/testenv"
)

// project returns a folder outside the checkout with a stylesheet, its DTD and documents.
func project(t *testing.T) string {
	if testing.Short() {
		t.Skip("it builds a program")
	}
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("cmd/xsltc/testdata/project")); err != nil {
		t.Fatal(err)
	}
	return folder
}

func execute(t *testing.T, folder string, words ...string) string {
	t.Helper()
	program := exec.Command(words[0], words[1:]...)
	program.Dir, program.Env = folder, append(os.Environ(), "XML_CATALOG_FILES=", "GOWORK=off")
	out, err := program.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", words, err, out)
	}
	return string(out)
}

func TestTheLinuxArchiveStandsAlone(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("it runs a Linux binary")
	}
	folder, name := project(t), "xsltc-1.2.3-linux-"+runtime.GOARCH
	execute(t, ".", "scripts/release", "1.2.3", folder, "linux/"+runtime.GOARCH)
	execute(t, folder, testenv.Program(t, "sha256sum"), "-c", "SHA256SUMS")
	execute(t, folder, "tar", "-xzf", name+".tar.gz")
	program := filepath.Join(folder, name, "xsltc")

	binary, err := elf.Open(program)
	if err != nil {
		t.Fatal(err)
	}
	defer binary.Close()
	if libraries, err := binary.ImportedLibraries(); err != nil || len(libraries) > 0 {
		t.Errorf("the binary needs %v, %v", libraries, err)
	}
	for line, want := range map[string]string{
		"--version":                                   "xsltc 1.2.3",
		"check manual.xsl --from manual.dtd":          "proved",
		"run manual.xsl manual.xml --from manual.dtd": "<li>Fill</li>",
	} {
		if got := execute(t, folder, append([]string{program}, strings.Fields(line)...)...); !strings.Contains(got, want) {
			t.Errorf("xsltc %s gives %s", line, got)
		}
	}
	if _, err := os.Stat(filepath.Join(folder, name, "xsltc.1")); err != nil {
		t.Error(err)
	}
}

func TestTheProgramInTheDocsBuildsInAnotherModule(t *testing.T) {
	folder := project(t)
	read := func(path string) string {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		return string(text)
	}
	checkout, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	const module = "github.com/xsltc/xsltc"
	_, program, _ := strings.Cut(read("docs/library.md"), "```go\n")
	program, _, _ = strings.Cut(program, "```")
	for name, text := range map[string]string{
		"main.go": program,
		"go.mod":  strings.Replace(read("go.mod"), module, "example.com/user", 1),
		"go.sum":  read("go.sum"),
	} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	execute(t, folder, "go", "mod", "edit", "-require", module+"@v0.0.0", "-replace", module+"="+checkout)
	if got := execute(t, folder, "go", "run", "."); !strings.Contains(got, "proved\n") || !strings.Contains(got, `lang="en"`) {
		t.Errorf("got %s", got)
	}
}
