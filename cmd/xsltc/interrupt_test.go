//go:build linux

package main

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/xsltc/xsltc/internal/testenv"
)

// longCheck is a command that takes many seconds.
func longCheck(t *testing.T) []string {
	docbook := testenv.Corpus(t, "real", "docbook-xhtml")
	return []string{"xsltc", "check", docbook + "/xsl/xhtml/docbook.xsl", "--from", docbook + "/docbook45/docbookx.dtd", "--to", "xhtml1-transitional"}
}

func TestCtrlCPrintsWhatIsKnown(t *testing.T) {
	words := append(longCheck(t), "--format", "json")
	program := exec.Command(words[0], words[1:]...)
	var stdout strings.Builder
	program.Stdout = &stdout
	stderr, err := program.StderrPipe()
	if err == nil {
		err = program.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(stderr); lines.Scan() && !strings.Contains(lines.Text(), "as the root"); {
	}
	if err := program.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(stderr)
	_ = program.Wait() // its status is looked at below
	var report struct{ Instructions struct{ Unproven int } }
	err = json.Unmarshal([]byte(stdout.String()), &report)
	if status := program.ProcessState.ExitCode(); err != nil || report.Instructions.Unproven == 0 || status != 3 && status != 1 {
		t.Errorf("exit status %d, %+v, %v\n%s", status, report, err, rest)
	}
}

func TestProgressShowsOnATerminal(t *testing.T) {
	line := "'" + strings.Join(longCheck(t), "' '") + "' --timeout 3s >/dev/null"
	program := exec.Command(testenv.Program(t, "script"), "-qc", line, os.DevNull)
	program.Env = append(os.Environ(), "TERM=xterm")
	out, err := program.Output()
	if text := string(out); err != nil || !strings.Contains(text, "checking") || !strings.HasSuffix(text, "\r\x1b[K") {
		t.Errorf("got %q, %v", out, err)
	}
}
